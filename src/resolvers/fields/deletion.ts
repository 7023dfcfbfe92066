import type { Gate } from "../../auth/gate";
import { batchesOf } from "../../db/batches";
import type { Document } from "../../db/document";
import { permissionDenied, QueryError } from "../../db/errors";
import { type Entry, targetOf } from "../../db/indexes/entry";
import { NATIVE } from "../../db/native";
import { fields, type Ref, type Value } from "../../values/value";
import type { DeleteAction, EntityModel, FieldModel, SchemaModel } from "../model/model";
import { collectionId, entityNamed, storedRef } from "./refs";

const BATCH_SIZE = 256;

const keyOf = ({ collection, id }: Ref): string => `${collection}/${id}`;

/** Deletes a document as its `@onDelete` rules say. All that they reach is found and judged before anything is written. */
export class Deletion {
  /** Each has been permitted. */
  private readonly doomed = new Map<string, () => Document>();
  /** Types may share a collection, so a document is followed once as each type. */
  private readonly followed = new Set<string>();
  private readonly unset: { ref: Ref; field: string }[] = [];
  private readonly restricting: { ref: Ref; relation: string }[] = [];

  constructor(
    private readonly model: SchemaModel,
    private readonly gate: Gate,
  ) {}

  /** Returns the document as it was. */
  run(entity: EntityModel, document: Document): Document {
    const { gate, doomed } = this;
    let level = new Map([[entity, this.doomAs(entity, [document.ref])]]);
    while (level.size > 0) level = this.nextLevel(level);

    const blocking = this.restricting.find(({ ref }) => !doomed.has(keyOf(ref)));
    if (blocking) {
      const message = `The document cannot be deleted while '${blocking.relation}' holds a document.`;
      throw new QueryError("validation failed", message);
    }
    for (const { ref, field } of this.unset) {
      if (!doomed.has(keyOf(ref))) gate.update(ref, fields({ data: new Map([[field, null]]) }));
    }
    for (const remove of doomed.values()) remove();
    return document;
  }

  private doom(ref: Ref): void {
    const key = keyOf(ref);
    if (!this.doomed.has(key)) this.doomed.set(key, this.gate.writes.permitDelete(ref));
  }

  /** Returns those whose rules are yet to be followed. */
  private doomAs({ name, onDelete }: EntityModel, refs: readonly Ref[]): Ref[] {
    return refs.filter((ref) => {
      this.doom(ref);
      const { followed } = this;
      return onDelete.size > 0 && followed.size < followed.add(`${name} ${keyOf(ref)}`).size;
    });
  }

  private nextLevel(level: ReadonlyMap<EntityModel, readonly Ref[]>): Map<EntityModel, Ref[]> {
    const next = new Map<EntityModel, Ref[]>();
    for (const [entity, all] of level) {
      for (const [name, action] of entity.onDelete) {
        const field = entity.fields.get(name) as Extract<FieldModel, { target: string }>;
        const target = entityNamed(this.model, field.target);
        for (const related of this.related(all, name, field, action)) {
          if (action === "RESTRICT")
            this.restricting.push(...related.map((ref) => ({ ref, relation: `${entity.name}.${name}` })));
          if (action === "UNSET" && field.kind === "backRef")
            this.unset.push(...related.map((ref) => ({ ref, field: field.refField })));
          const fresh = action === "CASCADE" ? this.doomAs(target, related) : [];
          if (fresh.length > 0 && !next.get(target)?.push(...fresh)) next.set(target, fresh);
        }
      }
    }
    return next;
  }

  /** The documents at the far end that the action concerns, in batches. The links to them are doomed on the way. */
  private *related(
    owners: readonly Ref[],
    name: string,
    field: Extract<FieldModel, { target: string }>,
    action: DeleteAction,
  ): Generator<Ref[]> {
    const { gate } = this;
    // The rule could neither be applied to an unreadable document nor skip it, so that one ends the request.
    const existing = (refs: readonly Ref[]): Ref[] => gate.getExisting(refs).map(({ ref }) => ref);
    for (const batch of batchesOf(owners, BATCH_SIZE)) {
      if (field.kind === "backRef" || field.kind === "link") {
        for (const entries of batchesOf(this.entries(field.index, batch), BATCH_SIZE)) {
          const own = existing(entries.map(({ ref }) => ref));
          if (field.kind === "backRef") yield own;
          else {
            if (action !== "RESTRICT") for (const link of own) this.doom(link);
            if (action !== "UNSET") yield existing(this.ofType(field.target, entries.map(targetOf)));
          }
        }
      } else if (action !== "UNSET") {
        yield existing(
          this.ofType(
            field.target,
            gate.getExisting(batch).map(({ data }) => data.get(name) ?? null),
          ),
        );
      }
    }
  }

  /** A ref into any other collection is not followed. */
  private ofType(type: string, values: readonly Value[]): Ref[] {
    const collection = collectionId(this.gate, entityNamed(this.model, type).collection);
    return values.flatMap((value) => storedRef(this.gate, collection, value) ?? []);
  }

  /** Those of unreadable documents too. */
  private *entries(index: string, owners: readonly Ref[]): Generator<Entry> {
    const { gate } = this;
    const termLists = owners.map((ref) => [ref]);
    const window = { expected: 16 };
    for (const entries of gate.sets.entries(
      gate.requireNamed(NATIVE.indexes, index),
      termLists,
      window,
      true,
    )) {
      if (!entries) throw permissionDenied();
      yield* entries;
    }
  }
}
