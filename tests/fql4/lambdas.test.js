const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");
const { ask, badSyntax, documentRef, ok, problem, refused, undefinedName } = require("./wire");

const server = useFqlServer({ shared: true });

const define = (name, lambda) => q.CreateFunction({ name, body: q.Query(lambda) });
const callError = (cause, ...position) => ({
  ...problem("call error", "Calling the function resulted in an error.", ...position),
  cause,
});

beforeAll(() =>
  server.query([
    q.CreateCollection({ name: "things" }),
    define("same", (x) => x),
    define("subtract", (a, b) => q.Subtract(a, b)),
    define("outer", (x) => [q.Call("subtract", x, 1)]),
    define("fetch", (id) => q.Get(q.Ref(q.Collection("things"), id))),
    define("spoil", (id) => q.Do(q.Create(q.Ref(q.Collection("things"), id)), q.Abort("spoilt"))),
    define("depth", (n) => q.If(q.Equals(n, 1), 1, q.Add(1, q.Call("depth", q.Subtract(n, 1))))),
  ]),
);

describe("a lambda's pattern", () => {
  const applied = (pattern, body, argument) => q.Map([argument], q.Lambda(pattern, body));
  const arity = (wanted, given) =>
    invalidArgument(
      `Lambda expects an array with ${wanted} elements. Array contains ${given}.`,
      "map",
      "lambda",
    );
  testResults(server, [
    [applied("x", q.Var("x"), [1, 2]), "[[1,2]]"],
    [applied(["a", "_", "b"], [q.Var("b"), q.Var("a")], [1, 2, 3]), "[[3,1]]"],
    [applied(["a"], q.Var("a"), [1]), "[1]"],
    [applied(["a"], q.Var("a"), 1), "[1]"],
    [applied([], 0, []), "[0]"],
    [q.Let({ _: 1 }, applied("_", q.Var("_"), 2)), "[1]"],
    [q.Map([1, 2], (x) => q.Map([10, 20], (y) => q.Add(x, y))), "[[11,21],[12,22]]"],
  ]);
  testErrors(server, [
    [applied(["a", "b"], 0, [1, 2, 3]), arity(2, 3)],
    [applied(["a", "b"], 0, 1), arity(2, 1)],
    [applied(["a"], 0, []), arity(1, 0)],
    [applied("_", q.Var("_"), 1), badSyntax("Variable '_' is not defined.", "map", "expr")],
    [applied([["a"]], 0, 1), badSyntax("String expected, Array provided.", "map", "lambda", 0)],
    [applied(1, 0, 1), badSyntax("String or Array expected, Integer provided.", "map", "lambda")],
    ['{"map":"f","collection":[]}', badSyntax("Lambda expected, String provided.", "map")],
  ]);
});

describe("Query prints its lambda anew", () => {
  const printed = (expr, version = "4") =>
    `{"@query":{"api_version":"${version}","lambda":"x","expr":${expr}}}`;
  const reprints = (expr, result = expr) => [`{"query":{"expr":${expr},"lambda":"x"}}`, printed(result)];
  testResults(server, [
    reprints('{"abort":"not run"}'),
    reprints('{"class":"old spelling"}'),
    reprints(
      '{"default":1,"from":{"var":"x"},"select":"a"}',
      '{"select":"a","from":{"var":"x"},"default":1}',
    ),
    reprints('{"let":[{"a":1},{"b":2}],"in":3}', '{"let":{"a":1,"b":2},"in":3}'),
    reprints('{"let":[{"a":1},{"a":2}],"in":3}'),
    reprints('{"let":[{"b":1},{"1":2}],"in":3}'),
    reprints('{"and":{"or":true}}', '{"and":[{"or":[true]}]}'),
    reprints(
      '{"object":{"let":[1],"and":1,"object":{"object":{"@a":1}}}}',
      '{"object":{"let":[1],"and":1,"object":{"object":{"@obj":{"@a":1}}}}}',
    ),
    reprints('{"quote":{"and":1}}'),
    [
      q.Let(
        { a: 1, unused: 2, b: { c: [3] } },
        q.Query((x) => [q.Var("a"), q.Var("b"), x]),
      ),
      printed('{"let":{"a":1,"b":{"object":{"c":[3]}}},"in":[{"var":"a"},{"var":"b"},{"var":"x"}]}'),
    ],
    [
      q.Let(
        { x: 1 },
        q.Query((x) => x),
      ),
      printed('{"var":"x"}'),
    ],
    [
      q.Map([1, 2], (n) => q.Query(q.Lambda("x", n))),
      `[${[1, 2].map((n) => printed(`{"let":{"n":${n}},"in":{"var":"n"}}`))}]`,
    ],
    ['{"@query":{"lambda":"x","expr":{"and":true}}}', printed('{"and":true}', "2.12")],
    ['{"@query":{"api_version":"2.1","lambda":"x","expr":1}}', printed("1", "2.12")],
  ]);

  test("a function keeps captured values of every type", async () => {
    const thing = q.Ref(q.Collection("things"), "9");
    const captured = [
      [1.5, null, q.Epoch(1, "nanosecond"), q.Date("2020-01-01"), q.Bytes("AQID"), { "@a": { add: 1 } }],
      [thing, q.Collection("unknown"), q.Singleton(thing), q.Query((y) => y)],
      q.Filter(q.Documents(q.Collection("things")), (ref) => q.Equals(ref, thing)),
      q.Get(q.Collection("things")),
      q.Paginate(q.Collections(), { after: [] }),
    ];
    const nested = q.Lambda("_", q.Select(0, q.Map([1], q.Lambda("_", q.Var("captured")))));
    await server.query(q.Let({ captured }, define("recall", nested)));
    expect(await ask(server, q.Call("recall"))).toEqual(await ask(server, captured));
  });
});

