import type { Connection, Parameter } from "../connection";

/** Reading and replacing whole tables, in bounded memory. */

export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
  /** Columns that tell its rows apart, in the order of an index. A table without them is small, and read at once. */
  readonly key: readonly string[];
  /** Its text columns, whose values may take megabytes. */
  readonly large: readonly string[];
}

function table(name: string, key: string, small: string, large = ""): Table {
  const list = (names: string): string[] => names.split(" ").filter(Boolean);
  return { name, columns: list(`${key} ${small} ${large}`), key: list(key), large: list(large) };
}

/** All that a store holds, on either engine. */
export const TABLES = {
  databases: table(
    "databases",
    "id",
    "parent global_id last_ts schema_version last_document_id last_definition_id sweep_at logs_rewrites",
  ),
  documents: table("documents", "database collection id", "ts ttl", "fields"),
  versions: table("versions", "database collection id ts", "ttl", "fields"),
  entries: table("entries", "database index_id key", "collection id since ttl", "tuple"),
  pastEntries: table("past_entries", "database index_id key since", "until collection id ttl", "tuple"),
  rewrites: table("rewrites", "database collection ts id txn", "step", "was became"),
  retention: table("retention", "database collection", "floor unswept_ts unswept_id"),
  garbage: table("garbage", "", "database definition"),
  sealingKey: table("sealing_key", "", "key"),
  counters: table("counters", "", "last_database_id"),
};

const BATCH_ROWS = 1000;
const BATCH_BYTES = 4 * 1024 * 1024;

/** Every row, in the order of the key. The row that uses up a batch's bytes may be of any size. */
export function* scanTable<Row extends readonly Parameter[]>(
  sql: Connection,
  { name, columns, key, large }: Table,
): Generator<Row, undefined> {
  if (key.length === 0) {
    yield* sql.all<Row>(`SELECT ${columns.join(", ")} FROM ${name}`);
    return;
  }
  // Neither engine reads a value to give its length.
  const size = large.map((column) => `coalesce(octet_length(${column}), 0)`).join(" + ") || "0";
  const order = key.join(", ");
  let after: Parameter[] = [];
  for (let limit = BATCH_ROWS; ;) {
    const condition = after.length > 0 ? `WHERE (${order}) > (${placeholders(key)})` : "";
    const source = `FROM ${name} ${condition} ORDER BY ${order} LIMIT CAST(? AS INTEGER)`;
    const count = rowsThatFit(sql.all(`SELECT ${size} ${source}`, ...after, limit));
    const rows = count > 0 ? sql.all<Row>(`SELECT ${columns.join(", ")} ${source}`, ...after, count) : [];
    const last = rows.at(-1);
    if (!last) return;
    after = key.map((column) => last[columns.indexOf(column)] ?? null);
    limit = Math.min(count * 4, BATCH_ROWS);
    yield* rows;
  }
}

function rowsThatFit(sizes: readonly [bigint][]): number {
  let bytes = 0;
  return sizes.findIndex(([size]) => (bytes += Number(size)) >= BATCH_BYTES) + 1 || sizes.length;
}

function placeholders(columns: readonly string[]): string {
  return columns.map(() => "?").join(", ");
}

/** Makes every table of `target` the same as that of `source`. Each must be in a transaction. */
export function copyTables(source: Connection, target: Connection): void {
  for (const each of Object.values(TABLES)) {
    const insert = `INSERT INTO ${each.name} (${each.columns.join(", ")}) VALUES (${placeholders(each.columns)})`;
    target.run(`DELETE FROM ${each.name}`);
    for (const row of scanTable(source, each)) target.run(insert, ...row);
  }
}

/** Outside any transaction: writes one snapshot to an empty file. */
export function copySqliteInto(source: Connection, file: string): void {
  source.run("VACUUM INTO ?", file);
}

export function* scanDatabaseIds(sql: Connection): Generator<number> {
  for (const [id] of scanTable<[bigint]>(sql, { ...TABLES.databases, columns: ["id"] })) yield Number(id);
}

/** Whether it has any document or definition, or the history of one. */
export function holdsData(sql: Connection): boolean {
  return ["documents", "versions"].some((name) => sql.all(`SELECT 1 FROM ${name} LIMIT 1`).length > 0);
}
