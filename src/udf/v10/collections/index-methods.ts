import type { Document } from "../../../db/document";
import { type Fields, isArray, isFields, MAX_LONG, MIN_LONG, Time, type Value } from "../../../values/value";
import { type Context, READ } from "../context";
import type { CollectionModule } from "../documents/collection-module";
import { Doc } from "../documents/doc";
import { toStored } from "../documents/writes";
import { invalidArgument } from "../errors";
import { Failure } from "../failure";
import { Members } from "../members";
import { any, toId } from "../parameters";
import { IndexSet, readRange } from "../sets/index-set";
import { mapFields } from "../values/runtime";
import { membersOf } from "./definition";
import { columnsOf, pathOf } from "./indexes";

/** Each index is a method of its collection, which takes the terms and then perhaps a range. */
export function withIndexMethods(
  base: Members<CollectionModule>,
  definition: Document,
): Members<CollectionModule> {
  const indexes = membersOf(definition.fields, "indexes");
  const members = indexes.size === 0 ? base : new Members(base);
  for (const [name, index] of indexes) {
    const terms = columnsOf(index, "terms").map((_term, at) => any(`term${at + 1}`));
    const open = opener(name, index, terms.length);
    members.method(name, terms, open).method(name, [...terms, any("range")], open);
  }
  return members;
}

function opener(
  name: string,
  index: Fields,
  termCount: number,
): (context: Context, self: CollectionModule, ...args: Value[]) => IndexSet {
  const covered = columnsOf(index, "values").map((column) => pathOf(column).join("."));
  return (context, self, ...args) => {
    context.require(READ, `\`${name}\``);
    const { sets } = context.gate;
    const collection = self.id;
    if (!sets.mayOpen(collection))
      throw context.failure(
        "permission_denied",
        `Insufficient privileges to read from collection ${self.name}.`,
      );
    const backing = sets.declaredIndex(collection, name);
    if (!backing || index.get("queryable") === false)
      throw context.failure(
        "invalid_index_invocation",
        `The index \`${self.name}.${name}\` is not queryable.`,
      );
    const terms = args.slice(0, termCount).map((term, at) => storedTerm(context, term, at));
    const given = args[termCount];
    const range =
      given === undefined
        ? {}
        : readRange(context, asIndexed(context, self, covered, given), collection, covered.length);
    return new IndexSet(context, { collection, index: backing.id, terms, ...range });
  };
}

function storedTerm(context: Context, term: Value, at: number): Value {
  try {
    return toStored(context, term);
  } catch (thrown) {
    if (!(thrown instanceof Failure) || thrown.code !== "invalid_type") throw thrown;
    throw invalidArgument(context, `term${at + 1}`, "Argument cannot be used as lookup term");
  }
}

/** An entry holds `id` as a reference, and `ts` in microseconds. */
function asIndexed(
  context: Context,
  self: CollectionModule,
  covered: readonly string[],
  range: Value,
): Value {
  const convert = (value: Value, at: number): Value => {
    if (covered[at] === "ts" && value instanceof Time) return value.epochMicros;
    if (covered[at] !== "id" || value instanceof Doc) return value;
    return self.doc(context, value === null ? MIN_LONG : (toId(value) ?? MAX_LONG));
  };
  if (!isFields(range)) return range;
  return mapFields(range, (bound, end) => {
    if (!isArray(bound)) return convert(bound, 0);
    if (covered.length > 1) return bound.map(convert);
    // Null sorts last, so the range takes in the arrays that begin with this one.
    return end === "to" ? [...bound, null] : bound;
  });
}
