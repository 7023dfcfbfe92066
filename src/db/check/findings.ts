import { Ref } from "../../values/value";
import type { Database } from "../database";
import { BUILT_IN_INDEXES, type Index } from "../indexes/definition";
import { NATIVE, ROOT_DATABASE } from "../native";
import { selectDocuments } from "../tables/documents";

const MAX_SHOWN = 100;

/** Counts all that it is given, and keeps the text of the first few. */
export class Findings {
  count = 0;
  readonly shown: string[] = [];

  add(describe: () => string): void {
    if (++this.count <= MAX_SHOWN) this.shown.push(describe());
  }
}

export class Report {
  /** What no request could have brought about. */
  readonly damage = new Findings();
  /** What is unusual, but allowed. */
  readonly notes = new Findings();
  readonly checked = { databases: 0, documents: 0, versions: 0, entries: 0 };
}

/** Its path from the root, or its id if the way there is damaged. */
export function databaseTitle({ id, transaction }: Database): string {
  if (id === ROOT_DATABASE) return "root database";
  const names: string[] = [];
  const seen = new Set<number>();
  for (let child = id; child !== ROOT_DATABASE;) {
    const parent = transaction.database(child)?.row.parent ?? null;
    if (parent === null || seen.has(child)) return `database #${id}`;
    seen.add(child);
    const [document] = selectDocuments(transaction.sql, [new Ref(parent, NATIVE.databases, BigInt(child))]);
    names.unshift(attempt(() => document?.name) ?? `#${child}`);
    child = parent;
  }
  return `database ${names.join("/")}`;
}

export function collectionTitle(database: Database, collection: number): string {
  const builtIn = Object.entries(NATIVE).find(([, id]) => id === collection)?.[0];
  if (builtIn) return `the built-in ${builtIn}`;
  return (
    attempt(() => database.catalog.get(NATIVE.collections, collection)?.name) ?? `collection #${collection}`
  );
}

export function documentTitle(database: Database, { collection, id }: Ref): string {
  return `document ${id} of ${collectionTitle(database, collection)}`;
}

export function indexTitle(database: Database, { id, declared, searchKey }: Index): string {
  if (searchKey) return `the @indexed index #${id}`;
  if (declared?.names.length === 0)
    return `the unique constraint on ${declared.paths.map((path) => path.join(".")).join(", ")}`;
  const builtIn = Object.entries(BUILT_IN_INDEXES).find(([, index]) => index.id === id)?.[0];
  if (builtIn) return `the built-in index ${builtIn}`;
  const name = declared?.names.join(", ") ?? database.catalog.get(NATIVE.indexes, id)?.name;
  return name === undefined ? "the index of all its collection's documents" : `the index ${name}`;
}

/** A name is read from a document, which may be the very one that is damaged. */
function attempt(read: () => string | undefined): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
