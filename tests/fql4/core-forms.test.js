const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");
const { ask, badSyntax, problem, refused } = require("./wire");

const server = useFqlServer({ shared: true });

const unbound = (name, ...position) => badSyntax(`Variable '${name}' is not defined.`, ...position);
const unknownForm = (keys, ...position) =>
  badSyntax(`No form/function found, or invalid argument keys: { ${keys} }.`, ...position);
const aborted = (message, ...position) => problem("transaction aborted", message, ...position);

describe("a call", () => {
  testResults(server, [
    ['{"from":[7],"select":0}', "7"],
    ['{"not":true,"not":false}', "false"],
    ['{"@obj":{"not":true}}', "false"],
  ]);
  testErrors(server, [
    ["{}", unknownForm("")],
    ['{"add":[1],"b":2}', unknownForm("add, b")],
    ['{"lambda":"x","expr":1}', unknownForm("lambda, expr")],
    ['{"__proto__":1}', unknownForm("__proto__")],
    ['{"if":true,"then":1,"else":{"x":1}}', unknownForm("x", "else")],
    ['{"@obj":{"x":1}}', unknownForm("x", "@obj")],
    ['{"@obj":1}', badSyntax("Invalid object.")],
  ]);
});

describe("Let and Var", () => {
  testResults(server, [
    [q.Let({ x: 1, y: q.Add(q.Var("x"), 1) }, [q.Var("x"), q.Var("y")]), "[1,2]"],
    [q.Let([{ x: 1 }, { x: q.Add(q.Var("x"), 1) }], q.Var("x")), "2"],
    [q.Let({ x: 1 }, [q.Let({ x: 2 }, q.Var("x")), q.Var("x")]), "[2,1]"],
    [q.Let({ a: q.Let({ b: 1 }, q.Var("b")), c: 2 }, [q.Var("a"), q.Var("c")]), "[1,2]"],
    ['{"let":{"2":1,"1":{"var":"2"}},"in":{"var":"1"}}', "1"],
    ['{"let":{"@obj":{"@x":1}},"in":{"var":"@x"}}', "1"],
    ['{"let":{},"in":3}', "3"],
  ]);
  testErrors(server, [
    [q.Var("x"), unbound("x")],
    [q.Var("constructor"), unbound("constructor")],
    [q.Let({ y: q.Var("x"), x: 1 }, 1), unbound("x", "let", 0, "y")],
    ['{"let":{"x":{"var":"x"}},"in":1}', unbound("x", "let", "x")],
    [[q.Let({ x: 1 }, 1), q.Var("x")], unbound("x", 1)],
    [q.If(true, q.Var("a"), q.Var("b")), unbound("a", "then"), unbound("b", "else")],
    ['[{"var":"x"},{"y":1}]', unknownForm("y", 1)],
    [q.Var(4), badSyntax("String expected, Integer provided.", "var")],
    ['{"let":1,"in":1}', badSyntax("Array expected, Integer provided.", "let")],
    ['{"let":["x"],"in":1}', badSyntax("Object expected, String provided.", "let", 0)],
  ]);
});

describe("If and Do", () => {
  testResults(server, [
    [[q.If(true, 1, q.Abort("no")), q.If(false, q.Abort("no"), 2)], "[1,2]"],
    [q.Do(1, 2, 3), "3"],
  ]);
  testErrors(server, [
    [q.If(null, 1, 2), invalidArgument("Boolean expected, Null provided.", "if")],
    ['{"do":[]}', badSyntax("Expression list cannot be empty.", "do")],
    ['{"do":1}', badSyntax("Array expected, Integer provided.", "do")],
  ]);
});

describe("objects and quotations", () => {
  testResults(server, [
    [{ add: [1, q.Add(1, 1)] }, '{"add":[1,2]}'],
    [
      '{"quote":{"a":{"add":[1,1]},"b":[{"@date":"2020-01-01"}]}}',
      '{"a":{"add":[1,1]},"b":[{"@date":"2020-01-01"}]}',
    ],
    ['{"quote":{"@obj":{"@ts":1}}}', '{"@obj":{"@ts":1}}'],
  ]);
  testErrors(server, [['{"object":[]}', badSyntax("Object expected, Array provided.", "object")]]);
});

