import { isWhiteSpace } from "../white-space";
import { blockNamed } from "./blocks";
import { ANY, type CharSet, listed, range } from "./char-sets";

/** The sets that Java's patterns have names for. */

const r = String.raw;

/** A set, or its members as JavaScript writes them in a class. */
type Definition = CharSet | string;
type Table = ReadonlyMap<string, Definition>;

/** Each key lists the names of one set. */
function table(definitions: Record<string, Definition>): Table {
  return new Map(
    Object.entries(definitions).flatMap(([names, set]) =>
      names.split(" ").map((name) => [name, set] as const),
    ),
  );
}

const CATEGORY = /^(?:L[ultmoC]?|M[nce]?|N[dlo]?|Z[slp]?|C[cfosn]?|P[dsecoif]?|S[mcko]?)$/;
const IGNORABLE = r`\0-\x08\x0e-\x1b\x7f-\x9f\p{Cf}`;
const UNICODE_WORD = r`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;

/** These are spelled exactly so. */
const PLAIN = table({
  all: ANY,
  ASCII: range(0, 0x7f),
  L1: range(0, 0xff),
  "LD javaLetterOrDigit": r`\p{L}\p{Nd}`,
  Alnum: "0-9A-Za-z",
  Alpha: "A-Za-z",
  Blank: r` \t`,
  Cntrl: r`\0-\x1f\x7f`,
  Digit: "0-9",
  Graph: "!-~",
  Lower: "a-z",
  Print: " -~",
  Punct: r`!-/:-@\[-\x60{-~`,
  Space: r` \t-\r`,
  Upper: "A-Z",
  XDigit: "0-9A-Fa-f",
  javaAlphabetic: r`\p{Alphabetic}`,
  javaDefined: r`\p{Assigned}`,
  javaDigit: r`\p{Nd}`,
  javaIdentifierIgnorable: IGNORABLE,
  javaIdeographic: r`\p{Ideographic}`,
  javaISOControl: r`\p{Cc}`,
  javaJavaIdentifierPart: r`\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mc}\p{Mn}${IGNORABLE}`,
  javaJavaIdentifierStart: r`\p{L}\p{Nl}\p{Sc}\p{Pc}`,
  javaLetter: r`\p{L}`,
  javaLowerCase: r`\p{Lowercase}`,
  javaMirrored: r`\p{Bidi_Mirrored}`,
  javaSpaceChar: r`\p{Z}`,
  javaTitleCase: r`\p{Titlecase_Letter}`,
  javaUnicodeIdentifierPart: r`\p{L}\p{ID_Continue}${IGNORABLE}`,
  javaUnicodeIdentifierStart: r`\p{L}\p{ID_Start}`,
  javaUpperCase: r`\p{Uppercase}`,
  javaWhitespace: isWhiteSpace,
});

/** What the POSIX names mean after `Is` or under the flag `U`. These and the next are spelled in any case. */
const POSIX = table({
  ALNUM: r`\p{Alphabetic}\p{Nd}`,
  ALPHA: r`\p{Alphabetic}`,
  BLANK: r`\p{Zs}\t`,
  CNTRL: r`\p{Cc}`,
  DIGIT: r`\p{Nd}`,
  GRAPH: r`^\p{Z}\p{Cc}\p{Cs}\p{Cn}`,
  LOWER: r`\p{Lowercase}`,
  PRINT: r`^\p{Zl}\p{Zp}\p{Cc}\p{Cs}\p{Cn}`,
  PUNCT: r`\p{P}`,
  SPACE: r`\p{White_Space}`,
  UPPER: r`\p{Uppercase}`,
  XDIGIT: r`\p{Nd}\p{Hex_Digit}`,
});

const BINARY = table({
  ALPHABETIC: r`\p{Alphabetic}`,
  ASSIGNED: r`\p{Assigned}`,
  CONTROL: r`\p{Cc}`,
  "HEXDIGIT HEX_DIGIT": r`\p{Nd}\p{Hex_Digit}`,
  IDEOGRAPHIC: r`\p{Ideographic}`,
  "JOINCONTROL JOIN_CONTROL": r`\p{Join_Control}`,
  LETTER: r`\p{L}`,
  LOWERCASE: r`\p{Lowercase}`,
  "NONCHARACTERCODEPOINT NONCHARACTER_CODE_POINT": r`\p{Noncharacter_Code_Point}`,
  PUNCTUATION: r`\p{P}`,
  TITLECASE: r`\p{Titlecase_Letter}`,
  UPPERCASE: r`\p{Uppercase}`,
  "WHITESPACE WHITE_SPACE": r`\p{White_Space}`,
  WORD: UNICODE_WORD,
});

/** What the sets of one case widen to when case is ignored. */
const CASELESS = table({
  "a-z A-Z": "A-Za-z",
  [r`\p{Lu} \p{Ll} \p{Lt}`]: r`\p{LC}`,
  [r`\p{Lowercase} \p{Uppercase} \p{Titlecase_Letter}`]: r`\p{Cased}`,
});

/** `\d` and its like: what each means, and what under the flag `U`. */
const SHORTHANDS = new Map<string, readonly string[]>([
  ["d", ["0-9", r`\p{Nd}`]],
  ["s", [r` \t-\r`, r`\p{White_Space}`]],
  ["w", [r`\w`, UNICODE_WORD]],
  ["h", [r`\t\p{Zs}\u180e`]],
  ["v", [r`\n-\r\x85\u2028\u2029`]],
]);

/** It holds only sets that exist, which bounds it. */
const built = new Map<string, CharSet>();

function setOf(definition: Definition | undefined): CharSet | undefined {
  if (typeof definition !== "string") return definition;
  if (!built.has(definition)) built.set(definition, listed(definition));
  return built.get(definition);
}

export function shorthand(letter: string, isUnicode: boolean): CharSet | undefined {
  return setOf(SHORTHANDS.get(letter)?.at(isUnicode ? -1 : 0));
}

/** What stands between the braces of `\p{…}`. */
export function propertyNamed(name: string, ignoresCase: boolean, isUnicode: boolean): CharSet | undefined {
  const definition = definitionOf(name, isUnicode);
  return setOf((ignoresCase && typeof definition === "string" && CASELESS.get(definition)) || definition);
}

function definitionOf(name: string, isUnicode: boolean): Definition | undefined {
  const equals = name.indexOf("=");
  if (equals >= 0) return KEYS.get(name.slice(0, equals).toLowerCase())?.(name.slice(equals + 1));
  const rest = name.slice(2);
  if (name.startsWith("In")) return blockNamed(rest);
  if (name.startsWith("Is"))
    return BINARY.get(rest.toUpperCase()) ?? POSIX.get(rest.toUpperCase()) ?? plain(rest) ?? script(rest);
  return (isUnicode ? POSIX.get(name.toUpperCase()) : undefined) ?? plain(name);
}

const KEYS = new Map<string, (value: string) => Definition | undefined>([
  ["sc", script],
  ["script", script],
  ["blk", blockNamed],
  ["block", blockNamed],
  ["gc", plain],
  ["general_category", plain],
]);

function plain(name: string): Definition | undefined {
  return CATEGORY.test(name) ? r`\p{${name}}` : PLAIN.get(name);
}

/** Java takes a script's name in any case, and JavaScript only as Unicode spells it. */
function script(name: string): Definition | undefined {
  if (!/^[a-z_]+$/i.test(name)) return undefined;
  const spelled = name.toLowerCase().replace(/(?<=^|_|^sign)[a-z]/g, (initial) => initial.toUpperCase());
  if (spelled === "Unknown" || spelled === "Zzzz") return r`\p{Cn}\p{Co}\p{Cs}`;
  try {
    return setOf(r`\p{Script=${spelled}}`);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
