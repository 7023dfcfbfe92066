import { type Fields, fields, isFields, type Value, valueAt } from "@server/values/value";
import { fql, objectOf } from "../fql/build";
import { listAt, textAt } from "../fql/values";
import { v10 } from "./v10";
import { v4 } from "./v4";

/** Definitions are read in FQL v4, which shows those of v10 too. Each part is written in its own language. */

export type Kind =
  "collections" | "indexes" | "functions" | "roles" | "access_providers" | "databases" | "keys";
export type Language = "v4" | "v10";

export interface Definition {
  /** For a key, its id. */
  readonly name: string;
  readonly ref: Value;
  readonly ts: bigint;
  readonly fields: Fields;
}

/** The members to write, in each language. */
export type Changes = Record<Language, Record<string, Value>>;

const V10_COLLECTIONS = { functions: "Function", roles: "Role", access_providers: "AccessProvider" };
type Bilingual = keyof typeof V10_COLLECTIONS;

export const CONFLICT =
  "This was changed by someone else after you opened it, so nothing was saved. Copy what you need, and load the latest version.";

function allOf(kind: Kind): Value {
  return fields({ [kind]: null });
}

export function definitionOf(document: Value): Definition {
  const ts = valueAt(document, "ts");
  return {
    name: textAt(document, "ref", "@ref", "id"),
    ref: valueAt(document, "ref") ?? null,
    ts: typeof ts === "bigint" ? ts : 0n,
    fields: isFields(document) ? document : new Map(),
  };
}

export async function listDefinitions(kind: Kind): Promise<Definition[]> {
  const page = await v4(fql`Map(Paginate(${allOf(kind)}, { size: 100000 }), ref => Get(ref))`);
  return listAt(page, "data")
    .map(definitionOf)
    .sort((a, b) => a.name.localeCompare(b.name));
}

/** `write`, unless the document has changed since it was read. */
export function unlessChanged({ ref, ts }: Pick<Definition, "ref" | "ts">, write: Value): Value {
  return fql`If(And(Exists(${ref}), Equals(Select("ts", Get(${ref})), ${ts})), ${write}, Abort(${CONFLICT}))`;
}

export async function createDefinition(kind: Bilingual, language: Language, changes: Changes): Promise<void> {
  const members = changes[language];
  if (language === "v4") await v4(fql`Create(${allOf(kind)}, ${objectOf(members)})`);
  else await v10(`${V10_COLLECTIONS[kind]}.create(members).name`, { members: fields(members) });
}

/** Members that `changes` lacks stay as they are. */
export async function updateDefinition(kind: Bilingual, old: Definition, changes: Changes): Promise<void> {
  let current = old;
  if (Object.keys(changes.v4).length > 0)
    current = definitionOf(await v4(unlessChanged(old, fql`Update(${old.ref}, ${objectOf(changes.v4)})`)));
  if (Object.keys(changes.v10).length === 0) return;
  await v10(
    `let found = ${V10_COLLECTIONS[kind]}.byName(name)
    if (found?.ts?.toMicros()?.toString() != ts) abort(conflict)
    found!.update(members).name`,
    { name: current.name, ts: String(current.ts), conflict: CONFLICT, members: fields(changes.v10) },
  );
}
