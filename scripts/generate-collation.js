/**
 * Writes src/values/collation/table.ts from the root collation of Unicode's CLDR 48, which is what ICU uses
 * for English. The data is © Unicode, Inc., under the Unicode License V3, and ships in the package cldr@8.0.0:
 *
 *   npm pack cldr@8.0.0 && tar xzf cldr-8.0.0.tgz
 *   node scripts/generate-collation.js package/3rdparty/cldr
 *
 * Stored index keys depend on every weight, so this is a record of where the table came from and no part of
 * the build. src/values/collation/characters.ts describes the table's notation.
 */
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const prettier = require("prettier");

const OUTPUT = path.join(__dirname, "../src/values/collation/table.ts");
const UNICODE_VERSION = "17.0";
const SCRIPTS = /^[\p{sc=Common}\p{sc=Inherited}\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}]+$/u;
const PAGE_SIZE = 128;
const FIRST_ACCENT = 0x40;
const FIRST_UNLISTED_LEAD = 0xef;
const DEFAULT_SECONDARY = 0x20;
const DEFAULT_TERTIARY = 0x02;

const hex = (number) => number.toString(16);
const codesOf = (text) => Array.from(text, (character) => character.codePointAt(0));
const ascending = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);

/** Lines look like `00E9 ; [.2453.0020.0002][.0000.0024.0002] # NAME`. */
function parseEntries(allKeys) {
  return Array.from(allKeys.matchAll(/^([0-9A-F ]+?) *; (\S+)/gm), ([, codes, weights]) => ({
    text: String.fromCodePoint(...codes.split(" ").map((code) => parseInt(code, 16))),
    elements: Array.from(weights.matchAll(/(\w+)\.(\w+)\.(\w+)/g), (match) => {
      const [primary, secondary, tertiary] = match.slice(1).map((weight) => parseInt(weight, 16));
      return { primary, secondary, tertiary };
    }).filter(({ tertiary }) => tertiary !== 0),
  }));
}

/** The three alphabets, and the marks, symbols and digits that sort before or among them. */
function selectEntries(entries) {
  const cyrillic = entries.filter(({ text }) => /^\p{sc=Cyrillic}$/u.test(text));
  const last = Math.max(...cyrillic.flatMap(({ elements }) => elements.map(({ primary }) => primary)));
  return entries.filter(
    ({ text, elements }) => SCRIPTS.test(text) && elements.every((e) => e.primary <= last),
  );
}

/** An ASCII character gets a lead byte to itself. Those between share lead bytes, and add a second byte. */
function letterWeights(entries) {
  const primaries = (list) => list.flatMap(({ elements }) => elements.map(({ primary }) => primary));
  const ascii = new Set(primaries(entries.filter(({ text }) => text.length === 1 && text < "\x80")));
  const weights = new Map();
  let weight = 0;
  for (const primary of ascending(primaries(entries)).filter(Boolean)) {
    const nextLead = (weight | 0xff) + 1;
    if (ascii.has(primary)) weight = nextLead;
    else weight = weight % 0x100 === 0 || weight + 1 === nextLead ? nextLead + 1 : weight + 1;
    weights.set(primary, weight);
  }
  assert(weight >> 8 < FIRST_UNLISTED_LEAD, "The letters need too many lead bytes.");
  return weights;
}

function accentWeights(entries) {
  const elements = entries.flatMap((entry) => entry.elements);
  assert(
    elements.every(({ primary, secondary }) =>
      primary ? secondary === DEFAULT_SECONDARY : secondary > DEFAULT_SECONDARY,
    ),
    "Each element must be either a letter or an accent.",
  );
  const accents = ascending(
    elements.filter(({ primary }) => primary === 0).map(({ secondary }) => secondary),
  );
  assert(FIRST_ACCENT + accents.length <= 0x100, "The accents do not fit in a byte.");
  return new Map(accents.map((secondary, rank) => [secondary, FIRST_ACCENT + rank]));
}

