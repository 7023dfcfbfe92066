const { double, testFailures, testResults, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ shared: true });

describe("literals", () => {
  testResults(server, [
    ["[null, true, false, (), (1), (1, 2)]", [null, true, false, [], 1, [1, 2]]],
    ["[1_000, 0xff, 0o17, 0b101, -3, + 4, 2147483648]", [1000, 255, 15, 5, -3, 4, 2147483648n]],
    ["[1.5, 2e3, 9223372036854775808]", [1.5, double("2000.0"), double("9.223372036854776E18")]],
    [String.raw`'a#{1}"\n\x41\u00e9\u{1F600}'`, 'a#{1}"\nAé😀'],
    [String.raw`"a#{1 + 1}#b\#{c}#{"d#{[2.0, 'e']}"}"`, 'a2#b#{c}d[2.0, "e"]'],
    ["<<-END\n    a #{1}\n\n      b\n  END", "a #{1}\n\n  b\n"],
    ["<<+END\n  a #{1 + 1}\n   b\nEND", "a 2\n b\n"],
    [
      `{ a: 1, 'b c': 2, "d": 3, if: 4, __proto__: 5, }`,
      JSON.parse('{"a":1,"b c":2,"d":3,"if":4,"__proto__":5}'),
    ],
    ["[{}, { 1 }, { 'a' }, { 'a' : 1 }, { let a = 1; a }]", [{}, 1, "a", { a: 1 }, 1]],
    ["/* a /* nested */ comment */ 1 // and a line", 1],
  ]);
});

describe("operators", () => {
  testResults(server, [
    ["[1 + 2 * 3, 10 - 2 - 3, 2 ** 3 ** 2, 5 / 2, 5.0 / 2, -5 % 3, 2 ** -1]", [7, 5, 512, 2, 2.5, -2, 0.5]],
    ["[6 & 3, 6 | 3, 6 ^ 3, ~6, -(6), 1 | 2 == 3]", [2, 7, 5, -7, -6, true]],
    ["[2147483647 + 1, 9223372036854775807 + 1]", [2147483648n, double("9.223372036854776E18")]],
    ["[1.0 / 0, 2 ** 100000, 1 ** 9999999999]", [double("Infinity"), double("Infinity"), 1]],
    [
      "[1 == 1.0, [1, {a: 2}] == [1, {a: 2}], {a: 1} != {a: 1, b: null}, ID(1) == '1']",
      [true, true, true, true],
    ],
    [
      "['B' < 'a', [1] < [1, 0], [1] <= [1], 1 < 'a', 1 > 'a', 2 >= 2]",
      [true, true, true, false, false, true],
    ],
    ["[false && abort(1), true || abort(1), !true, null ?? 1, false ?? 1]", [false, true, false, 1, false]],
    ["'a' + 1 + 2.0 + [null]", "a12[null]"],
    ["1 +\n2", 3],
    ["1\n-2", -2],
    ["null\n  ?? [1]\n  .length", 1],
    [
      "[1 isa Int, 1 isa Long, 2147483648 isa Long, 1 isa Number, 1 isa Double]",
      [true, false, true, true, false],
    ],
    ["[1.0 isa Float, '' isa String, true isa Boolean, null isa Null, {} isa Struct]", Array(5).fill(true)],
    [
      "[{} isa Object, [] isa Array, [].toSet() isa Set, ID(1) isa ID, Bytes('') isa Bytes]",
      Array(5).fill(true),
    ],
    [
      "[Time.now() isa Time, Date.today() isa Date, Set.sequence(0, 9).paginate(1).after isa SetCursor]",
      [true, true, true],
    ],
    ["[(x => x) isa Function, abort isa Function, Math isa Function]", [true, true, false]],
    ["[1 isa Doc, 1 isa UUID, 1 isa EventSource, Role.byName('a') isa Doc]", [false, false, false, true]],
  ]);

  test("a long sum does not count as nesting", async () => {
    expect(await server.query(Array(20_000).fill("1").join(" + "))).toBe(20_000);
  });
});

