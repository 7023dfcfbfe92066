const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const r = String.raw;
const testValues = (rows) =>
  testResults(
    server,
    rows.map(([call, value]) => [call, JSON.stringify(value)]),
  );

/** A pattern, a text, and that text with each match marked, as Java 17 marks it. */
const DIALECT = {
  flags: [
    ["(?i)é|k", "Éé Kk\u212a", "É‹é› ‹K›‹k›\u212a"],
    ["(?iu)é|k", "Éé Kk\u212a", "‹É›‹é› ‹K›‹k›‹\u212a›"],
    ["a(?i)b(?-i)c", "aBc aBC ABc", "‹aBc› aBC ABc"],
    ["(?i:a)b|(c(?i)d)e", "Ab AB cDe cDE", "‹Ab› AB ‹cDe› cDE"],
    ["(?i)[^a-c]", "aBdD", "aB‹d›‹D›"],
    ["(?iu)[α-γ]+", "ΑβΓΔ", "‹ΑβΓ›Δ"],
    [r`(?i)\p{Lu}\p{Lower}`, "éA", "‹éA›"],
    [".+", "a\nb\rc\u0085d\u2028e", "‹a›\n‹b›\r‹c›\u0085‹d›\u2028‹e›"],
    ["(?s).+", "a\nb", "‹a\nb›"],
    ["(?d).+", "a\rb\nc", "‹a\rb›\n‹c›"],
    ["(?x) a b # both\n [ c ] \\  +", "abc  abc", "‹abc  ›abc"],
    [r`(?U)\w+\s\d`, "née\u00a0٣", "‹née\u00a0٣›"],
  ],
  anchors: [
    ["$", "a\nb\r\n", "a\nb‹›\r\n‹›"],
    [r`\Z|\A`, "a\n\n", "‹›a\n‹›\n‹›"],
    [r`a\z`, "a\n", "a\n"],
    ["(?m)^", "a\r\nb\rc\n", "‹›a\r\n‹›b\r‹›c\n"],
    ["(?m)$", "a\r\nb\u2028", "a‹›\r\nb‹›\u2028‹›"],
    ["(?md)^.|$", "a\r\nb\rc", "‹a›\r‹›\n‹b›\rc‹›"],
    ["(?m)^", "", ""],
    [r`\b`, "né_e e\u0301, \u0301", "‹›né_e‹› ‹›e\u0301‹›, \u0301"],
    [r`\B`, "ab  c", "a‹›b ‹› c"],
    [r`\G\d`, "12a3", "‹1›‹2›a3"],
  ],
  escapes: [
    [r`\s`, "\u000b\u00a0\u2003 ", "‹\u000b›\u00a0\u2003‹ ›"],
    [r`\w+|\d`, "née ٣", "‹n›é‹e› ٣"],
    [r`\h+`, "a \t\u00a0\nb", "a‹ \t\u00a0›\nb"],
    [r`\v\V`, "\u0085a\n\n", "‹\u0085a›\n\n"],
    [r`\R`, "a\r\n\n\u2029", "a‹\r\n›‹\n›‹\u2029›"],
    [r`\R{2}`, "a\r\nb\n\r\n", "a\r\nb‹\n\r\n›"],
    [r`\Qa.*\E+\Q[`, "a.**[", "‹a.**[›"],
    [r`[\Q^]\E]`, "a^]", "a‹^›‹]›"],
    [r`\x41\u0042\0103\cI\e\x{1F600}\uD83D\uDE00`, "ABC\t\u001b😀😀", "‹ABC\t\u001b😀😀›"],
    [r`\-\_\@\é\ ]}`, "-_@é ]}", "‹-_@é ]}›"],
  ],
  classes: [
    ["[a-f&&[^be]]", "abcdefg", "‹a›b‹c›‹d›e‹f›g"],
    ["[a[x-z]0]+", "a0xb", "‹a0x›b"],
    ["[^a[b]]", "abc", "ab‹c›"],
    ["[a-z&&b-y&&[^c]d]+", "abcdz", "a‹b›c‹d›z"],
    ["[]a]|[^]a-z]", "]ab1", "‹]›‹a›b‹1›"],
    [r`[\w-.]+`, "a-b.c,d", "‹a-b.c›,‹d›"],
    ["[a-]+|[&b]", "a-&b", "‹a-›‹&›‹b›"],
    [r`[^\W_]+`, "a_1", "‹a›_‹1›"],
    ["[😀-😂]", "😁😃", "‹😁›😃"],
    [r`\p{Punct}\p{Alpha}`, "$a ¿a $é", "‹$a› ¿a $é"],
    [r`\p{IsAlphabetic}\p{IsPunctuation}`, "é¿ a$", "‹é¿› a$"],
    [r`\pL\PL`, "é1ab", "‹é1›ab"],
    [r`\p{IsCyrillic}+|\p{sc=grek}`, "aЖжβ", "a‹Жж›‹β›"],
    [r`\p{InCombiningDiacriticalMarks}+`, "e\u0301\u0323x", "e‹\u0301\u0323›x"],
    [r`\p{InGreek}|\p{block=Latin-1 Supplement}`, "aβé", "a‹β›‹é›"],
    [r`\p{javaUpperCase}\p{javaWhitespace}`, "É É\u00a0", "‹É ›É\u00a0"],
    [r`\p{gc=Nd}\p{IsSc}`, "٣€", "‹٣€›"],
  ],
  repetition: [
    ["a*", "baac", "‹›b‹aa›‹›c‹›"],
    ["a{2,3}", "aaaaaaa", "‹aaa›‹aaa›a"],
    ["a{2,}?", "aaaaa", "‹aa›‹aa›a"],
    ["<.+?>", "<a><b>", "‹<a>›‹<b>›"],
    ["a*+a|b++c", "aaa bbc", "aaa ‹bbc›"],
    ["(?>a|ab)c", "abc ac", "abc ‹ac›"],
    ["(?:a|ab)++c", "abc aac", "abc ‹aac›"],
    ["(?:ab){2}", "ababab", "‹abab›ab"],
    ["(?:a|ab)*?c", "ababc", "‹ababc›"],
    ["(?:a*|b)*", "ab", "‹a›‹›b‹›"],
    ["a{2}{3}", "aaaa", "‹aa›‹aa›"],
    ["a??b|c?", "ab", "‹ab›‹›"],
    [".*😀", "a😀😀b", "‹a😀😀›b"],
    ["(?:(?:ab){2}c){2}", "ababcababc ababcabc", "‹ababcababc› ababcabc"],
  ],
  "looking around": [
    [r`\d+(?=%)`, "10% 20", "‹10›% 20"],
    ["a(?!b)", "ab ac", "ab ‹a›c"],
    [r`(?<=\$|USD )\d`, "$1 USD 2 3", "$‹1› USD ‹2› 3"],
    ["(?<!a{1,2})b", "ab cb", "ab c‹b›"],
    [r`(?<=^\s*)a`, "  a a", "  ‹a› a"],
  ],
  backreferences: [
    [r`(\w)\1`, "abba", "a‹bb›a"],
    [r`(?<q>['"]).*?\k<q>`, "'a\"b' \"c", "‹'a\"b'› \"c"],
    [r`(a)?b\1`, "b aba", "b ‹aba›"],
    [r`(a)(?i)\1`, "aA AA", "‹aA› AA"],
    [r`(a)\11`, "aa1", "‹aa1›"],
    [r`(?:\1b|(a))+`, "aab", "‹aab›"],
    [r`\2|(b)`, "ab", "a‹b›"],
  ],
};

