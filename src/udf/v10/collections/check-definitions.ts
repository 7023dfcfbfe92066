import type { Document } from "../../../db/document";
import { ConstraintError, type DataPath } from "../../../db/errors";
import { NATIVE } from "../../../db/native";
import { withoutNullMembers } from "../../../values/patch";
import { Context } from "../context";
import { providedType } from "../documents/writes";
import { parseFieldType } from "../syntax/parse";
import type { SchemaProblem } from "../system/check-schema";
import { isNumber } from "../values/runtime";
import { Conformance } from "./conformance";
import { evaluateDefault, fillWithin, IN_DEFAULTS } from "./defaults";
import { bareName, documentTypeOf, type FieldType, partsOf, printType } from "./field-types";
import { indexedFieldProblems } from "./indexed-fields";

/** What can be said of collections' definitions only once all are written, since they may name each other. */

type Problem = Omit<SchemaProblem, "write">;

const REFERABLE = new Map<string, number>([
  ["Key", NATIVE.keys],
  ["Token", NATIVE.tokens],
  ["Credential", NATIVE.credentials],
]);

function collectionId({ gate }: Context, name: string): number | undefined {
  const ref = gate.names.identified(NATIVE.collections, name);
  return ref ? Number(ref.id) : REFERABLE.get(name);
}

export function definitionProblems(context: Context): SchemaProblem[] {
  const writes = context.execution.schemaWrites.filter(({ ref }) => ref.collection === NATIVE.collections);
  if (writes.length === 0) return [];
  const lastWrites = new Map(writes.map((write) => [write.ref.id, write]));
  const formerNames = new Map(
    writes.flatMap((write) =>
      [write.previous?.name, write.previous?.fields.get("alias")].map((name) => [name, write]),
    ),
  );
  return context.gate.names.collectionDefinitions().flatMap((definition): SchemaProblem[] => {
    const own = lastWrites.get(definition.ref.id);
    const problems = typeProblems(context, definition);
    if (!own) {
      return problems.flatMap((problem) => {
        const write = problem.name === undefined ? undefined : formerNames.get(problem.name);
        return write ? { ...problem, write } : [];
      });
    }
    if (problems.length === 0) problems.push(...defaultProblems(own.context, definition));
    return [...problems, ...indexedFieldProblems(context, definition)].map((problem) => ({
      ...problem,
      write: own,
    }));
  });
}

export function typeProblems(context: Context, definition: Document): Problem[] {
  const holder = definition.ref;
  const problems: Problem[] = [];
  for (const [key, field] of documentTypeOf(definition).fields) {
    const path = ["fields", key];
    const visit = (type: FieldType): void => {
      partsOf(type).forEach(visit);
      const name =
        type.kind === "ref" ? type.collection : type.kind === "other" ? bareName(type.syntax) : undefined;
      if (name !== undefined && !isKnown(context, name, type.kind === "ref")) {
        problems.push({ holder, path, name, message: `Unknown type \`${name}\`` });
      } else if (type.kind === "other") {
        problems.push({ holder, path, message: whyNotStored(context, definition, key, type) });
      }
    };
    visit(field.type);
  }
  const text = definition.fields.get("wildcard");
  if (typeof text === "string" && bareName(parseFieldType({ name: "*wildcard*", text })) !== "Any")
    problems.push({ holder, path: ["wildcard"], message: "Top-level wildcard must have type `Any`" });
  return problems;
}

function isKnown(context: Context, name: string, isReferred: boolean): boolean {
  if (collectionId(context, name) !== undefined) return true;
  return (
    !isReferred && (context.execution.library.isBuiltIn(name) || namedCollection(context, name) !== undefined)
  );
}

/** The collection behind `User` or `NullUser`. */
function namedCollection(context: Context, name: string): string | undefined {
  return [name, name.replace(/^Null/, "")].find((each) => collectionId(context, each) !== undefined);
}

function whyNotStored(
  context: Context,
  definition: Document,
  key: string,
  type: FieldType & { kind: "other" },
): string {
  const { syntax } = type;
  if (syntax.kind === "named" && ["Array", "Ref"].includes(syntax.name) && syntax.args.length !== 1)
    return `Type constructor \`${syntax.name}<>\` accepts 1 parameters, received ${syntax.args.length}`;
  const collection = namedCollection(context, bareName(syntax) ?? "");
  return [
    `Field \`${key}\` in collection ${definition.name} is not persistable`,
    `cause: Type ${printType(type)} is not persistable`,
    ...(collection
      ? [`hint: Use Ref<${collection}> as the type of a reference to a ${collection} document`]
      : []),
  ].join("\n    ");
}

/** Each default is tried once, so that a faulty one is not first met by some later write. */
function defaultProblems(writer: Context, definition: Document): Problem[] {
  const context = Context.of(writer.execution.library, writer.gate, IN_DEFAULTS);
  const conformance = new Conformance(
    (name) => collectionId(context, name),
    (units) => {
      context.spend(units);
    },
  );
  const problems: Problem[] = [];
  const visit = (type: FieldType, parent: DataPath): void => {
    if (type.kind !== "object") {
      for (const part of partsOf(type)) visit(part, parent);
      return;
    }
    for (const [key, field] of type.fields) {
      const path = [...parent, key];
      visit(field.type, path);
      if (!field.default) continue;
      const given = fillWithin(context, field.type, evaluateDefault(context, field.default, path), path);
      const value = withoutNullMembers(given);
      // To Fauna's checker all numbers were of one type.
      const forms = isNumber(value) ? [value, 0n, 0] : [value];
      if (forms.some((form) => conformance.fits(field.type, form))) continue;
      const message = `Type \`${providedType(value)}\` is not a subtype of \`${printType(field.type)}\``;
      problems.push({ holder: definition.ref, path: ["fields", ...path.slice(0, 1)], message });
    }
  };
  try {
    visit(documentTypeOf(definition), []);
  } catch (thrown) {
    if (!(thrown instanceof ConstraintError)) throw thrown;
    const { message, violations } = thrown;
    const path = ["fields", ...(violations[0]?.paths[0] ?? []).slice(0, 1)];
    problems.push({ holder: definition.ref, path, message, failures: violations });
  }
  return problems;
}
