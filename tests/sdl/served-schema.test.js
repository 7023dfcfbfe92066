const { printSchema, printType } = require("graphql");
const { outline, serve, useSharedServer } = require("./support");

const server = useSharedServer();

const outlines = (schema, ...names) => names.map((name) => outline(schema, name));
const fieldNames = (schema, type) => Object.keys(schema.getType(type).getFields());

test("an entity gets its operations, inputs and page, in Fauna's words", async () => {
  const schema = await serve(
    server,
    `"A thing to do"
     type Todo { "What to do" title: String! }
     type Query { "Finds by title" byTitle(title: String = "x"): [Todo!] }`,
  );
  expect(printSchema(schema)).toBe(`directive @embedded on OBJECT

directive @collection(name: String!) on OBJECT

directive @index(name: String!) on FIELD_DEFINITION

directive @resolver(name: String, paginated: Boolean! = false) on FIELD_DEFINITION

directive @relation(name: String) on FIELD_DEFINITION

directive @unique(index: String) on FIELD_DEFINITION

type Query {
  """Finds by title"""
  byTitle(
    """The number of items to return per page."""
    _size: Int

    """The pagination cursor."""
    _cursor: String
    title: String = "x"
  ): TodoPage!

  """Find a document from the collection of 'Todo' by its id."""
  findTodoByID(
    """The 'Todo' document's ID"""
    id: ID!
  ): Todo
}

type Mutation {
  """Create a new document in the collection of 'Todo'"""
  createTodo(
    """'Todo' input values"""
    data: TodoInput!
  ): Todo!

  """Update an existing document in the collection of 'Todo'"""
  updateTodo(
    """The 'Todo' document's ID"""
    id: ID!

    """'Todo' input values"""
    data: TodoInput!
  ): Todo

  """
  Partially updates an existing document in the collection of 'Todo'. It only modifies the values that are specified in the arguments. During execution, it verifies that required fields are not set to 'null'.
  """
  partialUpdateTodo(
    """The 'Todo' document's ID"""
    id: ID!

    """'Todo' input values"""
    data: PartialUpdateTodoInput!
  ): Todo

  """Delete an existing document in the collection of 'Todo'"""
  deleteTodo(
    """The 'Todo' document's ID"""
    id: ID!
  ): Todo
}

"""A thing to do"""
type Todo {
  """The document's ID."""
  _id: ID!

  """The document's timestamp."""
  _ts: Long!

  """What to do"""
  title: String!
}

"""'Todo' input values"""
input TodoInput {
  """What to do"""
  title: String!
}

"""'Todo' input values"""
input PartialUpdateTodoInput {
  """What to do"""
  title: String
}

"""The pagination object for elements of type 'Todo'."""
type TodoPage {
  """The elements of type 'Todo' in this page."""
  data: [Todo]!

  """A cursor for elements coming after the current page."""
  after: String

  """A cursor for elements coming before the current page."""
  before: String
}

scalar Date

scalar Time

"""
The \`Long\` scalar type represents non-fractional signed whole numeric values. Long can represent values between -(2^63) and 2^63 - 1.
"""
scalar Long`);
  expect(schema.getDirectives().map(({ name }) => name)).toEqual(
    "embedded collection index resolver relation unique include skip deprecated".split(" "),
  );
});

test("relation inputs are described in Fauna's words", async () => {
  const schema = await serve(server, "type User { posts: [Post] @relation } type Post { author: User }");
  expect(printType(schema.getType("PostAuthorRelation"))).toBe(`"""
Allow manipulating the relationship between the types 'Post' and 'User' using the field 'Post.author'.
"""
input PostAuthorRelation {
  """
  Create a document of type 'User' and associate it with the current document.
  """
  create: UserInput

  """
  Connect a document of type 'User' with the current document using its ID.
  """
  connect: ID

  """If true, disconnects this document from 'User'"""
  disconnect: Boolean
}`);
  expect(printType(schema.getType("UserPostsRelation"))).toBe(`"""
Allow manipulating the relationship between the types 'User' and 'Post'.
"""
input UserPostsRelation {
  """
  Create one or more documents of type 'Post' and associate them with the current document.
  """
  create: [PostInput]

  """
  Connect one or more documents of type 'Post' with the current document using their IDs.
  """
  connect: [ID]

  """
  Disconnect the given documents of type 'Post' from the current document using their IDs.
  """
  disconnect: [ID]
}`);
});

test("each kind of field has its form in the output and in both inputs", async () => {
  const schema = await serve(
    server,
    `type Tag { name: String }
     type Note @embedded { by: Tag! seen: [Tag!]! @relation }
     type Post { grid: [[Int!]!]! notes: [Note!]! main: Tag! plain: [Tag!]! linked(x: Int): [Tag!] @relation }`,
  );
  expect(outlines(schema, "Post", "PostInput", "PartialUpdatePostInput", "Note", "NoteInput")).toEqual([
    "type Post { _id: ID! _ts: Long! grid: [[Int!]!]! notes: [Note!]! main: Tag! plain: [Tag!]! " +
      "linked(_size: Int _cursor: String x: Int): TagPage! }",
    "input PostInput { grid: [[Int!]!]! notes: [NoteInput!]! main: PostMainRelation plain: [ID!]! " +
      "linked: PostLinkedRelation }",
    "input PartialUpdatePostInput { grid: [[Int!]!] notes: [PartialUpdateNoteInput!] main: PostMainRelation " +
      "plain: [ID!] linked: PostLinkedRelation }",
    "type Note { by: Tag! seen: [Tag!]! }",
    "input NoteInput { by: ID! seen: [ID!]! }",
  ]);
});

