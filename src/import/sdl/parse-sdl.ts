import { type DefinitionNode, getLocation, GraphQLError, Lexer, parse, Source, TokenKind } from "graphql";
import { excerpt, type Problem, SdlError } from "./problems";
import { type Salvage, salvage } from "./salvage";
import { type Fault, scan } from "./scan";

/** Each error costs a pass over the text, and a file with more is hardly a schema. */
const MAX_SYNTAX_ERRORS = 25;

export interface ParsedSdl extends Salvage {
  /** The first of each faulty definition. */
  readonly syntaxErrors: readonly Problem[];
}

/** @throws SdlError where the text cannot be read to its end */
export function parseSdl(source: string): ParsedSdl {
  const { text, definitionStarts, fault } = scan(source);
  if (fault) throw new SdlError([locate(source, fault)]);

  const faults: Fault[] = [];
  let start: number | undefined = 0;
  while (start !== undefined && faults.length < MAX_SYNTAX_ERRORS) {
    const from: number = start;
    try {
      const definitions = parseDefinitions(text.slice(from));
      if (faults.length === 0) return { definitions, unreadable: new Set(), syntaxErrors: [] };
      start = undefined;
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      const offset = from + (error.positions?.[0] ?? 0);
      faults.push({ offset, message: explain(error, text, offset, definitionStarts) });
      start = definitionStarts.find((candidate) => candidate > offset);
    }
  }
  const syntaxErrors = faults.map((found) => locate(source, found));
  if (start === undefined) return { ...salvage(text, definitionStarts), syntaxErrors };
  throw new SdlError([...syntaxErrors, { message: "The rest of the file was not checked." }]);
}

function parseDefinitions(text: string): readonly DefinitionNode[] {
  const source = new Source(text);
  const isEmpty = new Lexer(source).lookahead().kind === TokenKind.EOF;
  return isEmpty ? [] : parse(source).definitions;
}

function locate(source: string, { offset, message }: Fault): Problem {
  return { message, ...getLocation(new Source(source), offset) };
}

const HINTS: readonly (readonly [at: RegExp, hint: string])[] = [
  [/^[“”„‟‘’‚«»＂]/, 'Replace curly quotes with straight ones (").'],
  [/^(\/\/|\/\*)/, "Comments start with #."],
  [/^;/, "Remove the semicolon."],
  [/^`/, "Send only the schema, without the Markdown or JavaScript around it."],
  [/^[\p{L}\p{M}](?<![A-Za-z])/u, "Names may hold only A-Z, a-z, 0-9 and _."],
];

function explain(
  error: GraphQLError,
  text: string,
  offset: number,
  definitionStarts: readonly number[],
): string {
  const message = excerpt(error.message, 120);
  const hint = hintAt(text, offset, definitionStarts);
  return hint ? `${message} ${hint}` : message;
}

function hintAt(text: string, offset: number, definitionStarts: readonly number[]): string | undefined {
  // `curl --data schema.gql`, without the @, sends the name.
  if (/^\S{1,255}\.(gql|graphqls?)\s*$/.test(text)) return "This is the name of a file; send its contents.";
  if (/^\s*\{\s*"/.test(text)) return "This looks like JSON; send the schema itself as the body.";
  // Inside an open body, `type` reads as a field and the name after it is the surprise.
  const definition = definitionStarts.findLast((candidate) => candidate < offset);
  if (definition !== undefined && /^\w+[ \t]+$/.test(text.slice(definition, offset))) {
    return 'Is a "}" missing before this line?';
  }
  return HINTS.find(([at]) => at.test(text.slice(offset, offset + 2)))?.[1];
}
