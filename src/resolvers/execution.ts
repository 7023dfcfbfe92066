import type { ASTNode } from "graphql";
import type { Gate } from "../auth/gate";
import { QueryError } from "../db/errors";
import type { Fields } from "../values/value";
import { locationOf, type ResponseError } from "./operation/request-error";
import type { Reader } from "./reader";

export type Path = readonly (string | number)[];

/** The path of each value of a batch. It is worked out only for an error. */
export type PathOf = (position: number) => Path;

const MAX_LIST_ELEMENTS = 1_000_000;
const MAX_RESPONSE_CHARACTERS = 128 * 1024 * 1024;
const MAX_FIELD_ERRORS = 1000;

/** One run of an operation. */
export class Execution implements Reader {
  /** As JSON text. */
  readonly errors: string[] = [];
  private elements = 0;
  private pageRows = 0;
  private characters = 0;

  constructor(
    readonly gate: Gate,
    readonly variables: Fields,
    readonly at: number | undefined,
    readonly isEvent = false,
  ) {}

  /** The JSON text of the response, given that of its `data`. */
  response(data: string): string {
    const errors = this.errors.length > 0 ? `,"errors":[${this.errors.join(",")}]` : "";
    return `{"data":${data}${errors}}`;
  }

  /** A value does not fit the schema. The rest of the response, and any writes, stand. */
  fieldError(message: string, { loc }: ASTNode, pathOf: PathOf, position: number): void {
    if (this.errors.length >= MAX_FIELD_ERRORS) return;
    const error: ResponseError = { message, path: pathOf(position), locations: loc && [locationOf(loc)] };
    const text = JSON.stringify(error);
    this.errors.push(text);
    this.grow(0, text.length);
  }

  /** Relations can multiply without end, so a response is measured while it grows. */
  grow(elements: number, characters: number): void {
    this.gate.transaction.spend(elements + 1);
    this.elements += elements;
    this.characters += characters;
    if (this.elements > MAX_LIST_ELEMENTS || this.characters > MAX_RESPONSE_CHARACTERS) throw tooLarge();
  }

  /** A page's rows count as soon as they are read, whether or not the query goes on to select them. */
  readPage(rows: number): void {
    this.pageRows += rows;
    if (this.pageRows > MAX_LIST_ELEMENTS) throw tooLarge();
  }
}

function tooLarge(): QueryError {
  return new QueryError(
    "request too large",
    `A response may hold at most ${MAX_LIST_ELEMENTS} list elements and ${MAX_RESPONSE_CHARACTERS} characters. ` +
      "Ask for smaller pages.",
  );
}
