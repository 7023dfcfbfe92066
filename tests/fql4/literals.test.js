const { q, useFqlServer, values } = require("../support/driver");
const { testErrors, testResults } = require("../support/fql-tables");
const { badSyntax, builtIn, documentRef, named } = require("./wire");

const server = useFqlServer({ shared: true });

beforeAll(() =>
  server.query([
    q.CreateCollection({ name: "things" }),
    q.CreateIndex({ name: "by_a", source: q.Collection("things"), terms: [{ field: ["data", "a"] }] }),
  ]),
);

const json = JSON.stringify;
const THING = json(documentRef("things", "1"));
const INDEX = json(named("indexes", "by_a"));

describe("a value comes back as it was sent, also from storage", () => {
  test.each([
    "true",
    '"\\u0000\\"\\\\\\n é 😀 \\ud800"',
    "9223372036854775807",
    "-9223372036854775808",
    "9007199254740993",
    "[1.0,-0.0,0.1,1.0E10,1.0E-4,1.7976931348623157E308,4.9E-324]",
    '{"@ts":"2020-01-01T00:00:00.123456789Z"}',
    '{"@ts":"-999999999-01-01T00:00:00Z"}',
    '{"@ts":"9999-12-31T23:59:59.999999999Z"}',
    '{"@date":"2020-02-29"}',
    '{"@bytes":"+/8="}',
    '{"@bytes":""}',
    '{"@uuid":"123e4567-e89b-12d3-a456-426614174000"}',
    THING,
    INDEX,
    json(builtIn("keys")),
    '{"@query":{"api_version":"4","lambda":["a","_"],"expr":[{"var":"a"},null,1.0]}}',
    '{"b":1,"2":2,"1":3,"a":4,"":5}',
    '{"__proto__":{"a":1},"constructor":2,"toString":[]}',
    '{"@obj":{"@ts":"soon","a":{"@obj":{"@obj":1}}}}',
    "[[],{},[[{}]]]",
  ])("%s", async (text) => {
    const send = async (wire) => (await server.post("/", wire, { "x-faunadb-api-version": "4" })).text;
    expect(await send(`{"quote":${text}}`)).toBe(`{"resource":${text}}`);
    const id = await server.query(q.NewId());
    const ref = json(documentRef("things", id));
    await send(`{"create":${ref},"params":{"quote":{"data":{"value":${text}}}}}`);
    expect(await send(`{"select":["data","value"],"from":{"get":${ref}}}`)).toBe(`{"resource":${text}}`);
  });

  test("as the driver's own classes", async () => {
    const data = {
      time: new values.FaunaTime("2020-01-01T00:00:00.123Z"),
      date: new values.FaunaDate("2020-01-01"),
      bytes: new values.Bytes(new Uint8Array([0, 255])),
      ref: new values.Ref("1", new values.Ref("things", values.Native.COLLECTIONS)),
      query: await server.query(q.Query((x) => x)),
    };
    expect((await server.query(q.Create(q.Collection("things"), { data }))).data).toEqual(data);
  });
});

describe("other spellings", () => {
  testResults(server, [
    ["[1e2,1.50,9223372036854775808]", "[100.0,1.5,9.223372036854776E18]"],
    [[q.ToDouble("NaN"), q.Multiply(1e308, -10)], '["NaN","-Infinity"]'],
    ['{"@ts":"2020-01-01T01:00:00.1+01:00"}', '{"@ts":"2020-01-01T00:00:00.100Z"}'],
    ['{"@bytes":"-_8"}', '{"@bytes":"+/8="}'],
    ['{"@uuid":"123E4567-E89B-12D3-A456-426614174000"}', '{"@uuid":"123e4567-e89b-12d3-a456-426614174000"}'],
    ['{"object":{"@a":1}}', '{"@obj":{"@a":1}}'],
    ['{"@ref":"collections/things/1"}', THING],
    ['{"@ref":"classes/things/1"}', THING],
    ['{"@ref":"indexes/by_a"}', INDEX],
    ['{"@ref":{"id":1,"class":{"id":"things","class":{"id":"classes"}}}}', THING],
  ]);
});

