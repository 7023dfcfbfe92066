import { QueryError } from "../../../db/errors";
import type { Meter } from "../limits";

/** Does a little matching and gives the step that follows, or undefined if this way leads nowhere. */
export type Step = (machine: Machine) => Step | undefined;

/** Ends a run in success. */
export const ACCEPT: Step = () => undefined;

export const UNSET = -1;

export interface Program {
  readonly start: Step;
  /** The steps that can be returned to. The stack names them by their index here. */
  readonly fallbacks: readonly Step[];
  /** Group `n` has its start and its end in registers `2n` and `2n + 1`. Loops use those that follow. */
  readonly registerCount: number;
}

const FRAME_SIZE = 3;
const MAX_FRAMES = 4 * 1024 * 1024;
const MAX_DEAD_ENDS = 1024 * 1024;
const STEPS_PER_UNIT = 64;
const STEPS_PER_REPORT = 16 * STEPS_PER_UNIT;

/** Runs a program over one text, backtracking on a stack of its own and counting each step. */
export class Machine {
  position = 0;
  /** What was saved along with the fallback that is now running. */
  saved = 0;
  /** Where the previous match ended. */
  previousEnd = 0;
  readonly registers: number[];
  private readonly deadEnds = new Set<number>();
  private stack = new Int32Array(5 * FRAME_SIZE);
  private top = 0;
  private steps = 0;

  constructor(
    private readonly program: Program,
    readonly text: string,
    private readonly meter: Meter,
  ) {
    this.registers = new Array<number>(program.registerCount);
  }

  /** Forgets the previous search. */
  reset(): void {
    this.count(this.registers.length);
    this.registers.fill(UNSET);
    if (this.deadEnds.size > 0) this.deadEnds.clear();
  }

  /** Whether `start` leads to `ACCEPT` from `position`. If so, the ways not yet tried are dropped. */
  run(start: Step, position: number): boolean {
    const base = this.top;
    this.position = position;
    for (let step: Step | undefined = start; step !== ACCEPT;) {
      this.count(1);
      if (step) step = step(this);
      else if (this.top === base) return false;
      else step = this.pop();
    }
    this.top = base;
    return true;
  }

  /** Should what follows fail, the fallback runs from the present position. */
  push(fallback: number, saved = 0): void {
    if (this.top === this.stack.length) this.grow();
    this.stack[this.top++] = fallback;
    this.stack[this.top++] = this.position;
    this.stack[this.top++] = saved;
  }

  read(register: number): number {
    return this.registers[register] ?? UNSET;
  }

  /** Notes that all that follows a fallback has failed from the present position. */
  markDeadEnd(fallback: number): void {
    if (this.deadEnds.size < MAX_DEAD_ENDS) this.deadEnds.add(this.placeOf(fallback));
  }

  isDeadEnd(fallback: number): boolean {
    return this.deadEnds.has(this.placeOf(fallback));
  }

  count(steps: number): void {
    if ((this.steps += steps) < STEPS_PER_REPORT) return;
    this.meter.spend(Math.floor(this.steps / STEPS_PER_UNIT));
    this.steps = 0;
  }

  private placeOf(fallback: number): number {
    return fallback * (this.text.length + 1) + this.position;
  }

  private pop(): Step | undefined {
    this.saved = this.stack[--this.top] ?? 0;
    this.position = this.stack[--this.top] ?? 0;
    return this.program.fallbacks[this.stack[--this.top] ?? 0];
  }

  private grow(): void {
    if (this.top === MAX_FRAMES * FRAME_SIZE) {
      throw new QueryError(
        "request too large",
        `A regular expression may keep at most ${MAX_FRAMES} places to backtrack to.`,
      );
    }
    const grown = new Int32Array(Math.min(this.top * 4, MAX_FRAMES * FRAME_SIZE));
    grown.set(this.stack);
    this.stack = grown;
  }
}
