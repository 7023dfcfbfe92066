import type { Gate } from "../../auth/gate";
import type { Span } from "../../udf/v10/syntax/source";
import type { Schedule } from "../fsl/apply";
import { type Named, titleOf } from "./kinds";

/** What a script shows of its effects before it runs. */
export interface Outline {
  /** What it may create. Where it computes a name, each `name` that it spells out counts. */
  readonly defines: readonly Named[];
  /** What it uses without asking whether it exists. */
  readonly needs: readonly Named[];
  /** What it deletes, or asks about. */
  readonly doubts: readonly Named[];
  /** Whether it creates, changes or deletes definitions. */
  readonly isAboutSchema: boolean;
}

/** A statement of FQL v4, or a file of FQL v10. */
export interface Step extends Outline {
  readonly span: Span;
  /** The same for steps that do the same, wherever they stand. */
  readonly content: string;
  /** @throws FslError */
  run(gate: Gate, schedule: Schedule): void;
}

export class Outliner {
  isAboutSchema = false;
  private readonly defines: Named[] = [];
  private readonly computedKinds = new Set<number>();
  private readonly spelledNames = new Set<string>();
  private readonly used: Named[] = [];
  private readonly optional: Named[] = [];

  /** @param name undefined if it is computed */
  creates(kind: number, name: string | undefined): void {
    this.isAboutSchema = true;
    if (name === undefined) this.computedKinds.add(kind);
    else this.defines.push({ kind, name });
  }

  spells(name: string): void {
    this.spelledNames.add(name);
  }

  uses(named: Named): void {
    this.used.push(named);
  }

  /** It asks whether this exists, or deletes it, and so is not to wait for its creation. */
  doubts(named: Named): void {
    this.optional.push(named);
  }

  outline(): Outline {
    const computed = [...this.computedKinds].flatMap((kind) =>
      Array.from(this.spelledNames, (name) => ({ kind, name })),
    );
    const defines = [...this.defines, ...computed];
    const unneeded = new Set([...defines, ...this.optional].map(titleOf));
    const needs = this.used.filter((named) => !unneeded.has(titleOf(named)));
    return { defines, needs, doubts: this.optional, isAboutSchema: this.isAboutSchema };
  }
}
