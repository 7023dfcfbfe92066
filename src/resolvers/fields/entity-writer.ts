import type { Gate } from "../../auth/gate";
import type { Document } from "../../db/document";
import { invalidArgument } from "../../db/errors";
import { oneOrMore } from "../../db/indexes/definition";
import { type Fields, isArray, isFields, type Ref, type Value } from "../../values/value";
import type { BackRefField, EntityModel, LinkField, ObjectModel, SchemaModel } from "../model/model";
import { allowsUpdates } from "../model/opt-in";
import { firstMatches } from "./pages";
import { collectionId, entityNamed, refTo } from "./refs";
import { embeddedTypeOf } from "./required-fields";

/** What a relation input asks for, in the order in which it is done. */
interface RelationInput {
  readonly disconnect: readonly Value[];
  readonly connect: readonly Value[];
  readonly create: readonly Fields[];
}

function withData(data: Fields): Fields {
  return new Map([["data", data]]);
}

/** Writes an entity's input, nested relation inputs included. */
export class EntityWriter {
  /** The document that `update` was given, as last written. A nested input can lead back to it. */
  private updated: Document | undefined;

  constructor(
    private readonly model: SchemaModel,
    private readonly gate: Gate,
  ) {}

  create(entity: EntityModel, input: Fields): Document {
    const collection = collectionId(this.gate, entity.collection);
    const document = this.gate.create(collection, withData(this.ownData(entity, input)));
    this.writeOtherSides(entity, document.ref, input);
    return document;
  }

  update(entity: EntityModel, ref: Ref, input: Fields): Document {
    this.updated = this.gate.update(ref, withData(this.ownData(entity, input)));
    this.writeOtherSides(entity, ref, input);
    return this.updated;
  }

  /** A declared input type may offer what `@crud` has taken out of the generated ones. */
  private createNested(entity: EntityModel, input: Fields): Document {
    if (!entity.operations.has("create"))
      throw invalidArgument(`The @crud of '${entity.name}' does not let its documents be created.`);
    return this.create(entity, input);
  }

  /** What the document itself stores. Targets that it refers to are created on the way. */
  private ownData(owner: ObjectModel, input: Fields): Fields {
    const data = new Map<string, Value>();
    for (const [name, value] of input) {
      const field = owner.fields.get(name);
      // A declared input type may have fields that its entity lacks. They are stored all the same.
      if (!field || field.kind === "value") {
        const embedded =
          field && (isFields(value) || isArray(value)) && embeddedTypeOf(this.model, owner, name);
        data.set(name, embedded ? this.embeddedData(embedded, value) : value);
      } else if (field.kind === "ids") {
        data.set(name, this.refsOf(entityNamed(this.model, field.target), value));
      } else if (field.kind === "ref") {
        const ref = this.ownRef(
          entityNamed(this.model, field.target),
          relationInput(owner, name, value, false),
        );
        if (ref !== undefined) data.set(name, ref);
      }
    }
    return data;
  }

  private embeddedData(type: ObjectModel, value: Value): Value {
    if (isArray(value)) return value.map((item) => this.embeddedData(type, item));
    return isFields(value) ? this.ownData(type, value) : value;
  }

  private refsOf(target: EntityModel, ids: Value): Value {
    if (isArray(ids)) return ids.map((id) => this.refsOf(target, id));
    // A declared input type may have the target's input in place of its id.
    if (isFields(ids)) return this.createNested(target, ids).ref;
    return ids === null ? null : refTo(this.gate, target, ids);
  }

  /** Null removes the ref, and undefined leaves it alone. */
  private ownRef(
    target: EntityModel,
    { disconnect, connect, create }: RelationInput,
  ): Ref | null | undefined {
    if (create[0]) return this.createNested(target, create[0]).ref;
    if (connect.length > 0) return refTo(this.gate, target, connect[0]);
    return disconnect.includes(true) ? null : undefined;
  }

  private writeOtherSides(entity: EntityModel, ref: Ref, input: Fields): void {
    for (const [name, value] of input) {
      const field = entity.fields.get(name);
      if (field?.kind === "backRef")
        this.writeBackRefs(ref, field, relationInput(entity, name, value, field.many));
      if (field?.kind === "link") this.writeLinks(ref, field, relationInput(entity, name, value, true));
    }
  }

  private writeBackRefs(ref: Ref, field: BackRefField, { disconnect, connect, create }: RelationInput): void {
    const { gate } = this;
    const target = entityNamed(this.model, field.target);
    if (disconnect.length + connect.length > 0 && !allowsUpdates(target.operations))
      throw invalidArgument(`The @crud of '${target.name}' does not let its documents be updated.`);
    const point = (from: Ref, to: Ref | null): void => {
      const document = gate.update(from, withData(new Map([[field.refField, to]])));
      if (from.equals(this.updated?.ref)) this.updated = document;
    };
    if (field.many) {
      for (const id of disconnect) {
        const other = gate.find(refTo(gate, target, id));
        if (other && ref.equals(other.data.get(field.refField))) point(other.ref, null);
      }
    } else if (disconnect.includes(true)) {
      const [other] = firstMatches({ gate, at: undefined }, field.index, [[ref]]);
      if (other) point(other, null);
    }
    for (const id of connect) point(refTo(gate, target, id), ref);
    // In two steps, as Fauna did: real roles allow `create` broadly and check ownership in their `write` predicate.
    for (const input of create) point(this.createNested(target, input).ref, ref);
  }

  private writeLinks(ref: Ref, field: LinkField, { disconnect, connect, create }: RelationInput): void {
    const { gate } = this;
    const target = entityNamed(this.model, field.target);
    const linkTo = (other: Ref): Ref | null =>
      firstMatches({ gate, at: undefined }, field.pairIndex, [
        field.ownFirst ? [ref, other] : [other, ref],
      ])[0] ?? null;
    const link = (other: Ref): void => {
      const ends: [string, Ref][] = [
        [field.ownField, ref],
        [field.targetField, other],
      ];
      gate.create(
        collectionId(gate, field.linkCollection),
        withData(new Map(field.ownFirst ? ends : ends.reverse())),
      );
    };
    for (const id of disconnect) {
      const existing = linkTo(refTo(gate, target, id));
      if (existing) gate.delete(existing);
    }
    for (const id of connect) {
      const other = refTo(gate, target, id);
      if (!linkTo(other)) link(other);
    }
    for (const input of create) link(this.createNested(target, input).ref);
  }
}

/** Where the generated input type has a relation input, a declared one may have ids to connect or inputs to create. */
function relationInput(owner: ObjectModel, name: string, value: Value, many: boolean): RelationInput {
  const input = { disconnect: [] as Value[], connect: [] as Value[], create: [] as Value[] };
  for (const item of given(value)) {
    if (!isFields(item)) input.connect.push(item);
    else if ([...item.keys()].some((key) => !Object.hasOwn(input, key))) input.create.push(item);
    else
      for (const [key, members] of item)
        for (const member of given(members)) input[key as keyof RelationInput].push(member);
  }
  const { disconnect, connect, create } = input;
  const relation = `The relation '${owner.name}.${name}'`;
  if (!create.every(isFields))
    throw invalidArgument(`${relation} can create a document only from an input object.`);
  if (!many && connect.length + create.length > 1) {
    throw invalidArgument(`${relation} holds one document: give either create or connect.`);
  }
  return { disconnect, connect, create };
}

function given(items: Value): Value[] {
  return oneOrMore(items).filter((item) => item !== null);
}
