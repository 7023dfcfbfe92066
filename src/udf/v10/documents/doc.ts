import type { Gate } from "../../../auth/gate";
import type { Document } from "../../../db/document";
import { isNamed } from "../../../db/native";
import { type Fields, isArray, isFields, Ref, type Value } from "../../../values/value";
import { type Context, READ, type ReadTime } from "../context";
import { permissionDenied } from "../errors";
import type { Failure } from "../failure";
import { Members } from "../members";
import { Id, mapFields, Module, Runtime } from "../values/runtime";
import type { CollectionModule } from "./collection-module";

/** Why a document is a null-document. */
export type Absence = "not found" | "deleted" | "permission denied" | "collection deleted";

export const DELETED_COLLECTION = new Module("Collection.Deleted", new Members(), () => false);

export interface DocOptions {
  /** Of a definition that was asked for by name, and may not exist. */
  readonly name?: string | undefined;
  /** What to show in place of the stored document, such as the version that a predicate is to judge. */
  readonly pinned?: Document | "deleted";
  /** The same for the present alone, such as what a check constraint is to judge. */
  readonly present?: Document;
}

/** A reference to a document. It is read when it is looked into, with the rights of whoever looks. */
export class Doc extends Runtime {
  readonly typeName = "Doc";
  readonly kind = "doc";
  private last:
    { gate: Gate; writes: number; time: ReadTime | undefined; state: Document | Absence } | undefined;

  /** @param time when to read it; undefined for the reader's own time */
  constructor(
    readonly ref: Ref,
    readonly time?: ReadTime,
    readonly options?: DocOptions,
  ) {
    super();
  }

  override parts(): Value[] {
    const { database, collection, id } = this.ref;
    return [database, collection, id, packTime(this.time), this.options?.name ?? null];
  }

  static revive([database, collection, id, time, name]: readonly Value[]): Doc {
    const ref = new Ref(database as number, collection as number, id as bigint);
    return new Doc(ref, unpackTime(time), typeof name === "string" ? { name } : undefined);
  }

  override toPlain(): Ref {
    return this.ref;
  }

  override describe(context: Context): string {
    const collection = this.collection(context)?.name ?? "<deleted collection>";
    return `[doc ${this.name(context) ?? this.ref.id} in ${collection}]`;
  }

  collection(context: Context): CollectionModule | undefined {
    return context.execution.library.collection(context, this.ref.collection);
  }

  /** Undefined unless it is of a kind that goes by name. */
  name({ gate }: Context): string | undefined {
    if (!isNamed(this.ref.collection)) return undefined;
    return gate.nameOf(this.ref) ?? this.options?.name ?? "<deleted>";
  }

  /** `id` or `name`, and `coll`: what a null-document has too. */
  address(context: Context): Map<string, Value> {
    const name = this.name(context);
    return new Map<string, Value>([
      name === undefined ? ["id", new Id(this.ref.id)] : ["name", name],
      ["coll", this.collection(context) ?? DELETED_COLLECTION],
    ]);
  }

  /** @param action for the error where reading is not allowed */
  load(context: Context, action: string): Document | Absence {
    const { gate, execution } = context;
    execution.hasRead = true;
    if (this.options?.pinned) return this.options.pinned;
    context.require(READ, action);
    const time = this.time ?? context.time;
    if (!time && this.options?.present) return this.options.present;
    const { writes } = gate.transaction.usage;
    const { last } = this;
    if (last?.gate === gate && last.writes === writes && last.time === time) return last.state;
    const state = this.collection(context)
      ? gate.lookUp(this.ref, time?.isChosen ? "history_read" : "read", time?.micros)
      : "collection deleted";
    this.last = { gate, writes, time, state };
    return state;
  }

  exists(context: Context, action: string): boolean {
    return typeof this.load(context, action) !== "string";
  }

  /** All that it shows, or why it is null. */
  fields(context: Context): Fields | Absence {
    const stored = this.load(context, "Reading a document");
    if (typeof stored === "string") return stored;
    return this.collection(context)?.model.fields(context, this, stored) ?? "collection deleted";
  }

  /** The error for using it where a document is needed. */
  failure(context: Context, absence: Absence): Failure {
    if (absence === "permission denied") return permissionDenied(context);
    const [collection, name] = [this.collection(context)?.name, this.name(context)];
    const { id } = this.ref;
    const message =
      collection === undefined
        ? `Document with id ${id} does not exist because the collection was deleted.`
        : name === undefined
          ? `Collection \`${collection}\` does not contain document with id ${id}.`
          : `${collection} \`${name}\` not found.`;
    return context.failure("document_not_found", message);
  }
}

export function packTime(time: ReadTime | undefined): Value {
  return time ? [time.micros, time.isChosen] : null;
}

export function unpackTime(packed: Value | undefined): ReadTime | undefined {
  return isArray(packed) ? { micros: packed[0] as number, isChosen: packed[1] === true } : undefined;
}

/** Spares a loop over a stored array from going through all of it at each step. */
const withoutRefs = new WeakSet<object>();
const WORTH_REMEMBERING = 32;

/** A stored value as FQL v10 sees it: its refs become documents, to be read at `time`. */
export function fromStored(context: Context, value: Value, time: ReadTime | undefined): Value {
  if (value instanceof Ref) return new Doc(value, time);
  if ((!isArray(value) && !isFields(value)) || withoutRefs.has(value)) return value;
  let changes = 0;
  const convert = (member: Value): Value => {
    const converted = fromStored(context, member, time);
    if (!Object.is(converted, member)) changes++;
    return converted;
  };
  const size = isArray(value) ? value.length : value.size;
  context.spend(1 + (size >> 4));
  const result = isArray(value) ? value.map(convert) : mapFields(value, convert);
  if (changes > 0) return result;
  if (size >= WORTH_REMEMBERING) withoutRefs.add(value);
  return value;
}