describe("variables, functions and access", () => {
  testResults(server, [
    ["let a = 1; let f = () => a; let a = 2; [f(), a, { let a = 3; a }, a]", [1, 2, 3, 2]],
    ["let a: { b: Array<Int | 'x'>?, *: (n: Int, ...Any) => Null } = 1\na", 1],
    ["((a, _, _, ...rest) => [a, rest])(1, 2, 3, 4, 5)", [1, [4, 5]]],
    ["let add = a => b => c => a + b + c; add(1)(2)(3)", 6],
    ["[if (true) 1, if (false) 1, if (false) 1\nelse if (true) 2 else 3]", [1, null, 2]],
    ["[{ a: 1, b: true }, { a: 2, b: false }].map(.a > 1 && !.b)", [false, true]],
    ["[{ 'a b': 1 }].map(.['a b'])", [1]],
    ["let f = (.a + 1); f({ a: 1 })", 2],
    ["let up = 'a'.toUpperCase; up()", "A"],
    ["let Math = 1; FQL.Math.abs(-Math)", 1],
    ["[{}.a, null?.a.b.c(), null?.[0], {}.f?.(), { a: 1 }?.a, 1!]", [null, null, null, null, 1, 1]],
    ["{ a: 1, b: { c: 2, d: 3 } } { a, b { c }, e: .b.d + 1, f }", { a: 1, b: { c: 2 }, e: 4, f: null }],
    ["[[{ a: 1, b: 2 }] { a }, 1 { a }, null { a }]", [[{ a: 1 }], 1, null]],
    ["[x => x, Math.abs, Math]", ["[function <lambda>]", "[function abs()]", { "@mod": "Math" }]],
  ]);

  testFailures(server, [
    ["nothing", "unbound_variable", "Unbound variable `nothing`"],
    ["if (1) 2", "type_mismatch", "expected type: Boolean, received Int"],
    ["true && null", "type_mismatch", "expected type: Boolean, received Null"],
    ["1 + 'a'", "invalid_argument", "expected value for `other` of type Number, received String"],
    ["1 - 'a'", "invalid_argument", "expected arguments to `-` of type (Number), received (String)"],
    ["[] + 1", "invalid_function_invocation", "The function `+` does not exist on `Array<Any>`"],
    ["1 / 0", "divide_by_zero", "Attempted integer division by zero."],
    ["1 isa 1", "invalid_argument", "invalid argument `type_object`: expected a module object"],
    ["{}.a.b", "invalid_null_access", "Cannot access `b` on null."],
    ["let a = {}.b; let c = null; a!", "null_value", "Null value, due to missing field `b`"],
    ["null?.a!", "null_value", "Null literal value"],
    ["[].first()!", "null_value", "Null value, due to empty array"],
    ["'a'.nope()", "invalid_function_invocation", "The function `nope` does not exist on `String`"],
    ["{ a: 1 }.a()", "invalid_function_invocation", "`a`: Expected a function, found `Int`"],
    ["1()", "type_mismatch", "expected type: Function, received Int"],
    [
      "(a => a)()",
      "invalid_function_invocation",
      "callee function expects exactly 1 argument, but 0 were provided.",
    ],
    [
      "'a'.slice()",
      "invalid_function_invocation",
      "callee function expects 1 or 2 arguments, but 0 were provided.",
    ],
    [
      "match 1 { case [a, ...b] => 1; case n: Int => 2 }",
      "invalid_query",
      "The query failed 1 validation check",
    ],
  ]);
});

describe("limits", () => {
  const doubled = (seed, step) => `Array.sequence(0, 60).fold(${seed}, (a, _) => ${step})`;

  testFailures(server, [
    ["let f = g => g(g); f(f)", "stack_overflow", "number of stack frames exceeded limit of 2048"],
    [
      doubled("'a'", "a + a"),
      "value_too_large",
      "Value too large: string size 33554432 exceeds limit 16777216.",
    ],
    [
      doubled("[1]", "a.concat(a)"),
      "value_too_large",
      "Value too large: array size 1048576 exceeds limit 1000000.",
    ],
    [
      "Array.sequence(0, 999).fold([], (a, _) => [a])",
      "value_too_large",
      "Value too large: nesting exceeds limit 500.",
    ],
  ]);

  test.each([
    "Set.sequence(0, 2000000000).count()",
    `${doubled("[]", "[a, a]")} == ${doubled("[]", "[a, a]")}`,
    `[${doubled("[]", "[a, a]")}].distinct()`,
    doubled("[]", "[a, a]"),
    `${doubled("[].toSet()", "a.concat(a)")}.count()`,
    `${doubled("() => 1", "() => a() + a()")}()`,
  ])("%s stops at its deadline", async (query) => {
    expect(await server.wire(query, { "x-query-timeout-ms": "30" })).toEqual({
      status: 440,
      body: {
        error: {
          code: "time_out",
          message: "Client set aggressive deadline. The request took longer than its limit of 30 ms.",
        },
      },
    });
  });
});

