import type { Touched } from "./feed/topics";

export type Parameter = number | bigint | string | Buffer | null;

/**
 * The seam between the store and a SQL engine. SQL text is always a constant of `tables/`, and whatever came
 * from a user is a parameter. A row is an array of its columns, with integers as `bigint`.
 */
export interface Connection {
  all<Row>(sql: string, ...parameters: Parameter[]): Row[];

  /** One query for each list of parameters, which an engine across a network sends together. */
  allEach<Row>(sql: string, parameters: readonly Parameter[][]): Row[][];

  /**
   * Runs `SELECT <text> FROM <table> WHERE <condition>` for each id, which is its last parameter. It must find at most
   * one row, and the text must be null if the columns are. It is quicker than `allEach`.
   */
  textOfEach(sql: string, parameters: readonly Parameter[], ids: readonly bigint[]): (string | null)[];

  /** Inside `write`. An engine across a network may hold it back, and report its failure at a later call. */
  run(sql: string, ...parameters: Parameter[]): void;

  /** Runs `work` on one snapshot. Inside another `read` it is that one's, which a `StorageError` leaves of no more use. */
  read<T>(work: () => T): T;

  /** Runs `work` as the only writer. Returns once its changes are durable; if it throws there are none. */
  write<T>(work: (peers: Peers) => T): T;

  /** Inside `write`: if `work` throws, undoes its changes alone. */
  savepoint<T>(work: () => T): T;

  /** Outside any transaction: gives some unused space back to the file system. Returns whether there is more. */
  releaseSpace(): boolean;

  close(): void;
}

/** The other nodes of the store, as a writer sees them. */
export interface Peers {
  /** The time of the latest write of any of them. */
  readonly lastTs: number;
  /** Says what each transaction of the commit touched. Without it, they take it that anything may have changed. */
  tell(transactions: readonly (readonly Touched[])[]): void;
}

/** The failures that are no fault of ours. After all but an unknown outcome, nothing was written. */
export type Trouble = "unavailable" | "unknown outcome" | "disk full";

/** The engine failed, not the request. Nothing that the transaction did can be relied on. */
export class StorageError extends Error {
  constructor(
    message: string,
    readonly trouble?: Trouble,
  ) {
    super(message);
  }
}
