import type { Connection, Parameter } from "../connection";

/** Little enough that a waiting write hardly notices. */
export const ROWS_PER_STEP = 500;
const BYTES_PER_STEP = 2 * 1024 * 1024;

/** What is left of one step of freeing space. The row that uses up the bytes may be of any size. */
export class Budget {
  rows = ROWS_PER_STEP;
  private bytes = BYTES_PER_STEP;

  spend(bytes = 0): void {
    this.rows--;
    this.bytes -= bytes;
  }

  isSpent(): boolean {
    return this.rows <= 0 || this.bytes <= 0;
  }
}

/** Each table's key, and the size of a row's large columns. Neither engine reads a value to give its length. */
const TABLES = {
  documents: { key: ["database", "collection", "id"], size: "octet_length(fields)" },
  versions: { key: ["database", "collection", "id", "ts"], size: "coalesce(octet_length(fields), 0)" },
  entries: { key: ["database", "index_id", "key"], size: "length(key) + coalesce(octet_length(tuple), 0)" },
  past_entries: {
    key: ["database", "index_id", "key", "since"],
    size: "length(key) + coalesce(octet_length(tuple), 0)",
  },
  rewrites: {
    key: ["database", "collection", "id", "ts", "txn"],
    size: "coalesce(octet_length(was), 0) + coalesce(octet_length(became), 0)",
  },
  retention: { key: ["database", "collection"], size: "0" },
};

/** Removes rows while the budget lasts. Returns whether it is sure that none is left. */
export type Removal = (sql: Connection, budget: Budget, ...parameters: Parameter[]) => boolean;

/** `selection` is a condition, and may go on to give an order. */
export function removalOf(table: keyof typeof TABLES, selection: string): Removal {
  const { key, size } = TABLES[table];
  const select = `SELECT ${size}, ${key.join(", ")} FROM ${table} WHERE ${selection} LIMIT CAST(? AS BIGINT)`;
  const remove = `DELETE FROM ${table} WHERE ${key.map((column) => `${column} = ?`).join(" AND ")}`;
  return (sql, budget, ...parameters) => {
    if (budget.isSpent()) return false;
    for (const [bytes, ...row] of sql.all<[bigint, ...Parameter[]]>(select, ...parameters, budget.rows)) {
      sql.run(remove, ...row);
      budget.spend(Number(bytes));
      if (budget.isSpent()) return false;
    }
    return true;
  };
}
