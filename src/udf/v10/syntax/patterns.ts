import { readNumber } from "./numbers";
import type { Scanner } from "./scanner";
import { readPlainString } from "./strings";
import { readFieldName, type TypeParser } from "./types";

/** Passes over the pattern of a `case`. No tree is built, since `match` cannot be run. */
export function skipPattern(scanner: Scanner, types: TypeParser): void {
  const inner = (): void => scanner.nested(() => skipPattern(scanner, types));
  if (scanner.open("(")) {
    scanner.list(")", inner);
  } else if (scanner.open("[")) {
    scanner.list("]", () => {
      scanner.open("...");
      inner();
    });
  } else if (scanner.open("{")) {
    scanner.list("}", () => {
      if (!readFieldName(scanner)) scanner.expected("identifier");
      scanner.skipSpaces();
      if (scanner.open(":")) inner();
    });
  } else if ((readNumber(scanner) ?? readPlainString(scanner)) === undefined) {
    if (!scanner.word()) scanner.expected("pattern");
    scanner.skipLines();
    if (scanner.open(":")) types.operand();
    else if (scanner.open("@")) inner();
  }
  scanner.skipLines();
}
