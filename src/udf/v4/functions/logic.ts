import { QueryError } from "../../../db/errors";
import { compareValues } from "../../../values/order";
import { any, boolean, oneOrMore, string } from "../casts";
import { PURE } from "../context";
import { at, mapAll } from "../failure";
import { type Form, lambda, pure, unary, until } from "../form";
import { equal } from "../values/equality";
import { UnresolvedRef } from "../values/names";

function comparison(name: string, holds: (order: number) => boolean): Form {
  return unary(name, oneOrMore(any), (values, { gate }) => {
    gate.transaction.spend(values.length);
    mapAll(values, (value) => {
      if (value instanceof UnresolvedRef) throw at(value.error, name);
    });
    return values.every(
      (value, index) => index === 0 || holds(compareValues(values[index - 1] ?? null, value)),
    );
  });
}

export const LOGIC: readonly Form[] = [
  unary("abort", string, (message) => {
    throw new QueryError("transaction aborted", message);
  }),
  { ...pure({ query: lambda }, ({ query }, context) => query.toLambda(context)), staticEffect: PURE },
  unary("equals", oneOrMore(any), ([first, ...others]) => others.every((other) => equal(first, other))),
  unary("not", boolean, (value) => !value),
  // From version 3 on, these two are special forms that stop early.
  until(
    "3",
    unary("and", oneOrMore(boolean), (values) => !values.includes(false)),
  ),
  until(
    "3",
    unary("or", oneOrMore(boolean), (values) => values.includes(true)),
  ),
  comparison("lt", (order) => order < 0),
  comparison("lte", (order) => order <= 0),
  comparison("gt", (order) => order > 0),
  comparison("gte", (order) => order >= 0),
];
