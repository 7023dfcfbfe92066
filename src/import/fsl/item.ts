import { NATIVE } from "../../db/native";
import { type Diagnostic, renderDiagnostic } from "../../udf/v10/syntax/diagnostics";
import type { Span } from "../../udf/v10/syntax/source";
import type { Fields } from "../../values/value";

/** The system collections that FSL covers, in the order in which items are written and printed. */
export const KEYWORDS = {
  [NATIVE.collections]: "collection",
  [NATIVE.functions]: "function",
  [NATIVE.roles]: "role",
  [NATIVE.accessProviders]: "access provider",
} as const;

export type ItemKind = keyof typeof KEYWORDS;

export const ITEM_KINDS = Object.keys(KEYWORDS).map(Number) as readonly ItemKind[];

/** A collection, a function, a role or an access provider, as the fields of its document in FQL v10. */
export interface Definition {
  readonly kind: ItemKind;
  readonly name: string;
  readonly fields: Fields;
}

/** Leads to a value within a definition's fields. */
export type Path = readonly (string | number)[];

/** A definition as a file declares it. */
export interface Item extends Definition {
  /** From its first annotation through its closing brace. */
  readonly span: Span;
  readonly places: Places;
}

/** Such as "role `clerk`". No two definitions have the same. */
export function titleOf({ kind, name }: Pick<Definition, "kind" | "name">): string {
  return `${KEYWORDS[kind]} \`${name}\``;
}

export function byTitle<Each extends Definition>(definitions: readonly Each[]): Map<string, Each> {
  return new Map(definitions.map((definition) => [titleOf(definition), definition]));
}

/** Where the parts of an item stand in its file. */
export class Places {
  private readonly spans = new Map<string, Span>();

  constructor(readonly name: Span) {}

  set(path: Path, span: Span): void {
    this.spans.set(path.join("\0"), span);
  }

  get(path: Path): Span | undefined {
    return this.spans.get(path.join("\0"));
  }

  /** The innermost part that holds the path, or else the item's name. */
  around(path: Path): Span {
    return path.length === 0 ? this.name : (this.get(path) ?? this.around(path.slice(0, -1)));
  }
}

export const MAX_FAULTS = 100;

/** A schema cannot be taken. The message is for its author, and shows each fault in its file. */
export class FslError extends Error {
  override readonly name = "FslError";

  constructor(readonly faults: readonly Diagnostic[]) {
    super(faults.slice(0, MAX_FAULTS).map(renderDiagnostic).join("\n\n"));
  }
}