describe("several errors", () => {
  const [a, b] = [q.Abort("a"), q.Abort("b")];

  describe("are all reported by arrays and objects", () => {
    testErrors(server, [
      [[a, 1, [b]], aborted("a", 0), aborted("b", 2, 0)],
      [{ x: a, y: b }, aborted("a", "object", "x"), aborted("b", "object", "y")],
      ['[{"a":1},{"b":1}]', unknownForm("a", 0), unknownForm("b", 1)],
    ]);
  });

  describe("end at the first in Do, Map and arguments", () => {
    testErrors(server, [
      [q.Do(a, b), aborted("a", "do", 0)],
      [q.Map(["a", "b"], (x) => q.Abort(x)), aborted("a", "map", "expr")],
      [q.Take(a, b), aborted("a", "take")],
      ['{"take":{"a":1},"collection":{"b":1}}', unknownForm("a", "take")],
    ]);
  });

  test("take the status of a wrong argument, and otherwise of the first", async () => {
    const missing = q.Select("x", {});
    const notFound = problem("value not found", "Value not found at path [x].", 0, "from");
    expect(await ask(server, [missing, a])).toEqual(refused(404, notFound, aborted("a", 1)));
    expect(await ask(server, [missing, q.Not(1)])).toEqual(
      refused(400, notFound, invalidArgument("Boolean expected, Integer provided.", 1, "not")),
    );
  });
});

test("Now is the transaction's time throughout", async () => {
  let time;
  const observer = ({ responseHeaders }) => (time = Number(responseHeaders["x-txn-time"]));
  const times = await server.driver.query([q.ToMicros(q.Now()), q.ToMicros(q.Time("now"))], { observer });
  expect(times).toEqual([time, time]);
});

test("all 209 forms are known", async () => {
  const lambda = { lambda: "x", expr: 1 };
  const calls = (names, others = {}, argument = null) =>
    names.split(/\s+/).map((name) => [name, { [name]: argument, ...others }]);
  const types = `number double integer boolean null bytes timestamp date uuid string array object ref set doc lambda
    collection database index function key token credentials role`;
  const forms = [
    ...calls(`quote call abort and or not equals lt lte gt gte is_empty is_nonempty count sum mean max min any all
      concat casefold regexescape length lowercase uppercase titlecase trim ltrim rtrim ngram repeat space substring
      abs add subtract multiply divide modulo ceil floor round trunc sign sqrt bitand bitor bitxor bitnot
      acos asin atan cos cosh sin sinh tan tanh degrees radians exp hypot ln log pow
      database index class collection function role access_provider databases indexes classes collections functions
      roles access_providers keys tokens credentials new_id next_id
      match documents singleton events union intersection difference distinct reverse
      get exists paginate first last key_from_secret create update replace delete create_class create_collection
      create_database create_index create_key create_function create_role create_access_provider
      logout identity has_identity current_identity has_current_identity current_token has_current_token
      time now date to_micros to_millis to_seconds second minute hour day_of_month day_of_week day_of_year month year
      to_string to_number to_double to_integer to_time to_date to_object to_array`),
    ...calls(types.replace(/\w+/g, "is_$&")),
    ...calls("at", { expr: 1 }),
    ...calls("let", { in: 1 }, []),
    ...calls("var", {}, "x"),
    ...calls("if", { then: 1, else: 1 }),
    ...calls("do", {}, [1]),
    ...calls("object", {}, {}),
    ...calls("query", {}, lambda),
    ...calls("select select_all select_as_index", { from: 1 }),
    ...calls("contains contains_path contains_field contains_value", { in: 1 }),
    ...calls("merge join", { with: 1 }),
    ...calls("map foreach filter", { collection: 1 }, lambda),
    ...calls("reduce", { initial: 1, collection: 1 }, lambda),
    ...calls("prepend append take drop", { collection: 1 }),
    ...calls("startswith endswith containsstr", { search: 1 }),
    ...calls("containsstrregex findstrregex", { pattern: 1 }),
    ...calls("findstr", { find: 1 }),
    ...calls("replacestr", { find: 1, replace: 1 }),
    ...calls("replacestrregex", { pattern: 1, replace: 1 }),
    ...calls("format", { values: 1 }),
    ...calls("ref", { id: 1 }),
    ...calls("range", { from: 1, to: 1 }),
    ...calls("insert remove", { ts: 1, action: 1 }),
    ...calls("move_database", { to: 1 }),
    ...calls("login", { params: 1 }),
    ...calls("identify", { password: 1 }),
    ...calls("epoch", { unit: 1 }),
    ...calls("time_add time_subtract", { offset: 1, unit: 1 }),
    ...calls("time_diff", { other: 1, unit: 1 }),
  ];
  expect(new Map(forms).size).toBe(209);
  // A query is parsed whole, also the branch that does not run.
  const query = { let: { x: 1 }, in: { if: true, then: "known", else: forms.map(([, call]) => call) } };
  expect(await server.fqlResponse(query)).toEqual({ status: 200, body: { resource: "known" } });
});
