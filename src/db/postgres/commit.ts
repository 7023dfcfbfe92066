import { type Connection, type Peers, StorageError } from "../connection";
import type { Touched } from "../feed/topics";
import { migrationsOf } from "../migrations";

const FORMAT = BigInt(migrationsOf("postgres").length);

/** A node that falls further behind, or meets a longer entry, has all its streams look for themselves. */
const COMMITS_KEPT = 4096n;
const MAX_TOUCHED_LENGTH = 64 * 1024;

/** One node's turn as the only writer, from taking the lock to leaving word for the others. */
export class Commit implements Peers {
  readonly lastTs: number;
  private readonly number: bigint;
  private transactions: readonly (readonly Touched[])[] | undefined;

  /** Waits for the lock. */
  constructor(private readonly sql: Connection) {
    const [[format, lastCommit, lastTs]] = sql.all(
      "SELECT format, last_commit, last_ts FROM store FOR UPDATE",
    ) as [[bigint, bigint, bigint]];
    if (format !== FORMAT)
      throw new StorageError(
        "A newer version of Rewild has migrated the store. Upgrade this node.",
        "unavailable",
      );
    this.number = lastCommit + 1n;
    this.lastTs = Number(lastTs);
  }

  tell(transactions: readonly (readonly Touched[])[]): void {
    this.transactions = transactions;
  }

  record(): void {
    const { sql, number, transactions } = this;
    if (transactions?.length === 0) return;
    const lastTs = transactions?.flat().reduce((latest, { ts }) => Math.max(latest, ts), this.lastTs);
    const text = transactions && JSON.stringify(transactions);
    sql.run("UPDATE store SET last_commit = ?, last_ts = ?", number, lastTs ?? this.lastTs);
    sql.run(
      "INSERT INTO commits VALUES (?, ?)",
      number,
      text && text.length <= MAX_TOUCHED_LENGTH ? text : null,
    );
    sql.run("DELETE FROM commits WHERE number = ?", number - COMMITS_KEPT);
  }
}
