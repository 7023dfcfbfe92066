/** What the clients do. A workload's `steps` are run at random and fill its `history`, which `finish` completes. */
const { query: q } = require("faunadb");
const { graphql, v10, v4 } = require("./client");

const ACCOUNTS = [1, 2, 3, 4, 5];
const OPENING_BALANCE = 100;
const COUNTERS = [1, 2];
const RACERS = 3;
const ITEMS_PER_SHELF = 40;
const PAGE_SIZE = 4;

const SCHEMA = `
  type Account { number: Int!, balance: Int! }
  type Transfer { serial: Int!, from: Int!, to: Int!, amount: Int! }
  type Claim { serial: Int!, name: String! @unique }
  type Counter { value: Int! }
  type Item { serial: Int!, shelf: Int! }
  type Query { allAccounts: [Account!], itemsByShelf(shelf: Int!): [Item!] }`;

const ref = (collection, id) => q.Ref(q.Collection(collection), String(id));
const field = (name, document) => q.Select(["data", name], document);
const add = (document, name, amount) =>
  q.Update(document, { data: { [name]: q.Add(field(name, q.Get(document)), amount) } });

async function prepare(client) {
  const imported = await client.post(await client.pickNode(), "/import", SCHEMA);
  if (imported.resume().statusCode !== 200) throw new Error(`The import answered ${imported.statusCode}.`);
  const values = [{ field: ["data", "number"] }, { field: ["data", "balance"] }];
  for (const request of [
    v4(q.CreateIndex({ name: "balances", source: q.Collection("Account"), values })),
    v10('Item.definition.update({ indexes: { byShelf: { terms: [{ field: ".shelf" }] } } })'),
    v4(ACCOUNTS.map((n) => q.Create(ref("Account", n), { data: { number: n, balance: OPENING_BALANCE } }))),
    v4(COUNTERS.map((n) => q.Create(ref("Counter", n), { data: { value: 0 } }))),
  ]) {
    const { outcome, surprise } = await client.write(request);
    if (outcome !== "acknowledged") throw new Error(`Preparing the store failed: ${surprise ?? outcome}`);
  }
}

/** Every document of a collection, as its data and `ts`. */
async function readAll(client, collection) {
  const row = q.Lambda(
    "ref",
    q.Let({ doc: q.Get(q.Var("ref")) }, [q.Select("data", q.Var("doc")), q.Select("ts", q.Var("doc"))]),
  );
  const rows = [];
  let after;
  do {
    const page = q.Paginate(q.Documents(q.Collection(collection)), { size: 2000, ...after });
    const { value } = await client.read(v4(q.Map(page, row)));
    rows.push(...value.data.map(([data, ts]) => ({ ...data, ts })));
    after = value.after && { after: ref(collection, value.after[0]["@ref"].id) };
  } while (after);
  return rows;
}

/** Money moves between accounts, and the same transaction enters it in a ledger. An overdraft aborts at the end. */
function transfers(client, random) {
  const history = { opening: ACCOUNTS.map(() => OPENING_BALANCE), writes: [], reads: [] };
  const times = [];
  let serials = 0;
  const byDocument = ACCOUNTS.map((n) => field("balance", q.Get(ref("Account", n))));
  const byIndex = q.Select(
    "data",
    q.Map(q.Paginate(q.Match(q.Index("balances"))), q.Lambda(["n", "balance"], q.Var("balance"))),
  );
  const PRESENT = {
    "by v4 document": v4(byDocument),
    "by v4 index": v4(byIndex),
    "by v10": v10("Account.all().map(.balance).toArray()"),
    "by GraphQL": graphql("{ allAccounts { data { balance } } }", ({ allAccounts }) =>
      allAccounts.data.map(({ balance }) => balance),
    ),
  };
  const PAST = { "in the past by document": byDocument, "in the past by index": byIndex };

  async function transfer() {
    const from = random.pick(ACCOUNTS);
    const to = random.pick(ACCOUNTS.filter((n) => n !== from));
    const amount = 1 + random.below(40);
    const data = { serial: ++serials, from, to, amount };
    const request = random.pick([
      v4(
        q.Let(
          {
            debited: add(ref("Account", from), "balance", -amount),
            credited: add(ref("Account", to), "balance", amount),
            entry: q.Create(q.Collection("Transfer"), { data }),
          },
          q.If(
            q.LT(field("balance", q.Var("debited")), 0),
            q.Abort("overdraft"),
            q.Select("ts", q.Var("entry")),
          ),
        ),
      ),
      v10(`let from = Account("${from}")!
           let to = Account("${to}")!
           let left = from.balance - ${amount}
           from.update({ balance: left })
           to.update({ balance: to.balance + ${amount} })
           let entry = Transfer.create(${JSON.stringify(data)})
           if (left < 0) abort("overdraft") else entry.ts.toMicros()`),
    ]);
    const result = await client.write(request);
    history.writes.push({ ...data, ...result });
    if (result.outcome === "acknowledged") times.push(result.value);
  }

  const readPresent = async (how) => history.reads.push({ how, ...(await client.read(PRESENT[how])) });
  async function readPast(how) {
    if (times.length === 0) return;
    const at = random.pick(times) - random.below(2);
    history.reads.push({ how, at, ...(await client.read(v4(q.At(at, PAST[how])))) });
  }

  return {
    history,
    steps: [
      transfer,
      transfer,
      () => readPresent(random.pick(Object.keys(PRESENT))),
      () => readPast(random.pick(Object.keys(PAST))),
    ],
    async finish() {
      history.found = (await readAll(client, "Transfer")).sort((a, b) => a.ts - b.ts);
      for (const how of Object.keys(PRESENT)) await readPresent(how);
      for (const how of Object.keys(PAST)) await readPast(how);
    },
  };
}

