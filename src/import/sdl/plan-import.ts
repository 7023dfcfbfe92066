import { GraphQLSchema, Kind, print, validateSchema } from "graphql";
import { analyze } from "../../resolvers/model/analyze";
import { parseStored } from "../../resolvers/model/declarations";
import { buildServedSchema } from "../../resolvers/model/served-schema";
import type { Time } from "../../values/value";
import { merge } from "./merge";
import { normalize } from "./normalize";
import { parseSdl } from "./parse-sdl";
import type { ImportPlan } from "./plan";
import { planCollections } from "./plan-collections";
import { planFunctions } from "./plan-functions";
import { planIndexes } from "./plan-indexes";
import { planSearchIndexes } from "./plan-search-indexes";
import { Problems, SdlError } from "./problems";
import { RULES } from "./rules";
import { type Context, createContext } from "./rules/context";
import { isWhole } from "./salvage";

export interface ImportInput {
  readonly source: string;
  /** The stored SDL to merge into. Undefined when the upload is to be the whole schema. */
  readonly previous: string | undefined;
  readonly importedAt: Time;
}

/** @throws SdlError with all the problems */
export function planImport({ source, previous, importedAt }: ImportInput): ImportPlan {
  const { definitions, unreadable, syntaxErrors } = parseSdl(source);
  if (definitions.length === 0 && syntaxErrors.length === 0)
    throw wholeFileError("The schema is empty. Send the SDL as the body of the request.");

  const problems = new Problems(syntaxErrors);
  const upload = normalize(definitions, problems);
  const stored =
    previous === undefined ? [] : parseStored(previous).filter((node) => isWhole(node, unreadable));
  const declarations = merge(upload, stored, problems);
  const context = createContext(analyze(declarations), upload.refused, unreadable);
  for (const rule of RULES) rule(context, problems);
  const collections = planCollections(context, importedAt, problems);
  const indexes = planIndexes(context, importedAt, problems);
  problems.throwIfAny();
  assertServable(context);

  const sdl = `${print({ kind: Kind.DOCUMENT, definitions: declarations })}\n`;
  const functions = planFunctions(context, importedAt);
  return { sdl, collections, indexes, functions, searchIndexes: planSearchIndexes(context) };
}

/** graphql-js has the last word, so that a fault which no rule knows is never stored. */
function assertServable({ served, servedTypes }: Context): void {
  if (!servedTypes.has("Query")) {
    throw wholeFileError(
      "The schema has nothing to query. Declare a type that is not embedded, or a Query field.",
    );
  }
  const config = buildServedSchema(served).toConfig();
  const errors = validateSchema(new GraphQLSchema({ ...config, assumeValid: false }));
  if (errors.length > 0) throw new SdlError(errors.map(({ message }) => ({ message })));
}

function wholeFileError(message: string): SdlError {
  return new SdlError([{ message, line: 1, column: 1 }]);
}
