import type { Gate } from "../../../auth/gate";
import { isArray, isFields, type Value } from "../../../values/value";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { Budget } from "../limits";
import { FqlSet, type Row, type Scan } from "../sets/set";
import { type Arity, FqlFunction } from "../values/functions";
import { mapFields } from "../values/runtime";

/**
 * Code runs behind the gate of whoever calls it. So a caller who handed `{ map: _ => Key.create(…) }` to a function
 * that expects an array would have it run under that function's role. Functions and sets that are handed to other
 * rights are therefore tied to the gate that they came from. The tie holds only against borrowed rights: the caller
 * always runs them with its own.
 */

const MAX_MEGABYTES = 128;

/** After a trip in a cursor, such a value has the rights of whoever sent the request. */
export const CONFINED = "confined";

/** For what a server key's code made. It borrows as usual, but no more than a server key holds. */
export const WITHIN_SERVER = "within server";

type Tie = Gate | typeof WITHIN_SERVER;

export function confine(context: Context, root: Value, tie: Tie = context.gate): Value {
  const budget = new Budget(context, MAX_MEGABYTES);
  const isCallers = tie !== WITHIN_SERVER && !tie.isBorrowed;
  // A function that asks who owns a document must not be shown who once did.
  const hidesPast = isCallers && !tie.transaction.isTrusted;
  const visit = (value: Value, depth: number): Value => {
    budget.count(depth, 0);
    if (isArray(value)) return value.map((item) => visit(item, depth + 1));
    if (isFields(value)) return mapFields(value, (member) => visit(member, depth + 1));
    if (value instanceof Doc)
      return hidesPast && value.time ? new Doc(value.ref, undefined, value.options) : value;
    if (value instanceof ConfinedFunction || value instanceof ConfinedSet) {
      // A new tie goes around the old one, unless it could not make it any tighter.
      const isTight = value.tie !== WITHIN_SERVER && (!value.tie.isBorrowed || !isCallers);
      if (isTight || value.tie === tie) return value;
    }
    if (value instanceof FqlFunction) return new ConfinedFunction(value, tie);
    return value instanceof FqlSet ? new ConfinedSet(value, tie) : value;
  };
  return visit(root, 0);
}

function gateFor(tie: Tie, { gate }: Context): Gate {
  if (!gate.isBorrowed) return gate;
  return tie === WITHIN_SERVER ? gate.forDefinitions : tie;
}

class ConfinedFunction extends FqlFunction {
  readonly kind: string;
  readonly typeName: string;
  readonly name: string;
  readonly arity: Arity;

  constructor(
    private readonly inner: FqlFunction,
    readonly tie: Tie,
  ) {
    super();
    this.kind = tie === WITHIN_SERVER ? tie : CONFINED;
    ({ typeName: this.typeName, name: this.name, arity: this.arity } = inner);
  }

  override parts(): Value[] {
    return [this.inner];
  }

  override apply(context: Context, args: readonly Value[]): Value {
    if (!context.gate.isBorrowed) return this.inner.apply(context, args);
    const gate = gateFor(this.tie, context);
    const given = gate.isBorrowed ? (confine(context, args) as readonly Value[]) : args;
    return confine(context, this.inner.apply(context.behind(gate), given), this.tie);
  }
}

class ConfinedSet extends FqlSet {
  readonly kind: string;

  constructor(
    private readonly inner: FqlSet,
    readonly tie: Tie,
  ) {
    super();
    this.kind = tie === WITHIN_SERVER ? tie : CONFINED;
  }

  override get pageSize(): number {
    return this.inner.pageSize;
  }

  override parts(): Value[] {
    return [this.inner];
  }

  override *rows(context: Context, scan: Scan): Generator<Row> {
    if (!context.gate.isBorrowed) {
      yield* this.inner.rows(context, scan);
      return;
    }
    for (const row of this.inner.rows(context.behind(gateFor(this.tie, context)), scan))
      yield { position: row.position, value: () => confine(context, row.value(), this.tie) };
  }
}
