import { oneOrMore } from "../../../../db/indexes/definition";
import type { Fields, Value } from "../../../../values/value";
import type { Expression } from "../../syntax/nodes";
import { parseQuery } from "../../syntax/parse";
import { parsePath, printPath } from "../paths";

/** The names that lead to a field. */
export type Names = readonly string[];

export function show(field: Names): string {
  return `\`${printPath(field)}\``;
}

/** An entry of a definition's `migrations`. */
export type Entry =
  | { readonly kind: "add" | "drop"; readonly field: Names }
  | { readonly kind: "backfill"; readonly field: Names; readonly value: Expression }
  | { readonly kind: "move"; readonly field: Names; readonly to: Names }
  | { readonly kind: "split"; readonly field: Names; readonly to: readonly Names[] }
  | { readonly kind: "move_conflicts" | "move_wildcard"; readonly into: Names }
  | { readonly kind: "add_wildcard" };

export function entriesOf(definition: Fields): Entry[] {
  return (oneOrMore(definition.get("migrations")) as Fields[]).map((stored) => {
    const [[kind, members]] = [...stored] as [[Entry["kind"], Fields]];
    // A diff reads entries that have not been checked.
    const names = (text: Value | undefined): Names => (parsePath(text as string) ?? []) as Names;
    if (kind === "add_wildcard") return { kind };
    if (kind === "move_conflicts" || kind === "move_wildcard")
      return { kind, into: names(members.get("into")) };
    const field = names(members.get("field"));
    if (kind === "move") return { kind, field, to: names(members.get("to")) };
    if (kind === "split") return { kind, field, to: oneOrMore(members.get("to")).map(names) };
    if (kind !== "backfill") return { kind, field };
    const value = parseQuery({ name: "*migrations*", text: members.get("value") as string });
    return { kind, field, value: unbraced(value) };
  });
}

/** FSL puts braces around statements, which must not make an entry a new one. */
function unbraced(value: Expression): Expression {
  return value.kind === "block" && value.statements.length === 0 ? unbraced(value.result) : value;
}

/** The same however the entry was laid out. */
function keyOf(entry: Entry): string {
  return JSON.stringify(entry, (key, value: unknown) =>
    key === "span" ? undefined : typeof value === "bigint" ? [String(value)] : value,
  );
}

/** How many of the submitted entries have run already: the longest start of them with which the live ones end. */
export function countApplied(live: readonly Entry[], submitted: readonly Entry[]): number {
  const keys = [...submitted.map(keyOf), "", ...live.map(keyOf)];
  // For each start of `keys`, the length of the longest shorter start that it ends with.
  const borders = [0];
  for (let at = 1; at < keys.length; at++) {
    let length = borders[at - 1] ?? 0;
    while (length > 0 && keys[at] !== keys[length]) length = borders[length - 1] ?? 0;
    borders.push(keys[at] === keys[length] ? length + 1 : 0);
  }
  return borders.at(-1) ?? 0;
}
