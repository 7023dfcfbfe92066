import { type Fields, fields, type Value, valueAt } from "@server/values/value";
import {
  type Changes,
  createDefinition,
  type Definition,
  type Language,
  updateDefinition,
} from "../api/definitions";
import { listAt, membersOf, nameOf, namedRef } from "../fql/values";
import type { Condition } from "./conditions";
import { type Grant, grantOf, valueOfGrant } from "./grants";

export interface Privilege {
  /** A ref in FQL v4, and a name in v10. */
  readonly resource: Value;
  readonly actions: ReadonlyMap<string, Grant>;
}

export interface RoleDraft {
  readonly name: string;
  readonly privileges: readonly Privilege[];
  readonly membership: readonly Condition[];
  /** A write in one language can leave the other part in another. */
  readonly languages: Readonly<Record<"privileges" | "membership", Language>>;
}

/** An object is a call in FQL v4 unless it is marked, and plain data in v10. */
export function objectIn(language: Language, members: Fields): Value {
  return language === "v4" ? fields({ object: members }) : members;
}

export function conditionsOf(entries: readonly Value[], key: string): Condition[] {
  return entries.map((entry) => ({
    name: nameOf(valueAt(entry, key) ?? entry),
    grant: grantOf(valueAt(entry, "predicate") ?? true) || true,
  }));
}

/** Undefined if there is no entry to tell by. */
export function languageOfEntries(entries: readonly Value[], key: string): Language | undefined {
  const [first] = entries;
  if (first === undefined) return undefined;
  if (entries.some((entry) => valueAt(entry, "predicate", "@query"))) return "v4";
  return typeof (valueAt(first, key) ?? first) === "string" ? "v10" : "v4";
}

export function blankRole(language: Language, name = ""): RoleDraft {
  return { name, privileges: [], membership: [], languages: { privileges: language, membership: language } };
}

export function draftOf({ name, fields: role }: Definition): RoleDraft {
  const [privileges, membership] = [listAt(role, "privileges"), listAt(role, "membership")];
  const [first, second] = [
    languageOfEntries(privileges, "resource"),
    languageOfEntries(membership, "resource"),
  ];
  return {
    name,
    privileges: privileges.map((entry) => ({
      resource: valueAt(entry, "resource") ?? null,
      actions: new Map(
        Array.from(membersOf(valueAt(entry, "actions")) ?? [], ([key, each]) => [key, grantOf(each)]),
      ),
    })),
    membership: conditionsOf(membership, "resource"),
    languages: { privileges: first ?? second ?? "v4", membership: second ?? first ?? "v4" },
  };
}

/** Writes the parts of `draft` that are no longer those of `saved`. */
export async function saveRole(
  definition: Definition | undefined,
  saved: RoleDraft,
  draft: RoleDraft,
): Promise<void> {
  const { privileges: first, membership: second } = draft.languages;
  const changes: Changes = { v4: {}, v10: {} };
  if (draft.name !== saved.name) changes[first].name = draft.name;
  if (draft.privileges !== saved.privileges || !definition)
    changes[first].privileges = draft.privileges.map(({ resource, actions }) => {
      const granted = new Map(Array.from(actions, ([action, grant]) => [action, valueOfGrant(grant)]));
      return objectIn(first, fields({ resource, actions: objectIn(first, granted) }));
    });
  if (draft.membership !== saved.membership)
    changes[second].membership = draft.membership.map(({ name, grant }) => {
      const resource = second === "v4" ? namedRef("collections", name) : name;
      return objectIn(second, fields({ resource, predicate: grant === true ? undefined : grant.value }));
    });
  await (definition
    ? updateDefinition("roles", definition, changes)
    : createDefinition("roles", first, changes));
}
