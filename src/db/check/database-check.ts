import { formatTime } from "../../values/time";
import { isFields, type Ref, Time } from "../../values/value";
import { decodeValue } from "../../values/stored";
import { StorageError } from "../connection";
import type { Database } from "../database";
import { Document } from "../document";
import type { Index } from "../indexes/definition";
import { type WantedEntry, wantedEntries } from "../indexes/maintain";
import { NATIVE } from "../native";
import type { DocumentRows, VersionRow } from "../tables/by-document";
import { selectDatabase } from "../tables/databases";
import type { EntrySpell } from "../tables/entries";
import { selectRetention } from "../tables/retention";
import { selectGarbageOf } from "../tables/integrity";
import { END_OF_TIME } from "../tables/versions";
import type { CheckTransaction } from "./check-transaction";
import { collectionTitle, databaseTitle, documentTitle, indexTitle, type Report } from "./findings";
import { Timeline } from "./timeline";
import { Uniqueness } from "./uniqueness";

const BUILT_IN_COLLECTIONS: readonly number[] = Object.values(NATIVE);

interface Collection {
  readonly id: number;
  readonly exists: boolean;
  readonly indexes: readonly Index[];
  readonly floor: number;
}

/** Checks the documents of one database, which it is given in order. */
export class DatabaseCheck {
  /** The deleted collections and indexes whose rows the sweeper has yet to remove. */
  private readonly garbage: ReadonlySet<number | null>;
  private readonly uniqueness: Uniqueness;
  /** The indexes with a binding that has read the clock, and so may give other entries each time. */
  private readonly followClock = new Set<number>();
  private collection: Collection | undefined;

  /** Throws if the database's definitions cannot be read. */
  constructor(
    private readonly transaction: CheckTransaction,
    private readonly database: Database,
    private readonly report: Report,
  ) {
    this.garbage = selectGarbageOf(database.transaction.sql, database.id);
    this.uniqueness = new Uniqueness(database, report);
    this.checkDefinitions();
  }

  check(rows: DocumentRows): void {
    const { ref } = rows;
    const collection = this.collectionOf(ref);
    if (!collection.exists && this.garbage.has(collection.id)) return;
    try {
      if (collection.exists) this.checkDocument(rows, collection);
      else this.damaged(ref, "it has rows, but its collection does not exist");
    } catch (error) {
      if (error instanceof StorageError) throw error;
      this.damaged(ref, `it cannot be read: ${(error as Error).message.replace(/\.$/, "")}`);
    }
  }

  finish(): void {
    this.uniqueness.flush();
  }

  private checkDefinitions(): void {
    const { database, garbage } = this;
    const { catalog, row } = database;
    const damaged = (problem: () => string): void =>
      this.report.damage.add(() => `${databaseTitle(database)}: ${problem()}.`);
    if (garbage.has(null)) damaged(() => "it exists, but is marked for removal");
    const collections = catalog.all(NATIVE.collections).map(({ ref }) => Number(ref.id));
    // A collection shares its id with the index of all its documents.
    const indexes = new Set([...BUILT_IN_COLLECTIONS, ...collections].flatMap((id) => catalog.indexesOf(id)));
    for (const index of indexes) {
      const title = (): string =>
        catalog.get(NATIVE.collections, index.id)
          ? collectionTitle(database, index.id)
          : indexTitle(database, index);
      if (garbage.has(index.id)) damaged(() => `${title()} exists, but is marked for removal`);
      if (index.id > row.lastDefinitionId) damaged(() => `the id of ${title()} could be given out again`);
    }
  }

  private collectionOf({ collection: id }: Ref): Collection {
    if (this.collection?.id === id) return this.collection;
    const { catalog, transaction } = this.database;
    return (this.collection = {
      id,
      exists: BUILT_IN_COLLECTIONS.includes(id) || catalog.get(NATIVE.collections, id) !== undefined,
      indexes: catalog.indexesOf(id),
      floor: selectRetention(transaction.sql, this.database.id, id).floor,
    });
  }

