import type { Connection } from "../connection";

/** 0 unless the schema holds a store. */
export function selectPostgresFormat(sql: Connection, schema: string): number {
  const tables = sql.all(
    "SELECT 1 FROM pg_tables WHERE schemaname = ? AND tablename IN ('store', 'past_entries')",
    schema,
  );
  return tables.length === 2 ? Number(sql.all<[bigint]>("SELECT format FROM store")[0]?.[0] ?? 0) : 0;
}