describe.each(Object.entries(DIALECT))("%s", (_topic, rows) => {
  testValues(rows.map(([pattern, text, marked]) => [q.ReplaceStrRegex(text, pattern, "‹$0›"), marked]));
});

describe("ReplaceStrRegex", () => {
  testValues([
    [q.ReplaceStrRegex("red deer", r`(\w+) (\w+)`, "$2, $1 ($0)"), "deer, red (red deer)"],
    [q.ReplaceStrRegex("2024-05", r`(?<y>\d{4})-(?<m>\d\d)`, "${m}/${y}"), "05/2024"],
    [q.ReplaceStrRegex("a", "a", r`\$1\\\n`), "$1\\n"],
    [q.ReplaceStrRegex("a", "(a)", "$10$01"), "a0a"],
    [q.ReplaceStrRegex("ab", "(a)()()()()()()()()(b)", "$10$11"), "ba1"],
    [q.ReplaceStrRegex("ab", "(a)|b", "[$1]"), "[a][]"],
    [q.ReplaceStrRegex("ab", "(?:(a)|b)+", "[$1]"), "[a]"],
    [q.ReplaceStrRegex("aa", "(a*)*", "[$1]"), "[][]"],
    [q.ReplaceStrRegex("aab", "(a)+?(b)?", "[$1$2]"), "[a][ab]"],
    [q.ReplaceStrRegex("ay", "(a)x|ay", "[$1]"), "[]"],
    [q.ReplaceStrRegex("aaab", "(?<=(a{1,3}))b", "$1"), "aaaa"],
    [q.ReplaceStrRegex("a", "x", "$"), "a"],
    [q.ReplaceStrRegex("banana", "a", "o", true), "bonana"],
    [q.ReplaceStrRegex("banana", "a", "o", false), "bonono"],
    [q.ReplaceStrRegex("a😀", "", "-"), "-a-😀-"],
  ]);
  const fault = (text) => invalidArgument(`The replacement ${text}.`, "replace");
  const bareDollar = fault(r`has a $ without a group's number or {name}. Write \$ for a dollar sign`);
  testErrors(server, [
    [q.ReplaceStrRegex("a", "(a)", "$2"), fault("refers to group 2, which the pattern lacks")],
    [q.ReplaceStrRegex("a", "a", "${n}"), fault("refers to a group named 'n', which the pattern lacks")],
    [q.ReplaceStrRegex("a", "a", "b\\"), fault("ends in a backslash, which escapes nothing")],
    [q.ReplaceStrRegex("a", "a", "5$"), bareDollar],
    [q.ReplaceStrRegex("a", "a", "$&"), bareDollar],
    [q.ReplaceStrRegex("a", "a", "b", 1), invalidArgument("Boolean expected, Integer provided.", "first")],
    [q.ReplaceStrRegex("a", 1, "b"), invalidArgument("String expected, Integer provided.", "pattern")],
  ]);
});

