import {
  type Changes,
  createDefinition,
  type Definition,
  type Language,
  updateDefinition,
} from "../api/definitions";
import { lambdaOf } from "../fql/build";
import { sourceOf } from "../fql/layout";
import { listAt, nameOf, namedRef, textAt } from "../fql/values";
import { BUILT_IN_ROLES } from "../ui/name-field";

export interface FunctionDraft {
  readonly name: string;
  readonly language: Language;
  readonly body: string;
  /** Empty for none. Several are joined by commas, and can be kept but not chosen. */
  readonly role: string;
  readonly signature: string;
}

export const TEMPLATES: Record<Language, string> = {
  v4: 'Query(\n  Lambda(\n    ["a", "b"],\n    Add(Var("a"), Var("b"))\n  )\n)',
  v10: "(a, b) => {\n  a + b\n}",
};

export function languageOf({ fields }: Definition): Language {
  return typeof fields.get("body") === "string" ? "v10" : "v4";
}

/** Whether it still has the body that an import gave it. */
export function isStub({ fields }: Definition): boolean {
  return /^Function \S+ was not implemented yet\./.test(textAt(fields, "body", "@query", "expr", "abort"));
}

export function draftOf(definition: Definition | undefined): FunctionDraft {
  if (!definition) return { name: "", language: "v4", body: TEMPLATES.v4, role: "", signature: "" };
  const { name, fields } = definition;
  const body = fields.get("body") ?? null;
  return {
    name,
    language: languageOf(definition),
    body: typeof body === "string" ? body : sourceOf(body),
    role: listAt(fields, "role").map(nameOf).join(", "),
    signature: textAt(fields, "signature"),
  };
}

/** A body that was not touched is not written, since it keeps the API version that it was written under. */
export async function saveFunction(definition: Definition | undefined, draft: FunctionDraft): Promise<void> {
  const { name, language, body, role, signature } = draft;
  const old = draftOf(definition);
  const isV10 = language === "v10";
  const changes: Changes = { v4: {}, v10: {} };
  const members = changes[language];
  if (name !== old.name) members.name = name;
  if (!definition || body !== old.body || language !== old.language)
    members.body = isV10 ? body : lambdaOf(body);
  if (role !== old.role)
    members.role =
      role === "" ? null : isV10 || BUILT_IN_ROLES.includes(role) ? role : namedRef("roles", role);
  if (isV10 && signature !== old.signature) members.signature = signature || null;
  await (definition
    ? updateDefinition("functions", definition, changes)
    : createDefinition("functions", language, changes));
}
