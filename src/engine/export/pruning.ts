import type { Document } from "../../db/document";
import { oneOrMore } from "../../db/indexes/definition";
import { NATIVE } from "../../db/native";
import { type Fields, isArray, isFields, Ref, type Value } from "../../values/value";

/**
 * FQL v4 can delete what a definition refers to. Such a mention does nothing, but could not be restored, or would
 * come to mean whatever has taken the name since.
 */

/** Each field that holds mentions: one or a list of them, bare or under a member. */
const PLACES = new Map<number, Readonly<Record<string, string>>>([
  [NATIVE.indexes, { source: "collection" }],
  [NATIVE.functions, { role: "role" }],
  [NATIVE.roles, { privileges: "resource", membership: "resource" }],
  [NATIVE.accessProviders, { roles: "role" }],
]);

export interface Pruned {
  readonly fields: Fields;
  /** The fields that lost a mention. */
  readonly changed: readonly string[];
}

/** A function whose role is gone keeps an empty list of roles: with none at all it would have its caller's rights. */
export function withoutDeadMentions(
  { ref, fields }: Document,
  isDead: (mention: Ref | string, field: string) => boolean,
): Pruned {
  const result = new Map(fields);
  const changed = new Set<string>();
  for (const [field, member] of Object.entries(PLACES.get(ref.collection) ?? {})) {
    const prune = (value: Value): Value | undefined => {
      if (isArray(value)) return value.map(prune).filter((each) => each !== undefined);
      if (isFields(value)) {
        const mentions = prune(value.get(member) ?? null);
        return oneOrMore(mentions).length > 0 ? new Map(value).set(member, mentions ?? null) : undefined;
      }
      if (!(value instanceof Ref || typeof value === "string") || !isDead(value, field)) return value;
      changed.add(field);
      return undefined;
    };
    const value = fields.get(field);
    if (value !== undefined) result.set(field, prune(value) ?? []);
  }
  return { fields: result, changed: [...changed] };
}