describe("summaries", () => {
  const summaryOf = async (query) => (await server.wire(query)).body.summary.split("\n");

  test.each([
    ["1 +", ["error: Expected expression", "at *query*:1:4", "  |", "1 | 1 +", "  |    ^", "  |"]],
    [
      "let of = 1",
      [
        "error: Invalid identifier",
        "at *query*:1:5",
        "  |",
        "1 | let of = 1",
        "  |     ^^ `of` is a keyword",
        "  |",
      ],
    ],
    [
      "{ a: 1, a: 2 }",
      [
        ...["error: Duplicate key", "at *query*:1:9", "  |", "1 | { a: 1, a: 2 }", "  |         ^", "  |"],
        ...["hint: Key originally used here", "  |", "1 | { a: 1, a: 2 }", "  |   ^", "  |"],
      ],
    ],
    [
      "let a = null\na.b",
      [
        ...["error: Cannot access `b` on null.", "at *query*:2:3", "  |", "2 | a.b", "  |   ^", "  |"],
        ...[
          "hint: Null value created here",
          "at *query*:1:9",
          "  |",
          "1 | let a = null",
          "  |         ^^^^",
          "  |",
        ],
      ],
    ],
    [
      "let f = () => abort(\n1)\nlog('a', 2); f()",
      [
        ...["error: Query aborted.", "at *query*:1:20", "  |", "1 |   let f = () => abort("],
        ...["  |  ____________________^", "2 | | 1)", "  | |__^", "  |"],
        ...["at *query*:3:15", "  |", "3 | log('a', 2); f()", "  |               ^^", "  |"],
        ...["", "info at *query*:3: a 2"],
      ],
    ],
    ["dbg('a')", ['info: "a"', "at *query*:1:4", "  |", "1 | dbg('a')", "  |    ^^^^^", "  |"]],
  ])("%j", async (query, lines) => {
    expect(await summaryOf(query)).toEqual(lines);
  });

  test.each([
    ["", "Unexpected end of query. Expected statement or expression"],
    ["let a = 1", "Missing return expression"],
    ["let a", "Expected `:` or `=`"],
    ["1 2", "Expected end-of-input"],
    ["f(1", "Expected `)` or `,`"],
    ["'a", "Expected `'`"],
    ["/* a", "Expected `*/`"],
    [".a", "Invalid anonymous field access"],
    ["(a, a) => 1", "Duplicate lambda argument"],
    ['{ "#{a}": 1 }', "Object keys do not support interpolation"],
    [String.raw`'\ud800'`, "Invalid escape"],
    ["'\u202e'", "Expected `'`"],
    ["let a: { b: Int = 1 } = 1; a", "Default values are not allowed here"],
    ["{} { * }", "project expr not supported"],
    ["[".repeat(501), "Nesting is deeper than 500 levels"],
  ])("a syntax error in %j", async (query, message) => {
    expect((await summaryOf(query))[0]).toBe(`error: ${message}`);
  });

  test("a source with millions of parts is refused before it fills the memory", async () => {
    const [heading] = await summaryOf(`[${"1,".repeat(1_000_000)}]`);
    expect(heading).toBe("error: The source is too long. Pass large values as arguments");
  });

  test("the excerpt of an enormous line stays short", async () => {
    const lines = await summaryOf(`'${"a".repeat(100_000)}' + nothing`);
    expect(lines.slice(1, 5)).toEqual([
      "at *query*:1:100006",
      "  |",
      `1 | ${"a".repeat(96)}' + nothing`,
      `  | ${" ".repeat(100)}^^^^^^^`,
    ]);
  });
});
