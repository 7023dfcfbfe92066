import { NATIVE } from "../../db/native";

/** The kinds of definition that a push compares, in the order in which it reports them. */
export const NOUNS: ReadonlyMap<number, string> = new Map([
  [NATIVE.collections, "collection"],
  [NATIVE.indexes, "index"],
  [NATIVE.functions, "function"],
  [NATIVE.roles, "role"],
  [NATIVE.accessProviders, "access provider"],
]);

export interface Named {
  readonly kind: number;
  readonly name: string;
}

/** Such as "role `clerk`". No two definitions have the same. */
export function titleOf({ kind, name }: Named): string {
  return `${NOUNS.get(kind) ?? "database"} \`${name}\``;
}
