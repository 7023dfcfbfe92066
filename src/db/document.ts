import { decodeValue } from "../values/stored";
import { type Fields, isFields, NO_FIELDS, type Ref, Time, Transient, type Value } from "../values/value";

/** One version of a document. */
export class Document extends Transient {
  private knownData: Fields | undefined;

  /** @param content its fields, or their stored form, which is decoded only if someone looks */
  constructor(
    readonly ref: Ref,
    readonly ts: number,
    /** When it expires, in microseconds. */
    readonly ttl: number | null,
    private content: Fields | string,
    /** Where the stored form begins in `content`. */
    private readonly start = 0,
  ) {
    super();
  }

  static of(ref: Ref, ts: number, fields: Fields): Document {
    const ttl = fields.get("ttl");
    // Times beyond the safe range lie centuries away, so the nearest safe one compares the same with any clock.
    const limit = Number.MAX_SAFE_INTEGER;
    const expiry = ttl instanceof Time ? Math.max(-limit, Math.min(limit, Number(ttl.epochMicros))) : null;
    return new Document(ref, ts, expiry, fields);
  }

  /** Everything but `ref` and `ts`. */
  get fields(): Fields {
    if (typeof this.content === "string")
      this.content = decodeValue(this.content, this.ref.database, this.start) as Fields;
    return this.content;
  }

  /** The length of its stored form, until that has been decoded. */
  get undecodedLength(): number {
    return typeof this.content === "string" ? this.content.length - this.start : 0;
  }

  get data(): Fields {
    if (this.knownData) return this.knownData;
    const data = this.fields.get("data");
    return (this.knownData = isFields(data) ? data : NO_FIELDS);
  }

  /** For a document of a named kind, such as a collection or an index. */
  get name(): string {
    return this.fields.get("name") as string;
  }

  isExpired(now: number): boolean {
    return this.ttl !== null && this.ttl <= now;
  }

  override toPlain(): Fields {
    return new Map<string, Value>([["ref", this.ref], ["ts", BigInt(this.ts)], ...this.fields]);
  }
}

/** A step in a document's history: what it became at `ts`, or null if it was deleted. */
export interface Version {
  readonly ref: Ref;
  readonly ts: number;
  readonly document: Document | null;
}
