import type { Transaction } from "../../db/transaction";
import type { Value } from "../../values/value";
import type { Condition } from "./conditions";
import { EVERYTHING, intersect, keyOf, onward, point, type Range, startingWith, unite } from "./ranges";

export interface Limits {
  readonly ranges: readonly Range[];
  /** The path passes through a list, so a document has several keys, and only one of them need lie within. */
  readonly many: boolean;
}

/** By dotted path, where the key of every matching document lies. The filter itself still has to be applied. */
export type Narrowing = ReadonlyMap<string, Limits>;

export const NO_NARROWING: Narrowing = new Map();

/** An index tells nothing about a list as a whole, and only the id of a related document. */
type Subject = "own" | "list" | "related";

const NULL_KEY = keyOf(null);
const NOT_NULL: Range = { ...EVERYTHING, to: NULL_KEY };

/** @param keysOf how the index of a path spells a value; undefined if it has none */
export function narrow(
  transaction: Transaction,
  root: Condition,
  keysOf: (path: string) => ((value: Value) => Buffer) | undefined,
): Narrowing {
  /** @param path leads to the subject */
  function visit(condition: Condition, path: string, subject: Subject): Narrowing {
    switch (condition.kind) {
      case "and":
        return allOf(
          transaction,
          condition.parts.map((part) => visit(part, path, subject)),
        );
      case "or":
        return anyOf(condition.parts.map((part) => visit(part, path, subject)));
      case "some": {
        const inner = visit(condition.inner, path, subject === "related" ? subject : "own");
        return new Map(Array.from(inner, ([each, { ranges }]) => [each, { ranges, many: true }]));
      }
      case "field": {
        const { name, field, inner } = condition;
        if (subject === "related") return name === "_id" ? visit(inner, path, "own") : NO_NARROWING;
        const held = field.kind === "entity" ? "related" : field.many ? "list" : "own";
        return visit(inner, path === "" ? name : `${path}.${name}`, held);
      }
      default: {
        const key = subject === "own" ? keysOf(path) : undefined;
        if (key) transaction.spend(condition.kind === "in" ? condition.operands.length : 1);
        const ranges = key && rangesOf(condition, key);
        return ranges ? new Map([[path, { ranges, many: false }]]) : NO_NARROWING;
      }
    }
  }

  return visit(root, "", "own");
}

function rangesOf(condition: Condition, key: (value: Value) => Buffer): readonly Range[] | undefined {
  switch (condition.kind) {
    case "in":
      return unite(condition.operands.map((operand) => point(key(operand))));
    case "lt":
    case "lte":
    case "gt":
    case "gte": {
      const { kind, operand } = condition;
      return intersect([onward(key(operand), kind.startsWith("l"), kind.endsWith("e"))], [NOT_NULL]);
    }
    case "startsWith":
      return [startingWith(condition.text)];
    case "isNull":
      return [point(NULL_KEY)];
    case "not":
      return condition.inner.kind === "isNull" ? [NOT_NULL] : undefined;
    default:
      return undefined;
  }
}

function allOf(transaction: Transaction, parts: readonly Narrowing[]): Narrowing {
  const result = new Map<string, Limits>();
  for (const [path, limits] of parts.flatMap((part) => [...part])) {
    const known = result.get(path);
    transaction.spend(known?.ranges.length ?? 1);
    // Two conditions on a list may be met by different items.
    if (!known) result.set(path, limits);
    else if (!known.many) result.set(path, { ranges: intersect(known.ranges, limits.ranges), many: false });
  }
  return result;
}

function anyOf(parts: readonly Narrowing[]): Narrowing {
  const result = new Map<string, Limits>();
  for (const [path, { many }] of parts[0] ?? []) {
    if (parts.every((part) => part.has(path)))
      result.set(path, { ranges: unite(parts.flatMap((part) => part.get(path)?.ranges ?? [])), many });
  }
  return result;
}
