import {
  Bytes,
  CalendarDate,
  type Fields,
  isArray,
  isFields,
  Lambda,
  Ref,
  Time,
  Uuid,
  type Value,
} from "./value";

/**
 * The storage format of values: JSON that the native parser reads without loss.
 *
 * Null, booleans, strings and safe integers stand for themselves. Every other value is an array that starts
 * with a tag. A ref leaves out its database, which is that of the row it is stored in.
 */
const TAG = {
  array: 0,
  object: 1,
  long: 2,
  double: 3,
  ref: 4,
  time: 5,
  date: 6,
  bytes: 7,
  uuid: 8,
  lambda: 9,
};

type Json = null | boolean | number | string | Json[];

export function encodeValue(value: Value): string {
  return JSON.stringify(toJson(value));
}

export function decodeValue(text: string, database: number): Value {
  return fromJson(JSON.parse(text) as Json, database);
}

function toJson(value: Value): Json {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : [TAG.long, String(value)];
  }
  if (typeof value === "number") return [TAG.double, Object.is(value, -0) ? "-0" : String(value)];
  if (isFields(value)) {
    const json: Json[] = [TAG.object];
    for (const [key, member] of value) json.push(key, toJson(member));
    return json;
  }
  if (isArray(value)) return [TAG.array, ...value.map(toJson)];
  if (value instanceof Ref) return [TAG.ref, value.collection, String(value.id)];
  if (value instanceof Time) return [TAG.time, String(value.epochNanos)];
  if (value instanceof CalendarDate) return [TAG.date, value.epochDays];
  if (value instanceof Bytes) return [TAG.bytes, value.bytes.toString("base64")];
  if (value instanceof Uuid) return [TAG.uuid, value.text];
  if (value instanceof Lambda) return [TAG.lambda, value.apiVersion, toJson(value.source)];
  return toJson(value.toPlain());
}

function fromJson(json: Json, database: number): Value {
  if (typeof json === "number") return BigInt(json);
  if (typeof json !== "object" || json === null) return json;
  switch (json[0]) {
    case TAG.object: {
      const members = new Map<string, Value>();
      for (let i = 1; i < json.length; i += 2)
        members.set(json[i] as string, fromJson(json[i + 1] as Json, database));
      return members;
    }
    case TAG.ref:
      return new Ref(database, json[1] as number, BigInt(json[2] as string));
    case TAG.array:
      return json.slice(1).map((item) => fromJson(item, database));
    case TAG.long:
      return BigInt(json[1] as string);
    case TAG.double:
      return Number(json[1]);
    case TAG.time:
      return new Time(BigInt(json[1] as string));
    case TAG.date:
      return new CalendarDate(json[1] as number);
    case TAG.bytes:
      return new Bytes(Buffer.from(json[1] as string, "base64"));
    case TAG.uuid:
      return new Uuid(json[1] as string);
    case TAG.lambda:
      return new Lambda(json[1] as string, fromJson(json[2] as Json, database) as Fields);
    default:
      throw new Error(`A stored value has the unknown tag ${JSON.stringify(json[0])}.`);
  }
}
