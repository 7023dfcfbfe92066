/** Reads are spread over worker threads, and writes share commits. */
const { NOT_UNIQUE, create, createAll, failed, invalid, located } = require("../support/graphql");
const { startTestServer } = require("../support/server");

const SDL = `
  type Account { name: String @unique, balance: Int, entries: [Entry] @relation }
  type Entry { note: String, account: Account }
  type Query { accounts: [Account], entries: [Entry], account(name: String): Account }`;

let root, server;
let databases = 0;
beforeAll(async () => (root = await startTestServer({ threaded: true })));
beforeEach(async () => {
  const name = `db${++databases}`;
  await root.fqlResponse({ create_database: { object: { name } } });
  server = root.as(`${root.secret}:${name}:admin`);
  await server.import(SDL);
});
afterAll(() => root.close());

const range = (length) => Array.from({ length }, (_, n) => n);
const atOnce = (count, request) => Promise.all(range(count).map(request));

async function valuesOf(list, field) {
  const data = await server.data(`{ ${list}(_size: 1000) { data { ${field} } } }`);
  return data[list].data.map((row) => row[field]).sort();
}

test("reads and writes at once each get their own answer, and only the writes that succeeded remain", async () => {
  await createAll(
    server,
    "Account",
    range(10).map((n) => ({ name: `old ${n}`, balance: n })),
  );
  const open = (n, name) =>
    `createEntry(data: { note: "entry ${n}" }) { note } createAccount(data: { name: "${name}" }) { name }`;
  const kinds = [
    (n) => [
      `{ r${n}: account(name: "old ${n % 10}") { balance } }`,
      { data: { [`r${n}`]: { balance: n % 10 } } },
    ],
    (n) => [
      `mutation { ${open(n, `new ${n}`)} }`,
      { data: { createEntry: { note: `entry ${n}` }, createAccount: { name: `new ${n}` } } },
    ],
    (n) => [`mutation { ${open(n, "old 0")} }`, NOT_UNIQUE],
    (n) => [
      `{ unknown${n} }`,
      invalid(located(`Cannot query field 'unknown${n}' on type 'Query'.`, `{ unknown${n} }`, "unknown")),
    ],
    (n) => [
      `mutation { ${open(n, `lost ${n}`)} deleteEntry(id: "x${n}") { _id } }`,
      failed("invalid argument", `Number or numeric String expected, non-numeric 'x${n}' provided.`),
    ],
  ];
  const cases = range(300).map((n) => kinds[n % kinds.length](n));
  expect(await Promise.all(cases.map(([query]) => server.graphql(query)))).toEqual(
    cases.map(([, body]) => body),
  );

  const kept = range(300).filter((n) => n % kinds.length === 1);
  expect(await valuesOf("entries", "note")).toEqual(kept.map((n) => `entry ${n}`).sort());
  expect(await valuesOf("accounts", "name")).toEqual(
    [...kept.map((n) => `new ${n}`), ...range(10).map((n) => `old ${n}`)].sort(),
  );
});

test("of racing inserts of one unique value, exactly one wins", async () => {
  const bodies = await atOnce(100, (n) =>
    server.graphql(
      `mutation { createEntry(data: { note: "${n}" }) { note } createAccount(data: { name: "${n % 5}" }) { name } }`,
    ),
  );
  expect(bodies.filter(({ errors }) => errors)).toEqual(Array(95).fill(NOT_UNIQUE));
  const winners = bodies.flatMap(({ data }) => data ?? []);
  expect(winners.map(({ createAccount }) => createAccount.name).sort()).toEqual(["0", "1", "2", "3", "4"]);
  expect(await valuesOf("entries", "note")).toEqual(
    winners.map(({ createEntry }) => createEntry.note).sort(),
  );
});

test("a read never sees half of a write", async () => {
  const [a, b] = await createAll(server, "Account", [{ balance: 0 }, { balance: 0 }]);
  const both = (aField, bField) => `{ a: ${aField} { balance } b: ${bField} { balance } }`;
  const write = (n) =>
    `mutation ${both(`updateAccount(id: ${a}, data: { balance: ${n} })`, `updateAccount(id: ${b}, data: { balance: ${1000 - n} })`)}`;
  const read = both(`findAccountByID(id: ${a})`, `findAccountByID(id: ${b})`);
  await server.data(write(0));
  const results = await atOnce(200, (n) => server.data(n % 2 ? read : write(n)));
  expect(results.map((result) => result.a.balance + result.b.balance)).toEqual(Array(200).fill(1000));
});

test("a write that has been answered is seen by the next read", async () => {
  const seen = await atOnce(50, async (n) => {
    const id = await create(server, "Account", { balance: n });
    return (await server.data(`{ findAccountByID(id: ${id}) { balance } }`)).findAccountByID;
  });
  expect(seen).toEqual(range(50).map((balance) => ({ balance })));
});

test("an import takes effect on the very next request, on every worker, and a failed one never does", async () => {
  await create(server, "Account", { name: "a", balance: 1 });
  const query = '{ probe(name: "a") { name } }';
  const mutation = "mutation { createEntry(data: { extra: 1 }) { extra } }";
  const withProbe = `${SDL} extend type Query { probe(name: String): Account } extend type Entry { extra: Int }`;
  const expectEverywhere = async (body) =>
    expect(await atOnce(40, () => server.graphql(query))).toEqual(Array(40).fill(body));
  const UNKNOWN = invalid(located("Cannot query field 'probe' on type 'Query'.", query, "probe"));

  for (let round = 0; round < 3; round++) {
    await server.import(withProbe, "replace");
    await expectEverywhere({ data: { probe: { name: "a" } } });
    expect(await server.graphql(mutation)).toEqual({ data: { createEntry: { extra: 1 } } });
    await server.import(SDL, "replace");
    await expectEverywhere(UNKNOWN);
    expect((await server.graphql(mutation)).data).toBeNull();
    expect(
      (await server.tryImport(withProbe.replace("accounts:", "accounts(name: String):"), "replace")).status,
    ).toBe(400);
    await expectEverywhere(UNKNOWN);
  }
});

test("an index that is imported amid writes holds every document", async () => {
  const write = () => create(server, "Account", { balance: 7 });
  await atOnce(61, (n) =>
    n === 30 ? server.import("type Query { byBalance(balance: Int): [Account] }") : write(),
  );
  const { byBalance } = await server.data("{ byBalance(balance: 7, _size: 100) { data { balance } } }");
  expect(byBalance).toEqual({ data: Array(60).fill({ balance: 7 }) });
});
