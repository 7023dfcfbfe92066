import { NATIVE } from "../../../db/native";
import { isArray, isFields, Lambda, Transient, type Value } from "../../../values/value";
import type { Context } from "../context";
import { type Absence, Doc } from "../documents/doc";
import { EventSource } from "../events/event-source";
import { Budget } from "../limits";
import { SetCursor } from "../sets/pages";
import { FqlSet } from "../sets/set";
import { display, V4_FUNCTION } from "../values/display";
import { mapFields, Module, Runtime } from "../values/runtime";
import { printedLength } from "./printed-length";

/** A value that the tagged format wraps in `tag`, and that the other formats show as its content. */
export class Tagged extends Transient {
  constructor(
    readonly tag: "@mod" | "@doc" | "@ref" | "@set" | "@stream",
    readonly content: Value,
    /** What the decorated format shows instead. */
    readonly source?: string,
    readonly absence?: Absence,
  ) {
    super();
  }

  override toPlain(): Value {
    return this.content;
  }
}

const MAX_MEGABYTES = 128;
const MAX_SET_DEPTH = 10;

/**
 * Reads all that a result shows, so that it can be printed after its transaction has ended. Documents and the first
 * pages of sets are read, except inside a document, where they stay references and cursors.
 */
export function expand(context: Context, root: Value): Value {
  const budget = new Budget(context, MAX_MEGABYTES);

  /** @param sets how many sets deep it may still read; undefined inside a document */
  const visit = (value: Value, depth: number, sets: number | undefined): Value => {
    budget.count(depth, printedLength(value, depth));
    if (typeof value !== "object") return value;
    if (isArray(value)) return value.map((item) => visit(item, depth + 1, sets));
    if (isFields(value)) return mapFields(value, (member) => visit(member, depth + 1, sets));
    if (value instanceof Doc) return document(value, depth, sets !== undefined);
    if (value instanceof Module) return new Tagged("@mod", value.name, value.path);
    if (value instanceof FqlSet) {
      const cursor = SetCursor.before(context, value);
      return new Tagged(
        "@set",
        sets ? visit(cursor.page(context), depth, sets - 1) : visit(cursor, depth, sets),
      );
    }
    if (value instanceof EventSource) return new Tagged("@stream", visit(value.token(context), depth, sets));
    if (value instanceof Runtime) return visit(display(context, value), depth, sets);
    return value instanceof Lambda ? V4_FUNCTION : value;
  };

  const document = (doc: Doc, depth: number, isRead: boolean): Value => {
    if (doc.ref.collection === NATIVE.indexes) return `[legacy index ${doc.name(context) ?? ""}]`;
    const state = isRead ? doc.fields(context) : undefined;
    if (isFields(state)) return new Tagged("@doc", visit(state, depth, undefined));
    return new Tagged("@ref", visit(doc.address(context), depth, undefined), undefined, state);
  };

  return visit(root, 0, MAX_SET_DEPTH);
}
