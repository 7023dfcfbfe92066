import { isFields, type Value } from "../../../values/value";
import { type Context, READ } from "../context";
import { wrongArgumentType } from "../errors";
import { sortOrder } from "../values/compare";
import { FqlFunction } from "../values/functions";

export const IN_SET_FUNCTIONS = { effect: READ, place: "set functions" } as const;

export interface Ordering {
  /** Undefined for the value itself. */
  readonly accessor: FqlFunction | undefined;
  readonly descending: boolean;
}

/** The arguments of `order`: functions, or what `asc` and `desc` make of them. */
export function readOrderings(context: Context, args: readonly Value[]): Ordering[] {
  if (args.length === 0) return [{ accessor: undefined, descending: false }];
  return args.map((arg, at) => {
    const wrapper = isFields(arg) && arg.size === 1 ? arg : undefined;
    const accessor = wrapper?.get("asc") ?? wrapper?.get("desc") ?? arg;
    if (!(accessor instanceof FqlFunction))
      throw wrongArgumentType(context, `ordering${at}`, "Function", arg);
    return {
      accessor: accessor.taking(context, `ordering${at}`, 1),
      descending: wrapper?.has("desc") ?? false,
    };
  });
}

/** Items that compare equal keep their order, also when `reversed`. */
export function sorted(
  context: Context,
  items: readonly Value[],
  orderings: readonly Ordering[],
  reversed = false,
): Value[] {
  const inside = context.limitedTo(IN_SET_FUNCTIONS);
  const directions = orderings.map(({ descending }) => (descending === reversed ? 1 : -1));
  return items
    .map((item) => ({
      item,
      keys: orderings.map(({ accessor }) => (accessor ? accessor.apply(inside, [item]) : item)),
    }))
    .sort((a, b) => {
      for (const [at, direction] of directions.entries()) {
        const order = sortOrder(context, a.keys[at] ?? null, b.keys[at] ?? null);
        if (order !== 0) return direction * order;
      }
      return 0;
    })
    .map(({ item }) => item);
}