describe("FindStrRegex", () => {
  const match = (start, end, data) => ({ start, end, data });
  testValues([
    [q.FindStrRegex("one owl", r`o\w+`), [match(0, 2, "one"), match(4, 6, "owl")]],
    [q.FindStrRegex("one owl", "x"), []],
    [q.FindStrRegex("one owl", "o", 1), [match(4, 4, "o")]],
    [q.FindStrRegex("one owl", "^.", 2), [match(2, 2, "e")]],
    [q.FindStrRegex("one owl", "^.", 7), [match(0, 0, "o")]],
    [q.FindStrRegex("one owl", "o", 0, 1), [match(0, 0, "o")]],
    [q.FindStrRegex("one owl", "o", 0, 0), []],
    [q.FindStrRegex("ab", "^|$"), [match(0, 0, ""), match(2, 2, "")]],
    [q.FindStrRegex("😀a😀😀b", "😀[ab]", 1), [match(3, 4, "😀b")]],
    // Fauna's end is one further on where the last character takes two UTF-16 units.
    [q.FindStrRegex("a😀", "😀"), [match(1, 2, "😀")]],
    [q.Count(q.FindStrRegex(q.Repeat("ab", 1000), ".")), 1024],
    [q.Count(q.FindStrRegex(q.Repeat("ab", 1000), ".", 0, 5000)), 1024],
  ]);
  testErrors(server, [
    [q.FindStrRegex(1, "a"), invalidArgument("String expected, Integer provided.", "findstrregex")],
    [q.FindStrRegex("a", "a", 0, "1"), invalidArgument("Integer expected, String provided.", "num_results")],
    [
      q.FindStrRegex("a", "(", "1"),
      invalidArgument("Search pattern /(/ is not a valid regular expression.", "pattern"),
    ],
  ]);
});

