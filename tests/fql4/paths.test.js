const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");
const {
  ask,
  badSyntax,
  builtIn,
  documentRef,
  named,
  ok,
  problem,
  refused,
  ts,
  undefinedName,
} = require("./wire");

const server = useFqlServer({ shared: true });

const json = JSON.stringify;
const things = q.Collection("things");
const [first, second] = [q.Ref(things, 1), q.Ref(things, 2)];
const numbers = q.Match(q.Index("numbers"));
const page = q.Paginate(numbers, { size: 1 });
const event = q.Select(0, q.Paginate(q.Events(first)));

beforeAll(() =>
  server.query([
    q.CreateCollection({ name: "things" }),
    q.CreateIndex({ name: "numbers", source: things, values: [{ field: ["data", "n"] }] }),
    q.Create(first, { data: { n: 10, other: second } }),
    q.Create(second, { data: { n: 20 } }),
  ]),
);

describe("Select", () => {
  const nested = { a: [{ b: 1 }, null], 0: "key" };
  testResults(server, [
    [[q.Select(["a", 0, "b"], nested), q.Select("0", nested), q.Select([], 5)], '[1,"key",5]'],
    [q.Select(["a", 1], nested, "default"), "null"],
    [q.Select("b", nested, q.Add(1, 1)), "2"],
    [q.Select("0", nested, q.Abort("not needed")), '"key"'],
    [q.Select(["data", "n"], q.Get(first)), "10"],
    [q.Select(["ref", "collection", "id"], q.Get(first)), '"things"'],
    [q.Select("class", q.Get(first)), json(named("collections", "things"))],
    [
      [q.Select("id", first), q.Select("id", q.Keys()), q.Select(["collection", "id"], things)],
      '["1","keys","collections"]',
    ],
    [q.Select("collection", q.Index("numbers")), json(builtIn("indexes"))],
    [[q.Select(0, page), q.Select("data", page), q.Select(["after", 0], page)], "[10,[10],20]"],
    [
      [q.Select("action", event), q.Select(["document", "id"], event), q.Select(["data", "n"], event)],
      '["create","1",10]',
    ],
    [q.Select(["@set", "union", 1, "id"], q.Union(q.Keys(), q.Indexes())), '"indexes"'],
    [q.Select(["@set", "terms"], q.Match(q.Index("numbers"), 1, 2)), "[1,2]"],
  ]);

  test.each([
    [["b"], nested],
    [[0], nested],
    [["a", "0"], nested],
    [["a", -1], nested],
    [["a", 2], nested],
    [["a", "b"], nested],
    [["a", "length"], nested],
    [["__proto__"], nested],
    [[0], "text"],
    [["before"], page],
    [["database"], first],
    [["data"], first],
    [["data", "other", "data"], q.Get(first)],
  ])("finds nothing at %j", async (path, from) => {
    expect(await ask(server, q.Select(path, from))).toEqual(
      refused(404, problem("value not found", `Value not found at path [${path}].`, "from")),
    );
    expect(await ask(server, [q.Select(path, from, null), q.ContainsPath(path, from)])).toEqual(
      ok([null, false]),
    );
  });

  testErrors(server, [
    [q.Select(["a", 0.5], {}), invalidArgument("String or Integer expected, Double provided.", "select", 1)],
    [q.Select("id", q.Collection("x"), "default"), undefinedName("collection 'x'", "from")],
    [q.Select("a", q.Abort("stop"), "default"), problem("transaction aborted", "stop", "from")],
  ]);
});

describe("SelectAll", () => {
  const from = '{"quote":[{"a":1},{"a":[2,[3]]},{"b":4},[{"a":{"c":5}}]]}';
  testResults(server, [
    [`{"select_all":"a","from":${from}}`, '[1,2,3,{"c":5}]'],
    [`{"select_as_index":[1,"a"],"from":${from}}`, "[2,3]"],
    [`{"select":["a","c"],"from":${from},"all":true}`, "[5]"],
    [`{"select_all":"z","from":${from},"default":1}`, "[]"],
  ]);
});

describe("ContainsPath, ContainsField and ContainsValue", () => {
  const contains = (whole, ...parts) => parts.map((part) => q.ContainsValue(part, whole));
  testResults(server, [
    [[q.ContainsPath(["a", 0], { a: [null] }), q.ContainsPath([], 1)], "[true,true]"],
    ['{"contains":"a","in":{"object":{"a":null}}}', "true"],
    [
      [q.ContainsField("ts", q.Get(first)), q.ContainsField("ts", first), q.ContainsField("a", 1)],
      "[true,false,false]",
    ],
    [contains([1, [2], { a: 3 }], 1, [2], { a: 3 }, 2, q.ToDouble(1)), "[true,true,true,false,false]"],
    [contains({ a: 1 }, 1, "a"), "[true,false]"],
    [contains([[q.Collection("x")]], [q.Collection("x")], [q.Collection("y")]), "[true,false]"],
    [contains(first, "1", things, 1), "[true,true,false]"],
    [contains(q.Get(second), second, things, { n: 20 }, 20), "[true,true,true,false]"],
    [contains(page, [10], [20, second], 10), "[true,true,false]"],
    [contains(event, "create", first, "delete"), "[true,true,false]"],
    [contains(numbers, 20, 15, second), "[true,false,false]"],
  ]);
  testErrors(server, [
    [q.ContainsField(["a"], {}), invalidArgument("String expected, Array provided.", "contains_field")],
    [q.ContainsField("a", []), invalidArgument("Object expected, Array provided.", "in")],
    [
      q.ContainsValue("a", "a"),
      invalidArgument("Object, Array, Page, Set, or Ref expected, Scalar provided.", "in"),
    ],
  ]);

  test("a set that the caller may not read is refused", async () => {
    const { secret } = await server.query(q.CreateKey({ role: "client" }));
    expect(await ask(server.as(secret), q.ContainsValue(10, numbers))).toEqual(
      refused(403, problem("permission denied", "Insufficient privileges to perform the action.")),
    );
  });
});

describe("Merge", () => {
  const notObject = (type, ...position) => invalidArgument(`Object expected, ${type} provided.`, ...position);
  testResults(server, [
    [
      q.Merge({ a: 1, b: { c: 1 }, d: 1, e: null }, { b: { f: 2 }, d: null, g: 2 }),
      '{"a":1,"b":{"f":2},"e":null,"g":2}',
    ],
    [q.Merge({ a: 1 }, [{ b: 2 }, { a: 3 }]), '{"a":3,"b":2}'],
    [q.Merge({ a: 1 }, []), '{"a":1}'],
    [q.Merge({ a: 1, b: 1 }, { b: 2, c: 2 }, (all) => all), '{"a":1,"b":["b",1,2],"c":["c",null,2]}'],
    [
      q.Merge({ a: 1 }, { a: 2, b: 2 }, (key, left, right) => q.If(q.Equals(key, "a"), left, [right])),
      '{"a":1,"b":[2]}',
    ],
  ]);
  testErrors(server, [
    [q.Merge("a", 1), notObject("String", "merge"), notObject("Integer", "with")],
    [q.Merge({}, [{}, [], null]), notObject("Array", "with", 1), notObject("Null", "with", 2)],
    [q.Merge(page, {}), notObject("Page", "merge")],
    ['{"merge":1,"with":1,"lambda":"f"}', badSyntax("Lambda expected, String provided.", "lambda")],
  ]);

  test("takes a document as an object", async () => {
    expect(await ask(server, q.Merge(q.Get(second), { data: null, a: 1 }))).toEqual(
      ok({ ref: documentRef("things", "2"), ts, a: 1 }),
    );
  });
});
