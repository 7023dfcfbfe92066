import { type ASTNode, getLocation } from "graphql";
import type { Gate } from "../auth/gate";
import { QueryError } from "../db/errors";
import type { Fields } from "../values/value";
import type { ResponseError } from "./operation/request-error";

export type Path = readonly (string | number)[];

/** The path of each value of a batch. It is worked out only for an error. */
export type PathOf = (position: number) => Path;

const MAX_LIST_ELEMENTS = 1_000_000;
const MAX_RESPONSE_CHARACTERS = 128 * 1024 * 1024;
const MAX_FIELD_ERRORS = 1000;

/** One run of an operation. */
export class Execution {
  readonly errors: ResponseError[] = [];
  private elements = 0;
  private characters = 0;

  constructor(
    readonly gate: Gate,
    readonly variables: Fields,
  ) {}

  /** A value does not fit the schema. The rest of the response, and any writes, stand. */
  fieldError(message: string, { loc }: ASTNode, path: Path): void {
    if (this.errors.length >= MAX_FIELD_ERRORS) return;
    this.errors.push({ message, path, locations: loc && [getLocation(loc.source, loc.start)] });
  }

  /** Relations can multiply without end, so a response is measured while it grows. */
  grow(elements: number, characters: number): void {
    this.gate.transaction.spend(elements + 1);
    this.elements += elements;
    this.characters += characters;
    this.expect(0);
  }

  /** Fails early if that many more list elements would not fit. */
  expect(elements: number): void {
    if (this.elements + elements > MAX_LIST_ELEMENTS || this.characters > MAX_RESPONSE_CHARACTERS) {
      throw new QueryError(
        "request too large",
        `A response may hold at most ${MAX_LIST_ELEMENTS} list elements and ${MAX_RESPONSE_CHARACTERS} characters. ` +
          "Ask for smaller pages.",
      );
    }
  }
}
