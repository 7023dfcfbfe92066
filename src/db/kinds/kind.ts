import type { Fields, Ref } from "../../values/value";
import type { Database } from "../database";
import type { Document } from "../document";
import type { Validation } from "./validation";

/** A write that is about to happen. */
export interface PendingWrite {
  readonly database: Database;
  readonly ref: Ref;
  readonly previous: Document | null;
  readonly validation: Validation;
}

/** What sets the documents of one collection, or of all user collections, apart. */
export interface Kind {
  /** The top-level fields that are stored. Fauna dropped any others without a word. */
  readonly stored: readonly string[];
  /** What a new document starts from. */
  readonly defaults?: Fields;
  /** What a replacement starts from. */
  readonly keptOnReplace?: readonly string[];
  /** Reports what is wrong to `write.validation`, and returns the fields with whatever the server fills in. */
  prepare(fields: Fields, write: PendingWrite): Fields;
  afterCreate?(database: Database, document: Document): void;
  afterDelete?(database: Database, document: Document): void;
}
