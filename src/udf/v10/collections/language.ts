import { gateForNobody } from "../../../auth/session";
import type { Database } from "../../../db/database";
import type { Document } from "../../../db/document";
import { ConstraintError } from "../../../db/errors";
import { NATIVE } from "../../../db/native";
import { resolveName } from "../../../db/references";
import type { DefinitionLanguage } from "../../../db/store";
import { Context, type EffectLimit, READ } from "../context";
import { Doc } from "../documents/doc";
import { toStored } from "../documents/writes";
import { LIBRARY } from "../language";
import { failureOf } from "../query";
import { computedFieldsOf, WHILE_INDEXING } from "./computed";
import { Conformance } from "./conformance";
import { IN_DEFAULTS, withDefaults } from "./defaults";
import { documentTypeOf } from "./field-types";
import { layoutsOf } from "./indexes";
import { migrationBetween } from "./migrations/apply";

/** `byId` counts as a read, though it only makes a reference. */
const IN_BACKFILLS = { effect: READ, place: "backfill values" } as const;

/** Without rights, so that what is stored never depends on who wrote it. */
function contextIn(database: Database, limit: EffectLimit): Context {
  return Context.of(LIBRARY, gateForNobody(database), limit);
}

function conformanceIn(database: Database): Conformance {
  return new Conformance(
    (name) => {
      const ref = resolveName(database, "collection", name);
      return ref && Number(ref.id);
    },
    (units) => {
      database.transaction.spend(units);
    },
  );
}

/** What the store needs to know of the FQL v10 in a collection's definition. */
export const V10_DEFINITIONS: DefinitionLanguage = {
  indexes: (definition) => layoutsOf(definition.fields),

  compute(transaction, name, document) {
    const database = transaction.database(document.ref.database) as Database;
    const definition = database.catalog.get(NATIVE.collections, document.ref.collection) as Document;
    const context = contextIn(database, WHILE_INDEXING);
    const doc = new Doc(document.ref, undefined, { pinned: document });
    try {
      return toStored(context, computedFieldsOf(definition).get(name)?.apply(context, [doc]) ?? null);
    } catch (thrown) {
      // It throws on what concerns the whole request, such as a timeout.
      failureOf(context, thrown);
      return null;
    }
  },

  withDefaults: (database, definition, data) =>
    withDefaults(contextIn(database, IN_DEFAULTS), documentTypeOf(definition), data),

  checkFields(database, definition, data) {
    const violations = conformanceIn(database).violations(documentTypeOf(definition), data);
    if (violations.length > 0) throw new ConstraintError("schema validation failed", violations);
  },

  migration: (database, previous, definition) =>
    migrationBetween(contextIn(database, IN_BACKFILLS), conformanceIn(database), previous, definition),
};
