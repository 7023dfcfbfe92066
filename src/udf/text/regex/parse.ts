import {
  lastLineEnd,
  lineEnd,
  lineStart,
  lineTerminators,
  PREVIOUS_END,
  TEXT_END,
  TEXT_START,
  wordBoundary,
} from "./anchors";
import { ANY, FOLDS, listed, not, remembering, single } from "./char-sets";
import { readClass } from "./classes";
import { codeOf, readEscape } from "./escapes";
import { shorthand } from "./properties";
import { END, Scanner } from "./scanner";
import { type Anchor, type Node, oneOf } from "./tree";

export interface Pattern {
  readonly tree: Node;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  readonly hasBackreferences: boolean;
}

/** Reads a regular expression in the dialect of Java 17. Throws a `PatternError`. */
export function parsePattern(pattern: string): Pattern {
  return new Parser(new Scanner(pattern)).pattern();
}

const MAX_COUNT = 2 ** 31 - 1;
const NOTHING: Node = { kind: "sequence", items: [] };

const LINE_BREAK: Node = {
  kind: "choice",
  items: [
    { kind: "sequence", items: [oneOf(single(0x0d, "exact")), oneOf(single(0x0a, "exact"))] },
    oneOf(listed(String.raw`\n-\r\x85\u2028\u2029`)),
  ],
};

function anchor(holds: Anchor): Node {
  return { kind: "anchor", holds };
}

function joined(kind: "sequence" | "choice", items: Node[]): Node {
  return (items.length === 1 && items[0]) || { kind, items };
}

function atomic(body: Node): Node {
  return body.kind === "one of" ? body : { kind: "atomic", body };
}

class Parser {
  private groupCount = 0;
  private readonly groupNames = new Map<string, number>();
  private hasBackreferences = false;

  constructor(private readonly scanner: Scanner) {}

  pattern(): Pattern {
    const tree = this.choice();
    if (this.scanner.peek() !== END) this.scanner.fail("Unmatched closing ')'");
    const { groupCount, groupNames, hasBackreferences } = this;
    return { tree, groupCount, groupNames, hasBackreferences };
  }

  private choice(): Node {
    const items = [this.sequence()];
    while (this.scanner.skip("|")) items.push(this.sequence());
    return joined("choice", items);
  }

  private sequence(): Node {
    const items: Node[] = [];
    while (![END, "|", ")"].includes(this.scanner.peek())) {
      // A count with nothing before it repeats nothing, which is allowed.
      const item = this.scanner.peek() === "{" ? NOTHING : this.atom();
      if (item) items.push(this.repeated(item));
    }
    return joined("sequence", items);
  }

  /** Undefined for a group that only sets flags. */
  private atom(): Node | undefined {
    const { scanner } = this;
    const { flags, position } = scanner;
    const character = scanner.take();
    switch (character) {
      case "(":
        return scanner.nested(() => this.group());
      case "[":
        return oneOf(remembering(readClass(scanner)), Math.ceil((scanner.position - position) / 8));
      case "\\":
        return this.escape();
      case ".":
        return oneOf(flags.has("s") ? ANY : not(lineTerminators(flags.has("d"))));
      case "^":
        return anchor(flags.has("m") ? lineStart(flags.has("d")) : TEXT_START);
      case "$":
        return anchor((flags.has("m") ? lineEnd : lastLineEnd)(flags.has("d")));
      case "?":
      case "*":
      case "+":
        return scanner.fail(`Dangling meta character '${character}'`);
      default:
        return oneOf(single(codeOf(character), scanner.casing));
    }
  }

  private repeated(body: Node): Node {
    const counts = this.counts();
    if (!counts) return body;
    const [min, max] = counts;
    const lazy = this.scanner.skip("?");
    if (!lazy && this.scanner.skip("+"))
      return atomic({ kind: "repeat", body: atomic(body), min, max, lazy });
    // A repeated `\R` never gives back half of a CR LF, so `\R{2}` needs two line breaks.
    const isLineBreak = (body.kind === "capture" ? body.body : body) === LINE_BREAK;
    return { kind: "repeat", body: isLineBreak ? atomic(body) : body, min, max, lazy };
  }

  private counts(): [min: number, max: number] | undefined {
    const { scanner } = this;
    if (scanner.skip("?")) return [0, 1];
    if (scanner.skip("*")) return [0, Infinity];
    if (scanner.skip("+")) return [1, Infinity];
    if (!scanner.skip("{")) return undefined;
    if (!/\d/.test(scanner.peekRaw())) {
      scanner.takeRaw();
      scanner.fail("Illegal repetition");
    }
    const count = (): number | undefined => {
      const digits = scanner.takeWhile(/\d/);
      if (Number(digits) > MAX_COUNT) scanner.fail("Illegal repetition range");
      return digits ? Number(digits) : undefined;
    };
    const min = count() ?? 0;
    const max = scanner.skip(",") ? (count() ?? Infinity) : min;
    if (scanner.take() !== "}") scanner.fail("Unclosed counted closure");
    return max < min ? scanner.fail("Illegal repetition range") : [min, max];
  }

