import type { Document } from "../../../db/document";
import type { Value } from "../../../values/value";
import type { Closure } from "../compile/closure";
import { compileStored } from "../compile/programs";
import { type Context, PURE, READ } from "../context";
import type { Doc } from "../documents/doc";
import { confine, WITHIN_SERVER } from "../functions/confine";
import { membersOf } from "./definition";

const IN_COMPUTED_FIELDS = { effect: READ, place: "computed fields" } as const;

/** An entry must follow from the stored fields alone. */
export const WHILE_INDEXING = { effect: PURE, place: "indexed computed fields" } as const;

const compiled = new WeakMap<Document, ReadonlyMap<string, Closure>>();

export function computedFieldsOf(definition: Document): ReadonlyMap<string, Closure> {
  let bodies = compiled.get(definition);
  if (!bodies) {
    bodies = new Map(
      [...membersOf(definition.fields, "computed_fields")].map(([name, field]) => [
        name,
        compileStored(`*computed_field:${definition.name}:${name}*`, field.get("body") as string),
      ]),
    );
    compiled.set(definition, bodies);
  }
  return bodies;
}

/** As in Fauna, it runs with the rights of whoever reads it. */
export function compute(context: Context, body: Closure, doc: Doc): Value {
  const { gate } = context;
  const value = body.apply(context.limitedTo(IN_COMPUTED_FIELDS).behind(gate.forDefinitions), [doc]);
  return gate.isBorrowed ? confine(context, value, WITHIN_SERVER) : value;
}

/** For `ts` and for a computed field. */
export function refuseWhileIndexing(context: Context, name: string): void {
  if (context.limit === WHILE_INDEXING)
    throw context.failure("invalid_effect", `\`${name}\` cannot be used in ${WHILE_INDEXING.place}.`);
}