describe("a ref to an unknown name is shown as it is", () => {
  const nowhere = named("databases", "nowhere");
  const refs = [
    named("indexes", "x"),
    documentRef("x", "1"),
    documentRef("x", "1", nowhere),
    builtIn("keys", nowhere),
    { "@ref": { id: "1", collection: builtIn("keys", nowhere) } },
  ];
  testResults(
    server,
    refs.map((ref) => [json(ref), json(ref)]),
  );
});

describe("a set comes back as it was sent", () => {
  const match = `{"@set":{"match":${INDEX},"terms":1}}`;
  const lambda = (expr) => `{"api_version":"3","lambda":"x","expr":${expr}}`;
  const sets = [
    match,
    `{"@set":{"match":${INDEX}}}`,
    `{"@set":{"match":${INDEX},"terms":[1,{"lambda":2}]}}`,
    `{"@set":{"match":${INDEX},"terms":{"lambda":2}}}`,
    `{"@set":{"singleton":${THING}}}`,
    `{"@set":{"documents":${json(named("collections", "things"))}}}`,
    `{"@set":{"events":{"match":${INDEX},"terms":1}}}`,
    ...["union", "intersection", "difference"].map((key) => `{"@set":{"${key}":[${match},${match}]}}`),
    ...["distinct", "reverse"].map((key) => `{"@set":{"${key}":${match}}}`),
    `{"@set":{"range":${match},"from":1,"to":[2,3]}}`,
    `{"@set":{"join":${match},"with":${INDEX}}}`,
    `{"@set":{"join":${match},"with":${lambda('{"singleton":{"var":"x"}}')}}}`,
    `{"@set":{"filter":${lambda("true")},"collection":${match}}}`,
  ];
  testResults(
    server,
    sets.map((set) => [set, set]),
  );
});

describe("a bad literal is a syntax error", () => {
  const inUnusedBranch = (literal) => `{"if":true,"then":1,"else":${literal}}`;
  const invalid = (noun, ...literals) =>
    literals.map((literal) => [inUnusedBranch(literal), badSyntax(`Invalid ${noun}.`, "else")]);
  const refError = (content, description, ...position) => [
    inUnusedBranch(`{"@ref":${content}}`),
    badSyntax(description, "else", ...position),
  ];
  const paths = ["", "things", "keys/", "keys/x", "keys/-1", "indexes/a/1", "indexes/a b", "databases/self"];
  testErrors(server, [
    ...invalid("time", '{"@ts":1}', '{"@ts":"2020-01-01"}', '{"@ts":"99999-12-31T00:00:00Z"}'),
    ...invalid("date", '{"@date":"20200101"}', '{"@date":"2021-02-29"}'),
    ...invalid("bytes", '{"@bytes":[]}', '{"@bytes":"!"}'),
    ...invalid("UUID", '{"@uuid":"1"}'),
    ...invalid("ref", '{"@ref":1}', ...paths.map((path) => json({ "@ref": path }))),
    ...invalid("set", '{"@set":1}', '{"@set":{"add":[1]}}', '{"@set":{"join":1}}'),
    ...invalid(
      "lambda",
      '{"@query":{"lambda":"x"}}',
      '{"@query":{"lambda":"x","expr":{"var":"y"}}}',
      '{"@query":{"lambda":"x","expr":1,"api_version":"9"}}',
    ),
    refError("{}", "Ref expected, Object provided."),
    refError('{"id":"x"}', "Valid native collection name expected, 'x' provided.", "id"),
    refError('{"id":true}', "String or Integer expected, Boolean provided.", "id"),
    refError(
      '{"id":"x","collection":{"id":"keys"}}',
      "Number or numeric String expected, non-numeric 'x' provided.",
      "id",
    ),
    refError(`{"id":"1","collection":${INDEX}}`, "Collection Ref expected, Index Ref provided.", "class"),
    refError(`{"id":"keys","database":${THING}}`, "Database Ref expected, Ref provided.", "database"),
    ['{"@set":{"union":[[1],[2]]}}', badSyntax("Invalid set.")],
    ['{"@set":{"documents":1}}', badSyntax("Collection Ref expected, Integer provided.", "documents")],
    ['{"@set":{"join":{"@ref":"keys"},"with":{"new_id":null}}}', badSyntax("Invalid lambda.", "with")],
  ]);
});
