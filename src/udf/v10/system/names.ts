import { NATIVE } from "../../../db/native";
import { Ref } from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { invalidArgument } from "../errors";
import type { Failure } from "../failure";
import { hint } from "../syntax/diagnostics";

/** The names of definitions. Collections and functions share one namespace, with their aliases. */

/** No document has this id. */
export const NO_ID = -1n;

const KEYWORDS = "if else at match case let null true false isa join on of".split(" ");

const RESERVED = new Set([
  ...KEYWORDS,
  ..."_ Any Never struct interface type function collection".split(" "),
  ..."Ref EmptyRef NamedRef EmptyNamedRef Stream UserFunction".split(" "),
]);

const NOUNS = new Map<number, string>([
  [NATIVE.collections, "Collection"],
  [NATIVE.functions, "Function"],
]);

export function identifierFault(name: string): string | false {
  return (!/^[A-Za-z_]\w*$/.test(name) || name === "_" || KEYWORDS.includes(name)) && "Invalid identifier.";
}

export function reservedMessage(name: string): string {
  return `The identifier \`${name}\` is reserved.`;
}

export function unknownName(noun: string, name: string): string {
  return `Field refers to an unknown ${noun} name \`${name}\`.`;
}

/** Why a collection or a function cannot take this name or alias. */
export function globalNameFault({ execution, gate }: Context, name: string): string | false {
  if (RESERVED.has(name) || execution.library.isBuiltIn(name)) return reservedMessage(name);
  for (const [kind, noun] of NOUNS) {
    if (gate.refNamed(kind, name)) return `A ${noun} already exists with the name \`${name}\``;
    if (gate.names.identified(kind, name)) return `A ${noun} already exists with the alias \`${name}\``;
  }
  return identifierFault(name);
}

export function definitionNamed(context: Context, kind: number, name: string): Doc {
  const { gate, time } = context;
  return new Doc(gate.refNamed(kind, name) ?? new Ref(gate.databaseId, kind, NO_ID), time, { name });
}

/** The id of the collection or function that a query means. One that it has just created is not yet among them. */
export function usableId({ execution, gate }: Context, kind: number, identifier: string): number | undefined {
  const id = gate.names.identified(kind, identifier)?.id;
  return id === undefined || execution.createdDefinitions.has(id) ? undefined : Number(id);
}

/** For `Collection("name")` and `Function("name")`. */
export function noSuchDefinition(context: Context, kind: number, name: string): Failure {
  const noun = NOUNS.get(kind)?.toLowerCase() ?? "";
  const failure = invalidArgument(context, noun, `No such user ${noun} \`${name}\`.`);
  if (!context.span || !context.gate.names.identified(kind, name)) return failure;
  const hints = [hint(`A ${noun} cannot be created and used in the same query.`, context.span)];
  return context.failure(failure.code, failure.message, { hints });
}
