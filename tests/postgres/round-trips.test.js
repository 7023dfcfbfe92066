const { q } = require("../support/driver");
const { useNodes } = require("./support");

const { newStore, startNode, startProxy } = useNodes();

const SDL = `
  type User { name: String, courses: [Course] @relation }
  type Course @temporal { title: String, author: User, tags: [Tag] @relation }
  type Tag { label: String, courses: [Course] @relation }
  type Query { courses: [Course], users: [User] }`;

/** Each round trip ends with the protocol's Sync. Each statement in it is sent an Execute. */
const SYNC = "S\0\0\0\x04";
const EXECUTE = "E\0\0\0\x09\0\0\0\0\0";

let proxy, node;
beforeEach(async () => {
  const store = newStore();
  const loader = await startNode(store.url);
  await loader.import(SDL);
  const creates = Array.from(
    { length: 70 },
    (_, n) =>
      `c${n}: createCourse(data: {author: {create: {name: "${n}"}}, tags: {create: [{label: "${n}"}]}}) { _id }`,
  );
  await loader.data(`mutation { ${creates.join(" ")} }`);
  proxy = await startProxy(store.url);
  node = await startNode(proxy.url, { readers: 1 });
});

/** What a query sends, from its BEGIN to its ROLLBACK, once the definitions are cached. */
async function costOf(client, query, size) {
  let sent;
  for (let runs = 0; runs < 2; runs++) {
    sent = "";
    proxy.onRequest = (chunk, connection) => {
      // The sweeper has another connection, and reads no index.
      if (chunk.includes("FROM entries")) proxy.reader ??= connection;
      if (connection === proxy.reader) sent += chunk.toString("latin1");
    };
    const ended = new Promise((resolve) => {
      proxy.onAnswer = (chunk, connection) =>
        void (connection === proxy.reader && chunk.includes("ROLLBACK") && resolve());
    });
    const { page } = await client.data(query, { size });
    expect(page.data).toHaveLength(size);
    await ended;
  }
  return { roundTrips: sent.split(SYNC).length - 1, statements: sent.split(EXECUTE).length - 1 };
}

test.each([
  ["one document", "page: courses(_size: $size) { data { title author { name } } }", 5],
  ["many", "page: users(_size: $size) { data { courses { data { title author { name } } } } }", 6],
  ["many on both sides", "page: courses(_size: $size) { data { tags { data { label } } } }", 6],
  [
    "its history",
    "page: courses(_size: $size) { data { _history { data { action document { title } } } } }",
    10,
  ],
])(
  "a page of 64 with a relation to %s takes as many round trips as a page of 4",
  async (_, selection, roundTrips) => {
    const query = `query ($size: Int) { ${selection} }`;
    const expected = { roundTrips, statements: roundTrips + 1 };
    expect([await costOf(node, query, 4), await costOf(node, query, 64)]).toEqual([expected, expected]);
  },
);

test("and so it does under a predicate that reads each document", async () => {
  const read = q.Query(q.Lambda("ref", q.IsObject(q.Select("data", q.Get(q.Var("ref"))))));
  const privileges = [
    ...["Course", "User"].map((name) => ({ resource: q.Collection(name), actions: { read } })),
    { resource: q.Index("courses"), actions: { read: true } },
  ];
  await node.query(q.CreateRole({ name: "reader", privileges }));
  const reader = node.as((await node.query(q.CreateKey({ role: q.Role("reader") }))).secret);
  const query = "query ($size: Int) { page: courses(_size: $size) { data { author { name } } } }";
  expect(await costOf(reader, query, 64)).toEqual(await costOf(reader, query, 4));
});
