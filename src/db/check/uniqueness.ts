import { encodeValue } from "../../values/stored";
import type { Ref } from "../../values/value";
import type { Database } from "../database";
import { BUILT_IN_INDEXES } from "../indexes/definition";
import { keyAfter, NO_PREFIX, positionKey } from "../indexes/entry";
import type { WantedEntry } from "../indexes/maintain";
import { entriesOf, IndexScan } from "../indexes/scan";
import { selectEntries } from "../tables/entries";
import { databaseTitle, documentTitle, indexTitle, type Report } from "./findings";

const BATCH_LOOKUPS = 500;
const BATCH_BYTES = 1024 * 1024;

const BUILT_IN_IDS = new Set(Object.values(BUILT_IN_INDEXES).map(({ id }) => id));

/**
 * Finds the documents that share what should be unique. Only in a built-in index is that damage: a new constraint
 * spares the documents that exist, and so do `Insert`, `Remove` and a load that skips constraints.
 */
export class Uniqueness {
  private waiting: { ref: Ref; entry: WantedEntry; scan: IndexScan }[] = [];
  private bytes = 0;
  private readonly options;

  constructor(
    private readonly database: Database,
    private readonly report: Report,
  ) {
    this.options = { descending: false, now: database.transaction.now, at: undefined };
  }

  add(ref: Ref, entry: WantedEntry): void {
    const { definition: index, terms, values, ttl } = entry;
    if (!index.unique || (ttl !== null && ttl <= this.options.now)) return;
    const from = positionKey(NO_PREFIX, index.values, { values });
    const match = { database: ref.database, index, terms };
    const window = { from, to: keyAfter(from), expected: 2 };
    this.waiting.push({
      ref,
      entry,
      scan: new IndexScan(this.database.transaction, match, window, this.options, 2),
    });
    this.bytes += encodeValue(terms).length + from.length;
    if (this.waiting.length >= BATCH_LOOKUPS || this.bytes >= BATCH_BYTES) this.flush();
  }

  flush(): void {
    const { database, report, waiting } = this;
    this.waiting = [];
    this.bytes = 0;
    const ranges = waiting.map(({ scan }) => scan.range());
    const found = selectEntries(database.transaction.sql, ranges, this.options, 2);
    for (const [position, { ref, entry, scan }] of waiting.entries()) {
      const rows = found[position] ?? [];
      if (rows.length < 2) continue;
      scan.preload(rows);
      const [first] = entriesOf(scan);
      if (!first || first.ref.equals(ref)) continue;
      (BUILT_IN_IDS.has(entry.index) ? report.damage : report.notes).add(
        () =>
          `${databaseTitle(database)}, ${documentTitle(database, ref)}: it is not unique in ` +
          `${indexTitle(database, entry.definition)}, where ${documentTitle(database, first.ref)} has the same values.`,
      );
    }
  }
}