test.each([
  ["type A { b: B } type B { x: Int }", true],
  ["type A { b: B! } type B { x: Int }", false],
  ["type A { b: B } type B { as: [A!]! @relation }", true],
  ["type A { b: B! } type B { as: [A] @relation }", false],
  ["type A { b: B! } type B { a: A }", true],
  ["type A { b: B } type B { a: A! }", false],
  ["type A @embedded { b: B } type B { a: A! }", true],
])("in %s, whether A.b can be disconnected is %s", async (sdl, expected) => {
  const names = fieldNames(await serve(server, sdl), "ABRelation");
  expect(names).toEqual(["create", "connect", ...(expected ? ["disconnect"] : [])]);
});

test("a paginated resolver gets a page of its own, and others keep their types", async () => {
  const schema = await serve(
    server,
    `type Query { words(n: Int): [String!] @resolver(name: "f", paginated: true) all: [String!]! count: Int }
     type Mutation { drain: Int! @resolver(paginated: true) }`,
  );
  expect(outlines(schema, "Query", "QueryWordsPage", "Mutation")).toEqual([
    "type Query { words(_size: Int _cursor: String n: Int): QueryWordsPage! all: [String!]! count: Int }",
    "type QueryWordsPage { data: [String]! after: String before: String }",
    "type Mutation { drain(_size: Int _cursor: String): MutationDrainPage! }",
  ]);
});

test("declared operations and inputs replace generated ones, and may refer to them", async () => {
  const schema = await serve(
    server,
    `type todo { title: String! }
     input todoInput { text: String }
     type Mutation { createTodo(all: [PartialUpdateTodoInput!]): Int @resolver }`,
  );
  expect(outlines(schema, "todoInput", "Query", "Mutation")).toEqual([
    "input todoInput { text: String }",
    "type Query { findTodoByID(id: ID!): todo }",
    "type Mutation { createTodo(all: [PartialUpdateTodoInput!]): Int updateTodo(id: ID! data: todoInput!): todo " +
      "partialUpdateTodo(id: ID! data: PartialUpdateTodoInput!): todo deleteTodo(id: ID!): todo }",
  ]);
});

test("@generateUDFResolvers adds a list query only to an entity without relations", async () => {
  const schema = await serve(
    server,
    `type A @generateUDFResolvers { x: Int }
     type B @generateUDFResolvers { c: C }
     type C @generateUDFResolvers { x: Int }`,
  );
  expect(outline(schema, "Query")).toBe(
    "type Query { findAByID(id: ID!): A listA(_size: Int _cursor: String): QueryListAPage! " +
      "findBByID(id: ID!): B findCByID(id: ID!): C }",
  );
});

test("deprecations survive, and do not hide a stored field from the inputs", async () => {
  const schema = await serve(
    server,
    `type A { old: E! @deprecated(reason: "Gone") x(y: Int @deprecated): Int } enum E { ON OFF @deprecated }`,
  );
  expect(outlines(schema, "A", "AInput", "E")).toEqual([
    'type A { _id: ID! _ts: Long! old: E! @deprecated(reason: "Gone") x(y: Int @deprecated): Int }',
    "input AInput { old: E! x: Int }",
    "enum E { ON OFF @deprecated }",
  ]);
});

test("default values of every kind survive", async () => {
  const parameters =
    'a: Long = 12, b: Date = "2020-02-29", c: Time = "2020-01-01T00:00:00.123456Z", d: [E] = [ON], ' +
    "e: Range = {from: 1.5, all: []}, f: ID = null";
  const schema = await serve(
    server,
    `enum E { ON } input Range { from: Float all: [Range!] = [] } type Query { q(${parameters}): Int }`,
  );
  expect(outline(schema, "Query")).toBe(`type Query { q(${parameters}): Int }`);
});

test.each([
  ["empty roots", "type Query {}\ntype Mutation {\n  # none yet\n}\ntype A { x: Int }"],
  ["roots without a body", "type Query\ntype A { x: Int }"],
  [
    "built-ins declared again",
    "scalar Time scalar Date scalar Long directive @unique on FIELD type A { x: Int }",
  ],
  ["a schema definition", "schema { query: Query mutation: Mutation } type A { x: Int }"],
  ["directives where they mean nothing", 'type A @index { x: Int @embedded @relation @resolver(name: "f") }'],
  ["a repeated directive", 'type A { x: Int @unique(index: "i") @unique(index: "i") @unique }'],
  ["a null argument", "type A { x: Int @unique(index: null) }"],
])("%s: no effect on the served schema", async (_name, sdl) => {
  const expected = printSchema(await serve(server, "type A { x: Int }"));
  expect(printSchema(await serve(server, sdl))).toBe(expected);
});

test("the roots named by a schema definition are served as Query and Mutation", async () => {
  const schema = await serve(
    server,
    `schema { query: Reads mutation: Writes }
     type Reads { a: Int } extend type Reads { b: Int } type Writes { c: Int }`,
  );
  expect(outlines(schema, "Query", "Mutation")).toEqual([
    "type Query { a: Int b: Int }",
    "type Mutation { c: Int }",
  ]);
});

test.each([
  "type Subscription { plan: String } type User { plan: Subscription }",
  'type Subscription @collection(name: "plans") { plan: String }',
])("a stored type may be called Subscription: %s", async (sdl) => {
  const schema = await serve(server, sdl);
  expect(outline(schema, "Subscription")).toBe("type Subscription { _id: ID! _ts: Long! plan: String }");
  expect(schema.getSubscriptionType()).toBeNull();
});

test("names that JavaScript objects inherit are names like any other", async () => {
  const schema = await serve(
    server,
    "type constructor { toString: valueOf } enum valueOf { hasOwnProperty } type Query { toString: constructor }",
  );
  expect(outline(schema, "constructorInput")).toBe("input constructorInput { toString: valueOf }");
});
