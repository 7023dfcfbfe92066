import { type CharSet, not } from "./char-sets";
import { propertyNamed, shorthand } from "./properties";
import { END, type Scanner } from "./scanner";

const CONTROLS = new Map(Object.entries({ a: 0x07, e: 0x1b, f: 0x0c, n: 0x0a, r: 0x0d, t: 0x09 }));
const HEX = /[\da-f]/i;

export function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** What follows a backslash, where it means the same inside a class as outside: a code point or a set. */
export function readEscape(scanner: Scanner): number | CharSet {
  const letter = scanner.takeRaw();
  switch (letter) {
    case END:
      return scanner.fail("Unescaped trailing backslash");
    case "0":
      return readOctal(scanner);
    case "c":
      return (
        codeOf(scanner.peek() === END ? scanner.fail("Illegal control escape sequence") : scanner.take()) ^ 64
      );
    case "x":
      return readHexadecimal(scanner);
    case "u":
      return readUnicode(scanner);
    case "p":
      return readProperty(scanner);
    case "P":
      return not(readProperty(scanner));
    case "N":
      return scanner.take() === "{"
        ? scanner.unsupported("a character's name, \\N{…}")
        : scanner.fail("Illegal character name escape sequence");
  }
  if (!/[\da-z]/i.test(letter)) return codeOf(letter);
  const set = shorthand(letter.toLowerCase(), scanner.flags.has("U"));
  if (set) return letter === letter.toLowerCase() ? set : not(set);
  return CONTROLS.get(letter) ?? scanner.fail("Illegal/unsupported escape sequence");
}

function failAtNext(scanner: Scanner, description: string): never {
  scanner.take();
  return scanner.fail(description);
}

function readOctal(scanner: Scanner): number {
  const digits = scanner.takeWhile(/[0-7]/, scanner.peek() <= "3" ? 3 : 2);
  return digits ? parseInt(digits, 8) : failAtNext(scanner, "Illegal octal escape sequence");
}

function readHexadecimal(scanner: Scanner): number {
  if (!scanner.skip("{")) return readDigits(scanner, 2, "Illegal hexadecimal escape sequence");
  const code = parseInt(scanner.takeWhile(HEX) || scanner.fail("Illegal hexadecimal escape sequence"), 16);
  if (code > 0x10ffff) scanner.fail("Hexadecimal codepoint is too big");
  return scanner.take() === "}" ? code : scanner.fail("Unclosed hexadecimal escape sequence");
}

function readDigits(scanner: Scanner, count: number, complaint: string): number {
  const digits = scanner.takeWhile(HEX, count);
  return digits.length === count ? parseInt(digits, 16) : failAtNext(scanner, complaint);
}

/** Two escapes that spell a surrogate pair are one character. */
function readUnicode(scanner: Scanner): number {
  const readUnit = (): number => readDigits(scanner, 4, "Illegal Unicode escape sequence");
  const unit = readUnit();
  const { position } = scanner;
  if (unit >= 0xd800 && unit <= 0xdbff && scanner.skip("\\") && scanner.skip("u")) {
    const code = codeOf(String.fromCharCode(unit, readUnit()));
    if (code !== unit) return code;
  }
  scanner.position = position;
  return unit;
}

function readProperty(scanner: Scanner): CharSet {
  let name = scanner.take();
  if (name === "{") {
    name = scanner.takeWhile(/[^}]/);
    if (scanner.take() === END) scanner.fail("Unclosed character family");
    if (name === "") scanner.fail("Empty character family");
  }
  const set = propertyNamed(name, scanner.flags.has("i"), scanner.flags.has("U"));
  if (set) return set;
  const [, key, value = ""] = /^(.*?)=(.*)/s.exec(name) ?? [];
  return scanner.fail(
    key === undefined
      ? `Unknown character property name {${name}}`
      : `Unknown Unicode property {name=<${key.toLowerCase()}>, value=<${value}>}`,
  );
}
