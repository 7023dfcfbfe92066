const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { FUNCTION_NAMES, FqlParser, FqlSyntaxError, parseFql, wireJson } = require("../../dist/udf/v4/text");
const { parseJson } = require("../../dist/values/json");

const json = (text, parser = new FqlParser()) => parser.parse(text).map((it) => wireJson(it.expression));

function errorOf(text) {
  try {
    return json(text);
  } catch (error) {
    if (!(error instanceof FqlSyntaxError)) throw error;
    return `${error.location.line}:${error.location.column} ${error.message}`;
  }
}

describe("statements", () => {
  test.each([
    ["", []],
    ["// nothing\n/* at\nall */ ;;", []],
    ["1; 2\n3,\n4,", ["1", "2", "3", "4"]],
    ["Now() // one\n[1, 2,]\n(3)\n-4\n`5`", ['{"now":null}', "[1,2]", "3", "-4", '"5"']],
    ["{a: 1}\n{}\n{ 'b': 2, };", ['{"object":{"a":1}}', '{"object":{}}', '{"object":{"b":2}}']],
    ["q\n  .Abs\n  (1,)", ['{"abs":1}']],
    ["'a' +\n'b'\n+ 'c'", ['"abc"']],
    ["'a;b' /* ; */\r\n')'\r'//'", ['"a;b"', '")"', '"//"']],
    ["{class: 1, function: 2}\n`x`", ['{"object":{"class":1,"function":2}}', '"x"']],
    ["#!/usr/bin/env -S rewild run\n\u00a01", ["1"]],
    ["constant =>\n constant", ['{"lambda":"constant","expr":{"var":"constant"}}']],
  ])("%j", (text, expected) => expect(json(text)).toEqual(expected));

  test("each knows where it starts", () => {
    const places = parseFql("// head\r\n  Now(); 1\n\n\t{\n}").map(({ line, column }) => [line, column]);
    expect(places).toEqual([
      [2, 3],
      [2, 10],
      [4, 2],
    ]);
  });
});

test.each([
  [
    "[1, 1.0, -1.0, 1., .5, 1e3, 1.0e3, 1e-3, 1e30, -0, -0.0]",
    "[1,1.0,-1.0,1.0,0.5,1000,1000.0,0.001,1.0E30,0,-0.0]",
  ],
  ["[9223372036854775807, -9223372036854775808]", "[9223372036854775807,-9223372036854775808]"],
  ["[9007199254740993n, 0xE0, 9223372036854775808]", "[9007199254740993,224,9.223372036854776E18]"],
  ["{b: 1, 2: 2, 1: 3, b: 4, 9007199254740993: 5}", '{"object":{"b":4,"2":2,"1":3,"9007199254740993":5}}'],
  ["{__proto__: 1, constructor: 2}", '{"object":{"__proto__":1,"constructor":2}}'],
  ["{'@ts': 'a'}", '{"object":{"@obj":{"@ts":"a"}}}'],
  ["[1, , undefined]", "[1,null,null]"],
  ["([a, , b]) => b", '{"lambda":["a","_","b"],"expr":{"var":"b"}}'],
  ["([private]) => private", '{"lambda":["private"],"expr":{"var":"private"}}'],
  ['Ref("tokens")', '{"@ref":"tokens"}'],
  ["Quote({a: [{}]})", '{"quote":{"a":[{}]}}'],
  ["[First([]), Last([]), IsUUID(1)]", '[{"first":[]},{"last":[]},{"is_uuid":1}]'],
  ["SelectAsIndex(0, [], null)", '{"select_as_index":0,"from":[],"default":null}'],
  ['AccessProvider("a", Database("b"))', '{"access_provider":"a","scope":{"database":"b"}}'],
  ['UUID("123E4567-E89B-12D3-A456-426614174000")', '{"@uuid":"123e4567-e89b-12d3-a456-426614174000"}'],
])("%s is %s", (text, expected) => expect(json(text)).toEqual([expected]));

describe("declarations", () => {
  test("a name stands for its value, and a function for its body", () => {
    const text = `
      const fql = faunadb.query, options = {size: 2}
      let page = (set) =>
        fql.Paginate(set, options)
      function twice(x)
      { return [x, x] }
      twice(page(Keys()))
      Map([], twice)`;
    expect(json(text)).toEqual([
      '[{"paginate":{"keys":null},"size":2},{"paginate":{"keys":null},"size":2}]',
      '{"map":{"lambda":"x","expr":[{"var":"x"},{"var":"x"}]},"collection":[]}',
    ]);
  });

  test("they last from text to text, unless the text is refused", () => {
    const parser = new FqlParser();
    expect(json("const a = 1", parser)).toEqual([]);
    expect(() => parser.parse("const a = 2; Nope()")).toThrow(FqlSyntaxError);
    expect(json("const a = [a]; a", parser)).toEqual(["[1]"]);
  });
});

