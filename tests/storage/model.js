/** A database as plainly as it can be written: it keeps every version, and works out all else when asked. */
const { values } = require("../support/driver");
const { DAY, MINUTE } = require("./support");

const collator = new Intl.Collator("en");
const natural = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

/** The types in their order, each with its own. Collections are created in the order of their names. */
const TYPES = [
  [(value) => typeof value === "number", natural],
  [(value) => value instanceof values.Bytes, (a, b) => Buffer.compare(a.value, b.value)],
  [(value) => typeof value === "string", collator.compare],
  [
    (value) => value instanceof values.Ref,
    (a, b) => a.id - b.id || natural(a.collection.id, b.collection.id),
  ],
  [(value) => value instanceof values.FaunaTime, (a, b) => a.date - b.date],
  [(value) => value instanceof values.FaunaDate, (a, b) => a.date - b.date],
  [(value) => typeof value === "boolean", natural],
  [(value) => value === null, () => 0],
];

function compare(a, b) {
  if (a === b) return 0;
  const [left, right] = [a, b].map((value) => TYPES.findIndex(([is]) => is(value)));
  return left - right || TYPES[left][1](a, b);
}

/** As far as the shorter list goes. */
function compareLists(a, b, reversed = []) {
  for (let n = 0; n < a.length && n < b.length; n++) {
    const order = compare(a[n], b[n]);
    if (order !== 0) return reversed[n] ? -order : order;
  }
  return 0;
}

const sameList = (a, b) => compareLists(a, b) === 0;

function compareEvents(a, b) {
  const key = ({ ts, action, document, data = [] }) => [ts, action === "add", document, ...data];
  return compareLists(key(a), key(b)) || key(a).length - key(b).length;
}

function unique(items, same) {
  return items.filter((item, n) => items.findIndex((other) => same(item, other)) === n);
}

function tuplesOf(columns, ref, version) {
  let tuples = [[]];
  for (const { field } of columns) {
    const found = [field[0] === "ref" ? ref : field[0] === "ts" ? version.ts : version.data[field[1]]].flat(
      9,
    );
    tuples = tuples.flatMap((tuple) =>
      (found.length > 0 ? found : [null]).map((value) => [...tuple, value ?? null]),
    );
  }
  return unique(tuples, sameList).filter(
    (tuple) => columns.length === 0 || tuple.some((value) => value !== null),
  );
}

function changesBetween(before, after) {
  const changes = {};
  for (const key of Object.keys({ ...before, ...after })) {
    if (JSON.stringify(before[key]) !== JSON.stringify(after[key])) changes[key] = after[key] ?? null;
  }
  return Object.keys(changes).length > 0 ? changes : null;
}

/** A version is `{ts, data, ttl}`, and a deletion `{ts}`. An index is the object that creates it. */
class Model {
  now = 0;
  collections = {};
  /** Each ref with its versions, oldest first. The same ref is always the same object. */
  histories = new Map();

  setHistoryDays(name, days) {
    this.collections[name] = { days, floor: this.collections[name] ? this.floorOf(name) : -Infinity };
  }

  floorOf(name) {
    const { days, floor } = this.collections[name];
    return days === null ? floor : Math.max(floor, this.now - (days * DAY + 15 * MINUTE) * 1000);
  }

  floorOfIndex({ source }) {
    return Math.max(...source.map(({ id }) => this.floorOf(id)));
  }

  isLive(version) {
    return version?.data !== undefined && !(version.ttl <= this.now);
  }

  /** An expired document has no history. */
  versionsOf(ref) {
    const versions = this.histories.get(ref) ?? [];
    return versions.at(-1)?.ttl <= this.now ? [] : versions;
  }

  versionAt(ref, at = Infinity) {
    const version = this.versionsOf(ref).findLast(({ ts }) => ts <= at);
    return this.isLive(version) ? version : undefined;
  }

  put(ref, version) {
    const others = this.versionsOf(ref).filter(({ ts }) => ts !== version.ts);
    this.histories.set(
      ref,
      [...others, version].sort((a, b) => a.ts - b.ts),
    );
  }

  remove(ref, removed) {
    const takesOlder = removed <= this.floorOf(ref.collection.id);
    this.histories.set(
      ref,
      this.versionsOf(ref).filter(({ ts }) => (takesOlder ? ts > removed : ts !== removed)),
    );
  }

  eventsOfDocument(ref) {
    const floor = this.floorOf(ref.collection.id);
    const versions = this.versionsOf(ref);
    const atFloor = versions.findLast(({ ts }) => ts <= floor);
    return versions
      .filter((version) => version.ts > floor || (version === atFloor && version.data))
      .filter((version) => !version.data || this.isLive(version))
      .map(({ ts, data }) => {
        if (!data) return { ts, action: "delete", document: ref, data: null };
        const before = ts > floor && this.versionAt(ref, ts - 1);
        return before
          ? { ts, action: "update", document: ref, data: changesBetween(before.data, data) }
          : { ts, action: "create", document: ref, data };
      });
  }

  /** The lists of values that a version has under some terms. */
  entriesOf(index, terms, ref, version) {
    if (!version || !index.source.some(({ id }) => id === ref.collection.id)) return [];
    const matches = tuplesOf(index.terms, ref, version).some((tuple) => sameList(tuple, terms));
    return matches ? tuplesOf(index.values, ref, version) : [];
  }

  /** Rows as `{values, ref}`, in order. */
  match(index, terms, at) {
    const reversed = index.values.map(({ reverse }) => reverse);
    return [...this.histories.keys()]
      .flatMap((ref) =>
        this.entriesOf(index, terms, ref, this.versionAt(ref, at)).map((values) => ({ values, ref })),
      )
      .sort((a, b) => compareLists([...a.values, a.ref], [...b.values, b.ref], reversed));
  }

  eventsOfMatch(index, terms) {
    const floor = this.floorOfIndex(index);
    const eventsAt = (ref, ts) => {
      const [before, after] = [ts - 1, ts].map((at) =>
        this.entriesOf(index, terms, ref, this.versionAt(ref, at)),
      );
      const onlyIn = (these, those, action) =>
        these
          .filter((data) => !those.some((other) => sameList(data, other)))
          .map((data) => ({ ts, action, document: ref, ...(data.length > 0 && { data }) }));
      return [...onlyIn(before, after, "remove"), ...onlyIn(after, before, "add")];
    };
    return [...this.histories.keys()]
      .flatMap((ref) => this.versionsOf(ref).flatMap(({ ts }) => (ts > floor ? eventsAt(ref, ts) : [])))
      .sort(compareEvents);
  }
}

module.exports = { Model, compare, compareEvents, compareLists, sameList, unique };
