const { outline, serve, useSharedServer } = require("./support");

const server = useSharedServer();
const optIn = (schema) =>
  schema
    .getDirectives()
    .slice(9)
    .map(({ name }) => name);
const fieldsOf = (type) => Object.keys(type.getFields());

test("@searchable reaches lists, pages, and the types that a filter can pass through", async () => {
  const schema = await serve(
    server,
    `enum Mood { GLAD } type Bag @embedded { items: [Int] } type Place @embedded { sold: Boolean }
     type A @searchable { mood: Mood, bag: Bag, place: Place, grid: [[Int]], b: B, sum: Int @computed }
     type B { as: [A] @relation }
     type Query { all(mood: Mood): [A], bs: [B] }`,
  );
  expect(
    ["Query", "B", "APage", "AInput", "AFilter", "AListFilter", "AOrder", "BooleanFilter"].map((name) =>
      outline(schema, name),
    ),
  ).toEqual([
    "type Query { all(_size: Int _cursor: String mood: Mood _where: AFilter _order: [AOrder!]): APage! bs(_size: Int _cursor: String): BPage! findAByID(id: ID!): A findBByID(id: ID!): B }",
    "type B { _id: ID! _ts: Long! as(_size: Int _cursor: String _where: AFilter _order: [AOrder!]): APage! }",
    "type APage { data: [A]! after: String before: String totalCount: Int! }",
    "input AInput { mood: Mood bag: BagInput place: PlaceInput grid: [[Int]] b: ABRelation }",
    "input AFilter { _id: IDFilter _ts: LongFilter mood: MoodFilter bag: BagFilter place: PlaceFilter b: BFilter and: [AFilter!] or: [AFilter!] not: AFilter isNull: Boolean }",
    "input AListFilter { some: AFilter isNull: Boolean }",
    "input AOrder { _id: SortDirection _ts: SortDirection mood: SortDirection place: PlaceOrder }",
    "input BooleanFilter { eq: Boolean ne: Boolean in: [Boolean!] isNull: Boolean }",
  ]);
  expect(fieldsOf(schema.getType("BPage"))).toEqual(["data", "after", "before"]);
  expect(optIn(schema)).toEqual(["searchable", "computed"]);
});

test("@live and @temporal share a type of change, and need no @searchable", async () => {
  const schema = await serve(server, "type A @live { x: Int } type B @temporal { x: Int }");
  expect(schema.getSubscriptionType().name).toBe("Subscription");
  expect(["Subscription", "AChange", "B"].map((name) => outline(schema, name))).toEqual([
    "type Subscription { watchA(id: ID _where: AFilter): AChange! }",
    "type AChange { ts: Long! action: ChangeAction! document: A }",
    "type B { _id: ID! _ts: Long! x: Int _history(_size: Int _cursor: String _order: SortDirection): BChangePage! }",
  ]);
  expect(optIn(schema)).toEqual(["temporal", "at", "live"]);
});

test("@crud takes away operations, and the nested inputs that would stand in for them", async () => {
  const schema = await serve(
    server,
    `type A @crud(only: [FIND, PARTIAL_UPDATE]) { x: Int, bs: [B] @relation, cs: [C] @relation }
     type B @crud(only: []) { a: A }
     type C @crud(only: CREATE) { a: A }`,
  );
  expect([schema.getQueryType(), schema.getMutationType()].map(fieldsOf)).toEqual([
    ["findAByID"],
    ["partialUpdateA", "createC"],
  ]);
  expect(
    ["PartialUpdateAInput", "ACsRelation", "CARelation"].map((name) => fieldsOf(schema.getType(name))),
  ).toEqual([["x", "cs"], ["create"], ["connect", "disconnect"]]);
});

const manyIndexed = Array.from({ length: 65 }, (_, n) => `f${n}: Int @indexed`).join(" ");

