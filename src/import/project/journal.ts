import type { Gate } from "../../auth/gate";
import type { Supervisor, WriteAction } from "../../auth/gate/supervisor";
import type { WriteAccess } from "../../auth/gate/write-access";
import type { Document } from "../../db/document";
import { QueryError } from "../../db/errors";
import { isNamed, isNative, NATIVE } from "../../db/native";
import { evaluateV4 } from "../../udf/v4/evaluate";
import { type Fields, fields, isFields, NO_FIELDS, type Ref } from "../../values/value";
import { NOUNS } from "./kinds";

/** A write to anything but a definition, or a database that stays. */
export interface DocumentWrite {
  readonly action: WriteAction;
  readonly ref: Ref;
  /** Whether it adds to a collection that had documents before the push, or changes one of those. */
  readonly meetsOldData: boolean;
}

const keyOf = ({ collection, id }: Ref): string => `${collection}/${id}`;

/** Follows a push's writes, and lets its scripts create what exists already. */
export class Journal implements Supervisor {
  readonly keys: Document[] = [];
  /** The child databases that were there before the push and that it updates, as they were. */
  readonly updatedDatabases = new Map<bigint, Document>();
  private writes: DocumentWrite[] = [];
  private readonly created = new Set<string>();
  private readonly writeCounts = new Map<string, number>();
  private readonly wasEmpty = new Map<number, boolean>();

  constructor(private readonly gate: Gate) {}

  redefinition(kind: number, params: Fields): { previous: Document; params: Fields } | undefined {
    const name = params.get("name");
    const ref = isNamed(kind) && typeof name === "string" && this.gate.refNamed(kind, name);
    if (!ref) return undefined;
    const previous = this.gate.get(ref);
    const [data, gql] = [params.get("data") ?? previous.fields.get("data"), previous.data.get("gql")];
    // By its `gql`, a definition is known to belong to the GraphQL schema.
    const marked = gql && isFields(data) && !data.has("gql") ? new Map(data).set("gql", gql) : data;
    // Only a script that says so takes the protection off a database.
    const kept = fields({ protected: previous.fields.get("protected") });
    return { previous, params: new Map([...kept, ...params, ...fields({ data: marked })]) };
  }

  redefine(writes: WriteAccess, kind: number, given: Fields): Document | undefined {
    const redefinition = this.redefinition(kind, given);
    if (!redefinition) return undefined;
    const { previous } = redefinition;
    const params = new Map([...unstated(previous), ...redefinition.params]);
    try {
      return writes.update(previous.ref, params, true);
    } catch (thrown) {
      if (!(thrown instanceof QueryError && thrown.failures.some(({ code }) => code === "invalid index")))
        throw thrown;
      writes.delete(previous.ref);
      return writes.create(kind, params);
    }
  }

  notice(action: WriteAction, ref: Ref): void {
    const key = keyOf(ref);
    if (action === "create") this.created.add(key);
    if (NOUNS.has(ref.collection)) {
      this.writeCounts.set(key, this.writeCount(ref) + 1);
      return;
    }
    // A database is known by its name, so creating it again is no seed and loses nothing.
    if (ref.collection === NATIVE.databases && action === "update") {
      const previous =
        this.created.has(key) || this.updatedDatabases.has(ref.id) ? null : this.gate.find(ref);
      if (previous) this.updatedDatabases.set(ref.id, previous);
      return;
    }
    const meetsOldData = action === "create" ? !this.startedEmpty(ref.collection) : !this.created.has(key);
    this.writes.push({ action, ref, meetsOldData });
  }

  issued(key: Document): void {
    this.keys.push(key);
  }

  /** How often a definition has been written. */
  writeCount(ref: Ref): number {
    return this.writeCounts.get(keyOf(ref)) ?? 0;
  }

  /** Those since the last call. */
  takeWrites(): DocumentWrite[] {
    const { writes } = this;
    this.writes = [];
    return writes;
  }

  private startedEmpty(collection: number): boolean {
    if (isNative(collection)) return true;
    let wasEmpty = this.wasEmpty.get(collection);
    if (wasEmpty === undefined) {
      const documents = fields({ collection: this.gate.collectionName(collection) });
      wasEmpty = evaluateV4(this.gate, fields({ is_empty: fields({ documents }) })) === true;
      this.wasEmpty.set(collection, wasEmpty);
    }
    return wasEmpty;
  }
}

/** What a creation means by leaving a field out, where a replacement would keep the old value. */
function unstated({ ref, data, fields: old }: Document): Fields {
  if (ref.collection === NATIVE.accessProviders) return fields({ roles: null });
  if (ref.collection !== NATIVE.indexes) return NO_FIELDS;
  // A `@unique` of the SDL holds until a script says otherwise.
  return fields({ serialized: true, unique: data.has("gql") ? old.get("unique") : null });
}
