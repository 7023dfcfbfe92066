import { sameValue } from "./order";
import { type Fields, isArray, isFields, NO_FIELDS, Transient, type Value } from "./value";

/**
 * The result of an update. Objects merge at every depth and all else replaces; a null removes its field, and
 * one inside an array is dropped too, unless `keepsNullItems`.
 */
export function patch(base: Fields, changes: Fields, keepsNullItems = false): Fields {
  const result = new Map(base);
  for (const [key, change] of changes) {
    const value = patchValue(base.get(key), change, keepsNullItems);
    if (value === null) result.delete(key);
    else result.set(key, value);
  }
  return result;
}

/** A value as it would be stored where nothing was before, with the nulls in its arrays. */
export function withoutNullMembers(value: Value): Value {
  return patchValue(undefined, value, true);
}

function patchValue(base: Value | undefined, change: Value, keepsNullItems: boolean): Value {
  if (change instanceof Transient) return patchValue(base, change.toPlain(), keepsNullItems);
  if (isFields(change)) return patch(isFields(base) ? base : NO_FIELDS, change, keepsNullItems);
  if (!isArray(change)) return change;
  const items = change.map((item) => patchValue(undefined, item, keepsNullItems));
  return keepsNullItems ? items : items.filter((item) => item !== null);
}

/** The changes that `patch` would need to turn one object into the other. */
export function diff(before: Fields, after: Fields): Fields {
  const changes = new Map<string, Value>();
  for (const [key, old] of before) {
    const value = after.get(key) ?? null;
    if (!sameValue(old, value)) changes.set(key, isFields(old) && isFields(value) ? diff(old, value) : value);
  }
  for (const [key, value] of after) if (!before.has(key)) changes.set(key, value);
  return changes;
}
