/**
 * Fauna's values, shared by every query language and by storage.
 *
 * A `bigint` is a signed 64-bit integer and a `number` is a double, so `1n` and `1` stay apart.
 * Values are never changed once built.
 */
export type Value =
  | null
  | boolean
  | bigint
  | number
  | string
  | readonly Value[]
  | Fields
  | Bytes
  | Time
  | CalendarDate
  | Uuid
  | Ref
  | Lambda
  | Transient;

/** An object. A map keeps integer-like keys in order and treats `__proto__` as any other key. */
export type Fields = ReadonlyMap<string, Value>;

export const NO_FIELDS: Fields = new Map();

export const MIN_LONG = -(2n ** 63n);
export const MAX_LONG = 2n ** 63n - 1n;

export class Bytes {
  constructor(readonly bytes: Buffer) {}
}

export class Time {
  constructor(readonly epochNanos: bigint) {}

  static fromMicros(micros: number | bigint): Time {
    return new Time(BigInt(micros) * 1000n);
  }

  /** Rounded down, also before 1970. */
  get epochMicros(): bigint {
    return (this.epochNanos < 0n ? this.epochNanos - 999n : this.epochNanos) / 1000n;
  }
}

export class CalendarDate {
  constructor(readonly epochDays: number) {}
}

export class Uuid {
  /** @param text lower case, with hyphens */
  constructor(readonly text: string) {}

  static parse(text: string): Uuid | undefined {
    return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? new Uuid(text.toLowerCase()) : undefined;
  }
}

/** The address of a document. It holds ids and no names, so it survives a rename. */
export class Ref {
  constructor(
    readonly database: number,
    readonly collection: number,
    readonly id: bigint,
  ) {}

  equals(other: Value | undefined): boolean {
    return (
      other instanceof Ref &&
      this.id === other.id &&
      this.collection === other.collection &&
      this.database === other.database
    );
  }
}

/** An FQL v4 function as data: its `{lambda, expr}` wire form, and the API version it was written under. */
export class Lambda {
  constructor(
    readonly apiVersion: string,
    readonly source: Fields,
  ) {}
}

/** A value that exists only while a query runs, such as a page or a set. */
export abstract class Transient {
  /** What stands for it in storage and in comparisons. The result may hold further transients. */
  abstract toPlain(): Value;
}

export function isArray(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isFields(value: Value | undefined): value is Fields {
  return value instanceof Map;
}

export function isLong(value: bigint): boolean {
  return value >= MIN_LONG && value <= MAX_LONG;
}

/** The integer that `text` spells in decimal, if it is one and fits in 64 bits. */
export function parseLong(text: string): bigint | undefined {
  if (!/^[-+]?\d{1,64}$/.test(text)) return undefined;
  const value = BigInt(text);
  return isLong(value) ? value : undefined;
}

/** An object with keys that we wrote ourselves. Undefined members are left out. */
export function fields(members: Record<string, Value | undefined>): Fields {
  const result = new Map<string, Value>();
  for (const [key, value] of Object.entries(members)) if (value !== undefined) result.set(key, value);
  return result;
}

/** The member at a path of object keys, or undefined where the path leads nowhere. */
export function valueAt(value: Value | undefined, ...path: string[]): Value | undefined {
  for (const key of path) value = isFields(value) ? value.get(key) : undefined;
  return value;
}
