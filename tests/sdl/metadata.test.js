const { query: q } = require("faunadb");
const { IMPORTED_AT: ts, plan } = require("./support");

const Named = (name) => ({ Named: name });
const NotNull = (type) => ({ NotNull: type });
const List = (type) => ({ List: type });

/** A lambda as Fauna's own driver sends it. */
const wire = (lambda) => ({ apiVersion: "4", ...JSON.parse(JSON.stringify(lambda)) });

const stub = (name) =>
  wire(
    q.Lambda(
      "_",
      q.Abort(
        `Function ${name} was not implemented yet. ` +
          `Please access your database and provide an implementation for the ${name} function.`,
      ),
    ),
  );

test("a collection records its type, with defaults written out after the declared directives", () => {
  const { collections } = plan(`
    "A book"
    type Book { "Its title" title: String! @unique @index shelf: Shelf @unique(index: "i") }
    type Shelf @collection(name: "shelves") { books: [Book!] @relation tags: [Tag] @relation(name: "tagged") }
    type Tag { x: Int }
    type Note @embedded { x: Int @unique }`);
  const relation = (name) => ({ name: "relation", args: { name } });
  const collection = (name) => [{ name: "collection", args: { name } }];
  const book = {
    name: "Book",
    description: "A book",
    fields: [
      {
        name: "title",
        directives: [
          { name: "unique", args: { index: "unique_Book_title" } },
          { name: "index", args: {} },
        ],
        description: "Its title",
        type: NotNull(Named("String")),
      },
      {
        name: "shelf",
        directives: [{ name: "unique", args: { index: "i" } }, relation("book_shelf")],
        type: Named("Shelf"),
      },
    ],
    directives: collection("Book"),
  };
  const shelf = {
    name: "Shelf",
    fields: [
      { name: "books", directives: [relation("book_shelf")], type: List(NotNull(Named("Book"))) },
      { name: "tags", directives: [relation("tagged")], type: List(Named("Tag")) },
    ],
    directives: collection("shelves"),
  };
  const tag = { name: "Tag", fields: [{ name: "x", type: Named("Int") }], directives: collection("Tag") };
  // As JSON, so that the order of keys counts.
  const json = (value) => JSON.stringify(value, (key, member) => (key === "ts" ? member === ts : member), 1);
  expect(json(collections)).toBe(
    json([
      { name: "Book", gql: { ts, meta: book } },
      { name: "shelves", gql: { ts, meta: shelf } },
      { name: "Tag", gql: { ts, meta: tag } },
      { name: "tagged", gql: { ts } },
    ]),
  );
});

test("only the index of a query records a field", () => {
  const { indexes } = plan(`type A { x: Int @unique(index: "u") }
type Query {
  all: [A!] @relation
  one(x: Int! = 7): A @index(name: "by_x")
}`);
  const common = { source: "A", values: [], unique: false, explicit: true };
  const all = {
    name: "all",
    directives: [
      { name: "relation", args: {} },
      { name: "index", args: { name: "all" } },
    ],
    type: List(NotNull(Named("A"))),
  };
  const one = {
    name: "one",
    directives: [{ name: "index", args: { name: "by_x" } }],
    type: Named("A"),
    arguments: [{ name: "x", type: NotNull(Named("Int")), defaultValue: 7n }],
  };
  const at = (line, column) => ({ line, column });
  expect(indexes).toEqual([
    { ...common, name: "u", terms: ["x"], unique: true, gql: { ts }, location: at(1, 10) },
    { ...common, name: "all", terms: [], explicit: false, gql: { ts, meta: all }, location: at(3, 3) },
    { ...common, name: "by_x", terms: ["x"], gql: { ts, meta: one }, location: at(4, 3) },
  ]);
});

test("a shared index is taken as it stands only if every field names it", () => {
  const { indexes } = plan(
    'type A { x: Int @unique } type Query { a(x: Int): A @index(name: "unique_A_x") }',
  );
  expect(indexes.map(({ unique, explicit, gql }) => [unique, explicit, gql.meta.name])).toEqual([
    [true, false, "a"],
  ]);
});

test("resolvers get stubs, one for each function", () => {
  const { functions } = plan(`
    input I { a: [E] b: Float c: Int } enum E { ON }
    type Query {
      "Lists" list(i: I = {a: [ON, null], b: 1.5, c: null}): [Int] @resolver(name: "f", paginated: true)
      again: Int @resolver(name: "f")
    }
    type Mutation { bare: Int }`);
  const resolver = (name, paginated) => [{ name: "resolver", args: { name, paginated } }];
  const list = {
    name: "list",
    directives: resolver("f", true),
    description: "Lists",
    type: List(Named("Int")),
    arguments: [{ name: "i", type: Named("I"), defaultValue: { a: ["ON", null], b: 1.5 } }],
  };
  const bare = { name: "bare", directives: resolver("bare", false), type: Named("Int") };
  expect(functions).toEqual([
    { name: "f", body: stub("f"), gql: { ts, meta: { location: "Query", field: list } } },
    { name: "bare", body: stub("bare"), gql: { ts, meta: { location: "Mutation", field: bare } } },
  ]);
});

describe("@generateUDFResolvers", () => {
  const SDL = 'type Tag @generateUDFResolvers @collection(name: "tags") { x: Int }';
  const bodies = (sdl) => Object.fromEntries(plan(sdl).functions.map(({ name, body }) => [name, body]));

  const tags = q.Collection("tags");
  const ref = q.Ref(tags, q.Var("id"));
  const data = { data: q.Var("data") };
  const ifExists = (then) => q.If(q.Exists(ref), then, null);
  const page = (cursor) => q.Paginate(q.Documents(tags), { size: q.Var("size"), ...cursor });
  const isNull = (name) => q.Equals(q.Var(name), null);
  const pages = q.If(
    isNull("before"),
    q.If(isNull("after"), page(), page({ after: q.Var("after") })),
    page({ before: q.Var("before") }),
  );
  const GENERATED = {
    findTagByID: wire(q.Lambda(["id"], ifExists(q.Get(ref)))),
    listTag: wire(q.Lambda(["size", "after", "before"], q.Map(pages, q.Lambda("ref", q.Get(q.Var("ref")))))),
    createTag: wire(q.Lambda(["data"], q.Create(tags, data))),
    updateTag: wire(q.Lambda(["id", "data"], ifExists(q.Update(ref, data)))),
    deleteTag: wire(q.Lambda(["id"], ifExists(q.Delete(ref)))),
  };

  test("writes five functions", () => {
    expect(bodies(SDL)).toEqual(GENERATED);
  });

  test("keeps a body that another field shares, and leaves a replaced operation to its stub", () => {
    const roots =
      'type Query { tag(id: ID!): Tag @resolver(name: "findTagByID") } type Mutation { deleteTag: Int }';
    expect(bodies(`${SDL} ${roots}`)).toEqual({ ...GENERATED, deleteTag: stub("deleteTag") });
  });
});
