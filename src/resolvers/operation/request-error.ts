import { type ASTNode, type GraphQLError, getLocation, type Source } from "graphql";

export interface ResponseError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly locations?: readonly { readonly line: number; readonly column: number }[];
}

/** The request cannot be run: its syntax, its variables or its fit to the schema is at fault. */
export class RequestError extends Error {
  constructor(readonly errors: readonly ResponseError[]) {
    super(errors[0]?.message);
  }
}

export function requestError(message: string, node?: ASTNode): RequestError {
  return new RequestError([located(message, node?.loc?.source, node?.loc ? [node.loc.start] : [])]);
}

/** Fauna's messages came from the Sangria library, which quotes differently. */
export function fromGraphqlError({ message, source, positions = [] }: GraphQLError): ResponseError {
  const text = message
    .replace(/^Syntax Error: /, "Syntax error while parsing GraphQL query. ")
    .replaceAll('"', "'");
  return located(text, source, positions.slice(0, MAX_POSITIONS));
}

const MAX_POSITIONS = 10;
const EXCERPT_RADIUS = 200;

/** Each position follows the message, with its line of the query and a caret. */
function located(message: string, source: Source | undefined, positions: readonly number[]): ResponseError {
  if (!source || positions.length === 0) return { message };
  const locations = positions.map((position) => getLocation(source, position));
  const excerpts = locations.map(({ line, column }, at) => {
    const position = positions[at] ?? 0;
    const indent = Math.min(column - 1, EXCERPT_RADIUS);
    const [text] = source.body.slice(position - indent, position + EXCERPT_RADIUS).split(/[\r\n]/, 1);
    return ` (line ${line}, column ${column}):\n${text ?? ""}\n${" ".repeat(indent)}^`;
  });
  return { message: message + excerpts.join("\n"), locations };
}
