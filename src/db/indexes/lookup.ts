import { Ref, type Value } from "../../values/value";
import type { Database } from "../database";
import type { Document } from "../document";
import { hasEntries, selectEntriesOfAllDatabases } from "../tables/entries";
import type { Transaction } from "../transaction";
import type { Index } from "./definition";
import { keyAfter, NO_PREFIX, termsKey } from "./entry";
import { entriesOf, scanIndex } from "./scan";

/** Finding documents through the built-in indexes, each of which has one term. */

export function findByTerm(database: Database, index: Index, term: Value): Document[] {
  const scan = scanIndex(
    database.transaction,
    { database: database.id, index, terms: [term] },
    { expected: 2 },
  );
  return database
    .getMany(Array.from(entriesOf(scan), ({ ref }) => ref))
    .filter((document) => document !== null);
}

/** Those of the indexes that have the term. Where there is nearly always none, it is quicker than finding. */
export function indexesWithTerm(database: Database, indexes: readonly Index[], term: Value): Index[] {
  const from = termsKey([term]);
  const to = keyAfter(from);
  return indexes.filter(({ id }) => hasEntries(database.transaction.sql, database.id, id, from, to));
}

export function isEmptyIndex(database: Database, { id }: Index): boolean {
  return !hasEntries(database.transaction.sql, database.id, id, NO_PREFIX, keyAfter(NO_PREFIX));
}

/** For a secret, which must lead to its database. The index must be one of those that span databases. */
export function findInAllDatabases(transaction: Transaction, index: Index, term: string): Document[] {
  const refs = transaction.common(`term ${index.id} ${term}`, () => {
    const from = termsKey([term]);
    return selectEntriesOfAllDatabases(transaction.sql, index.id, from, keyAfter(from)).map(
      ([database, collection, id]) => new Ref(Number(database), Number(collection), id),
    );
  });
  return refs.map((ref) => transaction.database(ref.database)?.get(ref)).filter((document) => !!document);
}
