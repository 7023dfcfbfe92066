import { batchesOf } from "../../db/batches";
import type { Document } from "../../db/document";
import { permissionDenied } from "../../db/errors";
import { documentsAt } from "../../db/history";
import type { Index } from "../../db/indexes/definition";
import { type Entry, targetOf } from "../../db/indexes/entry";
import { IndexScan, lazyScan, type Window } from "../../db/indexes/scan";
import { searchKey, termFieldsOf } from "../../db/indexes/search";
import type { TypedPath } from "../../values/typed";
import type { Ref, Value } from "../../values/value";
import type { Guard } from "./guard";
import { SetAccess } from "./set-access";

/** Documents are fetched this many at a time, and entries `ENTRIES_AT_ONCE`, however many scans want them. */
const DOCUMENTS_AT_ONCE = 256;
const ENTRIES_AT_ONCE = 16_384;

/** The rows of an index under some terms, which the caller may open. */
export interface OpenSet {
  /** @param index the set's own, or one that `SearchAccess.indexFor` gave for it */
  scan(index: Index, window: Window): SetScan;
}

/** Only `SearchAccess.read` gives its rows. */
export interface SetScan {
  readonly progress: Pick<IndexScan, "isDone" | "batchSize">;
}

interface GuardedScan extends SetScan {
  readonly progress: IndexScan;
  /** Whether the caller may follow entries, such as links, whose own documents it may not read. */
  readonly isWhole: boolean;
}

/** An entry that leads to a document which the caller may read. */
export interface Found<Owner> {
  readonly owner: Owner;
  readonly entry: Entry;
  readonly ref: Ref;
  /** Undefined if it was not asked for. */
  readonly document: Document | undefined;
}

/**
 * Reads for filters and orders. The privilege to open a set is that on its own index, whichever index is scanned, and
 * not even `unrestricted_read` yields a row whose document the caller may not read.
 */
export class SearchAccess {
  constructor(private readonly guard: Guard) {}

  /** Undefined if the caller may not. */
  open(index: Ref, terms: readonly Value[]): OpenSet | undefined {
    const { transaction, id: database } = this.guard.database;
    const access = new SetAccess(this.guard).accessTo(index, terms);
    if (access === "denied") return undefined;
    return {
      scan(scanned, window): GuardedScan {
        // A plan that loses its race never reads, but its scans take memory all the same.
        transaction.spend(1);
        const progress = lazyScan(transaction, { database, index: scanned, terms }, window);
        return { progress, isWhole: access === "whole" };
      },
    };
  }

  /** Throws if the caller may open the index under no terms at all. */
  requireAnyAccess(index: Ref): void {
    const { rights } = this.guard;
    const isClosed =
      rights.blanket("read", index) === false && rights.blanket("unrestricted_read", index) === false;
    // Asking as well puts the refusal into the request's explanation.
    if (isClosed && !this.guard.allowsOn("read", index, [])) throw permissionDenied();
  }

  /** The search index that has the documents of `index`, which covers this collection alone, in the order of a field. */
  indexFor(collection: number, index: Index, value: TypedPath): Index | undefined {
    const terms = termFieldsOf(index);
    if (!terms) return undefined;
    const key = searchKey({ terms, value });
    return this.guard.database.catalog.indexesOf(collection).find((each) => each.searchKey === key);
  }

  /** The next batch of each scan, in order, a few documents at a time. */
  *read<Owner extends { readonly scan: SetScan }>(
    owners: readonly Owner[],
    at: number | undefined,
    withDocuments: boolean,
  ): Generator<Found<Owner>[]> {
    const scanOf = ({ scan }: Owner): GuardedScan => scan as GuardedScan;
    for (const group of inGroups(owners)) {
      IndexScan.readAhead(group.map((owner) => scanOf(owner).progress));
      const rows = group.flatMap((owner) => {
        const { progress, isWhole } = scanOf(owner);
        return (progress.nextBatch() ?? []).map((entry) => ({ owner, entry, isWhole }));
      });
      for (const batch of batchesOf(rows, DOCUMENTS_AT_ONCE)) yield this.readable(batch, at, withDocuments);
    }
  }

  private readable<Owner>(
    rows: readonly { owner: Owner; entry: Entry; isWhole: boolean }[],
    at: number | undefined,
    withDocuments: boolean,
  ): Found<Owner>[] {
    const { guard } = this;
    const { database } = guard;
    const follows = guard.readTest();
    const isLink = ({ entry }: { entry: Entry }): boolean => targetOf(entry) !== entry.ref;
    guard.prefetch(rows.filter((row) => isLink(row) && !row.isWhole).map(({ entry }) => entry.ref));
    const followed = rows.filter((row) => !isLink(row) || row.isWhole || follows(row.entry.ref));
    const refs = followed.map(({ entry }) => targetOf(entry));
    // A link may outlive its target, where any other entry goes with its document.
    const fetches = withDocuments || followed.some(isLink);
    const documents = !fetches
      ? []
      : at === undefined
        ? database.getMany(refs)
        : documentsAt(database, refs, at);
    if (!fetches || at !== undefined) guard.prefetch(refs);
    const canRead = guard.readTest();
    return followed.flatMap(({ owner, entry }, position) => {
      const [ref, document] = [targetOf(entry), documents[position]];
      return document !== null && canRead(ref) ? { owner, entry, ref, document } : [];
    });
  }
}

function* inGroups<Owner extends { readonly scan: SetScan }>(owners: readonly Owner[]): Generator<Owner[]> {
  let group: Owner[] = [];
  let entries = 0;
  for (const owner of owners) {
    group.push(owner);
    if ((entries += owner.scan.progress.batchSize) < ENTRIES_AT_ONCE) continue;
    yield group;
    [group, entries] = [[], 0];
  }
  if (group.length > 0) yield group;
}
