import type { Fields, Ref, Value } from "../../values/value";
import type { Database } from "../database";
import type { Document } from "../document";
import type { Validation } from "./validation";

/** Whose rules a write follows. GraphQL follows those of FQL v4. */
export type Dialect = "v4" | "v10";

/** A write that is about to happen. */
export interface PendingWrite {
  readonly database: Database;
  readonly ref: Ref;
  readonly previous: Document | null;
  readonly validation: Validation;
  readonly dialect: Dialect;
  /** The fields that are to be stored. */
  readonly given: Fields;
}

/** Whether a value within the field `key` is a name or source of FQL v10. FQL v4 cannot write one, but may leave it. */
export function holdsV10(
  { dialect, given, previous }: PendingWrite,
  key: string,
  value: Value | undefined,
): boolean {
  return typeof value === "string" && (dialect === "v10" || given.get(key) === previous?.fields.get(key));
}

/** What sets the documents of one collection, or of all user collections, apart. */
export interface Kind {
  /** The top-level fields that are stored. Fauna dropped any others without a word. */
  readonly stored: readonly string[];
  /** Further stored fields, which only FQL v10 writes. A write in FQL v4 leaves them as they are. */
  readonly v10Only?: readonly string[];
  /** What a new document starts from. */
  readonly defaults?: Fields;
  /** What a replacement starts from. */
  readonly keptOnReplace?: readonly string[];
  /** Reports what is wrong to `write.validation`, and returns the fields with whatever the server fills in. */
  prepare(fields: Fields, write: PendingWrite): Fields;
  afterCreate?(database: Database, document: Document): void;
  /** After a create, an update or a replacement. */
  afterWrite?(database: Database, previous: Document | null, document: Document): void;
  afterDelete?(database: Database, document: Document): void;
}
