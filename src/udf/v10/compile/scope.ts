import type { Value } from "../../../values/value";
import type { Context } from "../context";

/** The variables of one call. */
export type Frame = Value[];

export type Evaluate = (context: Context, frame: Frame) => Value;

/** The variable that holds the argument of a short lambda or a projection. */
export const THIS = "<this>";

/** The variable that holds a template's value, by where its placeholder stands in the source. */
export function placeholderName(offset: number): string {
  return `$${offset}`;
}

export interface Capture {
  readonly name: string;
  /** The slot in the frame of the enclosing function. */
  readonly from: number;
  readonly slot: number;
}

/**
 * Gives the variables of one function their slots. Variables never change, so a closure copies just those that it
 * uses, and a cursor that holds the closure holds nothing more.
 */
export class Scope {
  size = 0;
  readonly captures: Capture[] = [];
  private readonly slots = new Map<string, number[]>();
  private readonly captured = new Map<string, number>();

  constructor(private readonly outer?: Scope) {}

  declare(name: string): number {
    const shadowed = this.slots.get(name);
    if (shadowed) shadowed.push(this.size);
    else this.slots.set(name, [this.size]);
    return this.size++;
  }

  /** Ends the innermost variable of that name. */
  forget(name: string): void {
    this.slots.get(name)?.pop();
  }

  /** Undefined for a global. */
  find(name: string): number | undefined {
    const known = this.slots.get(name)?.at(-1) ?? this.captured.get(name);
    if (known !== undefined) return known;
    const from = this.outer?.find(name);
    if (from === undefined) return undefined;
    this.captured.set(name, this.size);
    this.captures.push({ name, from, slot: this.size });
    return this.size++;
  }
}
