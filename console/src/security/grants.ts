import type { Value } from "@server/values/value";
import type { Language } from "../api/definitions";
import { sourceOf } from "../fql/layout";

/** The text of a predicate, and what is sent for it. One that was not touched is sent back as it came. */
export interface Predicate {
  readonly text: string;
  readonly value: Value;
}

/** Never, always, or when a predicate holds. */
export type Grant = boolean | Predicate;

export function grantOf(value: Value): Grant {
  if (typeof value === "boolean") return value;
  return { text: typeof value === "string" ? value : sourceOf(value), value };
}

export function valueOfGrant(grant: Grant): Value {
  return typeof grant === "boolean" ? grant : grant.value;
}

/** A predicate to start from, with the parameters that it is given. It grants nothing until it is changed. */
export function templateFor(subject: string, language: Language): string {
  const parameters: Record<string, readonly [v4: string, v10: string]> = {
    create: ['"params"', "doc"],
    create_with_id: ['["params", "ref"]', "doc"],
    write: ['["old", "new", "ref"]', "(oldDoc, newDoc)"],
    history_write: ['["ref", "ts", "action", "params"]', "(doc, ts, action, params)"],
    unrestricted_read: ['"terms"', "terms"],
    call: ['"args"', "(...args)"],
    membership: ['"ref"', "user"],
    claims: ['"claims"', "claims"],
  };
  const [v4, v10] = parameters[subject] ?? ['"ref"', "doc"];
  return language === "v4" ? `Query(Lambda(${v4}, false))` : `${v10} => false`;
}
