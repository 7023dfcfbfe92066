import type { ASTNode } from "graphql";
import { shortened } from "../../resolvers/operation/request-error";

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** It lacks a position only when nothing in the uploaded text is to blame. */
export interface Problem extends Partial<Position> {
  readonly message: string;
}

/** Why an SDL cannot be imported. Its `message` is the body of the response: one problem a line. */
export class SdlError extends Error {
  override readonly name = "SdlError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const last = Number.MAX_SAFE_INTEGER;
    const ordered = problems.toSorted(
      (a, b) => (a.line ?? last) - (b.line ?? last) || (a.column ?? 0) - (b.column ?? 0),
    );
    super(maskSuccess(ordered.map(formatProblem).join("\n")));
    this.problems = ordered;
  }
}

function formatProblem({ message, line, column }: Problem): string {
  const position = line === undefined || column === undefined ? "" : ` (line ${line}, column ${column})`;
  return message.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ") + position;
}

/** Some upload scripts take any response that holds the word "success" for one. */
function maskSuccess(text: string): string {
  return text.replace(/(?<=succ)e(?=ss)/giu, "*");
}

/** Undefined for a node of the stored schema. */
export function positionOf(node: ASTNode): Position | undefined {
  const token = node.loc?.startToken;
  return token && { line: token.line, column: token.column };
}

/** Shortens users' text for a message. */
export function excerpt(text: string, length = 60): string {
  return shortened(text, length);
}

const MERGE_HINT =
  " Part of this is kept from the stored schema; import with mode=replace to drop that part.";

export class Problems {
  readonly #found: Problem[];

  constructor(known: readonly Problem[]) {
    this.#found = [...known];
  }

  /** @param culprits declared nodes; the first that is part of the upload gives the position */
  report(message: string, ...culprits: ASTNode[]): void {
    const positions = culprits.map(positionOf);
    const hint = positions.includes(undefined) ? MERGE_HINT : "";
    this.#found.push({ message: message + hint, ...positions.find(Boolean) });
  }

  throwIfAny(): void {
    if (this.#found.length > 0) throw new SdlError(this.#found);
  }
}
