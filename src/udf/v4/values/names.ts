import type { QueryError } from "../../../db/errors";
import { isBuiltInCollection, isNamed, NATIVE, undefinedName } from "../../../db/native";
import { Ref, Transient } from "../../../values/value";
import { isAtLeast } from "../api-version";
import type { Context } from "../context";

/** The built-in collections by their names in FQL. */
export const BUILT_IN_NAMES: ReadonlyMap<string, number> = new Map([
  ["databases", NATIVE.databases],
  ["collections", NATIVE.collections],
  ["classes", NATIVE.collections],
  ["indexes", NATIVE.indexes],
  ["functions", NATIVE.functions],
  ["roles", NATIVE.roles],
  ["access_providers", NATIVE.accessProviders],
  ["keys", NATIVE.keys],
  ["tokens", NATIVE.tokens],
  ["credentials", NATIVE.credentials],
]);

/** A name that leads nowhere, such as `Collection("x")` before it is created. It can be shown but not used. */
export class UnresolvedRef extends Transient {
  constructor(
    readonly kind: number,
    /** Undefined for the built-in collection `kind` itself, in an unknown database. */
    readonly name: string | undefined,
    /** The database that it was looked up in, or that database's own unknown name. */
    readonly scope: number | UnresolvedRef,
    /** For a document of the unknown collection. */
    readonly id?: bigint,
  ) {
    super();
  }

  get error(): QueryError {
    return this.scope instanceof UnresolvedRef ? this.scope.error : undefinedName(this.kind, this.name ?? "");
  }

  override toPlain(): never {
    throw this.error;
  }
}

export function lookUp(
  { gate }: Context,
  kind: number,
  name: string,
  scope: number | UnresolvedRef = gate.databaseId,
): Ref | UnresolvedRef {
  const ref = typeof scope === "number" ? gate.refNamed(kind, name, scope) : undefined;
  return ref ?? new UnresolvedRef(kind, name, scope);
}

/** A document of a collection, which may be unknown. */
export function documentRef(collection: Ref | UnresolvedRef, id: bigint): Ref | UnresolvedRef {
  return collection instanceof Ref
    ? new Ref(collection.database, Number(collection.id), id)
    : new UnresolvedRef(collection.kind, collection.name, collection.scope, id);
}

export function builtInName({ version }: Context, collection: number): string | undefined {
  if (collection === NATIVE.collections) return isAtLeast(version, "2.7") ? "collections" : "classes";
  return [...BUILT_IN_NAMES].find(([, id]) => id === collection)?.[0];
}

/** What FQL calls a ref's id: the name of a definition, and otherwise its number. Undefined once it is forgotten. */
export function idOf(context: Context, ref: Ref): string | undefined {
  if (isBuiltInCollection(ref)) return builtInName(context, Number(ref.id));
  return isNamed(ref.collection) ? context.gate.nameOf(ref) : String(ref.id);
}
