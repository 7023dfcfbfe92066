const { constraintFailure, invalidSchema, notCreated, v4Refusal } = require("../support/definitions");
const { q } = require("../support/driver");
const { useFql10Server } = require("../support/driver10");

const server = useFql10Server({ shared: true, collections: ["Other"] });

let count = 0;
/** Resolves to the name of a new collection. */
const define = (parts) => server.query(`Collection.create({ name: "C${count++}", ${parts} }).name`);
const fieldOf = (signature) => `fields: { a: { signature: ${JSON.stringify(signature)} } }`;

test.each([
  ["Int", "1", "3000000000", "Expected Int, provided Long"],
  ["Double", "1.5", "1", "Expected Double, provided Int"],
  ["Number", "1.5", "null", "Missing required field of type Number"],
  ["Time?", "null", "Date.today()", "Expected Time | Null, provided Date"],
  [`"a" | "b"`, `"b"`, `"c"`, `Expected "a" | "b", provided "c"`],
  ["Array<String>", `["a"]`, `["a", null]`, "Expected String, provided Null", 1],
  ["[Int, Bytes]", `[1, Bytes("AA==")]`, "[1]", "Invalid tuple arity"],
  ["{ b: Int }", "{ b: 1 }", "{ b: 1, c: 2 }", "Unexpected field provided", "c"],
  ["{ *: String }?", `{ b: "" }`, "{ b: 1 }", "Expected String, provided Int", "b"],
  ["{ b: Int } | { c: Int }", "{ c: 1 }", "{}", "Union requires fields [b] or [c]"],
  ["Ref<Other>", "Other(1)", "Key(1)", "Expected Other | NullOther, provided Document"],
  ["Other | NullOther | Int", "Other(1)", `""`, "Expected Other | NullOther | Int, provided String"],
])("%s takes %s but not %s", async (signature, good, bad, message, ...path) => {
  const name = await define(fieldOf(signature));
  await server.query(`${name}.create({ a: ${good} })`);
  expect(await server.failure(`${name}.create({ a: ${bad} })`)).toEqual(
    notCreated(name, [message, ["a", ...path]]),
  );
});

test("other fields take a wildcard", async () => {
  const [closed, open] = [await define(fieldOf("Int?")), await define(`${fieldOf("Int?")}, wildcard: "Any"`)];
  expect(await server.query(`${open}.create({ b: 1 }).b`)).toBe(1);
  expect(await server.failure(`${closed}.createData({ b: 1, ttl: 1 })`)).toEqual(
    notCreated(closed, ["Unexpected field provided", ["b"]], ["Unexpected field provided", ["data", "ttl"]]),
  );
});

test("defaults fill what a create or a replacement does not mention", async () => {
  const name = await define(`fields: {
    a: { signature: "Int?", default: "1 + 1" },
    b: { signature: "{ c: String = 'c' }" },
    d: { signature: "Array<{ e: Time = Time.now() }>", default: "[]" },
  }`);
  expect(await server.query(`${name}.create({ id: 1 }) { a, b, d }`)).toEqual({ a: 2, b: { c: "c" }, d: [] });
  expect(await server.query(`${name}.create({ a: null, d: [{}] }) { a, now: .d[0].e == .ts }`)).toEqual({
    a: null,
    now: true,
  });
  expect(
    await server.query(`[${name}(1).update({ a: null }).update({}).a, ${name}(1).replace({}).a]`),
  ).toEqual([null, 2]);
  expect(await server.v4(q.Select("data", q.Create(name, {})))).toEqual({ a: 2, b: { c: "c" }, d: [] });
});

test("FQL v4 and GraphQL obey them", async () => {
  const name = await define(fieldOf("Int"));
  expect(await server.fqlResponse(q.Create(name, { data: { b: 1 } }))).toEqual(
    v4Refusal(
      "schema validation failed",
      "b: Unexpected field provided",
      "a: Missing required field of type Int",
    ),
  );
  await server.import(`type Thing @collection(name: "${name}") { a: String }`);
  expect(await server.graphql(`mutation { createThing(data: { a: "" }) { a } }`)).toEqual({
    errors: [
      { message: "A: Expected Int, provided String", extensions: { code: "schema validation failed" } },
    ],
  });
});

test.each([
  [fieldOf("Ref<Nothing>"), "Unknown type `Nothing`"],
  [fieldOf("Array<2, 3>"), "Type constructor `Array<>` accepts 1 parameters, received 2"],
  [
    fieldOf("Array<ID>"),
    "Field `a` in collection Bad is not persistable\n    cause: Type ID is not persistable",
  ],
  [`fields: { a: { signature: "String", default: "0" } }`, "Type `Int` is not a subtype of `String`"],
  [`wildcard: "String"`, "Top-level wildcard must have type `Any`"],
])("%s is no valid schema", async (parts, error) => {
  expect(await server.failure(`Collection.create({ name: "Bad", ${parts} })`)).toEqual(
    invalidSchema("Bad", error),
  );
});

test.each([
  [`fields: { ts: { signature: "Int" } }`, "The name 'ts' is reserved.", ["fields"]],
  [
    `${fieldOf("Int")}, computed_fields: { a: { body: "_ => 1" } }`,
    "Computed field 'a' collides with a defined field",
    ["computed_fields"],
  ],
  [
    `fields: { a: { signature: "Int", default: "Other.all().count()" } }`,
    "Default field evaluation failed.\nerror: `all` performs a read, which is not allowed in default values.\n" +
      "at *field:Bad:a*:1:10\n  |\n1 | Other.all().count()\n  |          ^^\n  |",
    ["a"],
  ],
])("%s is refused", async (parts, ...reason) => {
  expect(await server.failure(`Collection.create({ name: "Bad", ${parts} })`)).toEqual(
    constraintFailure("Failed to create Collection.", reason),
  );
});

test("a collection may be named before it is created, and cannot go while it is named", async () => {
  await server.query(
    `Collection.create({ name: "Early", ${fieldOf("Ref<Late>")} }); Collection.create({ name: "Late" })`,
  );
  expect(await server.failure("Late.definition.delete()")).toEqual(
    invalidSchema("Early", "Unknown type `Late`"),
  );
});

test("ttl_days gives a ttl to each write that supplies none", async () => {
  const name = await define("ttl_days: 2");
  const days = `.map(doc => doc.ttl?.difference(Time.now(), "days"))`;
  const writes = `[${name}.create({}), ${name}.createData({}), ${name}.create({ ttl: Time.now().add(9, "days") }),
    ${name}.create({ ttl: null }), ${name}.create({ ttl: null }).update({})]`;
  expect(await server.query(writes + days)).toEqual([2, 2, 9, null, 2]);
});
