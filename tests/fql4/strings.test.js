const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const testValues = (rows) =>
  testResults(
    server,
    rows.map(([call, value]) => [call, JSON.stringify(value)]),
  );
const notString = (...position) => invalidArgument("String expected, Integer provided.", ...position);
const notInteger = (...position) => invalidArgument("Integer expected, Double provided.", ...position);

describe("Concat, Repeat and Space", () => {
  testValues([
    [q.Concat(["re", "wild"]), "rewild"],
    [q.Concat(["a", "", "b"], ", "), "a, , b"],
    [q.Concat("alone", "-"), "alone"],
    [q.Concat([], "-"), ""],
    [q.Repeat("ab"), "abab"],
    [q.Repeat("😀", 3), "😀😀😀"],
    [q.Repeat("ab", 0), ""],
    [q.Repeat("ab", -1), ""],
    [q.Length(q.Repeat("ab", 5000)), 2048],
    [q.Space(3), "   "],
    [q.Space(-3), ""],
    ['{"length":{"space":9223372036854775807}}', 1024],
  ]);
  testErrors(server, [
    [q.Concat(1), notString("concat")],
    [q.Concat([1, "a", 2]), notString("concat", 0), notString("concat", 2)],
    [q.Concat(["a"], 1), notString("separator")],
    [q.Repeat(1), notString("repeat")],
    [q.Repeat("a", 1.5), notInteger("number")],
    [q.Space(1.5), notInteger("space")],
  ]);
});

describe("Length and SubString", () => {
  testValues([
    [q.Length(""), 0],
    [q.Length("a😀e\u0301"), 4],
    [q.SubString("meadow"), "meadow"],
    [q.SubString("meadow", 2), "adow"],
    [q.SubString("meadow", -3, 2), "do"],
    [q.SubString("meadow", -6), "meadow"],
    [q.SubString("meadow", 6, 1), ""],
    [q.SubString("meadow", 1, 0), ""],
    [q.SubString("meadow", 4, 99), "ow"],
    [q.SubString("😀a😀b😀", 2, 2), "😀b"],
    ['{"substring":"meadow","length":3}', "mea"],
    ['{"substring":"meadow","start":1,"length":9223372036854775807}', "eadow"],
  ]);
  const badStart = invalidArgument("start must be less than or equal to the string length");
  testErrors(server, [
    [q.Length(1), notString("length")],
    [q.SubString(1), notString("substring")],
    [q.SubString("abc", 0.5), notInteger("start")],
    [q.SubString("abc", 0, 0.5), notInteger("length")],
    [q.SubString("😀😀", 3), badStart],
    [q.SubString("abc", -4), badStart],
    [q.SubString("abc", 2 ** 32), badStart],
    [q.SubString("abc", 1, -1), invalidArgument("length must be positive")],
  ]);
});

describe("case", () => {
  testValues([
    [q.LowerCase("ÀB İ ΟΔΟΣ"), "àb i\u0307 οδος"],
    [q.UpperCase("straße ﬁn ı"), "STRASSE FIN I"],
    [q.TitleCase(""), ""],
    [q.TitleCase("the QUICK  brown\tfox"), "The Quick  Brown\tFox"],
    [q.TitleCase("o'neil's well-known (old) e.g. key:value"), "O'neil's Well-Known (Old) E.g. Key:Value"],
    [q.TitleCase("1ST snake_case _private"), "1st Snake_case _Private"],
    [q.TitleCase("ßa ﬁne ǆem ŉa ΩΣ ᾳ ᾲ ᾷ ა 𐐨𐐀"), "Ssa Fine ǅem ʼNa Ως ᾼ \u1fba\u0345 Α\u0342\u0345 ა 𐐀𐐨"],
    [q.Equals(q.TitleCase(q.Repeat("DON'T go, ", 999)), q.Repeat("Don't Go, ", 999)), true],
    [
      q.Equals(q.TitleCase(q.Concat([q.Repeat("A", 1000), " b"])), q.Concat(["A", q.Repeat("a", 999), " B"])),
      true,
    ],
  ]);
  testErrors(server, [
    [q.LowerCase(1), notString("lowercase")],
    [q.UpperCase(1), notString("uppercase")],
    [q.TitleCase(1), notString("titlecase")],
  ]);
});

