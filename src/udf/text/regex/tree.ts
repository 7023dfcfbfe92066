import type { CharSet } from "./char-sets";
import type { Machine } from "./machine";

/** A test of the machine's place in the text, which consumes nothing. */
export type Anchor = (machine: Machine) => boolean;

export interface OneOf {
  readonly kind: "one of";
  readonly set: CharSet;
  /** Roughly how many steps one test of the set is worth. */
  readonly cost: number;
}

export interface Repeat {
  readonly kind: "repeat";
  readonly body: Node;
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
}

export interface Look {
  readonly kind: "look";
  readonly body: Node;
  readonly behind: boolean;
  readonly negated: boolean;
}

export interface Backreference {
  readonly kind: "backreference";
  readonly group: number;
  /** Characters are alike if this makes them equal. */
  readonly fold: (code: number) => number;
}

/** A parsed pattern. Its flags are already worked into the nodes. */
export type Node =
  | OneOf
  | Repeat
  | Look
  | Backreference
  | { readonly kind: "anchor"; readonly holds: Anchor }
  | { readonly kind: "sequence" | "choice"; readonly items: readonly Node[] }
  | { readonly kind: "capture"; readonly body: Node; readonly group: number }
  | { readonly kind: "atomic"; readonly body: Node };

export function oneOf(set: CharSet, cost = 1): OneOf {
  return { kind: "one of", set, cost };
}

/** The fewest and the most code points that a node can match. */
export function widthOf(node: Node): [min: number, max: number] {
  switch (node.kind) {
    case "one of":
      return [1, 1];
    case "anchor":
    case "look":
      return [0, 0];
    case "backreference":
      return [0, Infinity];
    case "capture":
    case "atomic":
      return widthOf(node.body);
    case "sequence":
      return node.items.map(widthOf).reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
    case "choice":
      return node.items.map(widthOf).reduce(([a, b], [c, d]) => [Math.min(a, c), Math.max(b, d)]);
    case "repeat": {
      const [min, max] = widthOf(node.body);
      // Zero times infinity is zero here.
      return [min * node.min || 0, max * node.max || 0];
    }
  }
}
