import type { OpenSet } from "../../auth/gate/search-access";
import type { Document } from "../../db/document";
import { permissionDenied } from "../../db/errors";
import type { Index } from "../../db/indexes/definition";
import { NO_PREFIX, positionKey } from "../../db/indexes/entry";
import { Ref, type Value } from "../../values/value";
import { collectionId } from "../fields/refs";
import type { EntityModel } from "../model/model";
import { indexNamed, type Reader, requirePast } from "../reader";
import type { Condition } from "./conditions";
import { narrow, NO_NARROWING } from "./narrowing";
import { BY_ID, idKey, type Row, type SortKey } from "./order";
import { type Access, type Bound, count, PagePlanner } from "./planner";
import { atMost, keyOf } from "./ranges";
import { runTogether, type Stream, type Task } from "./tasks";

/** An index query or a relation: under each list of terms, its index has one list of documents. */
export interface List {
  readonly entity: EntityModel;
  readonly index: string;
  /** Whether the index is that of an n:m relation. */
  readonly isLinks: boolean;
}

export interface Selection {
  readonly condition: Condition;
  readonly test: (documents: readonly Document[], reader: Reader) => boolean[];
}

type Terms = readonly Value[];

/** The order of an index that somebody defined in FQL, with values of their choosing. */
const BY_ENTRY = "its index";

/** Each range of each index is a scan of its own in each list, and they are all open at once. */
const MAX_SCANS = 65_536;

/** Filters, orders and counts the lists of many parents at once. */
export class Search {
  private readonly indexRef: Ref;
  private readonly access: Access;
  private readonly collection: number;
  /** That of the list's own index. */
  readonly naturalOrder: readonly SortKey[];

  constructor(
    private readonly reader: Reader,
    { entity, index: name, isLinks }: List,
    private readonly selection: Selection | undefined,
  ) {
    const { gate, at } = reader;
    this.indexRef = indexNamed(reader, name);
    requirePast(reader, entity);
    const collection = (this.collection = collectionId(gate, entity.collection));
    const index = gate.index(this.indexRef);
    const isPlain =
      index.values.length === 0 &&
      index.sources.every(({ collections }) => collections?.every((each) => each === collection));
    const isById = isPlain || (isLinks && index.values.length === 1 && !index.values[0]?.reverse);
    const ownPath = isById ? BY_ID : BY_ENTRY;
    this.naturalOrder = [isById ? idKey(false) : entryKey(index)];

    const indexes = new Map<string, Index>([[ownPath, index]]);
    for (const [path, value] of isPlain ? entity.indexed : []) {
      const other = gate.search.indexFor(collection, index, value);
      if (other) indexes.set(path, other);
    }
    const idKeyOf = (id: Value): Buffer => keyOf(new Ref(gate.databaseId, collection, id as bigint));
    const narrowing = selection
      ? narrow(gate.transaction, selection.condition, (path) =>
          !indexes.has(path) ? undefined : path === BY_ID ? idKeyOf : keyOf,
        )
      : NO_NARROWING;
    this.access = { narrowing, indexes, ownPath, ownRepeats: !isById, at };
  }

  /** Throws unless the caller may open all the lists. */
  open(termLists: readonly Terms[]): OpenSet[] {
    return termLists.map((terms) => {
      const set = this.reader.gate.search.open(this.indexRef, terms);
      if (!set) throw permissionDenied();
      return set;
    });
  }

  rows(sets: readonly OpenSet[], keys: readonly SortKey[], bound: Bound | undefined, limit: number): Row[][] {
    const access = this.accessFor(sets);
    const tasks = sets.map((set) => new PagePlanner(set, access, keys, bound).first(limit));
    return this.run(tasks, keys.length > 1);
  }

  counts(sets: readonly OpenSet[]): number[] {
    const access = this.accessFor(sets);
    return this.run(
      sets.map((set) => count(set, access)),
      false,
    );
  }

  /** The first match in each list. One that the caller may not open has none. */
  first(termLists: readonly Terms[]): (Ref | null)[] {
    const sets = termLists.map((terms) => this.reader.gate.search.open(this.indexRef, terms));
    const found = this.rows(
      sets.filter((set) => set !== undefined),
      this.naturalOrder,
      undefined,
      1,
    );
    let next = 0;
    return sets.map((set) => (set && found[next++]?.[0]?.ref) ?? null);
  }

  private accessFor(sets: readonly OpenSet[]): Access {
    const { narrowing } = this.access;
    const most = MAX_SCANS / (sets.length * narrowing.size);
    const coarser = Array.from(
      narrowing,
      ([path, { ranges, many }]) => [path, { ranges: atMost(most, ranges), many }] as const,
    );
    return { ...this.access, narrowing: new Map(coarser) };
  }

  private run<Result>(tasks: readonly Task<Result>[], sortsDocuments: boolean): Result[] {
    const { reader, selection, collection } = this;
    const { search } = reader.gate;
    return runTogether(tasks, (streams: readonly Stream[]) => {
      for (const rows of search.read(streams, reader.at, sortsDocuments || selection !== undefined)) {
        const own = rows.filter(({ ref }) => ref.collection === collection);
        const matches = selection?.test(
          own.map(({ document }) => document as Document),
          reader,
        );
        own.forEach((found, position) => {
          if (matches?.[position] ?? true) found.owner.receive(found);
        });
      }
    });
  }
}

/** The ref of an entry that leads elsewhere is left out: the caller may not be able to read its document. */
function entryKey({ values }: Index): SortKey {
  return {
    path: BY_ENTRY,
    descending: false,
    keyOf: ({ entry, ref }) =>
      positionKey(NO_PREFIX, values, ref === entry.ref ? entry : { values: entry.values }),
  };
}
