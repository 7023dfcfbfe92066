import { FqlSyntaxError, type Place } from "./source";

/** Well within the stack, for acorn and for us. */
export const MAX_NESTING = 500;

/** The most that the server takes in one request. */
export const MAX_STATEMENT_SIZE = 8 * 2 ** 20;

const FREE_STEPS = 500_000;
const STEPS_PER_CHARACTER = 4;

export function tooDeep(place: Place): FqlSyntaxError {
  return new FqlSyntaxError("The expression is nested too deeply.", place);
}

/** Bounds the work of one parse, since names that stand for other names can expand without end. */
export class Budget {
  private steps: number;
  private depth = 0;

  constructor(textLength: number) {
    this.steps = FREE_STEPS + STEPS_PER_CHARACTER * textLength;
  }

  spend(steps: number, place: Place): void {
    this.steps -= steps;
    if (this.steps < 0)
      throw new FqlSyntaxError("The text grows too large as its names are expanded.", place);
  }

  /** Does one step of work, one level further down. */
  descend<T>(place: Place, work: () => T): T {
    this.spend(1, place);
    if (++this.depth > MAX_NESTING) throw tooDeep(place);
    const result = work();
    this.depth--;
    return result;
  }
}
