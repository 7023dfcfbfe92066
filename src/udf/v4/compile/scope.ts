/** Gives variables their slots in a frame. A slot is free again once its variable's scope has ended. */
export class Scope {
  private readonly slots = new Map<string, number[]>();
  private readonly names: string[] = [];
  /** For each lambda being compiled, outermost first: where its own slots begin, and the outer ones that it uses. */
  private readonly lambdas: { start: number; free: Map<string, number> }[] = [];

  get size(): number {
    return this.names.length;
  }

  declare(name: string): number {
    const slot = this.names.push(name) - 1;
    const shadowed = this.slots.get(name);
    if (shadowed) shadowed.push(slot);
    else this.slots.set(name, [slot]);
    return slot;
  }

  slotOf(name: string): number | undefined {
    const slot = this.slots.get(name)?.at(-1);
    if (slot === undefined) return undefined;
    for (const { start, free } of this.lambdas) if (slot < start) free.set(name, slot);
    return slot;
  }

  /** Runs `work`, then ends the scope of what it declared. */
  block<T>(work: () => T): T {
    const { size } = this;
    try {
      return work();
    } finally {
      for (const name of this.names.splice(size)) this.slots.get(name)?.pop();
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
