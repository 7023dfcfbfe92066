const { printSchema } = require("graphql");
const { introspect, outline, plan, serve, useSharedServer } = require("./support");

const server = useSharedServer();

const KEPT = "Part of this is kept from the stored schema; import with mode=replace to drop that part.";

test("types, root fields and fields that the upload omits are kept", async () => {
  const schema = await serve(
    server,
    "type A { x: Int y: Int } type B { x: Int } type Query { a(x: Int): A b: B }",
    "type A { z: Int x: String! } type Query { b: [A] @resolver }",
  );
  expect(outline(schema, "A")).toBe("type A { _id: ID! _ts: Long! z: Int x: String! y: Int }");
  expect(outline(schema, "Query")).toBe(
    "type Query { b: [A] a(x: Int): A findAByID(id: ID!): A findBByID(id: ID!): B }",
  );
});

test("inputs, enums and the directives of a type take their new definitions", async () => {
  const schema = await serve(
    server,
    "type A { x: Int } type B { x: Int } input I { old: Int! } enum E { OLD }",
    "type B @embedded { y: Int } input I { new: Int } enum E { NEW }",
  );
  expect(["B", "I", "E"].map((name) => outline(schema, name))).toEqual([
    "type B { y: Int x: Int }",
    "input I { new: Int }",
    "enum E { NEW }",
  ]);
});

test("a name that changes its kind keeps nothing", async () => {
  const schema = await serve(server, "type A { s: S } type S @embedded { x: Int }", "enum S { ON }");
  expect(["S", "AInput"].map((name) => outline(schema, name))).toEqual([
    "enum S { ON }",
    "input AInput { s: S }",
  ]);
});

test("an upload may refer to stored types, and replace forgets them", async () => {
  await serve(server, "type A { x: Int }", "type B { a: A }");
  expect(await server.tryImport("type B { a: A }", "replace")).toEqual({
    status: 400,
    text: expect.stringMatching(/^Unknown type 'A' at 'B.a'\./),
  });
});

test("extensions join their base in any order, and the roots need none", async () => {
  const schema = await serve(
    server,
    `extend type A { y: Int } type A { x: Int } extend type A @embedded
     input I { x: Int } extend input I { y: Int }
     enum E { X } extend enum E { Y }
     extend type Query { a: A } extend type Query { b: A } extend type Mutation { c: A }`,
  );
  expect(["A", "I", "E", "Query", "Mutation"].map((name) => outline(schema, name))).toEqual([
    "type A { x: Int y: Int }",
    "input I { x: Int y: Int }",
    "enum E { X Y }",
    "type Query { a: A b: A }",
    "type Mutation { c: A }",
  ]);
});

test("stored types can be extended, and again by the same upload", async () => {
  const extensions = "extend type A { y: Int } extend input I { y: Int } extend enum E { Y }";
  const base = '"Kept" type A @embedded { x: Int } input I { x: Int } enum E { X } type Query { a: A }';
  const schema = await serve(server, base, extensions, extensions);
  expect(schema.getType("A").description).toBe("Kept");
  expect(["A", "I", "E"].map((name) => outline(schema, name))).toEqual([
    "type A { y: Int x: Int }",
    "input I { y: Int x: Int }",
    "enum E { Y X }",
  ]);
});

test.each([
  [
    "type A { bs: [B] @relation } type B { owner: A }",
    "\ntype B { author: A }",
    "Ambiguous relation at A.bs. Add @relation(name: ...) to both fields. " +
      `It could pair with B.author or B.owner. ${KEPT} (line 2, column 10)`,
  ],
  [
    "type A { s: S } type S @embedded { x: Int }",
    "input S { x: Int }",
    `'A.s' needs an output type, but 'S' is an input type. ${KEPT} (line 1, column 7)`,
  ],
  [
    "type A { x: Int } type APage { x: Int }",
    "type Query { all: [A] }",
    "The type 'APage' generated for 'Query.all' has the same name as a declared type. " +
      `Rename one of them. ${KEPT} (line 1, column 14)`,
  ],
])("a clash with %s is placed in the upload and changes nothing", async (stored, upload, text) => {
  const before = printSchema(await serve(server, stored));
  expect(await server.tryImport(upload)).toEqual({ status: 400, text });
  expect(printSchema(await introspect(server))).toBe(before);
});

test("the plan covers the stored schema too, and places only what the upload asks for", () => {
  const previous = plan('type Old @collection(name: "c") { x: Int @unique(index: "i") }').sdl;
  const { collections, indexes } = plan('type New @collection(name: "c") { y: Int @unique }', previous);
  expect(collections.map(({ name, gql }) => [name, gql.meta.name])).toEqual([["c", "New"]]);
  expect(indexes.map(({ name, explicit, location }) => [name, explicit, location])).toEqual([
    ["unique_New_y", false, { line: 1, column: 35 }],
    ["i", true, undefined],
  ]);
});
