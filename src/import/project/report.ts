/** What a push did, or would do, in lines for people. */
export interface Report {
  readonly changes: readonly string[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** The data that it destroys. */
  readonly losses: readonly string[];
  /** The seeds that may repeat documents. */
  readonly duplicates: readonly string[];
  /** Of the keys that it made, which nobody could learn later. */
  readonly secrets: readonly string[];
}

/** What is gathered along the way. */
export interface Findings {
  readonly notes: string[];
  readonly losses: Set<string>;
  readonly duplicates: Set<string>;
}