  private checkDocument(rows: DocumentRows, { indexes, floor }: Collection): void {
    const { ref } = rows;
    const { checked } = this.report;
    const [present] = rows.documents.take(ref);
    // The sweeper has begun to remove it.
    if (present?.ttl === -END_OF_TIME) return;
    if (present) checked.documents++;
    if (present && ref.collection === NATIVE.databases) this.checkChild(ref);

    const timeline = new Timeline(floor, (id, fault, until) => {
      if (this.followClock.has(id)) return;
      const index = indexes.find((each) => each.id === id);
      const entry = until === END_OF_TIME ? "an entry" : `a past entry (until ${timeTitle(until)})`;
      this.damaged(
        ref,
        `${entry} of ${index ? indexTitle(this.database, index) : `the unknown index #${id}`} ${fault}`,
      );
    });
    const meet = (spell: EntrySpell): WantedEntry | undefined => {
      checked.entries++;
      return this.garbage.has(spell.index) && !indexes.some(({ id }) => id === spell.index)
        ? undefined
        : timeline.meet(spell);
    };
    let latest: VersionRow | undefined;
    for (const version of rows.versions.take(ref)) {
      checked.versions++;
      for (const spell of rows.pastEntries.take(ref, ({ until }) => until <= version.ts)) meet(spell);
      timeline.change(version.ts, this.entriesOf(ref, version, indexes));
      latest = version;
    }
    if (latest && latest.ts > this.database.row.lastTs)
      this.damaged(ref, "its latest version is later than the last write to its database");
    const disagreement = disagreementOf(present, latest);
    if (disagreement) {
      // There is no telling which of the two the entries should follow.
      this.damaged(ref, disagreement);
      return;
    }
    for (const spell of rows.pastEntries.take(ref)) meet(spell);
    for (const spell of rows.entries.take(ref)) {
      const entry = meet(spell);
      if (entry) this.uniqueness.add(ref, entry);
    }
    timeline.end();
  }

  private entriesOf(
    ref: Ref,
    { ts, ttl, fields }: VersionRow,
    indexes: readonly Index[],
  ): Map<string, WantedEntry> {
    if (fields === null) return new Map();
    const content = decodeValue(fields, ref.database);
    if (!isFields(content)) throw new Error("its stored form is not an object");
    const document = Document.of(ref, ts, content);
    if (document.ttl !== ttl)
      this.damaged(ref, `its version of ${timeTitle(ts)} expires at another time than its ttl`);
    const { transaction } = this;
    const before = transaction.clockReadings;
    const entries = wantedEntries(transaction, indexes, document);
    if (transaction.clockReadings > before) for (const index of indexes) this.noteUseOfClock(index, document);
    return entries;
  }

  private noteUseOfClock(index: Index, document: Document): void {
    const { transaction, database } = this;
    if (this.followClock.has(index.id)) return;
    const before = transaction.clockReadings;
    wantedEntries(transaction, [index], document);
    if (transaction.clockReadings === before) return;
    this.followClock.add(index.id);
    this.report.notes.add(
      () =>
        `${databaseTitle(database)}: ${indexTitle(database, index)} cannot be checked, since a binding reads the clock.`,
    );
  }

  private checkChild(ref: Ref): void {
    if (selectDatabase(this.transaction.sql, Number(ref.id))?.parent !== ref.database)
      this.damaged(ref, "the child database that it stands for is missing");
  }

  private damaged(ref: Ref, problem: string): void {
    const { database } = this;
    this.report.damage.add(() => `${databaseTitle(database)}, ${documentTitle(database, ref)}: ${problem}.`);
  }
}

function disagreementOf(present: VersionRow | undefined, latest: VersionRow | undefined): string | undefined {
  if (!present) return latest?.fields ? "it is missing, though its latest version is no deletion" : undefined;
  if (!latest) return "it has no version";
  const isSame = present.ts === latest.ts && present.ttl === latest.ttl && present.fields === latest.fields;
  return isSame ? undefined : "it differs from its latest version";
}

function timeTitle(micros: number): string {
  return formatTime(Time.fromMicros(micros));
}
