import type { DataPath, Violation } from "../../../db/errors";
import {
  Bytes,
  CalendarDate,
  type Fields,
  isArray,
  isFields,
  Ref,
  Time,
  type Value,
} from "../../../values/value";
import { providedType } from "../documents/writes";
import { isInt, isNumber } from "../values/runtime";
import { type FieldType, type ObjectType, printType, type Scalar } from "./field-types";

/** Whether stored values have the types that their fields were given, and if not, why. */

export const IS_SCALAR: Readonly<Record<Scalar, (value: Value) => boolean>> = {
  Any: () => true,
  Null: (value) => value === null,
  Boolean: (value) => typeof value === "boolean",
  Int: isInt,
  Long: (value) => typeof value === "bigint",
  Double: (value) => typeof value === "number",
  Number: isNumber,
  String: (value) => typeof value === "string",
  Bytes: (value) => value instanceof Bytes,
  Time: (value) => value instanceof Time,
  Date: (value) => value instanceof CalendarDate,
};

interface Fault {
  readonly kind: "type" | "missing" | "unexpected" | "other";
  readonly path: DataPath;
  /** Made only for those that are reported. */
  readonly message: () => string;
}

const MAX_FAULTS = 100;

function show(type: FieldType): string {
  return printType(type, (collection) => `${collection} | Null${collection}`);
}

export class Conformance {
  /**
   * @param collectionId of the collection with a name or an alias
   * @param spend counts the work
   */
  constructor(
    private readonly collectionId: (name: string) => number | undefined,
    private readonly spend: (units: number) => void,
  ) {}

  fits(type: FieldType, value: Value): boolean {
    switch (type.kind) {
      case "scalar":
        return IS_SCALAR[type.name](value);
      case "literal":
        return value === type.value;
      case "ref":
        return value instanceof Ref && value.collection === this.collectionId(type.collection);
      case "array":
        return isArray(value) && value.every((item) => this.fits(type.item, item));
      case "tuple":
        return (
          isArray(value) &&
          value.length === type.members.length &&
          type.members.every((member, at) => this.fits(member, value[at] ?? null))
        );
      case "union":
        this.spend(1 + (type.members.length >> 4));
        return type.members.some((member) => this.fits(member, value));
      case "object":
        return isFields(value) && this.fitsObject(type, value);
      case "other":
        return false;
    }
  }

  private fitsObject({ fields, wildcard }: ObjectType, object: Fields): boolean {
    this.spend(1 + (fields.size >> 4));
    for (const [key, member] of object) {
      const type = fields.get(key)?.type ?? wildcard;
      if (!type || !this.fits(type, member)) return false;
    }
    for (const [key, { type }] of fields) if (!object.has(key) && !this.fits(type, null)) return false;
    return true;
  }

  violations(type: FieldType, value: Value, path: DataPath = []): Violation[] {
    return this.faults(type, value, path).map((fault) => ({ paths: [fault.path], message: fault.message() }));
  }

  private faults(type: FieldType, value: Value, path: DataPath): Fault[] {
    if (this.fits(type, value)) return [];
    if (type.kind === "object" && isFields(value)) return this.objectFaults(type, value, path);
    if ((type.kind === "array" || type.kind === "tuple") && isArray(value)) {
      if (type.kind === "tuple" && value.length !== type.members.length)
        return [{ kind: "other", path, message: () => "Invalid tuple arity" }];
      const typeAt = (at: number): FieldType =>
        type.kind === "array" ? type.item : (type.members[at] as FieldType);
      return firstFaults(value.entries(), ([at, item]) => this.faults(typeAt(at), item, [...path, at]));
    }
    const inner = type.kind === "union" ? this.unionFaults(type.members, value, path) : [];
    if (inner.length > 0) return inner;
    const first = type.kind === "union" ? type.members[0] : type;
    const isNearMiss = first?.kind === "literal" && typeof first.value === typeof value && !isNumber(value);
    const provided = (): string =>
      isNearMiss ? show({ kind: "literal", value: value as string | boolean }) : providedType(value);
    return [{ kind: "type", path, message: () => `Expected ${show(type)}, provided ${provided()}` }];
  }

  private objectFaults({ fields, wildcard }: ObjectType, object: Fields, parent: DataPath): Fault[] {
    return firstFaults(new Set([...object.keys(), ...fields.keys()]), (key): Fault[] => {
      // The document has its own fields of these names.
      const path = parent.length === 0 && (key === "ts" || key === "ttl") ? ["data", key] : [...parent, key];
      const type = fields.get(key)?.type ?? wildcard;
      const value = object.get(key) ?? null;
      if (!type) return [{ kind: "unexpected", path, message: () => "Unexpected field provided" }];
      if (value !== null || this.fits(type, value)) return this.faults(type, value, path);
      return [{ kind: "missing", path, message: () => `Missing required field of type ${show(type)}` }];
    });
  }

  /** What is wrong within the value, where it is plain which member was meant. Otherwise nothing. */
  private unionFaults(members: readonly FieldType[], value: Value, path: DataPath): Fault[] {
    const candidates = members
      .map((member) => this.faults(member, value, path))
      .filter((faults) => faults.every((fault) => fault.path.length > path.length));
    const ofKind = (faults: Fault[], kind: Fault["kind"]): Fault[] =>
      faults.filter((each) => each.kind === kind);
    const [first = []] = candidates;
    const keyOf = (fault: Fault): string => JSON.stringify(fault.path);
    const unexpectedKeys = candidates.map((faults) => new Set(ofKind(faults, "unexpected").map(keyOf)));
    const found = ofKind(first, "unexpected").filter((fault) =>
      unexpectedKeys.every((keys) => keys.has(keyOf(fault))),
    );

    const missing = candidates.map((faults) => ofKind(faults, "missing"));
    if (missing.length > 0 && missing.every((faults) => faults.length > 0)) {
      const lists = [
        ...new Set(missing.map((faults) => `[${faults.map((each) => each.path.at(-1)).join(", ")}]`)),
      ];
      const choices =
        lists.length > 2 ? `${lists.slice(0, -1).join(", ")}, or ${lists.at(-1) ?? ""}` : lists.join(" or ");
      if (lists.length === 1 && missing[0]?.length === 1) found.push(...missing[0]);
      else found.push({ kind: "other", path, message: () => `Union requires fields ${choices}` });
    }
    if (found.length > 0) return found;
    const [only = [], ...others] =
      candidates.length === 1
        ? candidates
        : candidates.filter((faults) =>
            faults.every(({ kind }) => kind !== "missing" && kind !== "unexpected"),
          );
    return others.length === 0 ? only : [];
  }
}

function firstFaults<Item>(items: Iterable<Item>, faultsOf: (item: Item) => Fault[]): Fault[] {
  const faults: Fault[] = [];
  for (const item of items) if (faults.push(...faultsOf(item)) >= MAX_FAULTS) break;
  return faults.slice(0, MAX_FAULTS);
}