/** Each problem is a message and the text at which it is placed. */
test.each(
  [
    [
      "type E @embedded @live { x: Int @searchable } type A @at { y: Int @onDelete(action: UNSET) } type Query { f: Int @computed }",
      ["'@live' cannot stand at 'E'. It belongs on a type that has a collection.", "@live"],
      ["'@searchable' cannot stand at 'E.x'. It belongs on a type that has a collection.", "@searchable"],
      ["'@at' cannot stand at 'A'. It belongs on a query that is sent to /graphql.", "@at"],
      ["'@onDelete' cannot stand at 'A.y'. It belongs on a relation.", "@onDelete"],
      [
        "'@computed' cannot stand at 'Query.f'. It belongs on a field of a type other than Query and Mutation.",
        "@computed",
      ],
    ],
    [
      'type A @crud(only: [FIND, read]) { b: B @onDelete(action: "CASCADE") c: B @onDelete } type B @crud(only: LIST) { x: Int }',
      [
        "The argument 'only' of '@crud' must be a list of FIND, CREATE, UPDATE, PARTIAL_UPDATE, DELETE, LIST, not read.",
        "read",
      ],
      [
        "The argument 'action' of '@onDelete' must be one of CASCADE, RESTRICT, UNSET, not \"CASCADE\".",
        '"CASCADE',
      ],
      ["'@onDelete' needs the argument 'action'.", "@onDelete }"],
      ["'B' has no LIST operation: only @generateUDFResolvers makes one.", "@crud(only: LIST"],
    ],
    [
      "type A @searchable { e: E @indexed bs: [B] @indexed @relation g: [[Int]] @indexed } type E @embedded { x: Int } type B { x: Int @indexed, y: Int }",
      [
        "'A.e' cannot be @indexed: it is an embedded object. Put the directive on the fields inside.",
        "@indexed bs",
      ],
      ["'A.bs' cannot be @indexed: this side of the relation stores nothing.", "@indexed @relation"],
      ["'A.g' cannot be @indexed: filters cannot test it.", "@indexed }"],
      ["'B.x' cannot be @indexed: 'B' is not @searchable.", "@indexed,"],
    ],
    [
      `type A @searchable { ${manyIndexed} }`,
      ["'A' has too many @indexed fields, with those of its embedded types. The limit is 64.", "A @"],
    ],
    [
      "type A { x: Int, y: Int @computed @unique } input AInput { y: Float } type B { z: Int @computed } type Query { by(y: Long): A }",
      ["'A.y' is @computed, so it is not stored and cannot have '@unique'.", "@unique"],
      ["'A.y' is @computed, so it cannot be a field of 'AInput'.", "y: Float"],
      ["'B' must have at least one field that can be written.", "B {"],
      ["'A.y' is @computed, so the index of 'Query.by' cannot match it.", "y: Long"],
    ],
    [
      "type A { bs: [B] @relation @onDelete(action: UNSET) } type B { a: A! }",
      [
        "'A.bs' cannot UNSET 'B.a', which is required. Make that nullable, or choose CASCADE or RESTRICT.",
        "bs:",
      ],
    ],
    [
      'directive @live on QUERY type A @live { b: B, c: AChange } type B { not: Int } input IntFilter { x: Int } type Subscription @collection(name: "s") { x: Int }',
      ["'@live' is built in, and cannot be declared. Remove this definition.", "live on"],
      ["'A.c' cannot have the generated type 'AChange'.", "AChange"],
      ["'B.not' has the name of an operator in the filters of 'A'. Rename the field.", "not:"],
      [
        "The type 'IntFilter' generated for 'A' has the same name as a declared type. Rename one of them.",
        "IntFilter",
      ],
      [
        "The type 'Subscription' generated for 'A' has the same name as a declared type. Rename one of them.",
        "Subscription",
      ],
    ],
  ].map(([sdl, ...problems]) => ({ sdl, problems })),
)("refuses $sdl", async ({ sdl, problems }) => {
  const lines = problems.map(([message, at]) => `${message} (line 1, column ${sdl.indexOf(at) + 1})`);
  expect(await server.tryImport(sdl, "replace")).toEqual({ status: 400, text: lines.join("\n") });
});