/** Several clients claim one name at once. */
function unique(client, random) {
  const history = { writes: [], reads: [] };
  let serials = 0;

  async function claim(name) {
    const serial = ++serials;
    const request = random.pick([
      v4(q.Select("ts", q.Create(q.Collection("Claim"), { data: { serial, name } }))),
      v10(`Claim.create({ serial: ${serial}, name: "${name}" }).id`),
      graphql(`mutation { createClaim(data: { serial: ${serial}, name: "${name}" }) { _id } }`, () => null),
    ]);
    history.writes.push({ serial, name, ...(await client.write(request)) });
  }

  function race() {
    const name = `name ${serials}`;
    return Promise.all(Array.from({ length: RACERS }, () => claim(name)));
  }

  return { history, steps: [race], finish: async () => (history.found = await readAll(client, "Claim")) };
}

/** Counters that only go up. Every answer is `[count, ts]`. */
function counters(client, random) {
  const history = { writes: [], reads: [] };
  const stateOf = (document) =>
    v4(q.Let({ doc: document }, [field("value", q.Var("doc")), q.Select("ts", q.Var("doc"))]));
  const stateOf10 = (document) => v10(`let doc = ${document}\n[doc.value, doc.ts.toMicros()]`);

  async function increment(counter) {
    const request = random.pick([
      stateOf(add(ref("Counter", counter), "value", 1)),
      stateOf10(`Counter("${counter}")!.update({ value: Counter("${counter}")!.value + 1 })`),
    ]);
    history.writes.push({ counter, ...(await client.write(request)) });
  }

  async function read(counter) {
    const request = random.pick([
      stateOf(q.Get(ref("Counter", counter))),
      stateOf10(`Counter("${counter}")!`),
      graphql(`{ doc: findCounterByID(id: ${counter}) { value _ts } }`, ({ doc }) => [doc.value, doc._ts]),
    ]);
    history.reads.push({ counter, ...(await client.read(request)) });
  }

  return {
    history,
    steps: [increment, read].map((step) => () => step(random.pick(COUNTERS))),
    finish: () => Promise.all(COUNTERS.map(read)),
  };
}

/** Items land at random places on a shelf while it is walked, each page on any node. A full shelf gives way to the next. */
function paging(client, random) {
  const history = { writes: [], reads: [] };
  let serials = 0;
  const currentShelf = () => Math.floor(serials / ITEMS_PER_SHELF);

  /** Each resolves to the ids of a page, and the next cursor. */
  const PAGERS = {
    async v4(shelf, cursor) {
      const options = { size: PAGE_SIZE, ...(cursor && { after: ref("Item", cursor) }) };
      const { value } = await client.read(v4(q.Paginate(q.Match(q.Index("itemsByShelf"), shelf), options)));
      return [value.data.map((item) => item["@ref"].id), value.after?.[0]["@ref"].id];
    },
    async v10(shelf, cursor) {
      const first = `Item.byShelf(${shelf}).map(.id).paginate(${PAGE_SIZE})`;
      const { value } = await client.read(v10(cursor ? `Set.paginate("${cursor}")` : first));
      return [value.data, value.after];
    },
    async GraphQL(shelf, cursor = null) {
      const page = `itemsByShelf(shelf: ${shelf}, _size: ${PAGE_SIZE}, _cursor: ${JSON.stringify(cursor)})`;
      const { value } = await client.read(
        graphql(`{ page: ${page} { data { _id } after } }`, (data) => data.page),
      );
      return [value.data.map(({ _id }) => _id), value.after];
    },
  };

  async function insert() {
    const data = { shelf: currentShelf(), serial: ++serials };
    const id = (1 + random.below(1000)) * 1e9 + data.serial;
    const request = random.pick([
      v4(q.Select("ts", q.Create(ref("Item", id), { data }))),
      v10(`Item.create(${JSON.stringify({ id: String(id), ...data })}).id`),
    ]);
    history.writes.push({ id, ...data, ...(await client.write(request)) });
  }

  async function walk(shelf, how = random.pick(Object.keys(PAGERS))) {
    const start = performance.now();
    const ids = [];
    let page, cursor;
    do {
      [page, cursor] = await PAGERS[how](shelf, cursor);
      ids.push(...page.map(Number));
      // A walk that goes round in circles has shown its duplicates by then.
    } while (cursor && ids.length <= ITEMS_PER_SHELF);
    history.reads.push({ how, shelf, start, ids });
  }

  return {
    history,
    steps: [insert, insert, insert, () => walk(currentShelf())],
    async finish() {
      history.found = await readAll(client, "Item");
      for (let shelf = 0; shelf <= currentShelf(); shelf++) await walk(shelf);
    },
  };
}

module.exports = { WORKLOADS: { transfers, unique, counters, paging }, prepare };
