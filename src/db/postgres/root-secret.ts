import type { Connection } from "../connection";

/** The root secret that the store keeps for nodes that are given none. */
export function selectRootSecret(sql: Connection): string | undefined {
  return sql.all<[string | null]>("SELECT root_secret FROM store")[0]?.[0] ?? undefined;
}

/** Inside `write`. */
export function updateRootSecret(sql: Connection, secret: string): void {
  sql.run("UPDATE store SET root_secret = ?", secret);
}
