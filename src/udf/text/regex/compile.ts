import { nextOffset, previousOffset, unitsOf } from "../code-points";
import { ACCEPT, type Machine, type Program, type Step, UNSET } from "./machine";
import type { Pattern } from "./parse";
import { type Backreference, type Look, type Node, type OneOf, type Repeat, widthOf } from "./tree";

export function compilePattern({ tree, groupCount, hasBackreferences }: Pattern): Program {
  const compiler = new Compiler(groupCount);
  const start = compiler.compile(tree, ACCEPT, !hasBackreferences);
  return { start, fallbacks: compiler.fallbacks, registerCount: compiler.registerCount };
}

/** Sets a register until the machine backtracks past this point. */
type Setter = (machine: Machine, value: number) => void;

function consume(machine: Machine, { set, cost }: OneOf): boolean {
  const code = machine.text.codePointAt(machine.position);
  machine.count(cost);
  if (code === undefined || !set(code)) return false;
  machine.position += unitsOf(code);
  return true;
}

class Compiler {
  readonly fallbacks: Step[] = [];
  registerCount: number;

  constructor(private readonly groupCount: number) {
    this.registerCount = 2 * (groupCount + 1);
  }

  /**
   * The step that matches `node` and goes on to `next`.
   * @param isPlain whether the outcome from here on depends on the position alone, and on no register
   */
  compile(node: Node, next: Step, isPlain: boolean): Step {
    switch (node.kind) {
      case "one of":
        return (machine) => (consume(machine, node) ? next : undefined);
      case "anchor":
        return (machine) => (node.holds(machine) ? next : undefined);
      case "sequence":
        return node.items.reduceRight((rest, item) => this.compile(item, rest, isPlain), next);
      case "choice":
        return node.items
          .map((item) => this.compile(item, next, isPlain))
          .reduceRight((rest, first) => this.either(first, rest));
      case "capture":
        return this.capture(node.body, node.group, next, isPlain);
      case "atomic": {
        const body = this.compile(node.body, ACCEPT, isPlain);
        return (machine) => (machine.run(body, machine.position) ? next : undefined);
      }
      case "look":
        return this.look(node, next, isPlain);
      case "backreference":
        return node.group > this.groupCount ? () => undefined : backreference(node, next);
      case "repeat":
        if (node.body.kind === "one of" && !node.lazy) return this.greedyRun(node, node.body, next);
        if (node.min === 0 && node.max === 1) {
          const body = this.compile(node.body, next, isPlain);
          return node.lazy ? this.either(next, body) : this.either(body, next);
        }
        return this.loop(node, next, isPlain);
    }
  }

  private fallback(step: Step): number {
    return this.fallbacks.push(step) - 1;
  }

  private either(first: Step, second: Step): Step {
    const fallback = this.fallback(second);
    return (machine) => {
      machine.push(fallback);
      return first;
    };
  }

  private setter(register: number): Setter {
    const restore = this.fallback((machine) => {
      machine.registers[register] = machine.saved;
      return undefined;
    });
    return (machine, value) => {
      machine.push(restore, machine.read(register));
      machine.registers[register] = value;
    };
  }

  /** A group keeps its last capture until it is complete again. */
  private capture(node: Node, group: number, next: Step, isPlain: boolean): Step {
    const opened = this.registerCount++;
    const [open, setStart, setEnd] = [
      this.setter(opened),
      this.setter(2 * group),
      this.setter(2 * group + 1),
    ];
    const close: Step = (machine) => {
      setStart(machine, machine.read(opened));
      setEnd(machine, machine.position);
      return next;
    };
    const body = this.compile(node, close, isPlain);
    return (machine) => {
      open(machine, machine.position);
      return body;
    };
  }

  /** A run of single characters needs one frame, however long: it is given back a character at a time. */
  private greedyRun({ min, max }: Repeat, character: OneOf, next: Step): Step {
    const offer = (machine: Machine, shortest: number): Step => {
      if (machine.position > shortest) machine.push(giveBack, shortest);
      return next;
    };
    const giveBack = this.fallback((machine) => {
      machine.position = previousOffset(machine.text, machine.position);
      return offer(machine, machine.saved);
    });
    return (machine) => {
      let count = 0;
      for (; count < min; count++) if (!consume(machine, character)) return undefined;
      const shortest = machine.position;
      while (count < max && consume(machine, character)) count++;
      return offer(machine, shortest);
    };
  }

  /** As in Java, a round that matches nothing ends the loop, whatever its count. */
  private loop({ body: node, min, max, lazy }: Repeat, next: Step, isPlain: boolean): Step {
    const [rounds, roundStart] = [this.registerCount++, this.registerCount++];
    const [setRounds, setRoundStart] = [this.setter(rounds), this.setter(roundStart)];
    const canBeEmpty = widthOf(node)[0] === 0;
    const enter: Step = (machine) => {
      const done = machine.read(rounds);
      // Without a limit, rounds past the minimum are all alike.
      if (done < min || max < Infinity) setRounds(machine, done + 1);
      if (canBeEmpty) setRoundStart(machine, machine.position);
      return body;
    };
    const optionalRound = lazy
      ? this.either(next, enter)
      : isPlain && max === Infinity
        ? this.eitherOnce(enter, next)
        : this.either(enter, next);
    const decide: Step = (machine) => {
      const done = machine.read(rounds);
      return done < min ? enter : done < max ? optionalRound : next;
    };
    const endRound: Step = (machine) => (machine.position === machine.read(roundStart) ? next : decide);
    const body = this.compile(node, canBeEmpty ? endRound : decide, false);
    return (machine) => {
      setRounds(machine, 0);
      return decide;
    };
  }

  /** Never tries `first` again where it has failed. That keeps the likes of `(\w+\s?)*$` from taking forever. */
  private eitherOnce(first: Step, second: Step): Step {
    const fallback: number = this.fallback((machine) => {
      machine.markDeadEnd(fallback);
      return second;
    });
    return (machine) => {
      if (machine.isDeadEnd(fallback)) return second;
      machine.push(fallback);
      return first;
    };
  }

  private look({ body: node, behind, negated }: Look, next: Step, isPlain: boolean): Step {
    const body = behind ? this.behind(node) : this.compile(node, ACCEPT, isPlain);
    return (machine) => {
      const { position } = machine;
      const found = machine.run(body, position);
      machine.position = position;
      return found === negated ? undefined : next;
    };
  }

  /** Matches forwards from each earlier position that might do, the nearest first. */
  private behind(node: Node): Step {
    const [min, max] = widthOf(node);
    const end = this.registerCount++;
    const body = this.compile(
      node,
      (machine) => (machine.position === machine.read(end) ? ACCEPT : undefined),
      false,
    );
    return (machine) => {
      let start = (machine.registers[end] = machine.position);
      for (let width = 0; width <= max && start >= 0; width++, start = previousOffset(machine.text, start)) {
        machine.count(1);
        if (width >= min && machine.run(body, start)) return ACCEPT;
      }
      return undefined;
    };
  }
}

/** It fails if its group has matched nothing yet. */
function backreference({ group, fold }: Backreference, next: Step): Step {
  return (machine) => {
    const { text } = machine;
    const end = machine.read(2 * group + 1);
    if (end === UNSET) return undefined;
    for (let offset = machine.read(2 * group); offset < end; offset = nextOffset(text, offset)) {
      const code = text.codePointAt(machine.position);
      machine.count(1);
      if (code === undefined || fold(code) !== fold(text.codePointAt(offset) ?? 0)) return undefined;
      machine.position += unitsOf(code);
    }
    return next;
  };
}
