import { batchesOf } from "../../db/batches";
import type { Document } from "../../db/document";
import { indexOf } from "../../udf/text/search";
import { compareValues } from "../../values/order";
import { comparable } from "../../values/typed";
import { type Fields, isArray, isFields, type Ref, type Value } from "../../values/value";
import { collectionId, entityNamed, storedRef } from "../fields/refs";
import type { BackRefField, EntityModel, LinkField, SchemaModel } from "../model/model";
import type { Source } from "../output/objects";
import { findDocuments, indexNamed, type Reader, requirePast } from "../reader";
import { type Condition, type FieldCondition, parseConditions } from "./conditions";
import { keyOf } from "./ranges";
import { remembered } from "./remembered";
import { Search, type Selection } from "./search";

/** Whether a condition holds for each of a batch of subjects, among which null stands for an absent one. */
type Test<Subject> = (subjects: readonly (Subject | null)[], reader: Reader) => boolean[];

/** Related documents are fetched this many at a time. */
const BATCH_SIZE = 256;

/** A longer operand is turned into its sort key once, which a comparison of strings may do each time. */
const LONGEST_COMPARED = 256;

const HOLDS = {
  lt: (order: number) => order < 0,
  lte: (order: number) => order <= 0,
  gt: (order: number) => order > 0,
  gte: (order: number) => order >= 0,
};

/** A `_where` as a test of documents. It holds nothing of a transaction or a caller, so it can be kept and shared. */
export class Filter implements Selection {
  readonly condition: Condition;
  /**
   * Whether each document matches. It does not ask whether the caller may read them. Related documents are read as the
   * reader sees them, in batches, and those that it may not read are absent.
   */
  readonly test: (documents: readonly Source[], reader: Reader) => boolean[];
  private readonly related = new Set<EntityModel>();
  private readonly indexes = new Set<string>();

  /** @throws QueryError for a null operand or a malformed id */
  constructor(
    private readonly model: SchemaModel,
    entity: EntityModel,
    where: Fields,
  ) {
    this.condition = parseConditions(model, entity, where);
    this.test = this.objectTest(this.condition);
  }

  /** Throws if it passes through a relation that is closed to the reader. That depends on no document. */
  requireRights(reader: Reader): void {
    for (const entity of this.related) requirePast(reader, entity);
    for (const index of this.indexes) reader.gate.search.requireAnyAccess(indexNamed(reader, index));
  }

  private objectTest(root: Condition): Test<Source> {
    return logic(root, (condition) => present(this.fieldTest(condition as FieldCondition)));
  }

  private fieldTest({ owner, name, field, inner }: FieldCondition): PresentTest<Source> {
    const stored = owner.fields.get(name);
    if (stored?.kind === "backRef" || stored?.kind === "link")
      return this.relationTest(stored, field.many, inner);
    const itemTest = (condition: Condition): Test<Value> => {
      if (field.kind === "entity")
        return this.refTest(entityNamed(this.model, field.target), condition, field.many);
      if (field.kind === "leaf") return mapped((value) => comparable(field.type, value), leafTest(condition));
      return mapped((data) => (isFields(data) ? { data } : null), this.objectTest(condition));
    };
    const test = field.many ? mapped(asList, listTest(inner, itemTest)) : itemTest(inner);
    return (sources, reader) =>
      test(
        sources.map((source) => valueOf(source, name)),
        reader,
      );
  }

  /** @param isItem an absent document is no item of a list, so that not even `isNull` finds it there */
  private refTest(target: EntityModel, condition: Condition, isItem: boolean): Test<Value> {
    this.related.add(target);
    const inner = this.objectTest(condition);
    const ofDocuments = isItem ? present(inner) : inner;
    const test = remembered((refs, reader) => testDocuments(reader, target, refs, ofDocuments));
    return (values, reader) => {
      const { gate } = reader;
      const collection = collectionId(gate, target.collection);
      const refs = values.map((value) => storedRef(gate, collection, value));
      return test(refs, reader);
    };
  }

  private relationTest(field: BackRefField | LinkField, many: boolean, root: Condition): PresentTest<Source> {
    const entity = entityNamed(this.model, field.target);
    this.related.add(entity);
    this.indexes.add(field.index);
    const list = { entity, index: field.index, isLinks: field.kind === "link" };
    const firstOf = (
      owners: readonly (Ref | null)[],
      reader: Reader,
      selection?: Selection,
    ): (Ref | null)[] => new Search(reader, list, selection).first(owners.map((ref) => [ref]));
    if (!many) {
      const test = this.objectTest(root);
      return byOwner((owners, reader) => testDocuments(reader, entity, firstOf(owners, reader), test));
    }
    return logic<Source>(root, (some) => {
      const { inner: condition } = some as Condition & { kind: "some" };
      const selection = { condition, test: this.objectTest(condition) };
      return present(
        byOwner((owners, reader) => firstOf(owners, reader, selection).map((ref) => ref !== null)),
      );
    });
  }
}

