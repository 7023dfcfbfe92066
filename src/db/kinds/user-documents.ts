import { Time } from "../../values/value";
import { NATIVE } from "../native";
import type { Kind } from "./kind";

const MICROS_PER_DAY = 86_400_000_000n;

export const userDocuments: Kind = {
  stored: ["data", "ttl", "constraints"],

  prepare(fields, { database, ref, validation }) {
    validation.types(fields, { data: "Map", constraints: "Map" });
    const ttl = fields.get("ttl");
    if (ttl !== undefined) {
      if (!(ttl instanceof Time)) validation.wrongType(ttl, ["ttl"], "Timestamp");
      return fields;
    }
    const days = database.catalog.get(NATIVE.collections, ref.collection)?.fields.get("ttl_days");
    if (typeof days !== "bigint") return fields;
    return new Map(fields).set(
      "ttl",
      Time.fromMicros(BigInt(database.transaction.now) + days * MICROS_PER_DAY),
    );
  },
};
