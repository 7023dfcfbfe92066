import { invalidArgument } from "../../../db/errors";
import { NATIVE } from "../../../db/native";
import { isArray, Ref, type Value } from "../../../values/value";
import * as cast from "../casts";
import { type Context, type Effect, PURE } from "../context";
import { at, mapAll, within } from "../failure";
import { type Closure, type Form, lambdaOr, optional, pure, unary } from "../form";
import { DifferenceSet, IntersectionSet, UnionSet } from "../sets/algebra";
import { JoinSet } from "../sets/join";
import { CollectionSet, DocumentSet, MatchSet, SingletonSet } from "../sets/leaves";
import { rowCursor } from "../sets/reading";
import { FqlSet, noHistory } from "../sets/set";
import { DistinctSet, EventsSet, RangeSet, ReverseSet, type SetFunction } from "../sets/views";
import { identityOf } from "../values/equality";
import { UnresolvedRef } from "../values/names";
import { Page } from "../values/page";
import { wrongType } from "../values/types";

/** A lambda for a set to apply whenever it is read. */
export function setFunction<T>(
  context: Context,
  closure: Closure,
  most: Effect,
  result: cast.Cast<T>,
): SetFunction<T> {
  if (closure.effect > most) {
    const banned = most === PURE ? "read, write, or call a user function" : "write or call a user function";
    throw invalidArgument(`Invalid lambda. Lambda in this context may not ${banned}.`);
  }
  const detached = closure.detach();
  return {
    source: () => detached.toLambda(context),
    // Passed to a function with a role, or to a predicate, the lambda must not get their rights or their rows.
    contextFor: (reader) => (reader.gate.isBorrowed ? { ...reader, gate: context.gate } : reader),
    apply: (reader, element) => detached.applyAs(result, reader, element),
  };
}

const terms = cast.zeroOrMore((term) => {
  if (term instanceof UnresolvedRef) throw wrongType(term, "Any");
  return term;
});

function match(context: Context, index: string | Ref, given: readonly Value[] = []): FqlSet {
  return within("index", () => {
    const ref = typeof index === "string" ? context.gate.requireNamed(NATIVE.indexes, index) : index;
    return new MatchSet(context, ref, given);
  });
}

export function historyOf(source: Ref | FqlSet): FqlSet {
  if (source instanceof FqlSet && source.isHistory) throw noHistory();
  return new EventsSet(source instanceof Ref ? new DocumentSet(source) : source);
}

/** Each distinct element of an array, in the order in which they first occur, with all its occurrences. */
function occurrences(context: Context, items: readonly Value[]): Map<string, Value[]> {
  context.gate.transaction.spend(items.length);
  const groups = new Map<string, Value[]>();
  for (const item of items) {
    const identity = identityOf(item);
    const group = groups.get(identity);
    if (group) group.push(item);
    else groups.set(identity, [item]);
  }
  return groups;
}

type ArrayOperator = (context: Context, left: readonly Value[], right: readonly Value[]) => readonly Value[];

const unionOfArrays: ArrayOperator = (context, left, right) => {
  const groups = occurrences(context, left);
  for (const [identity, group] of occurrences(context, right)) {
    if (group.length > (groups.get(identity)?.length ?? 0)) groups.set(identity, group);
  }
  return [...groups.values()].flat();
};

/** Pairs each element of `left` with an equal one of `right`, and keeps those that found one, or those that did not. */
function pairing(keepsPaired: boolean): ArrayOperator {
  return (context, left, right) => {
    const unpaired = occurrences(context, right);
    context.gate.transaction.spend(left.length);
    return left.filter((item) => (unpaired.get(identityOf(item))?.pop() !== undefined) === keepsPaired);
  };
}

/** It takes sets, or arrays as multisets, but never both. */
function operator(
  name: string,
  OfSets: new (sets: [FqlSet, ...FqlSet[]]) => FqlSet,
  ofArrays: ArrayOperator,
): Form {
  return unary(name, cast.oneOrMore(cast.setOrArray), (operands, context) => {
    const arrays = operands.filter((operand) => isArray(operand));
    if (arrays.length === operands.length)
      return arrays.reduce((left, right) => ofArrays(context, left, right));
    if (arrays.length > 0)
      throw at(invalidArgument("Arguments cannot be of different types, expected Set or Array."), name);
    return within(name, () => new OfSets(operands as [FqlSet]));
  });
}

/** A function that takes a set, an array or a page, and gives the same. */
function rearrangement(
  name: string,
  OfSet: new (set: FqlSet) => FqlSet,
  ofArray: (context: Context, items: readonly Value[]) => Value[],
): Form {
  return unary(name, cast.iterable, (collection, context) => {
    if (collection instanceof FqlSet) return new OfSet(collection);
    return collection instanceof Page
      ? collection.withData(ofArray(context, collection.data))
      : ofArray(context, collection);
  });
}

const joinTarget: cast.Cast<Ref> = (value) => {
  if (value instanceof Ref && value.collection === NATIVE.indexes) return value;
  throw value instanceof UnresolvedRef ? value.error : wrongType(value, "Lambda", "Index Ref");
};

export const SETS: readonly Form[] = [
  pure({ match: cast.nameOrRef(NATIVE.indexes), terms: optional(terms) }, (args, context) =>
    match(context, args.match, args.terms),
  ),
  pure({ match: terms, index: cast.nameOrRef(NATIVE.indexes) }, (args, context) =>
    match(context, args.index, args.match),
  ),
  unary("documents", cast.collectionRef, (collection) => new CollectionSet(collection, false)),
  unary("singleton", cast.ref, (ref) => new SingletonSet(ref)),
  unary("events", cast.refOrSet, historyOf),
  operator("union", UnionSet, unionOfArrays),
  operator("intersection", IntersectionSet, pairing(true)),
  operator("difference", DifferenceSet, pairing(false)),
  rearrangement("distinct", DistinctSet, (context, items) =>
    Array.from(occurrences(context, items).values(), ([first = null]) => first),
  ),
  rearrangement("reverse", ReverseSet, (_context, items) => items.toReversed()),
  pure({ range: cast.set, from: cast.any, to: cast.any }, (args) => {
    const [from = [], to = []] = mapAll(["from", "to"] as const, (key) =>
      within(key, () => rowCursor(args[key])),
    );
    return new RangeSet(args.range, from, to);
  }),
  pure({ join: cast.set, with: lambdaOr(joinTarget) }, ({ join, with: target }, context) =>
    within(
      "with",
      () =>
        new JoinSet(
          context,
          join,
          target instanceof Ref ? target : setFunction(context, target, PURE, cast.set),
        ),
    ),
  ),
];
