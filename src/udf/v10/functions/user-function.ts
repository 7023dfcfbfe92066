import type { Gate } from "../../../auth/gate";
import type { Document } from "../../../db/document";
import { NATIVE } from "../../../db/native";
import { type Lambda, Transient, type Value } from "../../../values/value";
import type { Closure } from "../compile/closure";
import { compileStored } from "../compile/programs";
import type { Context } from "../context";
import { Doc } from "../documents/doc";
import { translate } from "../errors";
import { VALUE_MEMBERS } from "../library/scalars";
import { Members } from "../members";
import { usableId } from "../system/names";
import { type Arity, FqlFunction } from "../values/functions";
import { confine, WITHIN_SERVER } from "./confine";

/** The arguments of a call in FQL v10, as a `call` predicate of either language is handed them. */
export class Arguments extends Transient {
  constructor(
    private readonly context: Context,
    private readonly args: readonly Value[],
  ) {
    super();
  }

  /** They stay behind the caller's gate, since a predicate can read more than the caller can. */
  override toPlain(): readonly Value[] {
    return confine(this.context, this.args) as readonly Value[];
  }
}

const ANY_NUMBER: Arity = { counts: [0], isVariadic: true };

/** A document of `Function`, as a value that can be called. Its body may be in either language. */
export class UserFunction extends FqlFunction {
  readonly typeName = "Function";
  readonly kind = "function";
  readonly name: string;
  readonly arity: Arity;
  private readonly body: Closure | Lambda;

  private constructor(readonly definition: Document) {
    super();
    const body = definition.fields.get("body") as string | Lambda;
    this.name = definition.name;
    this.body = typeof body === "string" ? compileStored(`*udf:${this.name}*`, body) : body;
    this.arity = this.body instanceof FqlFunction ? this.body.arity : ANY_NUMBER;
  }

  private static readonly known = new WeakMap<Document, UserFunction>();

  /** Undefined once it has been deleted. */
  static withId({ names }: Gate, id: number): UserFunction | undefined {
    const definition = names.functionDefinition(id);
    if (!definition) return undefined;
    const callee = UserFunction.known.get(definition) ?? new UserFunction(definition);
    UserFunction.known.set(definition, callee);
    return callee;
  }

  override parts(): Value[] {
    return [Number(this.definition.ref.id)];
  }

  override apply(context: Context, args: readonly Value[]): Value {
    const { gate, execution } = context;
    const { ref } = this.definition;
    // The query may have changed it since it was named, and a body runs only under the role that it is stored with.
    const { body } = UserFunction.withId(gate, Number(ref.id)) ?? this;
    let inside: Gate;
    try {
      if (!(body instanceof FqlFunction)) return execution.library.callV4(context, ref, body, args);
      inside = gate.call(ref, new Arguments(context, args)).gate;
    } catch (thrown) {
      throw translate(context, thrown);
    }
    const result =
      inside === gate
        ? body.apply(context, args)
        : body.apply(context.behind(inside), confine(context, args) as readonly Value[]);
    return gate.distrusts(ref) ? confine(context, result, WITHIN_SERVER) : result;
  }
}

export const USER_FUNCTION_MEMBERS = new Members<UserFunction>(VALUE_MEMBERS).field(
  "definition",
  (_context, { definition }) => new Doc(definition.ref),
);

export function userFunctionNamed(context: Context, identifier: string): UserFunction | undefined {
  const id = usableId(context, NATIVE.functions, identifier);
  return id === undefined ? undefined : UserFunction.withId(context.gate, id);
}
