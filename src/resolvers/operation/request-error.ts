import type { ASTNode, GraphQLError, Location, Source, SourceLocation } from "graphql";

export interface ResponseError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly locations?: readonly SourceLocation[];
}

/** The request cannot be run: its syntax, its variables or its fit to the schema is at fault. */
export class RequestError extends Error {
  constructor(readonly errors: readonly ResponseError[]) {
    super(errors[0]?.message);
  }
}

/** How many of a request's mistakes are reported. */
export const MAX_ERRORS = 20;
const MAX_MESSAGE_LENGTH = 2000;
const MAX_POSITIONS = 10;
const EXCERPT_RADIUS = 200;

/** From the token, because `getLocation` of graphql-js reads the whole query each time. */
export function locationOf({ startToken: { line, column } }: Location): SourceLocation {
  return { line, column };
}

export function requestError(message: string, node?: ASTNode): RequestError {
  const loc = node?.loc;
  const text = shortened(message, MAX_MESSAGE_LENGTH);
  return new RequestError([
    loc ? located(text, loc.source, [loc.start], [locationOf(loc)]) : { message: text },
  ]);
}

/** Fauna's messages came from the Sangria library, which quotes differently. */
export function fromGraphqlError({ message, source, positions, locations }: GraphQLError): ResponseError {
  const text = shortened(message, MAX_MESSAGE_LENGTH)
    .replace(/^Syntax Error: /, "Syntax error while parsing GraphQL query. ")
    .replaceAll('"', "'");
  if (!source || !positions || !locations) return { message: text };
  return located(text, source, positions, locations.slice(0, MAX_POSITIONS));
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}...` : text;
}

/** Each position follows the message, with its line of the query and a caret. */
function located(
  message: string,
  source: Source,
  positions: readonly number[],
  locations: readonly SourceLocation[],
): ResponseError {
  const excerpts = locations.map(({ line, column }, at) => {
    const position = positions[at] ?? 0;
    const indent = Math.min(column - 1, EXCERPT_RADIUS);
    const [text = ""] = source.body.slice(position - indent, position + EXCERPT_RADIUS).split(/[\r\n]/, 1);
    return ` (line ${line}, column ${column}):\n${text.toWellFormed()}\n${" ".repeat(indent)}^`;
  });
  return { message: message + excerpts.join("\n"), locations };
}
