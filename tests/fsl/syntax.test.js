const fs = require("node:fs");
const fc = require("fast-check");
const { FslError } = require("../../dist/import/fsl/item");
const { printDefinition } = require("../../dist/import/fsl/print");
const { parseSchema } = require("../../dist/import/fsl/syntax/parse");
const { faultsIn } = require("./support");

const LIBRARY = fs.readFileSync(`${__dirname}/library.fsl`, "utf8");

const parse = (text) => parseSchema([{ name: "a.fsl", text }]);
const print = (text) => parse(text).map(printDefinition).join("\n");

function faultsOf(files) {
  try {
    parseSchema(Object.entries(files).map(([name, text]) => ({ name, text })));
  } catch (error) {
    if (error instanceof FslError) return faultsIn(error.message);
    throw error;
  }
  return [];
}

test.each([
  ["collection A{};collection B{}", "collection A {}\ncollection B {}"],
  ['@alias(A) collection "a-b"\n{ history_days 0 }', '@alias(A)\ncollection "a-b" {}'],
  ["collection A { compute: Int; check: (A|B)? }", "collection A {\n  compute: Int\n  check: (A | B)?\n}"],
  [
    "collection A { index i { values [mva(desc(.a)), asc(.['b c'][0]),] } }",
    'collection A {\n  index i {\n    values [desc(mva(.a)), .["b c"][0]]\n  }\n}',
  ],
  [
    "collection A { migrations { add .a; backfill .a = [1]; drop .b; move .c->.d; split .e -> .f,\n.g\n" +
      "move_conflicts .h; move_wildcard .h; add_wildcard } }",
    "collection A {\n  migrations {\n    add .a\n    backfill .a = [1]\n    drop .b\n    move .c -> .d\n" +
      "    split .e -> .f, .g\n    move_conflicts .h\n    move_wildcard .h\n    add_wildcard\n  }\n}",
  ],
  ["function f(g: Int => Int,): Int { g(1) }", "function f(g: (Int) => Int): Int { g(1) }"],
  ['@role("server-readonly")\nfunction f(): Int { 1 }', '@role("server-readonly")\nfunction f(): Int { 1 }'],
  ["role r { privileges A {}\nmembership A }", "role r {\n  membership A\n  privileges A {}\n}"],
])("%j is read", (text, printed) => expect(print(text)).toBe(printed));

test.each([
  ["colection A {}", "1:1 Invalid schema item `colection`"],
  ["collection {}", "1:12 Expected a name"],
  ["collection A {", "1:15 Expected `}`"],
  ["collection A {} collection B {}", "1:17 Expected a line break or `;`"],
  ["collection A {\n  indx a {}\n}", "2:3 Invalid field or member `indx`"],
  ["collection A { a: Int, b: Int }", "1:22 Expected a line break, `;` or `}`"],
  ["collection A { a = 1 }", "1:18 Expected `:`"],
  ["collection A { a: Int; compute a = (.b) }", "1:32 Duplicate field `a`"],
  ["collection A { compute a = 1 }", "1:28 Expected lambda"],
  ["collection A { check a x => true }", "1:24 Expected a lambda in parentheses"],
  ["collection A { index i { terms [name] } }", "1:33 Expected a field path, such as `.name`"],
  ["collection A { index i { terms [desc(.a)] } }", "1:33 Expected a field path, such as `.name`"],
  ["collection A { index i { terms [.a]; terms [.b] } }", "1:38 Duplicate `terms`"],
  ["collection A { unique [] }", "1:16 Expected non-empty terms for a unique constraint"],
  ["collection A { unique [.a]; unique [.['a']] }", "1:29 Duplicate unique constraint [.a]"],
  ["collection A { history_days 1.5 }", "1:29 Expected integer literal"],
  ["collection A { document_ttls 1 }", "1:30 Expected boolean literal"],
  ["collection A { migrations {} }", "1:16 Empty migration blocks are not allowed"],
  ["@role(admin) collection A {}", "1:2 Annotation not supported here"],
  ["@role(server-readonly) function f() { 1 }", "1:13 Expected `)`. A name with a hyphen needs quotes"],
  ["function f(a: Int, b): Int { 1 }", "1:20 All or no arguments must have a type"],
  ["function f(a: Int) { 1 }", "1:10 Return type is required when arguments have a type"],
  ["function f(a): Int { 1 }", "1:16 Return type is not allowed when arguments do not have a type"],
  ["function f(...a, b) { 1 }", "1:15 Variadic argument must be the last argument."],
  ["function f(a, a) { 1 }", "1:15 Duplicate argument `a`"],
  ["role r { privileges A { update } }", "1:25 Invalid action `update`"],
  ["role r { privileges A { read; read } }", "1:31 Duplicate action `read`"],
  ["role r { membership A { x => true } }", "1:25 Expected `predicate`"],
  ['access provider p { issuer "a" }', "1:17 Missing `jwks_uri`"],
  ['access provider p { issuer "#{1}"; jwks_uri "" }', "1:28 Expected string literal"],
])("%j is refused", (text, fault) => expect(faultsOf({ "a.fsl": text })).toEqual([`a.fsl:${fault}`]));

test("the faults of every item and file are reported together", () => {
  expect(
    faultsOf({
      "a.fsl": "collection A {\n  a: Int\n\ncollection B {\n  b:\n}\nfunction f() {\n  1 +\n}\nrole r {}",
      "b/c.fsl": "role r {}\ncollection C { ttl_days 1; ttl_days 2 }\ncollection D {}\nfunction D() { 1 }",
    }),
  ).toEqual([
    "a.fsl:4:1 Invalid field or member `collection`",
    "a.fsl:6:1 Expected type",
    "a.fsl:9:1 Expected expression",
    "b/c.fsl:2:28 Duplicate `ttl_days`",
    "b/c.fsl:1:6 Duplicate role `r`",
    "b/c.fsl:4:10 Duplicate collection or function `D`",
  ]);
});

test("nesting without end, and faults without end, are cut short", () => {
  expect(faultsOf({ "a.fsl": `collection A { a: ${"Array<".repeat(50_000)}` })).toEqual([
    expect.stringMatching(/ Nesting is deeper than 500 levels$/),
  ]);
  expect(faultsOf({ "a.fsl": "role r { ?\n".repeat(50_000) })).toHaveLength(100);
});

test("any damage to a schema gives located syntax errors, or items that print as they parse", () => {
  const tokens = LIBRARY.match(/\w+|\s+|./g);
  const extras = ["/*", "*/", "<<-A\n", "\0", "\\", "migrations { split .a -> .b, .c }", "1e999", "'", "é"];
  const edit = fc.tuple(
    fc.nat(tokens.length),
    fc.nat(4),
    fc.array(fc.constantFrom(...tokens, ...extras), { maxLength: 2 }),
  );
  const outcomes = { parsed: 0, refused: 0 };
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits
        .reduce((all, [at, count, added]) => all.toSpliced(at, count, ...added), tokens)
        .join("");
      const faults = faultsOf({ "a.fsl": text });
      outcomes[faults.length > 0 ? "refused" : "parsed"]++;
      for (const fault of faults) expect(fault).toMatch(/^a\.fsl:\d+:\d+ /);
      if (faults.length === 0) expect(print(print(text))).toBe(print(text));
    }),
    { seed: 5, numRuns: 1500 },
  );
  expect(Math.min(outcomes.parsed, outcomes.refused)).toBeGreaterThan(50);
});
