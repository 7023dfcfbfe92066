import type { Fields, Value } from "../../../values/value";
import { anchor, invalidExpression, type Path } from "../failure";
import { anyOf, typeOf } from "../values/types";

export function syntaxError(description: string, path: Path): Error {
  return anchor(invalidExpression(description), path);
}

export function wrongSyntax(wire: Value, path: Path, ...expected: string[]): Error {
  return syntaxError(`${anyOf(expected)} expected, ${typeOf(wire)} provided.`, path);
}

export function unknownForm(wire: Fields, path: Path): Error {
  return syntaxError(
    `No form/function found, or invalid argument keys: { ${[...wire.keys()].join(", ")} }.`,
    path,
  );
}
