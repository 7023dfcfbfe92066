import type { Gate } from "../../auth/gate";
import type { Document } from "../../db/document";
import { oneOrMore } from "../../db/indexes/definition";
import { isBuiltInCollection, NATIVE } from "../../db/native";
import { sameValue } from "../../values/order";
import { type Fields, fields, Ref, type Value } from "../../values/value";
import type { Definition } from "../fsl/item";
import { lossesOf } from "../fsl/plan";
import { NOUNS, titleOf } from "./kinds";

/** A database's definitions before a push, to compare with what the push leaves. */
export class Snapshot {
  private readonly definitions: ReadonlyMap<bigint, Document>;
  private readonly sdl: Value;
  private readonly files: Value;

  constructor(private readonly gate: Gate) {
    this.definitions = this.read();
    [this.sdl, this.files] = this.readTexts();
  }

  /** @param databases the children that the push has updated, as they were. There may be too many to compare all. */
  changes(databases: Iterable<Document>): string[] {
    const now = this.read();
    const gone = new Set([...this.definitions.values()].filter(({ ref }) => !now.has(ref.id)).map(title));
    const changes: string[] = [];
    for (const after of now.values()) {
      const before = this.definitions.get(after.ref.id);
      if (!before) changes.push(`${gone.delete(title(after)) ? "rebuild" : "create"} ${title(after)}`);
      else changes.push(...updateOf(before, after));
    }
    for (const before of databases) changes.push(...updateOf(before, this.gate.find(before.ref) ?? before));
    for (const each of gone) changes.push(`delete ${each}`);
    const [sdl, files] = this.readTexts();
    if (sdl !== this.sdl) changes.unshift(`${this.sdl === null ? "create" : "update"} the GraphQL schema`);
    if (changes.length === 0 && !sameValue(files, this.files))
      changes.push("update the text of the .fsl files");
    return changes;
  }

  losses(): string[] {
    const asDefinition = ({ name, fields }: Document): Definition => ({
      kind: NATIVE.collections,
      name,
      fields,
    });
    return [...this.definitions.values()]
      .filter(({ ref }) => ref.collection === NATIVE.collections)
      .flatMap((before) => {
        const after = this.gate.find(before.ref);
        const losses = lossesOf({
          before: asDefinition(before),
          after: after ? asDefinition(after) : undefined,
        });
        return losses.map((loss) => `${after ? "updating" : "deleting"} ${title(before)} ${loss}`);
      });
  }

  /** A role holds an index by its id, which an index that is made anew does not keep. */
  followRebuiltIndexes(): void {
    const { gate } = this;
    const successor = (resource: Value | undefined): Ref | undefined => {
      const isIndex = resource instanceof Ref && resource.collection === NATIVE.indexes;
      const before = isIndex && !gate.find(resource) && this.definitions.get(resource.id);
      return before ? gate.refNamed(NATIVE.indexes, before.name) : undefined;
    };
    const isDead = (resource: Value | undefined): boolean =>
      resource instanceof Ref && !isBuiltInCollection(resource) && !gate.find(resource);
    for (const role of gate.definitions(NATIVE.roles)) {
      const held = oneOrMore(role.fields.get("privileges")) as Fields[];
      if (!held.some((each) => successor(each.get("resource")))) continue;
      const privileges = held
        .map((each) => new Map([...each, ...fields({ resource: successor(each.get("resource")) })]))
        .filter((each) => !isDead(each.get("resource")));
      gate.update(role.ref, fields({ privileges }));
    }
  }

  private read(): Map<bigint, Document> {
    const all = [...NOUNS.keys()].flatMap((kind) => this.gate.definitions(kind));
    return new Map(all.map((each) => [each.ref.id, each]));
  }

  private readTexts(): [sdl: Value, files: Value] {
    const { gate } = this;
    return [gate.graphqlSchema()?.data.get("sdl") ?? null, gate.schema.record("active") ?? null];
  }
}

function title({ ref, name }: Document): string {
  return titleOf({ kind: ref.collection, name });
}

/** Empty if nothing has changed. */
function updateOf(before: Document, after: Document): string[] {
  const keys = changedKeys(before.fields, after.fields);
  return keys.length > 0 ? [`update ${title(before)}: ${keys.join(", ")}`] : [];
}

/** What an import records in `data.gql` counts as part of the GraphQL schema. */
function changedKeys(before: Fields, after: Fields): string[] {
  const shown = (definition: Fields, key: string): Value => {
    const value = definition.get(key) ?? null;
    return key === "data"
      ? new Map([...((value ?? []) as Fields)].filter(([name]) => name !== "gql"))
      : value;
  };
  return [...new Set([...before.keys(), ...after.keys()])].filter(
    (key) => !sameValue(shown(before, key), shown(after, key)),
  );
}