const COMMA = "Is a comma or a closing bracket missing before it?";
const NOT_FQL = "This is JavaScript, not FQL. The text is only parsed, never run.";
const NO_PROPERTIES = "FQL v4 has no properties or methods. Use Select to read a field.";

test.each([
  ["Now()\nCreate(Collection('a'), {\n  data: {}\n", "2:25 This '{' is never closed."],
  ["Add(1,\n  2\n  3)", `3:3 Unexpected '3'. ${COMMA}`],
  ["Now() Now()", `1:7 Unexpected 'Now'. ${COMMA}`],
  ["['a' 'hunter2']", `1:6 Unexpected string. ${COMMA}`],
  ["Abs(1))", "1:7 Unexpected ')'."],
  ["Abs({a: 1)", "1:10 Unexpected ')'."],
  ["x =>", "1:5 The statement ends too soon."],
  ["1\nAbort('oh)\n2", "2:7 Unterminated string constant."],
  ["1 /* never", "1:3 Unterminated comment."],
  ["Abort(“oh”)", "1:7 Unexpected character '“' (U+201C). Strings take straight quotes."],
  ["Abs(\u200b1)", "1:5 Unexpected character U+200B."],
  ["1\n# note", "2:1 Unexpected '#'. A comment starts with //."],
  ["Pagniate(Keys())", "1:1 Unknown function 'Pagniate'. Did you mean 'Paginate'?"],
  ["q.lowercase('A')", "1:3 Unknown function 'lowercase'. Did you mean 'LowerCase'?"],
  ["setTimeout(1)", "1:1 Unknown function 'setTimeout'."],
  ["Get(user)", `1:5 'user' is not defined. Write "user" for a string, or Var("user") for a variable.`],
  ["Map([], Get)", "1:9 Get is a function. Call it: Get(...)."],
  ["\n  If(true, 1)", "2:3 If takes 3 arguments, but got 2."],
  ["Now(1)", "1:1 Now takes no arguments, but got 1."],
  ["Get()", "1:1 Get takes 1 to 2 arguments, but got 0."],
  ["Add()", "1:1 Add takes at least 1 argument, but got 0."],
  ["Keys(1, 2)", "1:1 Keys takes at most 1 argument, but got 2."],
  ["Abs(undefined)", "1:5 Argument 1 of Abs is required, but is undefined."],
  ["undefined", "1:1 A statement cannot be undefined."],
  ["Let(Var('a'), 1)", "1:5 The bindings of Let must be written out as {name: value}."],
  ["Paginate(Keys(), 5)", "1:18 The options of Paginate must be written out as {name: value}."],
  ["Bytes('abc')", "1:7 Bytes takes a string in padded base64, or a Uint8Array."],
  ["new Uint8Array([1, 256])", "1:20 Uint8Array takes an array of integers from 0 to 255."],
  ["Query(() => 1)", "1:7 A lambda needs a parameter. Write _ => ..., or Lambda([], ...)."],
  ["({a}) => a", "1:2 Parameters must be plain names, or one array of plain names."],
  [
    "x => {a: x}",
    "1:7 A function's body must return one expression. To return an object, write x => ({...}).",
  ],
  ["async x => x", "1:1 A function cannot be async or a generator."],
  ["x => x.data", `1:6 ${NO_PROPERTIES}`],
  ["Users.all()", `1:1 ${NO_PROPERTIES}`],
  ["process.exit(1)", `1:1 ${NO_PROPERTIES}`],
  ["q.constructor('return 1')()", "1:3 Unknown function 'constructor'."],
  ["Abs(60 * 60)", "1:5 FQL v4 has no '*' operator. Use Multiply."],
  ["`a${1}`", "1:1 A template cannot hold ${...}. Use Concat or Format."],
  ["[...[1]]", "1:2 FQL v4 has no '...'. Use Append or Merge."],
  ["{[Now()]: 1}", "1:3 A key must be a string or a number. Use ToObject to compute one."],
  ["/a/", "1:1 Write a regular expression as a string."],
  ["010", "1:1 A number must not start with 0, which JavaScript reads as octal."],
  ["1e999", "1:1 The number is too large."],
  ["NaN", "1:1 JSON cannot carry NaN."],
  ["this", `1:1 ${NOT_FQL}`],
  ["while (true) {}", "1:1 Unexpected 'while'."],
  ["const {Get} = q", "1:7 A declaration must have the form const name = value."],
])("%j is refused", (text, expected) => expect(errorOf(text)).toBe(expected));

