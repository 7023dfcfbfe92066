/** Each checker takes a workload's history, and yields `[kind, detail]` for each anomaly in it. */

const isAcknowledged = ({ outcome }) => outcome === "acknowledged";
const isUnwritten = ({ outcome }) => outcome === "refused" || outcome === "rejected";
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

function groupBy(items, key) {
  const groups = new Map(items.map((item) => [item[key], []]));
  for (const item of items) groups.get(item[key]).push(item);
  return groups;
}

/** Pairs each of `later` with the greatest `measure` among those of `earlier` that had ended when it began. */
function* withGreatestBefore(later, earlier, measure) {
  const ended = earlier.toSorted((a, b) => a.end - b.end);
  let greatest = -Infinity;
  let next = 0;
  for (const operation of later.toSorted((a, b) => a.start - b.start)) {
    while (ended[next]?.end < operation.start) greatest = Math.max(greatest, measure(ended[next++]));
    yield [operation, greatest];
  }
}

/** Holds the documents found at the end against what each write was told. One of unknown outcome may go either way. */
function* checkWrites({ writes, found }) {
  const copies = groupBy(found, "serial");
  for (const write of writes) {
    const count = copies.get(write.serial)?.length ?? 0;
    if (count === 0 && isAcknowledged(write)) yield ["lost write", `write ${write.serial} is gone`];
    if (count > 0 && isUnwritten(write))
      yield ["refused write", `write ${write.serial} was ${write.outcome}, yet made`];
    if (count > 1) yield ["repeated write", `write ${write.serial} was made ${count} times`];
  }
}

/** The number of entries of the ledger up to and including a time. */
function entriesUntil(ledger, ts) {
  let [low, high] = [0, ledger.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ledger[middle].ts <= ts) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Replaying the ledger gives every state that the accounts were ever in, and each read must show the right one. */
function* transfers(history) {
  const { opening, writes, reads, found: ledger } = history;
  yield* checkWrites(history);
  const balances = [...opening];
  const states = [String(balances)];
  for (const { serial, from, to, amount } of ledger) {
    balances[from - 1] -= amount;
    balances[to - 1] += amount;
    if (balances[from - 1] < 0) yield ["overdraft", `transfer ${serial} leaves ${balances}`];
    states.push(String(balances));
  }
  const lastPlaceOf = new Map(states.map((state, place) => [state, place]));
  for (const [read, newest] of withGreatestBefore(
    reads,
    writes.filter(isAcknowledged),
    ({ value }) => value,
  )) {
    const { how, at, value } = read;
    const detail = `a read ${how} gave ${value}`;
    const place = lastPlaceOf.get(String(value));
    if (sum(value) !== sum(opening)) yield [`wrong total ${how}`, detail];
    else if (place === undefined) yield ["not in the ledger", detail];
    else if (at === undefined && place < entriesUntil(ledger, newest)) yield ["stale read", detail];
    else if (at !== undefined && states[entriesUntil(ledger, at)] !== String(value))
      yield ["wrong past", `${detail} at ${at}`];
  }
}

function* unique(history) {
  yield* checkWrites(history);
  const claims = [...history.found, ...history.writes.filter(isAcknowledged)];
  const owners = groupBy([...new Map(claims.map((claim) => [claim.serial, claim])).values()], "name");
  for (const [name, { length }] of owners)
    if (length > 1) yield ["duplicate", `${name} has ${length} owners`];
  for (const { name, outcome } of history.writes)
    if (outcome === "rejected" && !owners.has(name))
      yield ["false conflict", `${name} was called taken, and is free`];
}

function* counters({ writes, reads }) {
  for (const [counter, attempts] of groupBy(writes, "counter")) {
    const increments = attempts.filter(isAcknowledged);
    const answers = [...increments, ...reads.filter((read) => read.counter === counter)];
    const written = new Set(increments);
    for (const [position, name] of ["count", "ts"].entries()) {
      for (const [answer, greatest] of withGreatestBefore(answers, answers, ({ value }) => value[position])) {
        const seen = answer.value[position];
        if (seen < greatest || (seen === greatest && written.has(answer)))
          yield [`${name} went back`, `counter ${counter} gave ${seen} after ${greatest}`];
      }
    }
    const counts = increments.map(({ value: [count] }) => count);
    const repeats = counts.length - new Set(counts).size;
    if (repeats > 0)
      yield ["lost update", `${repeats} increments of counter ${counter} gave another's count`];
    const highest = answers.reduce((most, { value: [count] }) => Math.max(most, count), 0);
    const possible = attempts.filter((attempt) => !isUnwritten(attempt)).length;
    if (highest > possible)
      yield ["too high", `counter ${counter} reached ${highest} in ${possible} increments`];
  }
}

function* paging(history) {
  yield* checkWrites(history);
  const shelves = groupBy(history.writes, "shelf");
  const kept = new Set(history.found.map(({ serial }) => serial));
  for (const { how, shelf, start, ids } of history.reads) {
    const walk = `a walk of shelf ${shelf} by ${how}`;
    const seen = new Set(ids);
    if (seen.size < ids.length) yield ["duplicate", `${walk} gave ${ids}`];
    else if (ids.some((id, place) => id < ids[place - 1])) yield ["out of order", `${walk} gave ${ids}`];
    for (const write of shelves.get(shelf) ?? []) {
      if (isAcknowledged(write) && write.end < start && !seen.has(write.id))
        yield ["missed", `${walk} missed ${write.id}`];
      if (kept.has(write.serial)) seen.delete(write.id);
    }
    if (seen.size > 0) yield ["phantom", `${walk} gave ${[...seen]}, which the shelf does not hold`];
  }
}

/** Each follower must have been told the whole ledger, once and in order. */
function* followers({ told, ledger }) {
  for (const [name, serials] of Object.entries(told)) {
    const place = [...ledger, {}].findIndex(({ serial }, n) => serial !== serials[n]);
    if (place >= 0)
      yield [
        `${name} differs`,
        `event ${place} is ${serials[place]}, and the ledger has ${ledger[place]?.serial}`,
      ];
  }
}

module.exports = { transfers, unique, counters, paging, followers };
