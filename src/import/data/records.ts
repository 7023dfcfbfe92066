import type { Gate } from "../../auth/gate";
import { isNative, NATIVE } from "../../db/native";
import { membersOf } from "../../udf/v10/collections/definition";
import { ANY, type FieldType } from "../../udf/v10/collections/field-types";
import { withoutNullMembers } from "../../values/patch";
import { type Fields, fields, isFields, NO_FIELDS, Ref, type Value, valueAt } from "../../values/value";
import { excerpt } from "../sdl/problems";
import { type Collections, requireId } from "./collections";
import { BadRecord } from "./faults";
import { dataTypeOf, memberType } from "./hints";
import { DriverValues, SimpleValues } from "./plain-values";
import { TaggedValues } from "./tagged-values";
import { V4Values } from "./v4-values";

/** A document as it is to be stored. */
export interface LoadedDocument {
  readonly ref: Ref;
  readonly fields: Fields;
}

interface Values {
  decode(json: Value, type: FieldType): Value;
}

/** What the schema says of a collection's documents. */
interface Layout {
  readonly type: FieldType;
  readonly computed: ReadonlyMap<string, unknown>;
}

const TIME: FieldType = { kind: "scalar", name: "Time" };
const UNKNOWN_LAYOUT: Layout = { type: ANY, computed: NO_FIELDS };

const V10_METADATA = ["id", "coll", "ts", "ttl"];
/** Old versions of the API added the collection, and rights of a kind that roles have replaced. */
const V4_METADATA = ["ref", "ts", "class", "collection", "permissions", "delegates"];
const V4_FIELDS = ["data", "ttl"];
const CREDENTIAL_FIELDS = ["instance", "hashed_password", ...V4_FIELDS];

/** Reads a record in any of the forms, each of which it knows by how the record names its collection. */
export class RecordReader {
  private readonly v4: V4Values;
  private readonly tagged: TaggedValues;
  private readonly simple: SimpleValues;
  private readonly driver: DriverValues;
  private readonly layouts = new Map<number, Layout>();

  constructor(
    private readonly gate: Gate,
    private readonly collections: Collections,
    awaitsCollections: boolean,
  ) {
    this.v4 = new V4Values(gate, collections);
    this.tagged = new TaggedValues(collections, this.v4);
    this.simple = new SimpleValues(collections, awaitsCollections);
    this.driver = new DriverValues(collections);
  }

  read(json: Value): LoadedDocument {
    const record = untagged(untagged(json, "@doc"), "@object");
    if (!isFields(record)) throw new BadRecord("Not a document: a JSON object is expected.");
    const coll = record.get("coll");
    if (typeof coll === "string") return this.readV10(record, coll, this.simple);
    const [module, name] = [valueAt(coll, "@mod"), valueAt(coll, "name")];
    if (typeof module === "string") return this.readV10(record, module, this.tagged);
    if (typeof name === "string") return this.readV10(record, name, this.driver);
    if (valueAt(record, "ref", "@ref") !== undefined) return this.readV4(record);
    throw new BadRecord("Not a Fauna document: it has neither `id` and `coll` nor a `ref`.");
  }

  private readV4(record: Fields): LoadedDocument {
    const ref = this.v4.decode(record.get("ref") ?? null, ANY);
    if (!(ref instanceof Ref) || ref.database !== this.gate.databaseId)
      throw new BadRecord("Its `ref` leads to no collection of this database.");
    const known = ref.collection === NATIVE.credentials ? CREDENTIAL_FIELDS : V4_FIELDS;
    const { type } = this.layoutOf(ref.collection);
    const members = new Map<string, Value>();
    for (const [key, member] of record) {
      if (known.includes(key)) members.set(key, this.v4.decode(member, key === "data" ? type : ANY));
      else if (!V4_METADATA.includes(key))
        throw new BadRecord(`The field '${excerpt(key)}' lies outside \`data\`, where it would be lost.`);
    }
    return stored(ref, members);
  }

  private readV10(record: Fields, name: string, values: Values): LoadedDocument {
    const id = requireId(record.get("id"));
    // What is left of a damaged document may begin with one of its refs.
    if (record.size === 2)
      throw new BadRecord("Not a document but a ref to one: it has only `id` and `coll`.");
    const isCredential = name === "Credential" && record.has("document") && record.has("hashed_password");
    const ref = this.collections.document(
      isCredential ? NATIVE.credentials : this.collections.provide(name),
      id,
    );
    const ttl = values.decode(record.get("ttl") ?? null, TIME);
    if (ref.collection !== NATIVE.credentials)
      return stored(ref, fields({ data: this.dataOf(record, ref.collection, values), ttl }));
    const member = (key: string): Value => values.decode(record.get(key) ?? null, ANY);
    const instance = member("document");
    return stored(
      ref,
      fields({ instance, data: member("data"), ttl, hashed_password: member("hashed_password") }),
    );
  }

  /** The user's fields lie at the top, except those whose names are taken, which lie under `data`. */
  private dataOf(record: Fields, collection: number, values: Values): Fields | undefined {
    const { type, computed } = this.layoutOf(collection);
    const isTagged = values === this.tagged;
    const data = new Map<string, Value>();
    const add = (member: Value, key: string): void => {
      if (data.has(key))
        throw new BadRecord(`The field '${excerpt(key)}' is both at the top and in \`data\`.`);
      data.set(key, values.decode(member, memberType(type, key)));
    };
    for (const [key, member] of record) {
      if (key === "data" && isFields(member))
        (isTagged ? (untagged(member, "@object") as Fields) : member).forEach(add);
      // A query shows computed fields beside the stored ones.
      else if (!V10_METADATA.includes(key) && (isTagged || !computed.has(key))) add(member, key);
    }
    return data.size > 0 || record.has("data") ? data : undefined;
  }

  private layoutOf(collection: number): Layout {
    if (collection === NATIVE.credentials) return UNKNOWN_LAYOUT;
    let layout = this.layouts.get(collection);
    if (!layout) {
      const definition = isNative(collection) ? undefined : this.gate.collectionDefinition(collection);
      if (!definition)
        throw new BadRecord("Keys, tokens and definitions are not loaded, only documents and credentials.");
      const computed = membersOf(definition.fields, "computed_fields");
      this.layouts.set(collection, (layout = { type: dataTypeOf(this.gate, definition), computed }));
    }
    return layout;
  }
}

/** The object inside a tag, or else the value as it is. */
function untagged(json: Value, tag: string): Value {
  const content = isFields(json) && json.size === 1 ? json.get(tag) : undefined;
  return isFields(content) ? content : json;
}

function stored(ref: Ref, members: Fields): LoadedDocument {
  return { ref, fields: withoutNullMembers(members) as Fields };
}