describe("limits", () => {
  const MANY = 20_000;
  const doubling = (step) =>
    [
      "const a0 = 1",
      ...Array.from({ length: 60 }, (_, i) => `const a${i + 1} = ${step(`a${i}`)}`),
      "a60",
    ].join("\n");

  test.each([
    ["calls", "Abs(".repeat(MANY)],
    ["arrays", "[".repeat(MANY) + "]".repeat(MANY)],
    ["objects", "{a:".repeat(MANY)],
    ["templates", "`${".repeat(MANY)],
    ["arrows", `${"a=>".repeat(MANY)}1`],
    ["signs", `${"- ".repeat(MANY)}1`],
    ["sums", `${"'a'+".repeat(MANY)}'a'`],
    ["members", `q${".query".repeat(MANY)}`],
    ["calls of calls", `Now${"()".repeat(MANY)}`],
    ["groups in a pattern", `/${"(".repeat(MANY)}/`],
    ["names", `const a = 1\n${"const a = Abs(a)\n".repeat(2000)}`],
    ["a function that calls itself", "const f = x => f(x); f(1)"],
    ["a function applied to itself", "(f => f(f))(f => f(f))"],
    ["a function that returns itself", "const f = x => f; f"],
  ])("deep %s", (_, text) =>
    expect(errorOf(text)).toMatch(/^\d+:\d+ The expression is nested too deeply\.$/),
  );

  test("nesting just within the limit is taken", () => {
    expect(json(`${"Abs(".repeat(490)}1${")".repeat(490)}`)).toEqual([
      `${'{"abs":'.repeat(490)}1${"}".repeat(490)}`,
    ]);
  });

  test.each([
    [(a) => `Add(${a}, ${a})`, /is larger than the 8 MiB/],
    [(a) => `[${a}, ${a}]`, /grows too large/],
    [(a) => `x => [${a}, ${a}]`, /grows too large/],
  ])("names that double with %s", (step, cause) => expect(errorOf(doubling(step))).toMatch(cause));

  test("a long line of statements is taken", () => {
    expect(parseFql("Now();".repeat(MANY)).at(-1).column).toBe(6 * MANY - 5);
  });
});

test.each([
  ["[]", "2:1"],
  ['["collection"]', "2:5"],
  ['["collection", 1]', "2:9"],
  ['["map", "expr", "let", 0, "a", "object", "b", "divide", 1]', "3:26"],
  ['["map", "expr", "in", "size"]', "1:24"],
  ['["map", "expr", "let", 7, "nowhere"]', "3:7"],
  ["null", "2:1"],
])("the position %s is at %s", (position, expected) => {
  const [statement] = parseFql(
    "const options = {size: 0}\nMap([1, 2], x =>\n  Let({a: {b: Divide(1,  x)}}, Paginate(Keys(), options)))",
  );
  const { line, column } = statement.locate(parseJson(position));
  expect(`${line}:${column}`).toBe(expected);
});

describe("any text gives statements or a syntax error within it", () => {
  const PIECES =
    String.raw`( ) ( ) [ ] { } , , ; : . ... => = + - / * ? \ " ' ${"` ${"} // /* */ # @ x x q query const
    let function return new async class null undefined true 1 1.5 1e 0x 08 1n "a" 'b' __proto__ é 😀`.split(
      /\s+/,
    );
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...PIECES, "\n", " ", " ", "\0", "\ud800", "\u2028"), weight: 5 },
    fc.constantFrom(...FUNCTION_NAMES).map((name) => `${name}(`),
  );
  const VALID = `const f = (a, b) => Let({c: [a, -1.5]}, c => ({c, "d": b}))
    Map(Paginate(q.Keys(), {size: 1}), function ([x, y]) { return f(x, new Bytes("AQID")) }); // end
    {a: 'b' + \`c\`, e: Expr({f: new Uint8Array([1])})}`;
  const edits = fc.array(fc.tuple(fc.nat(VALID.length), fc.nat(4), piece), { minLength: 1, maxLength: 3 });

  test.each([
    ["pieces of the language", fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""))],
    [
      "valid text with slips",
      edits.map((list) =>
        list.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), VALID),
      ),
    ],
  ])("%s", (_, texts) => {
    const seen = { parsed: 0, refused: 0 };
    const property = fc.property(texts, (text) => {
      try {
        for (const { expression } of parseFql(text))
          expect(parseJson(wireJson(expression))).toEqual(expression);
        seen.parsed++;
      } catch (error) {
        if (!(error instanceof FqlSyntaxError)) throw error;
        const { line, column } = error.location;
        expect(column).toBeLessThanOrEqual(text.split("\n")[line - 1].length + 1);
        seen.refused++;
      }
    });
    fc.assert(property, { seed: 3, numRuns: 2000 });
    expect(Math.min(seen.parsed, seen.refused)).toBeGreaterThan(20);
  });
});

test("the parser and printer need nothing of Node", () => {
  const seen = new Set();
  const packages = new Set();
  (function visit(file) {
    if (seen.has(file)) return;
    seen.add(file);
    const code = fs.readFileSync(file, "utf8");
    expect([file, /\b(Buffer|process)\./.test(code)]).toEqual([file, false]);
    for (const [, name] of code.matchAll(/require\("(.+?)"\)/g)) {
      if (name.startsWith(".")) visit(require.resolve(path.join(path.dirname(file), name)));
      else packages.add(name);
    }
  })(require.resolve("../../dist/udf/v4/text"));
  expect([...packages].sort()).toEqual(["acorn", "graphql/jsutils/suggestionList"]);
});
