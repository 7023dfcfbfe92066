import type { SearchLayout } from "../../db/indexes/search";
import type { Fields, Lambda } from "../../values/value";
import type { Position } from "./problems";

/** What a database must hold to serve a schema. Within each list the names are distinct. */
export interface ImportPlan {
  /** The whole schema after the import, to be stored and given to `buildModel`. */
  readonly sdl: string;
  readonly collections: readonly PlannedCollection[];
  readonly indexes: readonly PlannedIndex[];
  readonly functions: readonly PlannedFunction[];
  /** What `@indexed` asks for, by the name of a planned collection. */
  readonly searchIndexes: ReadonlyMap<string, readonly SearchLayout[]>;
}

export interface PlannedCollection {
  readonly name: string;
  /** The value of `data.gql`. */
  readonly gql: Fields;
}

export interface PlannedIndex {
  readonly name: string;
  /** The name of a planned collection. */
  readonly source: string;
  /** Names of fields under `data`. */
  readonly terms: readonly string[];
  readonly values: readonly string[];
  readonly unique: boolean;
  /** Named by `@index(name:)` or `@unique(index:)`, so an existing index is used as it stands. */
  readonly explicit: boolean;
  /** `Type.field`, if it serves a list by which a type is many to many with itself. */
  readonly selfList?: string | undefined;
  readonly gql: Fields;
  /** Where the upload asks for it. Absent when only the stored schema does. */
  readonly location?: Position;
}

export interface PlannedFunction {
  readonly name: string;
  /** For when the function does not exist yet. */
  readonly body: Lambda;
  readonly gql: Fields;
}