type PresentTest<Subject> = (subjects: readonly Subject[], reader: Reader) => boolean[];

function byOwner(ofRefs: Test<Ref>): PresentTest<Source> {
  const test = remembered(ofRefs);
  return (sources, reader) =>
    test(
      sources.map(({ ref }) => ref ?? null),
      reader,
    );
}

function valueOf({ ref, ts, data }: Source, name: string): Value {
  if (name === "_id") return ref?.id ?? null;
  if (name === "_ts") return ts === undefined ? null : BigInt(ts);
  return data.get(name) ?? null;
}

function asList(value: Value): readonly Value[] | null {
  return isArray(value) ? value : null;
}

function testDocuments(
  reader: Reader,
  entity: EntityModel,
  refs: readonly (Ref | null)[],
  test: Test<Document>,
): boolean[] {
  const results: boolean[] = [];
  for (const batch of batchesOf(refs, BATCH_SIZE)) {
    const found = findDocuments(
      reader,
      entity,
      batch.filter((ref) => ref !== null),
    );
    let next = 0;
    results.push(
      ...test(
        batch.map((ref) => (ref && found[next++]) ?? null),
        reader,
      ),
    );
  }
  return results;
}

/** Compiles `and`, `or`, `not` and `isNull`. Each part sees only the subjects that the earlier ones left undecided. */
function logic<Subject>(condition: Condition, other: (condition: Condition) => Test<Subject>): Test<Subject> {
  if (condition.kind === "isNull") return (subjects) => subjects.map((subject) => subject === null);
  if (condition.kind === "not") {
    const inner = logic(condition.inner, other);
    return (subjects, reader) => inner(subjects, reader).map((holds) => !holds);
  }
  if (condition.kind !== "and" && condition.kind !== "or") return other(condition);
  const parts = condition.parts.map((part) => logic(part, other));
  const decisive = condition.kind === "or";
  return (subjects, reader) => {
    const results = subjects.map(() => !decisive);
    let undecided = [...subjects.keys()];
    for (const part of parts) {
      if (undecided.length === 0) break;
      reader.gate.transaction.spend(undecided.length);
      const answers = part(
        undecided.map((position) => subjects[position] ?? null),
        reader,
      );
      undecided = undecided.filter((position, at) => (results[position] = answers[at] === true) !== decisive);
    }
    return results;
  };
}

/** It fails for an absent subject. */
function present<Subject>(test: PresentTest<Subject>): Test<Subject> {
  return (subjects, reader) => {
    const given = subjects.filter((subject) => subject !== null);
    const answers = given.length > 0 ? test(given, reader) : [];
    let next = 0;
    return subjects.map((subject) => subject !== null && answers[next++] === true);
  };
}

function mapped<Subject>(convert: (value: Value) => Subject | null, test: Test<Subject>): Test<Value> {
  return (values, reader) => test(values.map(convert), reader);
}

function listTest(root: Condition, itemTest: (condition: Condition) => Test<Value>): Test<readonly Value[]> {
  return logic(root, (some) => {
    const test = itemTest((some as Condition & { kind: "some" }).inner);
    return present((lists, reader) => {
      const items = lists.flatMap((list) => list);
      reader.gate.transaction.spend(items.length);
      const answers = test(items, reader);
      let end = 0;
      return lists.map(({ length }) => answers.slice(end, (end += length)).includes(true));
    });
  });
}

function leafTest(root: Condition): Test<Value> {
  return logic<Value>(root, (condition) => {
    const holds = predicateOf(condition);
    return (values, { gate }) =>
      values.map((value) => {
        if (typeof value === "string") gate.transaction.spend(value.length >> 8);
        return value !== null && holds(value);
      });
  });
}

function predicateOf(condition: Condition): (value: Value) => boolean {
  if ("text" in condition) {
    const { kind, text } = condition;
    return (value) =>
      kind === "contains" ? indexOf(value as string, text) >= 0 : (value as string).startsWith(text);
  }
  if ("operand" in condition) {
    const holds = HOLDS[condition.kind];
    const { operand } = condition;
    if (typeof operand !== "string" || operand.length <= LONGEST_COMPARED)
      return (value) => holds(compareValues(value, operand));
    const key = keyOf(operand);
    return (value) => holds(keyOf(value).compare(key));
  }
  const identity = (value: Value): Value =>
    typeof value === "object" ? keyOf(value).toString("latin1") : value;
  const wanted = new Set((condition as Condition & { kind: "in" }).operands.map(identity));
  return (value) => wanted.has(identity(value));
}
