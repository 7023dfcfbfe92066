import { fields, isArray, type Value } from "@server/values/value";
import { literalOf, membersOf, refParts, textAt } from "./values";

const TAGS = { "@ts": "@time", "@date": "@date", "@bytes": "@bytes" };

/** A value of a v4 response in the tagged format of FQL v10. */
export function taggedOf(value: Value): Value {
  if (typeof value === "bigint") return fields({ "@long": String(value) });
  if (typeof value === "number") return fields({ "@double": Object.is(value, -0) ? "-0.0" : String(value) });
  if (typeof value !== "object" || value === null) return value;
  if (isArray(value)) return value.map(taggedOf);
  const members = membersOf(value);
  if (members)
    return fields({ "@object": new Map([...members].map(([key, each]) => [key, taggedOf(each)])) });
  const ref = refParts(value);
  if (ref?.collection !== undefined)
    return fields({ "@ref": fields({ id: ref.id, coll: fields({ "@mod": ref.collection }) }) });
  const [from, to] = Object.entries(TAGS).find(([tag]) => textAt(value, tag)) ?? [];
  if (from && to) return fields({ [to]: textAt(value, from) });
  throw new Error(`This must be written in FQL v10, which cannot take ${literalOf(value)}.`);
}
