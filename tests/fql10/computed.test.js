const { clientWith, invalidSchema, notCreated, notUnique } = require("../support/definitions");
const { q } = require("../support/driver");
const { useFql10Server } = require("../support/driver10");

const server = useFql10Server();

const definitionOf = (bodies, more = "") => {
  const fields = Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, { body }]));
  return `Collection.create({ name: "Item", computed_fields: ${JSON.stringify(fields)}, ${more} })`;
};
const BY_X = `indexes: { byX: { terms: [{ field: "x" }] } }`;

test("they are shown, hide stored fields of their names, and cannot be written", async () => {
  await server.query(definitionOf({ twice: "(.n * 2)", none: "_ => null" }));
  const { body } = await server.wire("Item.create({ id: 1, n: 2 }).updateData({ twice: 0 })");
  expect(body.data).toEqual({
    id: "1",
    coll: "Item",
    ts: expect.any(String),
    twice: 4,
    none: null,
    n: 2,
    data: { twice: 0 },
  });
  expect(await server.failure("Item.create({ twice: 1 })")).toEqual(
    notCreated("Item", ["Cannot write to a computed field", ["twice"]]),
  );
  expect(await server.v4(q.Select("data", q.Get(q.Ref(q.Collection("Item"), "1"))))).toEqual({
    n: 2,
    twice: 0,
  });
});

test("they read with the reader's rights, cannot write, and cannot recur for ever", async () => {
  await server.query(
    definitionOf({
      all: "_ => Item.all().count()",
      writes: "doc => doc.delete()",
      loops: "doc => doc.loops",
    }),
  );
  await server.query("[1, 2].forEach(id => Item.create({ id: id, n: id }))");
  const reader = await clientWith(server, { Item: { read: "doc => doc.n == 1" } });
  expect([await server.query("Item(1).all"), await reader.query("Item(1).all")]).toEqual([2, 1]);
  expect(await server.failure("Item(1).writes")).toEqual({
    code: "invalid_effect",
    message: "`delete` performs a write, which is not allowed in computed fields.",
  });
  expect(await server.failure("Item(1).loops")).toEqual({
    code: "stack_overflow",
    message: "number of stack frames exceeded limit of 2048",
  });
});

test("they can be indexed and unique, and their entries follow their bodies", async () => {
  const more = `indexes: { byX: { terms: [{ field: "x.all", mva: true }] } }, constraints: [{ unique: ["x.all[0]"] }]`;
  await server.query(definitionOf({ x: "doc => { all: [10 / doc.n, doc.n] }" }, more));
  await server.query("[0, 0, 2].forEach(n => Item.create({ n: n }))");
  await server.v4(q.Create("Item", { data: { n: 5 } }));
  expect(await server.query("Item.byX(5).map(.n).toArray()")).toEqual([2, 5]);
  expect(await server.failure("Item.create({ n: 4 })")).toEqual(notUnique(["x", "all", 0]));
  await server.query(
    `Item.definition.update({ computed_fields: { x: { body: "doc => { all: [doc.n + 5] }" } } })`,
  );
  expect(await server.query("Item.byX(5).map(.n).toArray()")).toEqual([0, 0]);
});

test("an indexed one must follow from the stored fields alone", async () => {
  await server.query(
    `Function.create({ name: "one", body: "() => 1" }); Database.create({ name: "loose", typechecked: false })`,
  );
  const loose = server.as(`${server.secret}:loose:admin`);
  for (const [x, deed] of [
    ["_ => one()", "call UDFs"],
    ["_ => Item.all().count()", "access collections"],
    ["(.y)", "use computed fields"],
    ["doc => doc.ts.year * 0 + 1", "use a doc's ts field"],
  ]) {
    const definition = definitionOf({ x, y: "_ => 1" }, BY_X);
    expect(await server.failure(definition)).toEqual(
      invalidSchema("Item", `Computed fields used in indexes or constraints cannot ${deed}`),
    );
    await loose.query(definition);
    expect(await loose.query("Item.create({}); Item.byX(1).count()")).toBe(0);
    await loose.query("Item.definition.delete()");
  }
});

test("they and check constraints borrow no more from a function's role than a server key holds", async () => {
  const check = `constraints: [{ check: { name: "blind", body: "_ => Database.all().isEmpty()" } }]`;
  await server.query(definitionOf({ x: "_ => Database.all().count()" }, check));
  await server.query(`Database.create({ name: "secret" })
    Function.create({ name: "make", role: "admin", body: "() => [Item.create({ id: 1 }).x, Database.all().count()]" })`);
  expect(await server.as(`${server.secret}:server`).query("make()")).toEqual([0, 1]);
  expect(await server.query("Item(1).x")).toBe(1);
});