  /** Flags that are set inside a group end with it. */
  private group(): Node | undefined {
    const { scanner } = this;
    const { flags } = scanner;
    const wrap = scanner.skip("?") ? this.specialGroup() : this.capture();
    if (!wrap) return undefined;
    const body = this.choice();
    if (scanner.take() !== ")") scanner.fail("Unclosed group");
    scanner.flags = flags;
    return wrap(body);
  }

  private capture(): (body: Node) => Node {
    const group = ++this.groupCount;
    return (body) => ({ kind: "capture", body, group });
  }

  /** Reads what follows `(?`, and gives what makes the group out of its body. */
  private specialGroup(): ((body: Node) => Node) | undefined {
    const { scanner } = this;
    if (scanner.skip(">")) return atomic;
    if (scanner.skip("$") || scanner.skip("@")) scanner.fail("Unknown group type");
    const behind = scanner.skip("<");
    const negated = scanner.skip("!");
    if (negated || scanner.skip("=")) return (body) => ({ kind: "look", body, behind, negated });
    if (behind) {
      const name = this.groupName();
      if (this.groupNames.has(name)) scanner.fail(`Named capturing group <${name}> is already defined`);
      this.groupNames.set(name, this.groupCount + 1);
      return this.capture();
    }
    this.setFlags();
    const closer = scanner.take();
    if (closer === ")") return undefined;
    return closer === ":" ? (body) => body : scanner.fail("Unknown inline modifier");
  }

  private setFlags(): void {
    const { scanner } = this;
    const flags = (scanner.flags = new Set(scanner.flags));
    const letters = (): string => scanner.takeWhile(/[imsduxcU]/).replaceAll("U", "Uu");
    for (const flag of letters()) flags.add(flag);
    if (scanner.skip("-")) for (const flag of letters()) flags.delete(flag);
    if (flags.has("c")) scanner.unsupported("canonical equivalence, (?c)");
  }

  private groupName(): string {
    const { scanner } = this;
    const first = scanner.take();
    if (!/[a-z]/i.test(first)) scanner.fail("capturing group name does not start with a Latin letter");
    const name = first + scanner.takeWhile(/[a-z\d]/i);
    return scanner.take() === ">" ? name : scanner.fail("named capturing group is missing trailing '>'");
  }

  private escape(): Node {
    const { scanner } = this;
    const letter = scanner.takeRaw();
    if (/[1-9]/.test(letter)) return this.backreference(this.groupNumber(Number(letter)));
    switch (letter) {
      case "A":
        return anchor(TEXT_START);
      case "z":
        return anchor(TEXT_END);
      case "Z":
        return anchor(lastLineEnd(scanner.flags.has("d")));
      case "G":
        return anchor(PREVIOUS_END);
      case "b":
      case "B":
        if (letter === "b" && scanner.peek() === "{" && scanner.peekRaw(1) === "g")
          scanner.unsupported("a grapheme boundary, \\b{g}");
        return anchor(
          wordBoundary(letter === "b", scanner.flags.has("U") ? shorthand("w", true) : undefined),
        );
      case "X":
        return scanner.unsupported("a grapheme cluster, \\X");
      case "R":
        return LINE_BREAK;
      case "k":
        return this.backreference(this.namedGroup());
    }
    scanner.position--;
    const escaped = readEscape(scanner);
    return oneOf(typeof escaped === "number" ? single(escaped, scanner.casing) : escaped);
  }

  /** Further digits belong to the number for as long as it names a group. */
  private groupNumber(number: number): number {
    const { scanner } = this;
    while (/\d/.test(scanner.peek()) && number * 10 + Number(scanner.peek()) <= this.groupCount)
      number = number * 10 + Number(scanner.take());
    return number;
  }

  private namedGroup(): number {
    const { scanner } = this;
    if (scanner.take() !== "<") scanner.fail("\\k is not followed by '<' for named capturing group");
    const name = this.groupName();
    return this.groupNames.get(name) ?? scanner.fail(`named capturing group <${name}> does not exist`);
  }

  private backreference(group: number): Node {
    this.hasBackreferences = true;
    return { kind: "backreference", group, fold: FOLDS[this.scanner.casing] };
  }
}
