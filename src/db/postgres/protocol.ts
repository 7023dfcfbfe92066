import type { MessagePort } from "node:worker_threads";
import type { Trouble } from "../connection";
import type { PostgresAddress } from "./address";

/** What passes between a thread that blocks and the thread that runs `pg` for it. Values are in PostgreSQL's text. */

export type Cells = (string | null)[];

export interface Statement {
  readonly text: string;
  readonly values: Cells;
}

/** Statements that travel in one round trip. */
export interface Batch {
  readonly statements: readonly Statement[];
  /** How many, counted from the last, are answered with their rows. */
  readonly wanted: number;
  /** The first begins a transaction, so a new connection will do. */
  readonly begins: boolean;
  /** The last is the commit of a write. */
  readonly commits: boolean;
}

/** Those of one statement. */
export interface Rows {
  readonly types: readonly number[];
  readonly rows: readonly Cells[];
}

/** The transaction is over, and its connection is gone. */
export interface Failure {
  readonly message: string;
  readonly trouble: Trouble | undefined;
}

/** Only a batch is answered. */
export type Order = { readonly session: number } & (
  | { readonly kind: "open"; readonly address: PostgresAddress }
  | { readonly kind: "batch"; readonly batch: Batch }
  | { readonly kind: "roll back" }
  | { readonly kind: "close" }
);

export interface BridgeData {
  readonly port: MessagePort;
  readonly signals: Int32Array;
}

/** Places in `signals`: whether an answer waits, and a count that rises while the thread lives. */
export const ANSWERED = 0;
export const PULSE = 1;
export const PULSE_MS = 1000;
