import { type Fields, isFields, NO_FIELDS, Time } from "../../values/value";
import type { Document } from "../document";
import { NATIVE } from "../native";
import type { Kind } from "./kind";

const MICROS_PER_DAY = 86_400_000_000n;

/** When a document that is written at `now` expires, if its collection has `ttl_days`. */
export function defaultTtl(definition: Document | undefined, now: number): Time | undefined {
  const days = definition?.fields.get("ttl_days");
  return typeof days === "bigint" ? Time.fromMicros(BigInt(now) + days * MICROS_PER_DAY) : undefined;
}

export const userDocuments: Kind = {
  stored: ["data", "ttl", "constraints"],

  prepare(fields, { database, ref, validation, dialect }): Fields {
    const { store, now } = database.transaction;
    const definition = database.catalog.get(NATIVE.collections, ref.collection);
    validation.types(fields, { data: "Map", constraints: "Map" });
    if (definition?.fields.has("fields")) {
      const data = fields.get("data") ?? NO_FIELDS;
      if (isFields(data)) store.definitions.checkFields(database, definition, data);
    }
    const ttl = fields.get("ttl");
    if (ttl !== undefined) {
      if (!(ttl instanceof Time)) validation.wrongType(ttl, ["ttl"], "Timestamp");
      return fields;
    }
    // FQL v10 passes the default itself, since there a null keeps the document for good.
    const expiry = dialect === "v4" && defaultTtl(definition, now);
    return expiry ? new Map(fields).set("ttl", expiry) : fields;
  },
};
