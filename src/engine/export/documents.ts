import type { Document } from "../../db/document";
import { collectionRef, isNative, NATIVE } from "../../db/native";
import { BUILT_IN_RESOURCES } from "../../db/references";
import { SPECIAL_NAMES } from "../../udf/v10/documents/writes";
import { print } from "../../udf/v10/wire/print";
import { wireJson } from "../../udf/v4/text";
import { type Fields, fields, isArray, isFields, Lambda, Ref, Time, type Value } from "../../values/value";
import { faultOfRef, type Names } from "./names";

const CREDENTIAL = "Credential";

/** Documents as lines in the tagged format of Fauna's exports. What that cannot hold goes under `@v4`. */
export class DocumentPrinter {
  /** What the documents hold that a restore cannot make again, each as the end of a sentence. */
  readonly faults = new Set<string>();

  constructor(private readonly names: Names) {}

  line(document: Document): string {
    const { ref, ts, fields: stored } = document;
    const isCredential = ref.collection === NATIVE.credentials;
    if (stored.has("constraints"))
      this.faults.add("`constraints` beside its `data`, which are not exported.");
    const head = fields({ ts: Time.fromMicros(ts), ttl: stored.get("ttl") });
    const name = isCredential ? CREDENTIAL : this.names.of(collectionRef(ref.database, ref.collection));
    const content = isCredential ? credentialContent(stored) : userContent(stored, name);
    return `{"id":"${ref.id}","coll":${moduleJson(name)},${this.members(new Map([...head, ...content]))}}\n`;
  }

  private members(object: Fields): string {
    return Array.from(object, ([key, member]) => `${JSON.stringify(key)}:${this.value(member)}`).join();
  }

  private value(value: Value): string {
    if (isArray(value)) return `[${value.map((item) => this.value(item)).join()}]`;
    if (isFields(value)) {
      const object = `{${this.members(value)}}`;
      return [...value.keys()].some(looksLikeTag) ? `{"@object":${object}}` : object;
    }
    if (value instanceof Lambda) return v4(lambdaWire(value));
    if (!(value instanceof Ref)) return print(value, "tagged");
    const coll = this.moduleOf(value);
    if (coll) return `{"@ref":{"id":"${value.id}","coll":${coll}}}`;
    const fault = faultOfRef(this.names, value);
    if (fault) this.faults.add(fault);
    const wire = this.names.wire(value);
    return wire ? v4(wire) : "null";
  }

  /** FQL v4 lets a collection take a name such as `Credential`, which as a module means the built-in one. */
  private moduleOf({ database, collection }: Ref): string | undefined {
    const name = isNative(collection) ? undefined : this.names.of(collectionRef(database, collection));
    return name === undefined || BUILT_IN_RESOURCES.has(name) ? undefined : moduleJson(name);
  }
}

export function lambdaWire({ apiVersion, source }: Lambda): Fields {
  return fields({ "@query": new Map([["api_version", apiVersion], ...source]) });
}

function moduleJson(name: string | undefined): string {
  return JSON.stringify({ "@mod": name });
}

function v4(wire: Value): string {
  return `{"@v4":${wireJson(wire)}}`;
}

function looksLikeTag(key: string): boolean {
  return key.startsWith("@");
}

/**
 * If one field must stay under `data`, they all do, which keeps their order. So does an empty `data`, and that of a
 * document that could pass for a credential.
 */
function userContent(stored: Fields, collection: string | undefined): Fields {
  const data = stored.get("data");
  const isLifted =
    collection !== CREDENTIAL &&
    isFields(data) &&
    data.size > 0 &&
    ![...data.keys()].some((key) => SPECIAL_NAMES.has(key) || looksLikeTag(key));
  return isLifted ? data : fields({ data });
}

function credentialContent(stored: Fields): Fields {
  return fields({
    document: stored.get("instance"),
    hashed_password: stored.get("hashed_password") ?? null,
    data: stored.get("data"),
  });
}
