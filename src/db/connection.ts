export type Parameter = number | bigint | string | Buffer | null;

/**
 * The seam between the store and a SQL engine. SQL text is always a constant of `tables/`, and whatever came
 * from a user is a parameter. A row is an array of its columns, with integers as `bigint`.
 */
export interface Connection {
  all<Row>(sql: string, ...parameters: Parameter[]): Row[];

  /** One query for each list of parameters, which an engine across a network may send together. */
  allEach<Row>(sql: string, parameters: readonly Parameter[][]): Row[][];

  /** Returns the number of rows changed. */
  run(sql: string, ...parameters: Parameter[]): number;

  /** Runs `work` on one snapshot. */
  read<T>(work: () => T): T;

  /** Runs `work` as the only writer. Returns once its changes are durable; if it throws there are none. */
  write<T>(work: () => T): T;

  /** Inside `write`: if `work` throws, undoes its changes alone. */
  savepoint<T>(work: () => T): T;

  /** Outside any transaction: gives some unused space back to the file system. Returns whether there is more. */
  releaseSpace(): boolean;

  close(): void;
}

/** The engine failed, not the request. Nothing that the transaction did can be relied on. */
export class StorageError extends Error {}