describe("Casefold", () => {
  testValues([
    [q.Casefold("Plain ASCII"), "plain ascii"],
    [q.Casefold("Straße ẞ ΟΔΟΣ ς"), "strasse ss οδοσ σ"],
    [q.Casefold("İ ı"), "i\u0307 ı"],
    [q.Casefold("Ａﬁ①㎒\u212b"), "afi1mhzå"],
    [q.Casefold("E\u00ad\u0301\u200d\u3164"), "é"],
    [q.Casefold("\u13a0\uab70\u13f8"), "\u13a0\u13a0\u13f0"],
    [q.Casefold("α\u0345\u0301"), "αί"],
    [q.Casefold("Éﬁ", "NFKCCaseFold"), "éfi"],
    [q.Casefold("E\u0301ﬁ", "NFC"), "Éﬁ"],
    [q.Casefold("Éﬁ", "NFD"), "E\u0301ﬁ"],
    [q.Casefold("E\u0301ﬁ", "NFKC"), "Éfi"],
    [q.Casefold("Éﬁ", "NFKD"), "E\u0301fi"],
    [
      q.Casefold(["A", 1, null, true, q.Collections()]),
      ["a", 1, null, true, { "@ref": { id: "collections" } }],
    ],
    [q.Casefold(["A"]), "a"],
    [q.Casefold([null]), null],
    [q.Casefold([]), []],
    [q.Equals(q.Casefold(q.Repeat("E\u0301ß😀ς", 1024)), q.Repeat("éss😀σ", 1024)), true],
    [q.Length(q.Casefold(q.Repeat(q.Repeat("\u0301\u0323", 1024), 100), "NFD")), 204_800],
  ]);
  const normalizers = "String 'NFKCCaseFold', 'NFC', 'NFD', 'NFKC', or 'NFKD'";
  testErrors(server, [
    [q.Casefold({ a: "b" }), invalidArgument("Scalar expected, Object provided.", "casefold")],
    [q.Casefold(["a", ["b"]]), invalidArgument("Scalar expected, Array provided.", "casefold", 1)],
    [q.Casefold("a", "nfc"), invalidArgument(`${normalizers} expected, String provided.`, "normalizer")],
    [q.Casefold("a", 1), invalidArgument(`${normalizers} expected, Integer provided.`, "normalizer")],
  ]);
});

describe("trimming", () => {
  testValues([
    [q.Trim(" \t\n\u001c\u1680\u2003a b\u2028\u3000\r"), "a b"],
    [q.Trim("\u00a0\u2007a\u202f\ufeff"), "\u00a0\u2007a\u202f\ufeff"],
    [q.Trim("\u0000a\u0085"), "\u0000a\u0085"],
    [q.Trim("   "), ""],
    [q.LTrim("  a  "), "a  "],
    [q.RTrim("  a  "), "  a"],
  ]);
  testErrors(server, [
    [q.Trim(1), notString("trim")],
    [q.LTrim(1), notString("ltrim")],
    [q.RTrim(1), notString("rtrim")],
  ]);
});

describe("NGram", () => {
  testValues([
    [q.NGram("elk"), ["e", "el", "l", "lk", "k"]],
    [q.NGram("bison", 3, 4), ["bis", "biso", "iso", "ison", "son"]],
    [q.NGram("a😀 b", 2), ["a😀", "😀 ", " b"]],
    [q.NGram(["ab", 7, "", "c"], 1, 1), ["a", "b", 7, "c"]],
    [q.NGram("elk", 2 ** 40, 2 ** 40), []],
    ['{"ngram":"ox","max":2}', ["o", "ox", "x"]],
  ]);
  const badMin = invalidArgument("min ngram size must be > 0 and <= max");
  const tooWide = invalidArgument("max ngram size must be <= min + 1");
  testErrors(server, [
    [q.NGram([{}]), invalidArgument("Scalar expected, Object provided.", "ngram", 0)],
    [q.NGram("a", 1.5), notInteger("min")],
    [q.NGram("a", 3), badMin],
    [q.NGram("a", 0), badMin, invalidArgument("min ngram size must be >= max - 1")],
    [q.NGram("a", 3, 2), badMin],
    [q.NGram("a", 1, 0), badMin, invalidArgument("max ngram size must be > 0")],
    [q.NGram("a", 1, 3), tooWide],
    ['{"ngram":"a","max":3}', tooWide],
    ['{"ngram":"a","max":1}', invalidArgument("max ngram size must be > 0 and >= min")],
  ]);
});

