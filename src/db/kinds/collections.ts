import { type Fields, fields, isArray, isFields } from "../../values/value";
import { indexOf, sourceFor } from "../indexes/definition";
import { setSearchIndexes } from "../indexes/search-changes";
import { NATIVE } from "../native";
import { deleteEntriesFromSource } from "../tables/entries";
import { insertGarbage } from "../tables/garbage";
import { dropDeclaredIndexes, followDefinition } from "./collection-changes";
import { indexes } from "./indexes";
import type { Kind } from "./kind";

/** About 27,000 years, which keeps every expiry a time that can be stored. */
const MAX_TTL_DAYS = 10_000_000n;

export const collections: Kind = {
  stored: ["name", "history_days", "ttl_days", "data"],
  v10Only: [
    "alias",
    "document_ttls",
    "indexes",
    "constraints",
    "fields",
    "computed_fields",
    "wildcard",
    "migrations",
  ],
  defaults: fields({ history_days: 30n }),
  keptOnReplace: ["history_days", "name"],

  prepare(definition, { validation }) {
    validation.types(definition, { data: "Map", history_days: "Long", ttl_days: "Long" });
    for (const key of ["history_days", "ttl_days"]) {
      const days = definition.get(key);
      if (typeof days !== "bigint") continue;
      if (days < 0n) validation.fail([key], "non-negative value required", "Value must be non-negative.");
      if (key === "ttl_days" && days > MAX_TTL_DAYS) {
        validation.fail(
          [key],
          "bounds error",
          `Value ${days} is not in expected range 0 to ${MAX_TTL_DAYS}.`,
        );
      }
    }
    validation.name(definition);
    return withStatus(definition);
  },

  afterWrite: followDefinition,

  afterDelete(database, { ref }) {
    const { sql } = database.transaction;
    const collection = Number(ref.id);
    for (const definition of database.catalog.all(NATIVE.indexes)) {
      const index = indexOf(definition);
      if (!sourceFor(index, collection)) continue;
      if (index.sources.every((source) => source.collections?.every((each) => each === collection))) {
        database.remove(definition.ref);
        indexes.afterDelete?.(database, definition);
      } else {
        deleteEntriesFromSource(sql, database.id, index.id, collection);
      }
    }
    dropDeclaredIndexes(database, collection);
    setSearchIndexes(database, collection, []);
    insertGarbage(sql, { database: database.id, definition: collection });
  },
};

/** An index is built within the transaction that declares it, so it is ready from the start. */
function withStatus(definition: Fields): Fields {
  const result = new Map(definition);
  const [declared, constraints] = [definition.get("indexes"), definition.get("constraints")];
  if (isFields(declared))
    result.set("indexes", new Map([...declared].map(([name, index]) => [name, readyIndex(index as Fields)])));
  if (isArray(constraints)) {
    const active = (each: Fields): Fields =>
      each.has("unique") ? new Map(each).set("status", "active") : each;
    result.set("constraints", (constraints as Fields[]).map(active));
  }
  return result;
}

function readyIndex(index: Fields): Fields {
  const values = (index.get("values") as Fields[] | undefined)?.map((value) =>
    fields({ field: value.get("field"), order: value.get("order") ?? "asc", mva: value.get("mva") }),
  );
  return fields({
    terms: index.get("terms"),
    values,
    queryable: index.get("queryable") ?? true,
    status: "complete",
  });
}
