import type { Path } from "../failure";

/** Gives variables their slots in a frame. A slot is free again once its variable's scope has ended. */
export class Scope {
  private readonly slots = new Map<string, number[]>();
  private readonly names: (string | undefined)[] = [];
  /** The uses of variables that were never declared. They are reported only if nothing else is wrong. */
  readonly unbound: { name: string; path: Path }[] = [];
  /** For each lambda being compiled, outermost first: where its own slots begin, and the outer ones that it uses. */
  private readonly lambdas: { start: number; free: Map<string, number> }[] = [];

  get size(): number {
    return this.names.length;
  }

  /** Without a name, it takes a slot that nothing reads. */
  declare(name: string | undefined): void {
    const slot = this.names.push(name) - 1;
    if (name === undefined) return;
    const shadowed = this.slots.get(name);
    if (shadowed) shadowed.push(slot);
    else this.slots.set(name, [slot]);
  }

  slotOf(name: string): number | undefined {
    const slot = this.slots.get(name)?.at(-1);
    if (slot === undefined) return undefined;
    // Once a lambda is known to use it, so are those around that one.
    for (let depth = this.lambdas.length - 1; ; depth--) {
      const lambda = this.lambdas[depth];
      if (!lambda || slot >= lambda.start || lambda.free.has(name)) return slot;
      lambda.free.set(name, slot);
    }
  }

  /** Runs `work`, then ends the scope of what it declared. */
  block<T>(work: () => T): T {
    const { size } = this;
    try {
      return work();
    } finally {
      for (const name of this.names.splice(size)) if (name !== undefined) this.slots.get(name)?.pop();
    }
  }

  /** A block that also finds out which variables from outside it `work` uses. */
  lambda<T>(work: () => T): { result: T; free: ReadonlyMap<string, number> } {
    const free = new Map<string, number>();
    this.lambdas.push({ start: this.size, free });
    try {
      return { result: this.block(work), free };
    } finally {
      this.lambdas.pop();
    }
  }
}