/** Ranks the marks by canonical combining class, which shows only in how normalization reorders them. */
function combiningClasses(entries) {
  const swaps = (a, b) => (a + b).normalize("NFD") !== a + b;
  const [lowest, highest] = ["\u0334", "\u0345"];
  const marks = entries
    .map(({ text }) => text)
    .filter((text) => codesOf(text).length === 1 && text.normalize("NFD") === text)
    .filter((text) => swaps(text, lowest) || swaps(highest, text))
    .sort((a, b) => swaps(a, b) - swaps(b, a));
  let rank = 0;
  return new Map(marks.map((mark, i) => [mark, i === 0 || swaps(mark, marks[i - 1]) ? ++rank : rank]));
}

/** The notation for each code point, and for each pair of them that sorts as a unit. */
function describe(entries) {
  const [letters, accents, classes] = [
    letterWeights(entries),
    accentWeights(entries),
    combiningClasses(entries),
  ];
  const listed = new Set(entries.map(({ text }) => text));
  const describeElement = ({ primary, secondary, tertiary }) =>
    hex(primary ? letters.get(primary) : accents.get(secondary)) +
    (tertiary === DEFAULT_TERTIARY ? "" : `.${hex(tertiary - DEFAULT_TERTIARY)}`);

  const characters = new Map();
  const contractions = [];
  for (const { text, elements } of entries) {
    const codes = codesOf(text);
    const decomposed = text.normalize("NFD");
    const weights = elements.map(describeElement).join(",") || "-";
    if (codes.length > 1) {
      assert.equal(codes.length, 2, "A contraction must be a pair.");
      if (decomposed === text) contractions.push([...codes, weights]);
    } else if (decomposed === text) {
      characters.set(codes[0], weights + (classes.has(text) ? `@${hex(classes.get(text))}` : ""));
    } else {
      assert(
        [...decomposed].every((part) => listed.has(part)),
        `U+${hex(codes[0])} has an unlisted part.`,
      );
      characters.set(codes[0], `=${codesOf(decomposed).map(hex).join(",")}`);
    }
  }
  return { characters, contractions };
}

/** Whether `entry` is the single element `previous` with the next weight. */
function continues(previous, entry) {
  const match = /^(\w+)(\.\w+)?$/.exec(previous);
  return match !== null && entry === hex(parseInt(match[1], 16) + 1) + (match[2] ?? "");
}

function describePage(characters, page) {
  const entries = Array.from({ length: PAGE_SIZE }, (_, i) => characters.get(page * PAGE_SIZE + i) ?? "");
  return entries
    .map((entry, i) => (i > 0 && continues(entries[i - 1], entry) ? "+" : entry))
    .join(" ")
    .trimEnd()
    .replace(/\+( \+)*/g, (run) => `+${hex((run.length + 1) / 2)}`);
}

async function main(folder) {
  assert(folder, "Usage: node scripts/generate-collation.js CLDR_FOLDER");
  const read = (file) => fs.readFileSync(path.join(folder, file), "utf8").trim();
  const allKeys = read("common/uca/allkeys_CLDR.txt");
  assert(allKeys.includes(`@version ${UNICODE_VERSION}.`), `The data must be of Unicode ${UNICODE_VERSION}.`);
  assert.equal(process.versions.unicode, UNICODE_VERSION, `Node must have Unicode ${UNICODE_VERSION}.`);

  const { characters, contractions } = describe(selectEntries(parseEntries(allKeys)));
  const pages = ascending([...characters.keys()].map((code) => Math.floor(code / PAGE_SIZE)));
  const source = `/*!
 * Generated by scripts/generate-collation.js from the root collation of Unicode's CLDR 48.
 * Stored index keys depend on every weight here: do not edit or update it.
 *
${read("LICENSE").replace(/^/gm, " * ")}
 */

/** By first code point, ${PAGE_SIZE} code points to a page. characters.ts describes the notation. */
export const PAGES: Readonly<Record<number, string>> = {
${pages.map((page) => `0x${hex(page * PAGE_SIZE)}: "${describePage(characters, page)}",`).join("\n")}
};

/** Pairs of code points that sort as a unit, and their elements. */
export const CONTRACTIONS: readonly (readonly [number, number, string])[] = [
${contractions.map(([first, second, weights]) => `[0x${hex(first)}, 0x${hex(second)}, "${weights}"],`).join("\n")}
];
`;
  const options = await prettier.resolveConfig(OUTPUT);
  fs.writeFileSync(OUTPUT, await prettier.format(source, { ...options, filepath: OUTPUT }));
}

main(process.argv[2]);
