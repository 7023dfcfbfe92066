import type { Ref } from "../values/value";
import type { Document } from "./document";

const CAPACITY = 1024;

/** Documents that a transaction has met lately, so that a relation or a predicate does not read them again. */
export class DocumentCache {
  /** Ids are nearly unique by themselves; where two collections share one, the later document takes its place. */
  private readonly byId = new Map<bigint, { ref: Ref; document: Document | null }>();

  /** `load` is asked once for all that are not known, each named once. */
  getMany(refs: readonly Ref[], load: (refs: readonly Ref[]) => (Document | null)[]): (Document | null)[] {
    // A batch makes room for itself, so that the predicates which follow it, one document each, still find it here.
    if (this.byId.size + refs.length > (refs.length > 1 ? CAPACITY : 2 * CAPACITY)) this.byId.clear();
    const missing: { ref: Ref; document: Document | null }[] = [];
    const slots = refs.map((ref) => {
      let slot = this.byId.get(ref.id);
      if (slot?.ref.collection !== ref.collection) {
        slot = { ref, document: null };
        missing.push(slot);
        this.byId.set(ref.id, slot);
      }
      return slot;
    });
    if (missing.length > 0) {
      const loaded = load(missing.map(({ ref }) => ref));
      missing.forEach((slot, position) => (slot.document = loaded[position] ?? null));
    }
    return slots.map(({ document }) => document);
  }

  has(ref: Ref): boolean {
    return this.byId.get(ref.id)?.ref.collection === ref.collection;
  }

  set(ref: Ref, document: Document | null): void {
    if (this.byId.size > CAPACITY) this.byId.clear();
    this.byId.set(ref.id, { ref, document });
  }
}
