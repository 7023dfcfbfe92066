import { isExecutableDefinitionNode } from "graphql";
import type { Gate } from "../../auth/gate";
import { NATIVE } from "../../db/native";
import { error } from "../../udf/v10/syntax/diagnostics";
import { lineAt, type Source, type Span } from "../../udf/v10/syntax/source";
import { sameValue } from "../../values/order";
import { fields, Time } from "../../values/value";
import { FslError } from "../fsl/item";
import { conflictOf, importSchema } from "../import-schema";
import { spanAt } from "../places";
import { stubBody } from "../sdl/function-bodies";
import type { LinkDirections } from "../sdl/link-directions";
import { parseSdl } from "../sdl/parse-sdl";
import type { ImportPlan } from "../sdl/plan";
import { planImport } from "../sdl/plan-import";
import { type Problem, SdlError } from "../sdl/problems";

const OPERATION = /^(query|mutation|subscription|fragment)\b/;
const TYPE = /\b(type|input|enum|interface|union|scalar)[ \t]+[A-Z]/;

/**
 * False for an empty file, and for one of a client's operations, whose faults are no business of a push.
 *
 * @throws FslError for faults of syntax, which in the joined text could show in the next file
 */
export function holdsTypes(file: Source): boolean {
  const code = file.text.replace(/^[ \t]*#.*/gm, "").trimStart();
  if (OPERATION.test(code) && !TYPE.test(code)) return false;
  return located([file], () => {
    const { definitions, syntaxErrors } = parseSdl(file.text);
    if (syntaxErrors.length > 0) throw new SdlError(syntaxErrors);
    return definitions.some((node) => !isExecutableDefinitionNode(node));
  });
}

/**
 * Makes the files the whole schema. No collection or function is deleted.
 *
 * @param directions as they were before the push, whose scripts may have made the indexes anew
 */
export function importFiles(gate: Gate, files: readonly Source[], directions: LinkDirections): void {
  const source = files.map(({ text }) => text).join("\n");
  located(files, () => {
    const importedAt = Time.fromMicros(gate.transaction.now);
    const plan = planImport({ source, previous: undefined, importedAt });
    directions.requireKept(plan);
    if (isInPlace(gate, plan)) {
      // A script may have made a collection anew, marked as before.
      gate.saveSearchIndexes(plan.searchIndexes);
      return;
    }
    // An index holds nothing that its documents do not, so one that an earlier import made is made anew.
    for (const index of plan.indexes) {
      const ref = gate.refNamed(NATIVE.indexes, index.name);
      if (!ref || index.explicit || !gate.get(ref).data.has("gql")) continue;
      if (!gate.refNamed(NATIVE.collections, index.source) || conflictOf(gate, index).length > 0)
        gate.delete(ref);
    }
    const exported = gate
      .definitions(NATIVE.collections)
      .filter(({ ts, data }) => ts === gate.transaction.now && data.has("gql"));
    const isFirst = !gate.graphqlSchema();
    importSchema(gate, source, "replace");
    // The collections of an export come with the record of their first import.
    for (const { ref, data } of isFirst ? exported : []) {
      gate.update(ref, fields({ data: null }));
      gate.update(ref, fields({ data }));
    }
  });
}

function isInPlace(gate: Gate, { sdl, collections, indexes, functions }: ImportPlan): boolean {
  const areMarked = (kind: number, planned: readonly { name: string }[]): boolean =>
    planned.every(({ name }) => {
      const ref = gate.refNamed(kind, name);
      return ref && gate.get(ref).data.has("gql");
    });
  return (
    sdl === gate.graphqlSchema()?.data.get("sdl") &&
    areMarked(NATIVE.collections, collections) &&
    areMarked(NATIVE.indexes, indexes) &&
    areMarked(NATIVE.functions, functions)
  );
}

/** The resolvers that still have the body that an import gave them. */
export function stubNames(gate: Gate): string[] {
  return gate
    .definitions(NATIVE.functions)
    .filter((each) => each.data.has("gql") && sameValue(each.fields.get("body") ?? null, stubBody(each.name)))
    .map(({ name }) => name);
}

function located<Result>(files: readonly Source[], work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof SdlError)) throw thrown;
    throw new FslError(thrown.problems.map((problem) => error(problem.message, spanOf(files, problem))));
  }
}

/** From a place in the joined text. */
function spanOf(files: readonly Source[], { line, column = 1 }: Problem): Span | undefined {
  if (line === undefined) return undefined;
  for (const file of files) {
    const lines = lineAt(file, file.text.length).line;
    if (line <= lines) return spanAt(file, { line, column });
    line -= lines;
  }
  return undefined;
}
