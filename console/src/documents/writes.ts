import { NO_FIELDS, type Value } from "@server/values/value";
import { CONFLICT, unlessChanged } from "../api/definitions";
import { v10 } from "../api/v10";
import { v4 } from "../api/v4";
import { expressionOf, fql, objectOf, TextError } from "../fql/build";
import { taggedOf } from "../fql/tagged";
import { literalOf } from "../fql/values";
import { type Doc, docOf, refOf } from "./document";
import type { Version } from "./history";
import { hasItem, type Leaf, type Patch, patchBetween, writtenMembers } from "./patch";

export interface Draft {
  /** The fields, as an object of FQL v4. */
  readonly text: string;
  readonly ttl: string;
  /** Empty to leave it as it is. */
  readonly password: string;
}

const NOT_FINITE: readonly Value[] = ["NaN", "Infinity", "-Infinity"];

export async function createDocument(collection: string, id: string, draft: Draft): Promise<Doc> {
  const target = id === "" ? fql`Collection(${collection})` : refOf(collection, id);
  const data = dataOf(draft);
  return await create(target, data, hasNullItem(data), extrasOf(draft, ""));
}

export async function editDocument(doc: Doc, draft: Draft): Promise<void> {
  const patch = patchBetween(writtenOut(doc), dataOf(draft));
  for (const leaf of patch.leaves) await assertExact(doc, leaf);
  await update(doc, patch, extrasOf(draft, doc.ttl));
}

/** Adds a version with the old data. The server reads the values itself, so they come back exactly. */
export async function restoreVersion(current: Doc | null, old: Doc, { readAt }: Version): Promise<void> {
  const withOld = (body: Value): Value =>
    fql`Let({ old: Select("data", At(${readAt}, Get(${old.ref})), {}) }, ${body})`;
  if (!current) {
    await create(old.ref, withOld(fql`Var("old")`), hasNullItem(writtenOut(old)), {});
    return;
  }
  const patch = patchBetween(
    writtenOut(current),
    writtenOut(old),
    ({ path }) => fql`Select(${path}, Var("old"))`,
  );
  await update(current, { ...patch, expression: withOld(patch.expression) }, {});
}

function writtenOut({ data }: Doc): Value {
  return expressionOf(literalOf(data));
}

function dataOf({ text }: Draft): Value {
  const data = expressionOf(text);
  if (!writtenMembers(data)) throw new TextError("Write the fields as an object, in braces.", 1, 1);
  return data;
}

function extrasOf({ ttl, password }: Draft, oldTtl: string): Record<string, Value> {
  return {
    ...(ttl !== oldTtl && { ttl: ttl === "" ? null : fql`Time(${ttl})` }),
    ...(password !== "" && { credentials: objectOf({ password }) }),
  };
}

/** FQL v4 drops the nulls from a list as it writes it, and v10 keeps them. */
function hasNullItem(expression: Value): boolean {
  return hasItem(expression, (item) => item === null);
}

/** FQL v4 shows a double that is not finite as a string, and a list is written back whole. */
async function assertExact({ ref }: Doc, { path, before, after }: Leaf): Promise<void> {
  const isDoubtful = (item: Value): boolean =>
    NOT_FINITE.includes(item) || [...(writtenMembers(item)?.values() ?? [])].some(isDoubtful);
  if (before === undefined || !hasItem(before, isDoubtful) || !hasItem(after, isDoubtful)) return;
  if (await v4(fql`Equals(Select(${["data", ...path]}, Get(${ref}), null), ${before})`)) return;
  throw new Error(
    `${path.join(".")} holds a number that is not finite, which would be saved as text. Change that list in the shell, with FQL v10.`,
  );
}

async function create(
  target: Value,
  data: Value,
  keepsNulls: boolean,
  extras: Record<string, Value>,
): Promise<Doc> {
  const value = keepsNulls ? await v4(data) : undefined;
  const tagged = value === undefined ? undefined : taggedOf(value);
  const params = objectOf({ data: value === undefined ? data : fql`Quote(${value})`, ...extras });
  const doc = docOf(await v4(fql`Create(${target}, ${params})`));
  return tagged === undefined ? doc : await updateInV10(doc, tagged);
}

async function update(doc: Doc, { expression, leaves }: Patch, extras: Record<string, Value>): Promise<void> {
  const keepsNulls = leaves.some(({ after }) => hasNullItem(after));
  const current = keepsNulls ? await updateInV10(doc, taggedOf(await v4(expression))) : doc;
  const params = { ...(leaves.length > 0 && !keepsNulls && { data: expression }), ...extras };
  if (Object.keys(params).length === 0) return;
  const saved = docOf(await v4(unlessChanged(current, fql`Update(${doc.ref}, ${objectOf(params)})`)));
  // FQL v4 gives the collection's `ttl_days` to any document that it writes without a ttl.
  const isForGood = extras.ttl === undefined ? doc.ttl === "" : extras.ttl === null;
  if (isForGood && saved.ttl !== "") await updateInV10({ ...saved, ttl: "" }, NO_FIELDS);
}

/** The document is left with `doc.ttl`, which `updateData` alone would replace by the collection's default. */
async function updateInV10(doc: Doc, changes: Value): Promise<Doc> {
  const ts = await v10(
    `let found = Collection(name).byId(id)
    if (found?.ts?.toMicros()?.toString() != ts) abort(conflict)
    let saved = found!.updateData(changes)
    let wanted = if (ttl == "") null else Time(ttl)
    let last = if (saved.ttl == wanted) saved else saved.update({ ttl: wanted })
    last.ts.toMicros().toString()`,
    { name: doc.collection, id: doc.id, ts: String(doc.ts), ttl: doc.ttl, conflict: CONFLICT, changes },
  );
  return { ...doc, ts: BigInt(ts as string) };
}