describe("plain searches", () => {
  // A needle this long takes another path than a short one.
  const needle = q.Concat([q.Repeat("ab", 200), "c"]);
  const haystack = q.Concat(["😀", q.Repeat("ab", 300), "c", q.Repeat("ab", 199), "c", needle]);
  testValues([
    [q.StartsWith("beaver", "bea"), true],
    [q.StartsWith("beaver", "Bea"), false],
    [q.StartsWith("", ""), true],
    [q.EndsWith("beaver", "ver"), true],
    [q.EndsWith("ver", "beaver"), false],
    [q.ContainsStr("beaver", "ave"), true],
    [q.ContainsStr("beaver", "a.e"), false],
    [q.ContainsStr(haystack, needle), true],
    [q.ContainsStr(q.Repeat("ab", 1000), needle), false],
    [q.FindStr("beaver", "e"), 1],
    [q.FindStr("beaver", "e", 2), 4],
    [q.FindStr("beaver", "e", 5), -1],
    [q.FindStr("😀😀a😀a", "a", 3), 4],
    [q.FindStr("😀😀a", "a", 4), -1],
    [q.FindStr("beaver", "", 2), 2],
    // A start outside the string counts as 0.
    [q.FindStr("beaver", "e", 6), 1],
    [q.FindStr("beaver", "e", -2), 1],
    [q.FindStr(haystack, needle), 201],
    [q.FindStr(haystack, needle, 202), 1001],
    [q.ReplaceStr("a.b.c", ".", "$&\\"), "a$&\\b$&\\c"],
    [q.ReplaceStr("aaaaa", "aa", "b"), "bba"],
    [q.ReplaceStr("abc", "x", "y"), "abc"],
    [q.ReplaceStr("a😀", "", "-"), "-a-😀-"],
    [q.Length(q.ReplaceStr(haystack, needle, "")), 600],
  ]);
  testErrors(server, [
    [q.StartsWith(1, "a"), notString("startswith")],
    [q.EndsWith("a", 1), notString("search")],
    [q.ContainsStr(1, 1), notString("containsstr")],
    [q.FindStr("a", 1), notString("find")],
    [q.FindStr("a", "a", 0.5), notInteger("start")],
    [q.ReplaceStr("a", "a", 1), notString("replace")],
  ]);
});

describe("the limit on a string's length", () => {
  const mebi = (text, count) => q.Repeat(q.Repeat(q.Repeat(text, 1024), 1024), count);
  const ONE = "A string may hold at most 16777216 characters.";
  const ALL = "The strings of one result may hold at most 16777216 characters in all.";

  testValues([[q.EndsWith(q.Concat([mebi("a", 15), mebi("b", 1)]), "b"), true]]);

  test.each([
    ["Repeat", mebi("a", 17), ONE],
    ["Concat", q.Concat([mebi("a", 16), "b"]), ONE],
    ["Concat's separator", q.Concat(Array(1000).fill(""), mebi("a", 1)), ONE],
    ["ReplaceStr", q.ReplaceStr(q.Space(1000), " ", mebi("a", 1)), ONE],
    ["ReplaceStrRegex", q.ReplaceStrRegex(mebi("a", 1), ".+", q.Repeat("$0", 1000)), ONE],
    ["RegexEscape", q.RegexEscape(mebi("a", 16)), ONE],
    ["UpperCase", q.UpperCase(mebi("ß", 9)), ONE],
    ["Casefold", q.Casefold(mebi("\ufdfa", 1), "NFKD"), ONE],
    ["Casefold of several", q.Casefold([mebi("a", 9), mebi("a", 9)]), ALL],
    ["NGram", q.NGram(mebi("a", 1), 1000, 1000), ALL],
    ["Format's width", q.Format("%2000000000s", "a"), ONE],
    ["Format's zeros", q.Format("%02000000000d", 1), ONE],
    ["Format's precision", q.Format("%.2000000000f", 1.5), ONE],
    ["Format's parts", q.Format(q.Repeat("%1$s", 1000), mebi("a", 1)), ONE],
  ])("stops %s", async (_name, call, description) => {
    expect(await server.failure(call)).toEqual({
      status: 413,
      errors: [{ code: "request too large", description }],
    });
  });
});
