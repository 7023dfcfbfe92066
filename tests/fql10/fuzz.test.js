const fc = require("fast-check");
const { InvalidSource, renderDiagnostic } = require("../../dist/udf/v10/syntax/diagnostics");
const { parseFieldType, parseLambda, parseQuery } = require("../../dist/udf/v10/syntax/parse");

const TOKENS = [
  ..."( ) [ ] { } , : ; . ?. ... => = ! ? ?? || && == < > <= + - * ** / % | & ^ ~ @ _ \\ # #{ ' \" /* */ //".split(
    " ",
  ),
  ..."let if else at match case isa null true a b Int 0 1.5 0x 1e _1 <<-E <<+E E \\u{ \\n".split(" "),
  ...[" ", "\n", "\r", "\t", "\0", "\0value>", "😀", "\ud800"],
];

const SAMPLES = [
  'let a: { b: Array<Int>?, *: (x: Int) => Null } = { "c": [1, 2.5], d: (x, ...y) => x }\na.c?.[0]! ?? -1',
  'if (a isa Int && !b) at (t) User.where(.a > 1) { a, b { c }, d: .e } else "x#{ { 1 } }"',
  "match (a) { case { b: [1, ...c] } => <<+E\n  #{b}\n E\n case _ => 'x' }",
  "{ a: Int = 1, b: 'x' | [A, B] & C }",
];

/** Whether it was accepted. Anything but a syntax error that can be shown fails the test. */
function accepts(parse, text) {
  try {
    return parse({ name: "*query*", text }).span.end <= text.length;
  } catch (error) {
    if (!(error instanceof InvalidSource)) throw error;
    for (const each of error.diagnostics)
      expect(renderDiagnostic(each)).toMatch(/^error: .+\nat \*query\*:\d+:\d+\n/);
    return false;
  }
}

const token = fc.constantFrom(...TOKENS);
const soup = fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(""));
const mutant = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(fc.tuple(fc.nat(90), fc.nat(3), token), { maxLength: 3 }))
  .map(([sample, edits]) =>
    edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), sample),
  );

test.each([
  ["random tokens", soup],
  ["damaged queries", mutant],
])("%s give only trees or syntax errors", (_name, texts) => {
  const outcomes = new Set();
  for (const text of fc.sample(texts, { seed: 10, numRuns: 3000 }))
    for (const parse of [parseQuery, parseLambda, parseFieldType]) outcomes.add(accepts(parse, text));
  expect(outcomes).toEqual(new Set([true, false]));
});

test.each([
  "(",
  "[",
  "{",
  "{a:",
  '{"#{',
  "-",
  "!",
  "a=>",
  "2**",
  "if(a)",
  "a{b",
  "a(",
  "let a:A<",
  "match a{case[",
])("endless %j is refused", (opening) => {
  expect(accepts(parseQuery, opening.repeat(20_000))).toBe(false);
});
