import { LRUCache } from "lru-cache";
import { nextOffset } from "../code-points";
import { type Meter, requireStringLength } from "../limits";
import { replaceAll } from "../search";
import { compilePattern } from "./compile";
import { Machine, type Program, UNSET } from "./machine";
import { parsePattern } from "./parse";
import { PatternError } from "./scanner";

export { PatternError };

/** Offsets count UTF-16 units. */
export interface Match {
  readonly start: number;
  readonly end: number;
  /** Group 0 is the whole match. It answers only until the next match is sought. */
  group(number: number): string | undefined;
}

const MAX_PATTERN_LENGTH = 100_000;

const cache = new LRUCache<string, Regex>({ max: 1000, maxSize: 2 * MAX_PATTERN_LENGTH });

/**
 * A regular expression in the dialect of Java 17.
 *
 * `RegExp` cannot stand in for it. It treats captures in loops, unset groups and empty rounds differently, its
 * work cannot be counted, and V8 can spend minutes compiling a short pattern, during which nothing can stop it.
 */
export class Regex {
  private constructor(
    private readonly source: string,
    private readonly program: Program,
    readonly groupCount: number,
    readonly groupNames: ReadonlyMap<string, number>,
  ) {}

  /** Throws a `PatternError`. */
  static of(source: string): Regex {
    if (source.length > MAX_PATTERN_LENGTH)
      throw new PatternError(`more than ${MAX_PATTERN_LENGTH} characters`, MAX_PATTERN_LENGTH, true);
    let regex = cache.get(source);
    if (!regex) {
      const pattern = parsePattern(source);
      // A slice of a request would keep all of that request in memory.
      const copy = structuredClone(source);
      regex = new Regex(copy, compilePattern(pattern), pattern.groupCount, pattern.groupNames);
      cache.set(copy, regex, { size: source.length + 1 });
    }
    return regex;
  }

  test(meter: Meter, text: string): boolean {
    return !this.matches(meter, text).next().done;
  }

  /** From left to right, without overlap. Unlike in Java, none starts inside a surrogate pair. */
  *matches(meter: Meter, text: string): Generator<Match, void> {
    // This stands for the compiling, which may have come just before.
    meter.spend(this.source.length >> 4);
    const machine = new Machine(this.program, text, meter);
    const group = (number: number): string | undefined => {
      const end = machine.read(2 * number + 1);
      return end === UNSET ? undefined : text.slice(machine.read(2 * number), end);
    };
    for (let start = 0; start <= text.length;) {
      machine.reset();
      while (!machine.run(this.program.start, start)) {
        start = nextOffset(text, start);
        if (start > text.length) return;
      }
      const end = (machine.previousEnd = machine.position);
      machine.registers[0] = start;
      machine.registers[1] = end;
      yield { start, end, group };
      start = end > start ? end : nextOffset(text, end);
    }
  }
}

/** A pattern that matches just `text`. */
export function quote(meter: Meter, text: string): string {
  const inner = replaceAll(meter, text, "\\E", "\\E\\\\E\\Q");
  requireStringLength(inner.length + 4);
  return `\\Q${inner}\\E`;
}
