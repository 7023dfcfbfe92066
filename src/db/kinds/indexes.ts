import { sameValue } from "../../values/order";
import { type Fields, fields, isFields, Lambda, Ref, type Value } from "../../values/value";
import type { Document } from "../document";
import { indexOf, oneOrMore } from "../indexes/definition";
import { buildIndex } from "../indexes/maintain";
import { NATIVE } from "../native";
import { collectionsOf } from "../retention";
import { insertGarbage } from "../tables/garbage";
import type { Kind, PendingWrite } from "./kind";
import { type Path, tidyEach, type Validation } from "./validation";

const MAX_PARTITIONS = 8n;
const COLUMN_KEYS = ["field", "binding", "reverse", "mva", "transform"];

export const indexes: Kind = {
  stored: ["active", "serialized", "name", "source", "terms", "values", "unique", "partitions", "data"],
  defaults: fields({ active: true, serialized: true }),
  keptOnReplace: ["active", "name", "unique", "partitions"],

  prepare(given, write) {
    const { validation, previous } = write;
    // An index is built within its transaction, so it is active from the start.
    const definition = new Map(given).set("active", true);
    validation.types(definition, {
      data: "Map",
      unique: "Boolean",
      serialized: "Boolean",
      partitions: "Long",
    });
    validation.name(definition);
    validation.present(oneOrMore(definition.get("source"))[0], ["source"]);
    tidyEach(definition, "source", (source) => tidySource(source, validation));
    tidyEach(definition, "terms", (column) => tidyColumn(column, "terms", validation));
    tidyEach(definition, "values", (column) => tidyColumn(column, "values", validation));
    validation.throwIfFailed();
    checkSources(definition, write);

    const partitions = definition.get("partitions") as bigint | undefined;
    if (partitions === undefined) {
      definition.set("partitions", defaultPartitions(oneOrMore(definition.get("terms")) as Fields[]));
    } else if (partitions < 1n || partitions > MAX_PARTITIONS) {
      validation.fail(["partitions"], "bounds error", `Value ${partitions} is not in expected range 1 to 8.`);
    }
    if (previous && !sameShape(definition, previous)) {
      // Deployment tools match these words.
      validation.fail(
        [],
        "invalid index",
        "Index sources, terms, values, and partition count may not be updated.",
      );
    }
    return definition;
  },

  afterCreate(database, definition) {
    const index = indexOf(definition);
    for (const collection of collectionsOf(database, index))
      buildIndex(database.transaction, database.id, index, collection);
  },

  afterDelete(database, { ref }) {
    insertGarbage(database.transaction.sql, { database: database.id, definition: Number(ref.id) });
  },
};

/** The number has no effect here. Fauna spread out an index that puts a whole collection under one term. */
function defaultPartitions(terms: readonly Fields[]): bigint {
  const byClass = terms.length === 1 && sameValue(oneOrMore(terms[0]?.get("field")), ["class"]);
  return terms.length === 0 || byClass ? MAX_PARTITIONS : 1n;
}

function sameShape(definition: Fields, previous: Document): boolean {
  return ["source", "terms", "values", "partitions"].every((key) =>
    sameValue(oneOrMore(definition.get(key)), oneOrMore(previous.fields.get(key))),
  );
}

// As in Fauna, a failure inside a source or a column names the key alone, without the way to it.

/** Checks a source, and gives its old key `class` the name `collection`. */
function tidySource(source: Value, validation: Validation): Value {
  const checkCollection = (value: Value, field: Path): void => {
    if (!(value instanceof Ref) || value.collection !== NATIVE.collections) {
      validation.wrongType(value, field, "SourceClass");
    } else if (Number(value.id) === NATIVE.databases) {
      validation.fail(["source"], "invalid reference", "Cannot read reference.");
    }
  };
  if (!isFields(source)) {
    if (source !== "_") checkCollection(source, ["source"]);
    return source;
  }
  const collection = source.get("class") ?? source.get("collection");
  if (validation.present(oneOrMore(collection)[0], ["class"]) && collection !== "_") {
    for (const each of oneOrMore(collection)) checkCollection(each, ["class"]);
  }
  const bindings = source.get("fields");
  if (bindings !== undefined && validation.object(bindings, ["fields"], "Map")) {
    for (const [name, binding] of bindings) {
      if (!(binding instanceof Lambda)) validation.wrongType(binding, ["fields", name], "Query");
    }
  }
  return fields({ collection, fields: bindings });
}

/** Checks a term or a value, and drops the keys that mean nothing. */
function tidyColumn(column: Value, key: string, validation: Validation): Value {
  if (!validation.object(column, [key], "Term")) return column;
  validation.types(column, { binding: "String", reverse: "Boolean", mva: "Boolean", transform: "String" });
  const steps = oneOrMore(column.get("field"));
  if (steps.length === 0 && !column.has("binding")) {
    validation.fail(["field"], "value required", "Must provide one of the following: field, binding");
  }
  for (const step of steps) {
    if (typeof step !== "string" && typeof step !== "bigint")
      validation.wrongType(step, ["field"], "Long or String");
  }
  const transform = column.get("transform");
  if (typeof transform === "string" && transform !== "casefold") {
    validation.fail(["transform"], "invalid value", `Invalid value \`${transform}\` at \`transform\``);
  }
  return new Map([...column].filter(([name]) => COLUMN_KEYS.includes(name)));
}

function checkSources(definition: Fields, { database, validation }: PendingWrite): void {
  const sources = oneOrMore(definition.get("source")).map((source) => ({
    collections: oneOrMore(isFields(source) ? source.get("collection") : source),
    bindings: [...((isFields(source) && (source.get("fields") as Fields | undefined)) || [])],
  }));
  const named = sources.flatMap(({ collections }) =>
    collections.flatMap((each) => (each instanceof Ref ? [each.id] : [])),
  );
  const wildcards = sources.filter(({ collections }) => collections[0] === "_").length;
  if (wildcards > 1) {
    validation.fail(["source"], "multiple wildcards", "Too many wildcards.");
  } else if (new Set(named).size < named.length) {
    validation.fail(["source"], "multiple bindings", "A collection ref may only match one binding.");
  } else if (wildcards > 0 && sources.length > 1 && sources.every(({ bindings }) => bindings.length === 0)) {
    validation.fail(
      ["source"],
      "mixed wildcards",
      "Cannot mix collection refs and wildcards without providing bindings.",
    );
  }

  const columns = [...oneOrMore(definition.get("terms")), ...oneOrMore(definition.get("values"))] as Fields[];
  const used = new Set(columns.map((column) => column.get("binding")));
  sources.forEach(({ bindings }, sourceNumber) => {
    bindings.forEach(([name, binding], bindingNumber) => {
      const path = ["source", String(sourceNumber), "fields", String(bindingNumber), name];
      if (!database.transaction.store.bindings.isPure(binding as Lambda)) {
        validation.fail(path, "invalid binding", "Field binding must be a pure unary function.");
      }
      if (!used.has(name))
        validation.fail(path, "unused binding", "Source binding is not used as a term or value.");
    });
  });
}
