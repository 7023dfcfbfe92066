import type { Gate } from "../../auth/gate";
import { type Lambda, type Ref, Transient, type Value } from "../../values/value";
import type { CollectionModule } from "./documents/collection-module";
import type { Absence, Doc } from "./documents/doc";
import { Failure, type FailureDetails } from "./failure";
import type { MemberTable } from "./members";
import type { SchemaWrite } from "./system/check-schema";
import type { Span } from "./syntax/source";

/** What evaluating an expression can do, from least to most. To observe is to ask for the time or for a new id. */
export const PURE = 0;
export const OBSERVE = 1;
export const READ = 2;
export const WRITE = 3;
export type Effect = typeof PURE | typeof OBSERVE | typeof READ | typeof WRITE;

const EFFECT_NAMES = ["nothing", "an observation", "a read", "a write"] as const;

export interface EffectLimit {
  readonly effect: Effect;
  /** Where the limit holds, for the error message. */
  readonly place: string;
}

/** A time in the past at which to read. */
export interface ReadTime {
  readonly micros: number;
  /** Whether it came from `at`, which takes `history_read`, and not from a cursor. */
  readonly isChosen: boolean;
}

/** What the evaluator knows of the standard library and of the schema. */
export interface Library {
  global(context: Context, name: string): Value | undefined;
  /** Whether the language itself has a global of this name. */
  isBuiltIn(name: string): boolean;
  /** Calls a function whose body is FQL v4. */
  callV4(context: Context, ref: Ref, body: Lambda, args: readonly Value[]): Value;
  membersOf(context: Context, value: Value): MemberTable;
  /** Undefined once the collection has been deleted. */
  collection(context: Context, id: number): CollectionModule | undefined;
  /** Makes a `Runtime` value anew from its `kind` and `parts`. Undefined if what it named is gone. */
  revive(context: Context, kind: string, parts: readonly Value[]): Value | undefined;
}

/** Why a value is null. A variable holds it in place of the null, and nothing else ever sees it. */
export class NullCause extends Transient {
  /** @param reason completes "Null value, due to"; undefined for a null that was written out */
  constructor(
    readonly reason: string | undefined,
    readonly span: Span | undefined,
    /** The field or the document that is missing, if that is the reason. */
    readonly missing?: { field: string; from: Value } | { doc: Doc; absence: Absence },
  ) {
    super();
  }

  override toPlain(): null {
    return null;
  }
}

export interface Log {
  readonly message: string;
  readonly span: Span | undefined;
  readonly showsExcerpt: boolean;
}

/** What one query, or one predicate, gathers while it runs. */
export class Execution {
  readonly logs: Log[] = [];
  loggedLength = 0;
  /** Of the null that was made last. */
  lastNull: NullCause | undefined;
  /** Once it has read anything, its values may be secrets, and cursors that hold some serve this caller alone. */
  hasRead = false;
  readonly schemaWrites: SchemaWrite[] = [];
  /** What it has written of each collection, by its id. */
  readonly collectionWrites = new Map<number, "documents" | "definition">();
  /** The ids of the collections and functions that it has created. */
  readonly createdDefinitions = new Set<bigint>();

  /** @param gate the caller's own, whatever function is running */
  constructor(
    readonly library: Library,
    readonly gate: Gate,
  ) {}
}

/** Everything but variables that an expression is evaluated under. Each call has its own, so they form the stack. */
export class Context {
  private constructor(
    readonly execution: Execution,
    readonly gate: Gate,
    /** Undefined for the present. */
    readonly time: ReadTime | undefined,
    readonly limit: EffectLimit,
    /** The call that is under way. */
    readonly span: Span | undefined,
    private readonly caller: Context | undefined,
    readonly depth: number,
  ) {}

  static of(
    library: Library,
    gate: Gate,
    limit: EffectLimit = { effect: WRITE, place: "" },
    depth = 0,
  ): Context {
    return new Context(new Execution(library, gate), gate, undefined, limit, undefined, undefined, depth);
  }

  enter(span: Span | undefined): Context {
    return new Context(this.execution, this.gate, this.time, this.limit, span, this, this.depth + 1);
  }

  behind(gate: Gate): Context {
    return new Context(this.execution, gate, this.time, this.limit, this.span, this.caller, this.depth);
  }

  at(time: ReadTime | undefined): Context {
    return new Context(this.execution, this.gate, time, this.limit, this.span, this.caller, this.depth);
  }

  /** A limit can only grow stricter. */
  limitedTo(limit: EffectLimit): Context {
    if (limit.effect >= this.limit.effect) return this;
    return new Context(this.execution, this.gate, this.time, limit, this.span, this.caller, this.depth);
  }

  spend(units: number): void {
    this.gate.transaction.spend(units);
  }

  /** @param action the subject of the error's sentence, such as "`create`" */
  require(effect: Effect, action: string): void {
    if (effect <= this.limit.effect) return;
    const message = `${action} performs ${EFFECT_NAMES[effect]}, which is not allowed in ${this.limit.place}.`;
    throw this.failure("invalid_effect", message);
  }

  failure(code: string, message: string, details: FailureDetails = {}): Failure {
    const trace = this.span ? [this.span] : [];
    for (let frame = this.caller; frame; frame = frame.caller) if (frame.span) trace.push(frame.span);
    return new Failure(code, message, trace, details);
  }

  /** A null, remembered with its reason for the error that it may lead to. */
  nullBecause(reason: string | undefined, span = this.span, missing?: NullCause["missing"]): null {
    this.execution.lastNull = new NullCause(reason, span, missing);
    return null;
  }
}
