import type { GraphQLSchema } from "graphql";
import type { TypedPath, ValueType } from "../../values/typed";

/** What an imported SDL means: the schema that clients see, and where each field's value comes from. */
export interface SchemaModel {
  readonly served: GraphQLSchema;
  /** Entities and embedded types, by name. */
  readonly objects: ReadonlyMap<string, ObjectModel>;
  /** Every served field of `Query` and of `Mutation`, declared or generated. */
  readonly queries: ReadonlyMap<string, RootField>;
  readonly mutations: ReadonlyMap<string, RootField>;
  /** The entity that each field of `Subscription` watches. */
  readonly subscriptions: ReadonlyMap<string, EntityModel>;
}

export interface ObjectModel {
  readonly name: string;
  /** Null for an embedded type. */
  readonly collection: string | null;
  /** The declared fields, without `_id` and `_ts`. */
  readonly fields: ReadonlyMap<string, FieldModel>;
  /** The declared fields that a filter can test. */
  readonly filterable: ReadonlyMap<string, Filterable>;
  readonly isSearchable: boolean;
  /** What `@indexed` covers, by dotted path. */
  readonly indexed: ReadonlyMap<string, TypedPath>;
  /** Those that `@crud` leaves. */
  readonly operations: ReadonlySet<GeneratedOperation>;
  /** By relation field. */
  readonly onDelete: ReadonlyMap<string, DeleteAction>;
}

/** A field that holds one value of the type `target`, or a flat list of them. */
export type Filterable = { readonly target: string; readonly many: boolean } & (
  { readonly kind: "leaf"; readonly type: ValueType } | { readonly kind: "embedded" | "entity" }
);

export type DeleteAction = "CASCADE" | "RESTRICT" | "UNSET";

export interface EntityModel extends ObjectModel {
  readonly collection: string;
}

/** In each kind, `target` is the name of the entity at the far end. */
export type FieldModel =
  /** Scalars, enums and embedded types, or lists of them, stored as they are. */
  | { readonly kind: "value" }
  /** A ref stored in this entity and written through a relation input. */
  | { readonly kind: "ref"; readonly target: string }
  /** Refs written as plain IDs: an entity list without `@relation`, or an entity in an embedded type. */
  | { readonly kind: "ids"; readonly target: string }
  | BackRefField
  | LinkField
  | ComputedField;

export interface ComputedField {
  readonly kind: "computed";
  readonly function: string;
  /** In declared order. */
  readonly arguments: readonly string[];
}

/** The side of a 1:1 or 1:n relation that stores nothing. */
export interface BackRefField {
  readonly kind: "backRef";
  readonly target: string;
  readonly many: boolean;
  /** The target's field that holds the ref to this entity, and the index over it. */
  readonly refField: string;
  readonly index: string;
}

/** One side of an n:m relation. */
export interface LinkField {
  readonly kind: "link";
  readonly target: string;
  readonly linkCollection: string;
  /** The link document's fields that refer to this entity and to the target. */
  readonly ownField: string;
  readonly targetField: string;
  /** From `ownField` to `targetField`. */
  readonly index: string;
  /** The unique index over both; `ownFirst` tells the order of its terms. */
  readonly pairIndex: string;
  readonly ownFirst: boolean;
}

export type CrudOperation = "find" | "create" | "update" | "partialUpdate" | "delete";
export type GeneratedOperation = CrudOperation | "list";

/** `arguments` names the declared arguments in declared order, without `_size` and `_cursor`. */
export type RootField =
  | { readonly kind: CrudOperation; readonly entity: EntityModel }
  | {
      readonly kind: "index";
      readonly entity: EntityModel;
      readonly index: string;
      readonly arguments: readonly string[];
      readonly paginated: boolean;
    }
  | {
      readonly kind: "function";
      readonly function: string;
      readonly arguments: readonly string[];
      readonly paginated: boolean;
    };
