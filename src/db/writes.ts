import { patch } from "../values/patch";
import { type Fields, NO_FIELDS, Ref } from "../values/value";
import type { Database } from "./database";
import type { Document } from "./document";
import { notUnique } from "./errors";
import { accessProviders } from "./kinds/access-providers";
import { collections } from "./kinds/collections";
import { databases, newDatabaseId } from "./kinds/databases";
import { functions } from "./kinds/functions";
import { indexes } from "./kinds/indexes";
import type { Kind } from "./kinds/kind";
import { roles } from "./kinds/roles";
import { credentials, keys, tokens } from "./kinds/secrets";
import { userDocuments } from "./kinds/user-documents";
import { Validation } from "./kinds/validation";
import { alreadyExists, isNamed, NATIVE } from "./native";

/** Creating, changing and deleting a document of any kind, by that kind's rules. */

const KINDS = new Map<number, Kind>([
  [NATIVE.databases, databases],
  [NATIVE.collections, collections],
  [NATIVE.indexes, indexes],
  [NATIVE.functions, functions],
  [NATIVE.roles, roles],
  [NATIVE.accessProviders, accessProviders],
  [NATIVE.keys, keys],
  [NATIVE.tokens, tokens],
  [NATIVE.credentials, credentials],
]);

function kindOf(collection: number): Kind {
  return KINDS.get(collection) ?? userDocuments;
}

/** A ref in the collection at which there is no document. */
export function newRef(database: Database, collection: number): Ref {
  if (collection === NATIVE.databases) return new Ref(database.id, collection, newDatabaseId(database));
  if (isNamed(collection)) return new Ref(database.id, collection, database.newDefinitionId());
  for (;;) {
    const ref = new Ref(database.id, collection, database.newDocumentId());
    if (!database.get(ref)) return ref;
  }
}

/** Whose rules a write follows. GraphQL follows those of FQL v4. */
export type Dialect = "v4" | "v10";

/** The fields that `params` lead to, before validation: on top of `previous` in an update, else on their own. */
export function fieldsAfter(
  collection: number,
  previous: Document | null,
  params: Fields,
  replace: boolean,
  dialect: Dialect = "v4",
): Fields {
  const onto = (base: Fields): Fields => patch(base, params, dialect === "v10");
  const { defaults = NO_FIELDS, keptOnReplace = [] } = kindOf(collection);
  if (!previous) return onto(defaults);
  if (!replace) return onto(previous.fields);
  return onto(new Map([...previous.fields].filter(([key]) => keptOnReplace.includes(key))));
}

/** The fields as they would be stored. Throws if they are not valid. */
export function validFields(database: Database, ref: Ref, previous: Document | null, given: Fields): Fields {
  const kind = kindOf(ref.collection);
  const validation = new Validation();
  const stored = new Map([...given].filter(([key]) => kind.stored.includes(key)));
  const fields = kind.prepare(stored, { database, ref, previous, validation });
  validation.throwIfFailed();
  return fields;
}

export function writeDocument(
  database: Database,
  ref: Ref,
  previous: Document | null,
  given: Fields,
): Document {
  const { collection } = ref;
  const fields = validFields(database, ref, previous, given);
  if (isNamed(collection)) {
    const namesake = database.named(collection, fields.get("name") as string);
    if (namesake && !namesake.ref.equals(ref)) throw previous ? notUnique() : alreadyExists(collection);
  }
  const document = database.put(ref, fields);
  if (!previous) kindOf(collection).afterCreate?.(database, document);
  return document;
}

export function deleteDocument(database: Database, document: Document): void {
  database.remove(document.ref);
  kindOf(document.ref.collection).afterDelete?.(database, document);
}