describe("Call", () => {
  testResults(server, [
    [[q.Call("same"), q.Call("same", 1), q.Call("same", null), q.Call("same", 1, 2)], "[[],1,null,[1,2]]"],
    ['{"call":"same"}', "[]"],
    [[q.Call(q.Function("subtract"), 5, 3), q.Call("subtract", [5, 3])], "[2,2]"],
    [q.Call("outer", 5), "[4]"],
    [q.Call("depth", 200), "200"],
  ]);

  const notANumber = invalidArgument("Number expected, String provided.", "expr", "subtract", 0);
  const overflow = problem(
    "stack overflow",
    "Call stack reached the maximum limit of 200.",
    "expr",
    "else",
    "add",
    1,
  );
  testErrors(server, [
    [q.Call("unknown"), undefinedName("function 'unknown'", "call")],
    [q.Call(q.Function("unknown")), undefinedName("function 'unknown'", "call")],
    [q.Call(q.Query((x) => x)), invalidArgument("Identifier expected, Lambda provided.", "call")],
    [
      q.Call(q.Collection("things")),
      invalidArgument("Identifier expected, Collection Ref provided.", "call"),
    ],
    [q.Call("subtract", "a", 1), callError([notANumber])],
    [q.Do(q.Call("outer", "a")), callError([callError([notANumber], "expr", 0)], "do", 0)],
    [
      q.Call("subtract", 1),
      callError([invalidArgument("Lambda expects an array with 2 elements. Array contains 1.", "lambda")]),
    ],
    [q.Call("fetch", 1), callError([problem("instance not found", "Document not found.", "expr")])],
    [q.Call("depth", 201), overflow],
    [[q.Call("depth", 0), q.Abort("later")], overflow],
  ]);

  test("a failure undoes what the function wrote", async () => {
    expect(await ask(server, q.Call("spoil", 2))).toEqual(
      refused(400, callError([problem("transaction aborted", "spoilt", "expr", "do", 1)])),
    );
    expect(await ask(server, q.Exists(q.Ref(q.Collection("things"), 2)))).toEqual(ok(false));
  });

  test("a function reads at the caller's time", async () => {
    const { ref, ts } = await server.query(q.Create(q.Ref(q.Collection("things"), 3), { data: { a: 1 } }));
    await server.query(q.Update(ref, { data: { a: 2 } }));
    expect(await ask(server, q.At(ts, q.Call("fetch", 3)))).toEqual(
      ok({ ref: documentRef("things", "3"), ts, data: { a: 1 } }),
    );
  });

  test("a function can make another, which can be changed and deleted", async () => {
    await server.query(define("adder", (name, n) => define(name, (x) => q.Add(x, n))));
    await server.query(q.Call("adder", "plus", 2));
    expect(await server.query(q.Call("plus", 5))).toBe(7);

    const change = q.Update(q.Function("plus"), { body: q.Query((x) => x) });
    expect(await server.query([q.Call("plus", 5), q.Do(change, q.Call("plus", 5))])).toEqual([7, 5]);

    const deleteThenCall = q.Call(q.Select("ref", q.Delete(q.Function("plus"))), 5);
    expect(await ask(server, deleteThenCall)).toEqual(
      refused(404, problem("instance not found", "Function not found.", "call")),
    );
  });
});
