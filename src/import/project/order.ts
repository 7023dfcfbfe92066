import { NATIVE } from "../../db/native";
import { type Named, titleOf } from "./kinds";
import type { Step } from "./step";

export interface Turn {
  readonly step: Step;
  /** What it needs of a step that in turn needs this one, and so comes later. */
  readonly awaited: readonly Named[];
}

export interface Order {
  /** Steps that only create collections. They come before the FSL and the SDL, which add to what exists. */
  readonly first: readonly Turn[];
  readonly rest: readonly Turn[];
}

/** Definitions before documents, and otherwise as written, except that a step follows those that create what it needs. */
export function orderSteps(steps: readonly Step[]): Order {
  const creators = new Map<string, Step[]>();
  for (const step of steps) {
    for (const title of step.defines.map(titleOf)) {
      const known = creators.get(title);
      if (known) known.push(step);
      else creators.set(title, [step]);
    }
  }

  const states = new Map<Step, "waiting" | "placed">();
  const place = (step: Step, turns: Turn[]): void => {
    if (states.has(step)) return;
    states.set(step, "waiting");
    const awaited: Named[] = [];
    for (const named of step.needs) {
      // A later creation of the same name keeps its own place.
      const [creator] = creators.get(titleOf(named)) ?? [];
      if (creator && states.get(creator) === "waiting") awaited.push(named);
      else if (creator) place(creator, turns);
    }
    states.set(step, "placed");
    turns.push({ step, awaited });
  };

  const [first, rest]: [Turn[], Turn[]] = [[], []];
  for (const step of leadingCollections(steps)) place(step, first);
  for (const step of steps) if (step.isAboutSchema) place(step, rest);
  for (const step of steps) place(step, rest);
  return { first, rest };
}

/** One that an earlier step has asked about or deleted must stay behind that step. */
function leadingCollections(steps: readonly Step[]): Step[] {
  const doubted = new Set<string>();
  return steps.filter(({ defines, needs, doubts }) => {
    const isFree = defines.every((each) => each.kind === NATIVE.collections && !doubted.has(titleOf(each)));
    for (const each of doubts) doubted.add(titleOf(each));
    return isFree && defines.length > 0 && needs.length === 0;
  });
}
