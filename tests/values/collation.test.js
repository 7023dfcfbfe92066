const { createHash } = require("node:crypto");
const fc = require("fast-check");
const { findCharacter } = require("../../dist/values/collation/characters");
const { compareValues } = require("../../dist/values/order");
const { stringsOf } = require("../support/values");
const { assertPairs, key } = require("./order-samples");

const collator = new Intl.Collator("en");

/** Fauna's order. */
const icuOrder = (a, b) => collator.compare(a, b) || Buffer.compare(Buffer.from(a), Buffer.from(b));

const range = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i));
const assigned = (first, last) => range(first, last).filter((character) => /\p{Assigned}/u.test(character));

/** Neighbours in key order on which `expected` or `compareValues` disagrees with the keys. */
function disagreements(texts, expected) {
  const sorted = texts.map((text) => ({ text, bytes: key(text) })).sort((a, b) => a.bytes.compare(b.bytes));
  return sorted.slice(1).flatMap((b, i) => {
    const a = sorted[i];
    const order = a.bytes.compare(b.bytes);
    return expected(a.text, b.text) === order && compareValues(a.text, b.text) === order
      ? []
      : [[a.text, b.text]];
  });
}

const LISTED = range(0, 0x1ffff)
  .concat(range(0xe0000, 0xe01ff))
  .filter((character) => findCharacter(character.codePointAt(0)));

describe("agrees with Intl.Collator", () => {
  const ASCII = range(0, 0x7f);
  const MARKS = range(0x300, 0x345);
  const ALPHABETS = Object.entries({
    ASCII,
    "case and ignored controls": [..."aAbB \t\0\x01\x0e\x1f\x7f\u00ad\u200d"],
    Latin: [...ASCII, ...range(0x80, 0x24f), ...range(0x1e00, 0x1eff)],
    Vietnamese: [..."aAăâấẤặậeêệoơớợuưựdđĐ\u0300\u0301\u0302\u0303\u0306\u0309\u031b\u0323"],
    Greek: [...assigned(0x370, 0x3e1), ...assigned(0x1f00, 0x1ffe)],
    Cyrillic: range(0x400, 0x52f),
    "marks in any order": [..."aáAộᾳ\0", ...MARKS],
    expansions: [..."aAeEæÆǽoœsSßſfiﬁﬃĳj12½/…."],
    contractions: [..."иИйЙӣѝкlLŀ·\u0387\0\u0301\u0306\u0323\u0334\u0345"],
    "punctuation and symbols": [..."a1 -'\"‘’“”«»–—…•§©®™°±×÷=≠<≤€£¥$←→★✓❤😀🎉\u00a0\ufe0f"],
  });

  test.each(ALPHABETS)("on %s", (_, alphabet) => {
    const texts = fc.sample(stringsOf(alphabet), { seed: 6, numRuns: 1500 });
    const variants = texts.flatMap((text) => [text, text.normalize("NFD"), text.toUpperCase()]);
    const covered = variants.filter((text) => [...text].every((part) => findCharacter(part.codePointAt(0))));
    expect(disagreements([...alphabet, ...texts, ...covered], icuOrder)).toEqual([]);
  });

  test("on accents and capitals far into a text", () => {
    const texts = ["a", "A", "á", "à", "Á", "ª"].flatMap((letter) =>
      Array.from({ length: 190 }, (_, i) => "a".repeat(i) + letter + "a".repeat(189 - i)),
    );
    expect(disagreements(texts, icuOrder)).toEqual([]);
  });

  test("on any two texts that share a beginning", () => {
    const texts = fc.tuple(
      fc.constantFrom("", "l", "L", "и", "á"),
      stringsOf("aAlm·ийкéя\0\u0306\u0323😀🎉", 2),
    );
    assertPairs(
      texts.map((parts) => parts.join("")),
      (a, b) => compareValues(a, b) === icuOrder(a, b),
    );
  });

  // Other releases of CLDR lack some of the rarer characters, or place them elsewhere.
  (process.versions.cldr.startsWith("48.") ? test : test.skip)(
    "on every listed character, given CLDR 48",
    () => {
      expect(disagreements([...LISTED, ...LISTED.map((character) => `${character}a`)], icuOrder)).toEqual([]);
    },
  );
});

test.each([
  ["letters, then accents, then case", ["cote", "Cote", "coté", "Coté", "côte", "côté", "cotes"]],
  [
    "spaces, punctuation, symbols, digits, letters",
    [" ", "_", "-", "!", "+", "😀", "$", "10", "9", "a", "ω", "я"],
  ],
  ["expansions", ["ss", "SS", "ß", "ssa", "st"]],
  ["short i as a letter of its own", ["ия", "и\u0306", "й", "Й", "йа", "к"]],
  ["ties by bytes", ["\0ab", "a\0b", "ab", "ab\0", "a\x7fb", "a\u00adb", "\u200dab"]],
  [
    "other scripts last, by code point",
    ["я", "ա", "א", "あ", "中", "가", "\uffff", "\u{20000}", "\u{10ffff}"],
  ],
  ["lone surrogates, each apart", ["\ud7ff", "\ud800", "\ud801", "\udc00", "\udfff", "\ufffd", "\u{10000}"]],
])("sorts %s", (_, texts) => {
  expect(texts.toReversed().sort(compareValues)).toEqual(texts);
  expect(texts.toReversed().sort((a, b) => key(a).compare(key(b)))).toEqual(texts);
});

test("a long run of marks is put in canonical order", () => {
  const count = 50_000;
  const mixed = `и${"\u0301\u0323".repeat(count)}`;
  const canonical = `и${"\u0323".repeat(count)}${"\u0301".repeat(count)}`;
  const withoutTieBreak = (text) => key(text).subarray(0, -Buffer.byteLength(text) - 1);
  expect(withoutTieBreak(mixed).equals(withoutTieBreak(canonical))).toBe(true);
});

// Databases hold these bytes. If one changes, their indexes no longer match their documents.
test("the stored keys of the table's characters never change", () => {
  const hash = createHash("sha256");
  for (const character of LISTED) {
    // The neighbours bring out its contractions.
    hash.update(key(`${character}\u0306 ${character}\u00b7 l${character}`));
    hash.update(Buffer.of(findCharacter(character.codePointAt(0)).combiningClass));
  }
  expect([LISTED.length, hash.digest("hex")]).toEqual([
    12073,
    "0de3f118bc6fdf4c6f73c723d09c6a09820938b1f72212daa4664b17923a686e",
  ]);
});
