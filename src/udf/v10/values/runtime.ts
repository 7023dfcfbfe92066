import {
  Bytes,
  CalendarDate,
  isArray,
  isFields,
  Lambda,
  Time,
  Transient,
  Uuid,
  type Value,
} from "../../../values/value";
import type { Context } from "../context";
import type { MemberTable } from "../members";

/**
 * A value that only FQL v10 has. All others are the shared ones: a bigint is an Int or a Long by its size, a
 * number is a Double, and a map is an object. A stored `Ref` is always turned into a `Doc`.
 */
export abstract class Runtime extends Transient {
  abstract readonly typeName: string;
  /** With `parts`, what it is compared by, and what `Library.revive` makes it from after a trip in a cursor. */
  abstract readonly kind: string;
  /** Whether its parts may hold something that was read from the database. */
  readonly followsRead: boolean = false;

  abstract parts(): readonly Value[];

  /** As `dbg` shows it. */
  abstract describe(context: Context): string;

  override toPlain(): Value {
    return [this.kind, ...this.parts()];
  }
}

export class Id extends Runtime {
  readonly typeName = "ID";
  readonly kind = "id";

  constructor(readonly value: bigint) {
    super();
  }

  override parts(): Value[] {
    return [this.value];
  }

  override describe(): string {
    return `ID("${this.value}")`;
  }
}

/** Such as `Math`, `String` or a collection. */
export class Module extends Runtime {
  readonly kind: string = "module";
  readonly name: string;

  /**
   * @param path how a query writes it, such as `FQL.Schema`
   * @param members its method `()` runs when the module itself is called
   * @param contains what `isa` answers
   */
  constructor(
    readonly path: string,
    readonly members: MemberTable,
    readonly contains: (value: Value, context: Context) => boolean = (value) => value === this,
  ) {
    super();
    this.name = path.replace(/^(FQL|Collection)\./, "");
  }

  get typeName(): string {
    return this.name;
  }

  override parts(): Value[] {
    return [this.path];
  }

  override describe(): string {
    return this.path;
  }
}

const MAX_INT = 2n ** 31n - 1n;
const MIN_INT = -(2n ** 31n);

export function isInt(value: Value): value is bigint {
  return typeof value === "bigint" && value >= MIN_INT && value <= MAX_INT;
}

export function isNumber(value: Value): value is bigint | number {
  return typeof value === "bigint" || typeof value === "number";
}

export function typeName(value: Value): string {
  if (value === null) return "Null";
  if (typeof value === "string") return "String";
  if (typeof value === "boolean") return "Boolean";
  if (typeof value === "number") return "Double";
  if (typeof value === "bigint") return isInt(value) ? "Int" : "Long";
  if (value instanceof Runtime) return value.typeName;
  if (isArray(value)) return "Array<Any>";
  if (isFields(value)) return "{ *: Any }";
  if (value instanceof Time) return "Time";
  if (value instanceof CalendarDate) return "Date";
  if (value instanceof Bytes) return "Bytes";
  if (value instanceof Uuid) return "UUID";
  return value instanceof Lambda ? "Query" : "Any";
}

/** About how many characters a value takes to write, apart from its members. */
export function ownLength(value: Value): number {
  if (typeof value === "string") return value.length;
  if (value instanceof Bytes) return value.bytes.length;
  let length = 0;
  if (isFields(value)) for (const key of value.keys()) length += key.length;
  return length;
}

export function mapFields(
  fields: ReadonlyMap<string, Value>,
  map: (value: Value, key: string) => Value,
): Map<string, Value> {
  const result = new Map<string, Value>();
  for (const [key, value] of fields) result.set(key, map(value, key));
  return result;
}
