const { clientWith, constraintFailure } = require("../support/definitions");
const { q } = require("../support/driver");
const { fql, testFailures, useFql10Server } = require("../support/driver10");

const PRODUCT = `Collection.create({ name: "Product", indexes: {
  byKind: { terms: [{ field: "kind" }], values: [{ field: ".price" }, { field: "stock", order: "desc" }] },
  byTags: { terms: [{ field: "tags" }] },
  byTag: { terms: [{ field: "tags", mva: true }] },
  byFirstTag: { terms: [{ field: ".tags[0]" }] },
  bySize: { terms: [{ field: "size" }] },
  byWidth: { terms: [{ field: '.size["w"]' }] },
  byPart: { terms: [{ field: "parts.name", mva: true }] },
  byMaker: { terms: [{ field: "maker" }] },
  byOwnId: { terms: [{ field: "data.id" }] },
  sortedByTags: { values: [{ field: "tags" }] },
  newest: { values: [{ field: "id", order: "desc" }] },
  byTime: { values: [{ field: "ts" }] },
} })`;

const idsOf = (set) => `${set}.map(.id.toString().parseInt()).toArray()`;

describe("reading an index", () => {
  const server = useFql10Server({ shared: true });
  beforeAll(async () => {
    await server.query(PRODUCT);
    await server.query(`
      Product.create({ id: 1, kind: "a", price: 5, stock: 1, tags: ["x", "y"], size: { w: 1, h: 2 } })
      Product.create({ id: 2, kind: "a", price: 5, stock: 9, tags: ["y"], maker: Product(1) })
      Product.create({ id: 3, kind: "a", parts: [{ name: "nut" }, { name: "bolt" }] })`);
    await server.query(`Product.create({ id: 4, price: 1, tags: [] }).updateData({ id: "own" })`);
  });

  test.each([
    [`byKind("a")`, [2, 1, 3]],
    [`byKind("a").reverse()`, [3, 1, 2]],
    [`byKind(null)`, []],
    [`byKind("a", { to: 5 })`, [2, 1]],
    [`byKind("a", { from: [5, 1] })`, [1, 3]],
    [`byKind("a", { from: null })`, [3]],
    [`byTags(["x", "y"])`, [1]],
    [`byTags("y")`, []],
    [`byTags([])`, [4]],
    [`byTag("y")`, [1, 2]],
    [`byFirstTag("y")`, [2]],
    [`bySize({ h: 2, w: 1 })`, [1]],
    [`byWidth(1)`, [1]],
    [`byPart("bolt")`, [3]],
    [`byMaker(Product(1))`, [2]],
    [`byOwnId("own")`, [4]],
    [`byTag("y", { from: 2 })`, [2]],
    [`sortedByTags({ from: ["x"], to: ["x"] })`, [1]],
    [`newest({ from: "3" })`, [3, 2, 1]],
    [`byTime({ from: Product(4).ts })`, [4]],
  ])("%s", async (call, ids) => {
    expect(await server.query(idsOf(`Product.${call}`))).toEqual(ids);
  });

  testFailures(server, [
    [
      "Product.byKind()",
      "invalid_function_invocation",
      "callee function expects 1 or 2 arguments, but 0 were provided.",
    ],
    [
      "Product.byKind(x => x)",
      "invalid_argument",
      "invalid argument `term1`: Argument cannot be used as lookup term",
    ],
  ]);

  test("pages follow its order", async () => {
    const { data, after } = await server.query(`Product.byKind("a").map(.stock).paginate(1)`);
    expect([data, await server.query(fql`Set.paginate(${after}, 5)`)]).toEqual([[9], { data: [1, null] }]);
  });

  test("the definition shows its status", async () => {
    expect(await server.query("Product.definition.indexes.byKind")).toEqual({
      terms: [{ field: "kind" }],
      values: [
        { field: ".price", order: "asc" },
        { field: "stock", order: "desc" },
      ],
      queryable: true,
      status: "complete",
    });
  });

  test("FQL v4 does not see it", async () => {
    expect(await server.v4(q.Paginate(q.Indexes()))).toEqual({ data: [] });
  });

  test("it takes a privilege on the collection, which filters its rows", async () => {
    const blind = await clientWith(server, { Product: { create: true } });
    expect(await blind.failure(`Product.byKind("a")`)).toEqual({
      code: "permission_denied",
      message: "Insufficient privileges to read from collection Product.",
    });
    const partial = await clientWith(server, { Product: { read: "doc => doc.stock == 1" } });
    expect(await partial.query(idsOf(`Product.byKind("a")`))).toEqual([1]);
  });

  test.each([
    [`{ all: { terms: [] } }`, "The name 'all' is reserved.", ["indexes"]],
    [`{ "a b": { terms: [] } }`, "Invalid identifier.", ["indexes"]],
    [`{ a: {} }`, "Union requires fields [terms] or [values]", ["indexes", "a"]],
    [
      `{ a: { terms: [{ field: "ts" }] } }`,
      "`ts` may only be used as an index value, not as an index term.",
      ["indexes", "a", "terms", 0, "field"],
    ],
    [
      `{ a: { terms: [{ field: "a + 1" }] } }`,
      "Value `a + 1` is not a valid FQL path expression.",
      ["indexes", "a", "terms", 0, "field"],
    ],
    [
      `{ a: { terms: [], status: "building" } }`,
      "Failed to update field because it is readonly",
      ["indexes", "a", "status"],
    ],
  ])("%s is refused", async (indexes, ...reason) => {
    expect(await server.failure(`Collection.create({ name: "Bad", indexes: ${indexes} })`)).toEqual(
      constraintFailure("Failed to create Collection.", reason),
    );
  });
});

