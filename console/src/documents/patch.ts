import { wireJson } from "@server/udf/v4/text";
import { unwrapObject } from "@server/udf/v4/text/print-inline";
import { type Fields, fields, isArray, isFields, type Value, valueAt } from "@server/values/value";

/** An edit sends only what it changes, so all else stays as it is stored, whatever the editor made of it. */

/** The members of an expression that is an object written out. */
export function writtenMembers(expression: Value | undefined): Fields | undefined {
  const members = valueAt(expression, "object");
  return isFields(members) ? unwrapObject(members) : undefined;
}

export type Path = readonly string[];

export interface Patch {
  /** For `Update`, in which objects merge and null removes a field. */
  readonly expression: Value;
  /** The values that it sets or removes. */
  readonly leaves: readonly Leaf[];
}

export interface Leaf {
  readonly path: Path;
  readonly before: Value | undefined;
  readonly after: Value;
}

/** Both are expressions. @param valueFor gives what to send for a value that differs */
export function patchBetween(before: Value, after: Value, valueFor = (leaf: Leaf) => leaf.after): Patch {
  const leaves: Leaf[] = [];
  const compare = (was: Value | undefined, now: Value, path: Path): Value | undefined => {
    const [old, members] = [writtenMembers(was), writtenMembers(now)];
    if (!old || !members) {
      if (wireJson(was ?? null) === wireJson(now)) return undefined;
      const leaf = { path, before: was, after: now };
      leaves.push(leaf);
      return now === null ? null : valueFor(leaf);
    }
    const changes = new Map<string, Value>();
    for (const key of new Set([...members.keys(), ...old.keys()])) {
      const change = compare(old.get(key), members.get(key) ?? null, [...path, key]);
      if (change !== undefined) changes.set(key, change);
    }
    return changes.size > 0 ? fields({ object: fields({ "@obj": changes }) }) : undefined;
  };
  return { expression: compare(before, after, []) ?? fields({ object: fields({}) }), leaves };
}

/** Whether a list that is written out, at any depth, has an item that passes the test. */
export function hasItem(expression: Value | undefined, test: (item: Value) => boolean): boolean {
  if (isArray(expression)) return expression.some((item) => test(item) || hasItem(item, test));
  return [...(writtenMembers(expression)?.values() ?? [])].some((member) => hasItem(member, test));
}