describe("ContainsStrRegex and RegexEscape", () => {
  const awkward = r`1.*\E[\Q\\E$ (`;
  testValues([
    [q.ContainsStrRegex("lynx", "y.x$"), true],
    [q.ContainsStrRegex("lynx", "^y"), false],
    [q.ContainsStrRegex("", ""), true],
    [q.RegexEscape("a.b"), r`\Qa.b\E`],
    [q.RegexEscape(r`a\Eb`), r`\Qa\E\\E\Qb\E`],
    [q.ReplaceStrRegex(`<${awkward}>`, q.Concat(["(?x)", q.RegexEscape(awkward)]), "x"), "<x>"],
  ]);
  testErrors(server, [
    [q.RegexEscape(1), invalidArgument("String expected, Integer provided.", "regexescape")],
  ]);
});

describe("patterns that are refused", () => {
  const INVALID = [
    "{",
    "a{2,1}",
    "a{1",
    "a{99999999999}",
    "*a",
    "a**",
    "(a",
    "a)",
    "[a",
    "[]",
    "[z-a]",
    "[&&]",
    "\\",
    r`\y`,
    r`[\b]`,
    r`\08`,
    r`\xG0`,
    r`\x{110000}`,
    r`\u12`,
    r`\p{Nope}`,
    r`\p{InNope}`,
    r`\p{IsNope}`,
    r`\p{constructor}`,
    r`\k<n>`,
    "(?<n>a)(?<n>b)",
    "(?<1>a)",
    "(?P<n>a)",
    "(?z)",
  ];
  const UNSUPPORTED = [
    [r`\X`, r`a grapheme cluster, \X`],
    [r`\b{g}`, r`a grapheme boundary, \b{g}`],
    [r`\N{DIGIT ONE}`, r`a character's name, \N{…}`],
    ["(?c)a", "canonical equivalence, (?c)"],
    [q.Repeat("(", 1000), "nesting deeper than 250 levels"],
    [q.Repeat("[", 1000), "nesting deeper than 250 levels"],
    [q.Repeat(q.Space(101), 1000), "more than 100000 characters"],
  ];
  const refused = (pattern, fault) => [
    q.ContainsStrRegex("a", pattern),
    invalidArgument(`Search pattern ${fault}.`, "pattern"),
  ];
  testErrors(server, [
    ...INVALID.map((pattern) => refused(pattern, `/${pattern}/ is not a valid regular expression`)),
    ...UNSUPPORTED.map(([pattern, what]) => refused(pattern, `uses ${what}, which is not supported`)),
  ]);
});

describe("costly patterns", () => {
  testValues([
    [q.ContainsStrRegex(q.Concat([q.Repeat("a", 200), "!"]), r`^(\w+\s?)*$`), false],
    [q.ContainsStrRegex(q.Repeat(q.Repeat("ab", 100), 1000), "^(a|b)*$"), true],
    [q.ContainsStrRegex("—", q.Repeat(r`(?:\p{L}|\p{Lo}|\p{Cn})`, 10)), false],
  ]);

  test("one that backtracks without end is stopped by the timeout", async () => {
    const call = q.ContainsStrRegex(`${"a".repeat(100)}!`, r`^(a+)+\1$`);
    const { status, text } = await server.post("/", JSON.stringify(call), { "x-query-timeout": "50" });
    expect({ status, ...JSON.parse(text) }).toEqual({
      status: 503,
      errors: [{ code: "time out", description: "The request took longer than its limit of 50 ms." }],
    });
  });

  test("the memory for backtracking is bounded", async () => {
    const description = "A regular expression may keep at most 4194304 places to backtrack to.";
    expect(await server.failure(q.ContainsStrRegex(q.Repeat(q.Space(1024), 1024), "^(( )|a)*$"))).toEqual({
      status: 413,
      errors: [{ code: "request too large", description }],
    });
  });
});
