import type { FieldType } from "../../udf/v10/collections/field-types";
import { parseBase64 } from "../../udf/v10/values/parse";
import { parseDate, parseTime } from "../../values/time";
import {
  Bytes,
  type Fields,
  isArray,
  isFields,
  parseLong,
  type Ref,
  type Value,
  valueAt,
} from "../../values/value";
import { asId, type Collections } from "./collections";
import { NOT_YET } from "./faults";
import { allows, itemType, memberType, recoverNumber } from "./hints";

/** The formats without tags, whose types come from the schema. What does not fit its type stays as it is. */
abstract class PlainValues {
  constructor(protected readonly collections: Collections) {}

  /** The value that an object stands for, if it is more than an object. */
  protected abstract special(json: Fields, type: FieldType): Value | undefined;

  protected abstract text(json: string, type: FieldType): Value | undefined;

  decode(json: Value, type: FieldType): Value {
    if (typeof json === "string") return allows(type, "String") ? json : (this.text(json, type) ?? json);
    if (typeof json === "bigint") return recoverNumber(json, type);
    if (isArray(json)) return json.map((item, at) => this.decode(item, itemType(type, at)));
    if (!isFields(json)) return json;
    const special = this.special(json, type);
    if (special !== undefined) return special;
    const members = new Map<string, Value>();
    for (const [key, member] of json) members.set(key, this.decode(member, memberType(type, key)));
    return members;
  }
}

/** The simple format of FQL v10. */
export class SimpleValues extends PlainValues {
  /** @param awaitsCollections whether one that is unknown now may yet come */
  constructor(
    collections: Collections,
    private readonly awaitsCollections: boolean,
  ) {
    super(collections);
  }

  protected text(json: string, type: FieldType): Value | undefined {
    return (
      (allows(type, "Time") ? parseTime(json) : undefined) ??
      (allows(type, "Date") ? parseDate(json) : undefined) ??
      (allows(type, "Bytes") ? parseBase64(json) : undefined)
    );
  }

  protected special(json: Fields, type: FieldType): Ref | undefined {
    const name = json.get("coll");
    if (typeof name !== "string" || json.size !== 2) return undefined;
    const id = asId(json.get("id"));
    if (id === undefined) return undefined;
    const { collections } = this;
    if (allows(type, "ref")) return collections.document(collections.provide(name), id);
    if (allows(type, "object")) return undefined;
    const collection = collections.find(name);
    if (collection === undefined && this.awaitsCollections) throw NOT_YET;
    return collection === undefined ? undefined : collections.document(collection, id);
  }
}

/** The objects of the v10 driver for JavaScript, as `JSON.stringify` writes them. */
export class DriverValues extends PlainValues {
  /** `JSON.stringify` refuses a `BigInt`, so scripts write one as a string. */
  protected text(json: string, type: FieldType): Value | undefined {
    return allows(type, "Long") ? parseLong(json) : undefined;
  }

  protected special(json: Fields, type: FieldType): Value | undefined {
    if (allows(type, "Bytes")) return bytesOf(json);
    if (allows(type, "object") && !allows(type, "ref")) return undefined;
    if (json.size === 2) {
      const missing = json.has("cause") ? json.get("ref") : undefined;
      return this.reference(isFields(missing) ? missing : json);
    }
    if (json.size !== 1) return undefined;
    const [time, date] = [json.get("isoString"), json.get("dateString")];
    if (typeof time === "string") return parseTime(time);
    return typeof date === "string" ? parseDate(date) : undefined;
  }

  private reference(json: Fields): Ref | undefined {
    const { collections } = this;
    const [collection, name, id] = [valueAt(json, "coll", "name"), json.get("name"), asId(json.get("id"))];
    if (typeof collection !== "string" || (json.get("coll") as Fields).size !== 1) return undefined;
    if (typeof name === "string") return collections.definition(collection, name);
    return id === undefined ? undefined : collections.document(collections.provide(collection), id);
  }
}

/** A `Uint8Array` is written as an object with a member for each byte. */
function bytesOf(json: Fields): Bytes | undefined {
  const isBytes = [...json].every(
    ([key, byte], at) => key === String(at) && typeof byte === "bigint" && byte >= 0n && byte < 256n,
  );
  return isBytes ? new Bytes(Buffer.from(Array.from(json.values(), Number))) : undefined;
}
