const { useCli } = require("../support/cli");
const { q } = require("../support/driver");
const { ROOT_SECRET, clientOf } = require("../support/server");
const { useNodes } = require("./support");

const { newStore, startNode, startProxy } = useNodes();
const { serve } = useCli();

const SDL = `
  type User { name: String, courses: [Course] @relation }
  type Course @temporal { title: String, author: User, tags: [Tag] @relation }
  type Tag { label: String, courses: [Course] @relation }
  type Query { courses: [Course], users: [User] }`;

/** PostgreSQL ends each round trip inside a transaction with this, and each query with the other. */
const READY = "Z\0\0\0\x05T";
const SELECTED = /C\0\0\0[^]SELECT \d+\0/g;

const SELECTIONS = {
  "to one": "courses(_size: $size) { data { title author { name } } }",
  "to many": "users(_size: $size) { data { courses { data { title author { name } } } } }",
  "many to many": "courses(_size: $size) { data { tags { data { label } } } }",
  history: "courses(_size: $size) { data { _history { data { action document { title } } } } }",
  "Map of Get": (size) => q.Map(q.Paginate(q.Match("courses"), { size }), (ref) => q.Get(ref)),
};

/** Resolves to the secret of a role whose predicate reads each document. */
async function fill(url) {
  const loader = await startNode(url);
  await loader.import(SDL);
  const creates = Array.from(
    { length: 70 },
    (_, n) =>
      `c${n}: createCourse(data: {author: {create: {name: "${n}"}}, tags: {create: [{label: "${n}"}]}}) { _id }`,
  );
  await loader.data(`mutation { ${creates.join(" ")} }`);
  const read = q.Query(q.Lambda("ref", q.IsObject(q.Select("data", q.Get(q.Var("ref"))))));
  const privileges = [
    ...["Course", "User"].map((name) => ({ resource: q.Collection(name), actions: { read } })),
    { resource: q.Index("courses"), actions: { read: true } },
  ];
  await loader.query(q.CreateRole({ name: "reader", privileges }));
  return (await loader.query(q.CreateKey({ role: q.Role("reader") }))).secret;
}

/** What a query waits for once the definitions are cached. Any other transaction is the sweeper's, and shorter. */
async function costOf(proxy, client, selection, size) {
  const run = async () =>
    typeof selection === "string"
      ? (await client.data(`query ($size: Int) { page: ${selection} }`, { size })).page
      : (await client.fqlResponse(selection(size))).body.resource;
  await run();
  let heard = "";
  proxy.onAnswer = (chunk) => void (heard += chunk.toString("latin1"));
  expect((await run()).data).toHaveLength(size);
  const costs = heard.split("BEGIN\0").map((transaction) => ({
    roundTrips: transaction.split(READY).length - 1,
    queries: transaction.match(SELECTED)?.length,
  }));
  return costs.sort((a, b) => b.roundTrips - a.roundTrips)[0];
}

test("a page of 64 with a relation takes as many round trips as a page of 4", async () => {
  const { url } = newStore();
  const secret = await fill(url);
  const proxy = await startProxy(url);
  // Without threads it has one connection, and runs no request a second time for being slow.
  const node = await serve(["--data", proxy.url, "--port", "0", "--readers", "0"], {
    env: { REWILD_ROOT_SECRET: ROOT_SECRET },
  });
  const costsAt = async (size) => {
    const costs = {};
    for (const [name, selection] of Object.entries(SELECTIONS))
      costs[name] = await costOf(proxy, clientOf(node.url), selection, size);
    return {
      ...costs,
      predicate: await costOf(proxy, clientOf(node.url, secret), SELECTIONS["to one"], size),
    };
  };
  const cost = (count) => ({ roundTrips: count, queries: count });
  const expected = {
    "to one": cost(3),
    "to many": cost(4),
    "many to many": cost(4),
    history: cost(8),
    "Map of Get": cost(4),
    predicate: cost(5),
  };
  expect([await costsAt(4), await costsAt(64)]).toEqual([expected, expected]);

  // The three look-ups of a key that is in use go together, unless the sweeper has just come between.
  const again = [];
  while (again.length < 3)
    again.push(await costOf(proxy, clientOf(node.url, secret), SELECTIONS["to one"], 4));
  expect(again).toContainEqual({ roundTrips: 3, queries: 5 });
  await node.stop();
});