describe("changing indexes", () => {
  const server = useFql10Server();
  beforeEach(async () => {
    await server.query(`Collection.create({ name: "Item" })`);
    await server.query(`[1, 2, 3].forEach(id => Item.create({ id: id, a: 0, b: 1 }))`);
    await server.query(`Item.definition.update({ indexes: { by: { terms: [{ field: "a" }] } } })`);
  });

  test("an unchanged one is kept, even under a new name, so its cursors go on", async () => {
    const { after } = await server.query("Item.by(0).map(.id).paginate(1)");
    await server.query(
      `Item.definition.replace({ name: "Item", indexes: { other: { terms: [{ field: ".a" }] } } })`,
    );
    expect(await server.query(fql`Set.paginate(${after}, 5)`)).toEqual({ data: ["2", "3"] });
  });

  test("a changed one is built anew, and a removed one is gone", async () => {
    await server.query(`Item.definition.update({ indexes: { by: { terms: [{ field: "b" }] } } })`);
    expect(await server.query("[Item.by(0).count(), Item.by(1).count()]")).toEqual([0, 3]);
    await server.query("Item.definition.update({ indexes: { by: null } })");
    expect(await server.failure("Item.by(1)")).toEqual({
      code: "invalid_function_invocation",
      message: "The function `by` does not exist on `Item`",
    });
  });

  test("one that is not queryable refuses calls", async () => {
    await server.query("Item.definition.update({ indexes: { by: { queryable: false } } })");
    expect(await server.failure("Item.by(0)")).toEqual({
      code: "invalid_index_invocation",
      message: "The index `Item.by` is not queryable.",
    });
  });

  test("FQL v4 and GraphQL keep it, and keep it up", async () => {
    await server.v4(q.Replace(q.Collection("Item"), { name: "Item", indexes: null }));
    await server.import("type Item { a: Int }");
    await server.data("mutation { deleteItem(id: 1) { a } updateItem(id: 2, data: { a: 7 }) { a } }");
    await server.v4(q.Create(q.Ref(q.Collection("Item"), "9"), { data: { a: 0 } }));
    expect(await server.query(`[${idsOf("Item.by(0)")}, ${idsOf("Item.by(7)")}]`)).toEqual([[3, 9], [2]]);
  });

  test("a query cannot write both a collection and its documents", async () => {
    const writes = ["Item(1).delete()", "Item.definition.update({ history_days: 1 })"];
    for (const query of [writes, writes.toReversed()]) {
      expect(await server.failure(query.join("\n"))).toEqual({
        code: "invalid_write",
        message: "Cannot modify a document and its collection in the same query.",
      });
    }
  });

  test("a protected database does not let one go", async () => {
    await server.query(`Database.create({ name: "safe", protected: true })`);
    const safe = server.as(`${server.secret}:safe:admin`);
    await safe.query(`Collection.create({ name: "Item", constraints: [{ unique: ["a"] }] })`);
    expect(await safe.failure("Item.definition.update({ constraints: [] })")).toEqual(
      constraintFailure("Failed to update Collection `Item`.", [
        "Cannot cause deletion of backing index: destructive change forbidden because database is in protected mode.",
      ]),
    );
  });
});

describe("mva", () => {
  const server = useFql10Server();

  test("gives an entry for each element of nested arrays", async () => {
    await server.query(PRODUCT);
    await server.query('Product.create({ tags: ["x", ["y", ["z"]], []] })');
    const counts = '["x", "y", "z", ["z"]].map(tag => Product.byTag(tag).count())';
    expect(await server.query(counts)).toEqual([1, 1, 1, 0]);
  });
});
