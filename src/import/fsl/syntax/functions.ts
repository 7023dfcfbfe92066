import { error } from "../../../udf/v10/syntax/diagnostics";
import type { Name, Type } from "../../../udf/v10/syntax/nodes";
import { textOf } from "../../../udf/v10/syntax/source";
import { type Fields, fields } from "../../../values/value";
import { showType } from "./code";
import type { ItemReader } from "./reader";

interface Parameter {
  readonly name: Name;
  readonly isRest: boolean;
  readonly type: Type | undefined;
}

export function readFunction(reader: ItemReader): Fields {
  const { scanner, code } = reader;
  const annotation = (): Type | undefined => {
    scanner.skipLines();
    return scanner.open(":") ? code.types.type() : undefined;
  };
  scanner.skipSpaces();
  scanner.expectOpen("(");
  const parameters = scanner.list(")", (): Parameter => {
    const isRest = scanner.open("...");
    return { isRest, name: scanner.identifier(), type: annotation() };
  });
  const signature = signatureOf(reader, parameters, annotation());
  for (const { name } of parameters.slice(0, -1).filter(({ isRest }) => isRest))
    scanner.report(error("Variadic argument must be the last argument.", name.span));
  for (const { name } of parameters)
    if (name.text !== "_") reader.once(`argument \`${name.text}\``, name.span);

  scanner.skipLines();
  const start = scanner.position;
  scanner.expectOpen("{");
  const block = textOf(code.block(start, "block").span);
  const names = parameters.map(({ name, isRest }) => `${isRest ? "..." : ""}${name.text}`);
  return fields({ body: `(${names.join(", ")}) => ${block}`, signature });
}

/** A function has types for all of its arguments and its result, or for none. */
function signatureOf(
  { scanner, places }: ItemReader,
  parameters: readonly Parameter[],
  result: Type | undefined,
): string | undefined {
  const typed = parameters.flatMap(({ type, ...others }) => (type ? { type, ...others } : []));
  const untyped = parameters.find(({ type }) => !type);
  if (untyped && typed.length > 0)
    scanner.report(error("All or no arguments must have a type", untyped.name.span));
  else if (untyped && result)
    scanner.report(error("Return type is not allowed when arguments do not have a type", result.span));
  else if (typed.length > 0 && !result)
    scanner.report(error("Return type is required when arguments have a type", places.name));
  return result && showType({ kind: "function", parameters: typed, result, span: result.span });
}
