import { patch } from "../values/patch";
import { type Fields, isFields, NO_FIELDS, Ref } from "../values/value";
import type { Database } from "./database";
import type { Document } from "./document";
import { notUnique } from "./errors";
import { accessProviders } from "./kinds/access-providers";
import { collections } from "./kinds/collections";
import { databases, newDatabaseId } from "./kinds/databases";
import { functions } from "./kinds/functions";
import { indexes } from "./kinds/indexes";
import type { Dialect, Kind } from "./kinds/kind";
import { roles } from "./kinds/roles";
import { credentials, keys, tokens } from "./kinds/secrets";
import { userDocuments } from "./kinds/user-documents";
import { Validation } from "./kinds/validation";
import { alreadyExists, isNamed, NATIVE } from "./native";
import { rename } from "./references";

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

export type { Dialect };

/** The fields that `params` lead to, before validation: on top of `previous` in an update, else on their own. */
export function fieldsAfter(
  collection: number,
  previous: Document | null,
  params: Fields,
  replace: boolean,
  dialect: Dialect = "v4",
): Fields {
  const { defaults = NO_FIELDS, keptOnReplace = [], v10Only } = kindOf(collection);
  const untouched = dialect === "v4" ? v10Only : undefined;
  const changes = untouched ? new Map([...params].filter(([key]) => !untouched.includes(key))) : params;
  const onto = (base: Fields): Fields => patch(base, changes, dialect === "v10");
  if (!previous) return onto(defaults);
  if (!replace) return onto(previous.fields);
  return onto(
    new Map([...previous.fields].filter(([key]) => keptOnReplace.includes(key) || untouched?.includes(key))),
  );
}

/** What a create or a replacement stores: `fields`, and the default of each field that `params` do not mention. */
export function withDefaults(
  database: Database,
  collection: number,
  params: Fields,
  fields: Fields,
  dialect: Dialect,
): Fields {
  const definition = database.catalog.get(NATIVE.collections, collection);
  if (!definition?.fields.has("fields")) return fields;
  const given = params.get("data") ?? NO_FIELDS;
  if (!isFields(given)) return fields;
  const data = database.transaction.store.definitions.withDefaults(database, definition, given);
  return fieldsAfter(collection, null, new Map(params).set("data", data), true, dialect);
}

/** The fields as they would be stored. Throws if they are not valid. */
export function validFields(
  database: Database,
  ref: Ref,
  previous: Document | null,
  given: Fields,
  dialect: Dialect = "v4",
): Fields {
  const kind = kindOf(ref.collection);
  const validation = new Validation();
  const stored = new Map(
    [...given].filter(([key]) => kind.stored.includes(key) || kind.v10Only?.includes(key)),
  );
  const fields = kind.prepare(stored, { database, ref, previous, validation, dialect, given });
  validation.throwIfFailed();
  return fields;
}

export function writeDocument(
  database: Database,
  ref: Ref,
  previous: Document | null,
  given: Fields,
  dialect: Dialect = "v4",
): Document {
  const { collection } = ref;
  const fields = validFields(database, ref, previous, given, dialect);
  if (isNamed(collection)) {
    const namesake = database.named(collection, fields.get("name") as string);
    if (namesake && !namesake.ref.equals(ref)) throw previous ? notUnique() : alreadyExists(collection);
  }
  const isRenamed = previous && isNamed(collection) && previous.name !== fields.get("name");
  const document = isRenamed ? rename(database, previous, fields) : database.put(ref, fields);
  if (!previous) kindOf(collection).afterCreate?.(database, document);
  kindOf(collection).afterWrite?.(database, previous, document);
  return document;
}

export function deleteDocument(database: Database, document: Document): void {
  database.remove(document.ref);
  kindOf(document.ref.collection).afterDelete?.(database, document);
}
