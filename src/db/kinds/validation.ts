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
} from "../../values/value";
import { type Failure, validationFailed } from "../errors";

export type Path = readonly string[];

/** A stored value's type, as Fauna named it in validation failures. */
export function storedTypeOf(value: Value): string {
  if (value === null) return "Null";
  if (typeof value === "string") return "String";
  if (typeof value === "boolean") return "Boolean";
  if (typeof value === "bigint") return "Long";
  if (typeof value === "number") return "Double";
  if (isArray(value)) return "Array";
  if (value instanceof Ref) return "Ref";
  if (value instanceof Time) return "Time";
  if (value instanceof CalendarDate) return "Date";
  if (value instanceof Bytes) return "Bytes";
  if (value instanceof Uuid) return "UUID";
  return value instanceof Lambda ? "Query" : "Map";
}

export const NAME = /^[;@+$\-.!~%\p{Alphabetic}\p{M}\p{Nd}\p{Pc}]+$/u;

const MAX_FAILURES = 100;

/** Gathers all that is wrong with a document, so that it can be reported at once. */
export class Validation {
  private readonly failures: Failure[] = [];

  fail(field: Path, code: string, description: string): void {
    if (this.failures.length < MAX_FAILURES) this.failures.push({ field: [...field], code, description });
  }

  wrongType(value: Value, field: Path, expected: string): void {
    this.fail(field, "invalid type", `Invalid type ${storedTypeOf(value)}, expected type ${expected}.`);
  }

  present(value: Value | undefined, field: Path): value is Value {
    if (value === undefined) this.fail(field, "value required", "Required value not found.");
    return value !== undefined;
  }

  /** Checks the types of the members that are present. */
  types(object: Fields, types: Readonly<Record<string, string>>, parent: Path = []): void {
    for (const key in types) {
      const value = object.get(key);
      const type = types[key] as string;
      if (value !== undefined && storedTypeOf(value) !== type) this.wrongType(value, [...parent, key], type);
    }
  }

  object(value: Value, field: Path, expected: string): value is Fields {
    if (!isFields(value)) this.wrongType(value, field, expected);
    return isFields(value);
  }

  name(object: Fields): void {
    const name = object.get("name");
    if (!this.present(name, ["name"])) return;
    if (typeof name !== "string") {
      this.wrongType(name, ["name"], "Name");
    } else if (name === "_") {
      this.fail(["name"], "reserved name", "Invalid name _. Reserved names: _.");
    } else if (!NAME.test(name)) {
      const description = `The name ${name} uses invalid characters. Valid characters must match: [;@+$\\-_.!~%\\w]+`;
      this.fail(["name"], "invalid characters", description);
    }
  }

  /** It once weighed tenants against each other. Now it is only kept. */
  priority(object: Fields): void {
    const priority = object.get("priority");
    if (priority !== undefined && (typeof priority !== "bigint" || priority < 1n || priority > 500n)) {
      this.wrongType(priority, ["priority"], "Priority");
    }
  }

  throwIfFailed(): void {
    if (this.failures.length > 0) throw validationFailed(this.failures);
  }
}

/** Replaces each item of a field that holds a list, or one item alone, by what `tidy` makes of it. */
export function tidyEach(
  object: Map<string, Value>,
  key: string,
  tidy: (item: Value, path: Path) => Value,
): void {
  const value = object.get(key);
  if (value === undefined) return;
  object.set(
    key,
    isArray(value) ? value.map((item, at) => tidy(item, [key, String(at)])) : tidy(value, [key]),
  );
}
