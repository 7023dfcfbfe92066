import { type CharSet, intersection, not, range, single, union } from "./char-sets";
import { codeOf, readEscape } from "./escapes";
import { END, type Scanner } from "./scanner";

const VERTICAL_TAB = 0x0b;

/** What follows a `[`. Members join, `&&` intersects what they make, and a leading `^` negates the whole. */
export function readClass(scanner: Scanner): CharSet {
  const isNegated = scanner.peekRaw() === "^" && scanner.skip("^");
  const operands: CharSet[] = [];
  let members: CharSet[] = [];
  const endOperand = (): void => {
    if (members.length > 0) operands.push(union(members));
    members = [];
  };
  // A bracket that comes first is a member.
  for (let isFirst = true; isFirst || !scanner.skip("]"); isFirst = false) {
    if (scanner.peek() === END) scanner.fail("Unclosed character class");
    if (scanner.skip("[")) {
      members.push(scanner.nested(() => readClass(scanner)));
    } else if (skipIntersection(scanner)) {
      endOperand();
      if (operands.length === 0 && /[\]&]/.test(scanner.peek())) scanner.fail("Bad class syntax");
    } else {
      members.push(readMember(scanner));
    }
  }
  endOperand();
  return isNegated ? not(intersection(operands)) : intersection(operands);
}

function skipIntersection(scanner: Scanner): boolean {
  const { position } = scanner;
  if (scanner.skip("&") && scanner.skip("&")) return true;
  scanner.position = position;
  return false;
}

/** A hyphen makes a range only between two characters. */
function readMember(scanner: Scanner): CharSet {
  const first = readCharacter(scanner, scanner.peekRaw(2) === "-");
  if (typeof first !== "number") return first;
  if (scanner.peek() !== "-" || /[[\]]/.test(scanner.peekRaw(1))) return single(first, scanner.casing);
  scanner.take();
  const last = readCharacter(scanner, true);
  if (typeof last !== "number" || last < first) scanner.fail("Illegal character range");
  return range(first, last, scanner.casing);
}

/** At either end of a range, `\v` is one character and not the set of vertical spaces. */
function readCharacter(scanner: Scanner, inRange: boolean): number | CharSet {
  const character = scanner.take();
  if (character !== "\\") return codeOf(character);
  return inRange && scanner.peekRaw() === "v" && scanner.skip("v") ? VERTICAL_TAB : readEscape(scanner);
}
