const { q } = require("../support/driver");
const { DAY, collection, createAll, field, range, ref } = require("./support");

/** Makes the store run each of its statements. */
async function exercise(server, clock) {
  const [NOTES, NOTE] = [collection("notes"), ref("notes", 1)];
  await server.query([
    q.CreateCollection({ name: "notes", history_days: 1 }),
    q.CreateCollection({ name: "other" }),
    createAll(
      "notes",
      range(1100).map((n) => ({ n })),
    ),
    q.CreateIndex({ name: "by_n", source: [NOTES, collection("other")], values: [field("n")] }),
    q.CreateDatabase({ name: "child" }),
    q.CreateAccessProvider({
      name: "idp",
      issuer: "https://idp.invalid/",
      jwks_uri: "https://idp.invalid/keys",
    }),
  ]);
  const { ts } = await server.query(q.Update(NOTE, { data: { n: 0 } }));
  const sets = [q.Match("by_n"), q.Events(q.Match("by_n")), q.Events(q.Documents(NOTES)), q.Events(NOTE)];
  await server.query(
    sets.flatMap((set) =>
      [{}, { ts: ts - 1 }].flatMap((at) => [q.Paginate(set, at), q.Paginate(set, { ...at, before: null })]),
    ),
  );
  await server.query([
    q.Insert(NOTE, ts - 5, "delete", {}),
    q.Remove(NOTE, ts - 5, "delete"),
    q.Delete(NOTE),
  ]);
  await server.import("type Item { n: Int } type Query { items: [Item] }");
  await server.data("mutation { a: createItem(data: {}) { n } b: createItem(data: {}) { n } }");
  const turn = async (cursor) =>
    (
      await server.data(
        "query ($cursor: String) { items(_size: 1, _cursor: $cursor) { data { n } after before } }",
        { cursor },
      )
    ).items;
  await turn((await turn((await turn()).after)).before);
  await server.query(q.Create(NOTES, { data: { n: range(600) }, ttl: q.Now() }));
  await server.query([
    q.Update(NOTES, { history_days: 0 }),
    q.Delete(collection("other")),
    q.Delete(q.Database("child")),
  ]);
  clock.advance(DAY);
  server.sweep();
}

/** Each statement that ran, with the parameters of one run. */
async function statementsOf(server, clock) {
  const spies = ["all", "run", "allEach", "textOfEach"].map((method) => jest.spyOn(server.store.sql, method));
  await exercise(server, clock);
  const [all, run, allEach, textOfEach] = spies.map((spy) => spy.mock.calls);
  const calls = [
    ...all,
    ...run,
    ...allEach.flatMap(([sql, lists]) => lists.map((list) => [sql, ...list])),
    ...textOfEach.map(([sql, parameters, [id]]) => [sql, ...parameters, id]),
  ].filter(([sql]) => /^(SELECT|INSERT|UPDATE|DELETE|WITH)/.test(sql));
  for (const spy of spies) spy.mockRestore();
  return new Map(calls.map(([sql, ...parameters]) => [sql.replace(/\s+/g, " "), parameters]));
}

module.exports = { statementsOf };
