import { Document } from "../../../db/document";
import type { Words } from "../../../db/errors";
import { collectionRef, isBuiltInCollection, isNamed } from "../../../db/native";
import { formatDouble } from "../../../values/json";
import { formatDate, formatTime } from "../../../values/time";
import {
  Bytes,
  CalendarDate,
  type Fields,
  isArray,
  isFields,
  Lambda,
  Ref,
  Time,
  Uuid,
  type Value,
} from "../../../values/value";
import { type ApiVersion, isAtLeast, wordsOf } from "../api-version";
import type { Context } from "../context";
import { FqlSet } from "../sets/set";
import { documentFields } from "./documents";
import { Event } from "./events";
import { builtInName, idOf, UnresolvedRef } from "./names";
import { MAX_SIZE, measure, tooLarge } from "./size";

/** A value as JSON on the wire. */
export function render(context: Context, value: Value): string {
  measure(context, value);
  return new Renderer(context).value(value);
}

/** A ref by its names. Each part is itself one: the collection, and the database if it is not the caller's. */
interface RefParts {
  readonly id: string;
  readonly collection?: RefParts | undefined;
  readonly database?: RefParts | undefined;
}

class Renderer {
  private readonly words: Words;
  private readonly collections = new Map<string, RefParts | undefined>();
  private characters = 0;

  constructor(private readonly context: Context) {
    this.words = wordsOf(context.version);
  }

  value(value: Value): string {
    if (isArray(value)) return this.array(value, (item) => this.value(item));
    if (isFields(value)) {
      const object = this.object(value, (member) => this.value(member));
      for (const key of value.keys()) if (key.startsWith("@")) return `{"@obj":${object}}`;
      return object;
    }
    if (value === null || typeof value !== "object") return this.scalar(value);
    if (value instanceof Ref || value instanceof UnresolvedRef)
      return this.counted(this.ref(this.partsOf(value)));
    if (value instanceof Document) return this.value(documentFields(this.context, value));
    if (value instanceof Time) return this.tagged("@ts", formatTime(value));
    if (value instanceof CalendarDate) return this.tagged("@date", formatDate(value));
    if (value instanceof Bytes) return this.tagged("@bytes", value.bytes.toString("base64"));
    if (value instanceof Uuid) return this.tagged("@uuid", value.text);
    if (value instanceof Lambda) return `{"@query":${this.lambda(value)}}`;
    if (value instanceof Event) return this.value(value.describe(this.context.version));
    if (value instanceof FqlSet) return this.set(value);
    return this.value(value.toPlain());
  }

  private scalar(value: null | boolean | bigint | number | string): string {
    if (typeof value === "string") return this.counted(JSON.stringify(value));
    if (typeof value !== "number") return this.counted(String(value));
    return this.counted(Number.isFinite(value) ? formatDouble(value) : `"${value}"`);
  }

  private tagged(tag: string, text: string): string {
    return this.counted(`{"${tag}":"${text}"}`);
  }

  /** Escapes and names can make the text many times the value's size. */
  private counted(text: string): string {
    if ((this.characters += text.length + 1) > MAX_SIZE) throw tooLarge();
    return text;
  }

  private array(items: readonly Value[], each: (item: Value) => string): string {
    return `${this.counted("[")}${items.map(each).join(",")}]`;
  }

  private object(members: Fields, each: (member: Value) => string): string {
    let text = this.counted("{");
    for (const [key, member] of members)
      text += `${text.length > 1 ? "," : ""}${this.scalar(key)}:${each(member)}`;
    return `${text}}`;
  }

  /** A function's source is wire JSON already. */
  private source(json: Value): string {
    if (isArray(json)) return this.array(json, (item) => this.source(item));
    return isFields(json) ? this.object(json, (member) => this.source(member)) : this.value(json);
  }

  private lambda({ apiVersion, source }: Lambda): string {
    const isVersioned = isAtLeast(apiVersion as ApiVersion, "3") || isAtLeast(this.context.version, "3");
    return this.source(isVersioned ? new Map([["api_version", apiVersion], ...source]) : source);
  }

  private set(set: FqlSet): string {
    const description = set.describe();
    if (!isFields(description)) return this.value(description);
    const content = (members: Fields): string =>
      this.object(members, (member) => {
        if (member instanceof Lambda) return this.lambda(member);
        // The set inside `events` goes without its own tag.
        const inner = members.has("events") && member instanceof FqlSet && member.describe();
        return isFields(inner) ? content(inner) : this.value(member);
      });
    return `{"@set":${content(description)}}`;
  }

  /** A ref into a database that is gone has no names left, and shows as null. */
  private ref(parts: RefParts | undefined): string {
    if (!parts) return "null";
    if (this.context.version === "2.0") return `{"@ref":${JSON.stringify(pathOf(parts))}}`;
    const collection = parts.collection ? `,"${this.words.collection}":${this.ref(parts.collection)}` : "";
    const database = parts.database ? `,"database":${this.ref(parts.database)}` : "";
    return `{"@ref":{"id":${JSON.stringify(parts.id)}${collection}${database}}}`;
  }

  private partsOf(ref: Ref | UnresolvedRef): RefParts | undefined {
    if (ref instanceof UnresolvedRef) {
      const named =
        ref.name === undefined
          ? { id: builtInName(this.context, ref.kind) ?? "", database: this.scopeParts(ref.scope) }
          : this.namedParts(ref.kind, ref.name, ref.scope);
      return ref.id === undefined ? named : { id: String(ref.id), collection: named };
    }
    const id = idOf(this.context, ref);
    if (id === undefined) return undefined;
    if (isBuiltInCollection(ref)) return { id, database: this.scopeParts(ref.database) };
    if (isNamed(ref.collection)) return this.namedParts(ref.collection, id, ref.database);
    const key = `${ref.database} ${ref.collection}`;
    if (!this.collections.has(key))
      this.collections.set(key, this.partsOf(collectionRef(ref.database, ref.collection)));
    const collection = this.collections.get(key);
    return collection && { id, collection };
  }

  private namedParts(kind: number, id: string, scope: number | UnresolvedRef): RefParts {
    return {
      id,
      collection: { id: builtInName(this.context, kind) ?? "" },
      database: this.scopeParts(scope),
    };
  }

  private scopeParts(scope: number | UnresolvedRef): RefParts | undefined {
    const database = typeof scope === "number" ? this.context.gate.databaseRef(scope) : scope;
    return database && this.partsOf(database);
  }
}

function pathOf({ id, collection }: RefParts): string {
  return collection ? `${pathOf(collection)}/${id}` : id;
}
