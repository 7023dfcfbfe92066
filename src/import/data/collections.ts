import type { Gate } from "../../auth/gate";
import { NAME } from "../../db/kinds/validation";
import { isNamed, NATIVE } from "../../db/native";
import { BUILT_IN_RESOURCES } from "../../db/references";
import { fields, parseLong, Ref, type Value } from "../../values/value";
import { excerpt } from "../sdl/problems";
import { BadRecord } from "./faults";

/** Turns the names in records into refs. A ref holds its collection's id, so a missing collection is created. */
export class Collections {
  readonly created: string[] = [];

  constructor(private readonly gate: Gate) {}

  /** By a name of FQL v10. A user's collection comes before a built-in one of the same name, which v4 allows. */
  find(name: string): number | undefined {
    const builtIn = BUILT_IN_RESOURCES.get(name);
    const holdsIds = builtIn !== undefined && !isNamed(builtIn);
    return this.gate.loading.collectionNamed(name) ?? (holdsIds ? builtIn : undefined);
  }

  /** By a name of FQL v10. */
  provide(name: string): number {
    return this.find(name) ?? this.create(name);
  }

  /** By a name of FQL v4, which knows no alias and spells the built-in collections otherwise. */
  provideOwn(name: string): number {
    const ref = this.gate.refNamed(NATIVE.collections, name);
    return ref ? Number(ref.id) : this.create(name);
  }

  document(collection: number, id: bigint): Ref {
    return new Ref(this.gate.databaseId, collection, id);
  }

  /** Undefined unless `kind` is one whose documents go by name, such as `Function`. */
  definition(kind: string, name: string): Ref | undefined {
    const collection = BUILT_IN_RESOURCES.get(kind);
    if (collection === NATIVE.collections) return this.document(collection, BigInt(this.provideOwn(name)));
    return collection !== undefined && isNamed(collection)
      ? this.gate.requireNamed(collection, name)
      : undefined;
  }

  private create(name: string): number {
    if (!isCollectionName(name)) throw new BadRecord(`'${excerpt(name)}' cannot be a collection's name.`);
    const { ref } = this.gate.create(NATIVE.collections, fields({ name }));
    this.created.push(name);
    return Number(ref.id);
  }
}

function isCollectionName(name: string): boolean {
  return name !== "_" && NAME.test(name);
}

/** Undefined if it is no document's id. */
export function asId(json: Value | undefined): bigint | undefined {
  if (typeof json === "bigint") return json;
  return typeof json === "string" ? parseLong(json) : undefined;
}

export function requireId(json: Value | undefined): bigint {
  const id = asId(json);
  if (id !== undefined) return id;
  const given = typeof json === "string" ? `, not '${excerpt(json)}'` : "";
  throw new BadRecord(`An id must be a whole number of at most 64 bits${given}.`);
}
