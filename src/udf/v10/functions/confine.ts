import type { Gate } from "../../../auth/gate";
import { isArray, isFields, type Value } from "../../../values/value";
import type { Context } from "../context";
import { Budget } from "../limits";
import { FqlSet, type Row, type Scan } from "../sets/set";
import { type Arity, FqlFunction } from "../values/functions";
import { mapFields, Runtime } from "../values/runtime";

/**
 * Code runs behind the gate of whoever calls it. So a caller who handed `{ map: _ => Key.create(…) }` to a function
 * that expects an array would have it run under that function's role. Functions and sets that are handed to other
 * rights are therefore tied to the gate that they came from.
 */

const MAX_MEGABYTES = 128;

export function confine(context: Context, root: Value, gate = context.gate): Value {
  const budget = new Budget(context, MAX_MEGABYTES);
  const visit = (value: Value, depth: number): Value => {
    budget.count(depth, 0);
    if (isArray(value)) return value.map((item) => visit(item, depth + 1));
    if (isFields(value)) return mapFields(value, (member) => visit(member, depth + 1));
    if (value instanceof Runtime && value.kind === CONFINED) return value;
    if (value instanceof FqlFunction) return new ConfinedFunction(value, gate);
    return value instanceof FqlSet ? new ConfinedSet(value, gate) : value;
  };
  return visit(root, 0);
}

/** After a trip in a cursor, such a value has the rights of whoever sent the request. */
export const CONFINED = "confined";

class ConfinedFunction extends FqlFunction {
  readonly kind = CONFINED;
  readonly typeName: string;
  readonly name: string;
  readonly arity: Arity;

  constructor(
    private readonly inner: FqlFunction,
    private readonly gate: Gate,
  ) {
    super();
    ({ typeName: this.typeName, name: this.name, arity: this.arity } = inner);
  }

  override parts(): Value[] {
    return [this.inner];
  }

  override apply(context: Context, args: readonly Value[]): Value {
    return confine(context, this.inner.apply(context.behind(this.gate), args), this.gate);
  }
}

class ConfinedSet extends FqlSet {
  readonly kind = CONFINED;

  constructor(
    private readonly inner: FqlSet,
    private readonly gate: Gate,
  ) {
    super();
  }

  override get pageSize(): number {
    return this.inner.pageSize;
  }

  override parts(): Value[] {
    return [this.inner];
  }

  override *rows(context: Context, scan: Scan): Generator<Row> {
    for (const row of this.inner.rows(context.behind(this.gate), scan))
      yield { position: row.position, value: () => confine(context, row.value(), this.gate) };
  }
}
