import { Ref } from "../../values/value";
import type { Connection, Parameter } from "../connection";
import type { EntrySpell } from "./entries";
import { END_OF_TIME } from "./versions";
import { scanTable, TABLES } from "./whole-tables";

/** All the rows of a store, document by document, whether or not they agree with each other. */

export interface VersionRow {
  readonly ts: number;
  readonly ttl: number | null;
  readonly fields: string | null;
}

type Owned<Columns extends Parameter[]> = [database: bigint, collection: bigint, id: bigint, ...Columns];
type VersionColumns = Owned<[ts: bigint, ttl: bigint | null, fields: string | null]>;
type EntryColumns = Owned<
  [index: bigint, key: Buffer, since: bigint, ttl: bigint | null, tuple: string | null, ...until: bigint[]]
>;

const OWNER = ["database", "collection", "id"];
const ENTRY = [...OWNER, "index_id", "key", "since", "ttl", "tuple"];
const ENTRIES = { ...TABLES.entries, columns: ENTRY, key: [...OWNER, "index_id", "key"] };
const PAST_ENTRIES = {
  ...TABLES.pastEntries,
  columns: [...ENTRY, "until"],
  key: [...OWNER, "until", "index_id", "key", "since"],
};

function toVersion([, , , ts, ttl, fields]: VersionColumns): VersionRow {
  return { ts: Number(ts), ttl: ttl === null ? null : Number(ttl), fields };
}

function toSpell([, , , index, key, since, ttl, tuple, until]: EntryColumns): EntrySpell {
  return {
    index: Number(index),
    key,
    since: Number(since),
    until: Number(until ?? END_OF_TIME),
    ttl: ttl === null ? null : Number(ttl),
    tuple,
  };
}

/** A place in one table, which only moves forward. */
export class RowCursor<Row> {
  private head: { owner: Ref; row: Row } | undefined;

  constructor(private readonly rows: Iterator<{ owner: Ref; row: Row }, undefined>) {
    this.head = rows.next().value;
  }

  /** Whose row comes next. */
  get owner(): Ref | undefined {
    return this.head?.owner;
  }

  /** Moves past the next rows, for as long as they are the document's and meet the condition. */
  *take(ref: Ref, condition?: (row: Row) => boolean): Generator<Row> {
    while (this.head?.owner.equals(ref) && (condition?.(this.head.row) ?? true)) {
      const { row } = this.head;
      this.head = this.rows.next().value;
      yield row;
    }
  }
}

export interface DocumentRows {
  readonly ref: Ref;
  readonly documents: RowCursor<VersionRow>;
  /** Oldest first. */
  readonly versions: RowCursor<VersionRow>;
  readonly entries: RowCursor<EntrySpell>;
  /** In the order in which they ended. */
  readonly pastEntries: RowCursor<EntrySpell>;
}

/** Each ref that any row names, in order. Rows that the reader does not take are passed over. */
export function* scanByDocument(sql: Connection): Generator<DocumentRows> {
  const cursors = {
    documents: cursorOver(scanTable<VersionColumns>(sql, TABLES.documents), toVersion),
    versions: cursorOver(scanTable<VersionColumns>(sql, TABLES.versions), toVersion),
    entries: cursorOver(scanTable<EntryColumns>(sql, ENTRIES), toSpell),
    pastEntries: cursorOver(scanTable<EntryColumns>(sql, PAST_ENTRIES), toSpell),
  };
  const all: RowCursor<unknown>[] = Object.values(cursors);
  for (;;) {
    const [ref] = all.flatMap(({ owner }) => owner ?? []).sort(compareOwners);
    if (!ref) return;
    yield { ref, ...cursors };
    for (const cursor of all) for (const rest = cursor.take(ref); !rest.next().done;);
  }
}

function cursorOver<Columns extends Owned<Parameter[]>, Row>(
  rows: Iterable<Columns>,
  toRow: (columns: Columns) => Row,
): RowCursor<Row> {
  function* owned(): Generator<{ owner: Ref; row: Row }, undefined> {
    for (const columns of rows)
      yield { owner: new Ref(Number(columns[0]), Number(columns[1]), columns[2]), row: toRow(columns) };
  }
  return new RowCursor(owned());
}

function compareOwners(a: Ref, b: Ref): number {
  return a.database - b.database || a.collection - b.collection || Number(a.id - b.id);
}
