import { isArray, type Value } from "../../../values/value";
import { Budget } from "./limits";
import { locate, Source, type Location } from "./source";
import { splitStatements } from "./split";
import { readDeclarations, readExpression } from "./syntax";
import type { Term, Wire } from "./terms";
import { Translator } from "./translator";

export interface Statement extends Location {
  /** The wire JSON that the JavaScript driver would have sent. */
  readonly expression: Value;
  /** Where the `position` of a server's error lies in the text, or the nearest part around it. */
  locate(position: Value | undefined): Location;
}

/**
 * The statements of a text in the JavaScript-like language of Fauna's shell.
 *
 * @throws FqlSyntaxError
 */
export function parseFql(text: string): Statement[] {
  return new FqlParser().parse(text);
}

/** Parses one text after another, keeping what they declare with `const`. */
export class FqlParser {
  private constants = new Map<string, Term>();

  /** @throws FqlSyntaxError, and then keeps none of this text's declarations */
  parse(text: string, firstLine = 1): Statement[] {
    const constants = new Map(this.constants);
    const translator = new Translator(new Budget(text.length), constants);
    const statements: Statement[] = [];
    for (const piece of splitStatements(text, { source: new Source(text, firstLine), offset: 0 })) {
      const { place } = piece;
      if (piece.isDeclaration) {
        for (const node of readDeclarations(piece)) translator.declare(node, place);
      } else {
        const wire = translator.statement(readExpression(piece), place);
        statements.push({
          ...locate(place),
          expression: wire.value,
          locate: (position) => locate(isArray(position) ? partAt(wire, position).place : place),
        });
      }
    }
    this.constants = constants;
    return statements;
  }
}

function partAt(root: Wire, position: readonly Value[]): Wire {
  let wire = root;
  for (const step of position) {
    const part = partOf(wire, step);
    if (!part) break;
    wire = part;
  }
  return wire;
}

function partOf({ parts }: Wire, step: Value): Wire | undefined {
  if (!parts) return undefined;
  if ("get" in parts) return typeof step === "string" ? parts.get(step) : undefined;
  return typeof step === "bigint" || typeof step === "number" ? parts[Number(step)] : undefined;
}
