const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer({ shared: true });

const TYPES =
  `number double integer boolean null bytes timestamp date uuid string array object ref set doc lambda
  collection database index function key token credentials role`.split(/\s+/);

const notes = q.Collection("notes");
const note = q.Ref(notes, "1");
const identity = q.Query(q.Lambda("x", q.Var("x")));
const event = q.Select(["data", 0], q.Paginate(q.Events(note)));

beforeAll(async () => {
  await server.query(q.CreateCollection({ name: "notes" }));
  await server.query([
    q.Create(note, {}),
    q.CreateIndex({ name: "all", source: notes }),
    q.CreateFunction({ name: "same", body: identity }),
    q.CreateDatabase({ name: "child" }),
    q.CreateRole({ name: "nobody", privileges: [] }),
  ]);
});

test.each([
  ["an integer", 1, "number integer"],
  ["a double", q.ToDouble(1), "number double"],
  ["false", false, "boolean"],
  ["null", null, "null"],
  ["bytes", q.Bytes("AQID"), "bytes"],
  ["a time", q.Now(), "timestamp"],
  ["a date", q.Date("2021-03-04"), "date"],
  ["a UUID", { "@uuid": "0a1b2c3d-0000-4000-8000-00000000000f" }, "uuid"],
  ["a string", "1", "string"],
  ["an array", [], "array"],
  ["an object that holds a ref", { object: { ref: note } }, "object"],
  ["a page", q.Paginate(q.Documents(notes)), "object"],
  ["an event", event, "object"],
  ["an event's action", q.Select("action", event), "string"],
  ["a lambda", identity, "lambda"],
  ["a set", q.Match(q.Index("all")), "set"],
  ["a built-in collection", q.Indexes(), "ref set doc collection"],
  ["a document", q.Get(note), "object doc"],
  ["a document's ref", note, "ref doc"],
  ["a ref to a missing document", q.Ref(notes, "2"), "ref doc"],
  ["an unknown name", q.Collection("unknown"), "ref"],
  ["a ref into an unknown collection", q.Ref(q.Collection("unknown"), "1"), "ref"],
  ["a collection", q.Get(notes), "object doc collection"],
  ["a collection's ref", notes, "ref doc collection"],
  ["a database", q.Get(q.Database("child")), "object doc database"],
  ["a database's ref", q.Database("child"), "ref doc database"],
  ["an index", q.Get(q.Index("all")), "object doc index"],
  ["an index's ref", q.Index("all"), "ref doc index"],
  ["a function", q.Get(q.Function("same")), "object doc function"],
  ["a function's ref", q.Function("same"), "ref doc function"],
  ["a key's ref", q.Ref(q.Keys(), "1"), "ref doc key"],
  ["a token's ref", q.Ref(q.Tokens(), "1"), "ref doc token"],
  ["a ref to credentials", q.Ref(q.Credentials(), "1"), "ref doc credentials"],
  ["a role's ref", q.Role("nobody"), "ref doc role"],
  ["a role", q.Get(q.Role("nobody")), "object doc role"],
])("%s passes only its own type tests", async (_name, value, passed) => {
  const byType = (each) => Object.fromEntries(TYPES.map((type) => [type, each(type)]));
  const response = await server.fqlResponse({ object: byType((type) => ({ [`is_${type}`]: value })) });
  const resource = byType((type) => passed.split(" ").includes(type));
  expect(response).toEqual({ status: 200, body: { resource } });
});
