import { formatDouble } from "../../../values/json";
import { isArray, isFields, type Value } from "../../../values/value";

/** The body of the request for a statement's expression. Integers stay exact, and doubles stay doubles. */
export function wireJson(value: Value): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return formatDouble(value);
  if (isArray(value)) return `[${value.map(wireJson).join(",")}]`;
  if (!isFields(value)) return JSON.stringify(value);
  return `{${Array.from(value, ([key, member]) => `${JSON.stringify(key)}:${wireJson(member)}`).join(",")}}`;
}
