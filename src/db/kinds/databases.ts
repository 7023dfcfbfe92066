import { randomBytes } from "node:crypto";
import type { Database } from "../database";
import { BUILT_IN_INDEXES } from "../indexes/definition";
import { findByTerm } from "../indexes/lookup";
import { deleteDatabaseTree, insertDatabase } from "../tables/databases";
import { insertGarbage } from "../tables/garbage";
import type { Kind } from "./kind";

/** A child database is a document of its parent, under the child's own id. */
export const databases: Kind = {
  stored: ["name", "data", "priority", "typechecked", "protected"],
  keptOnReplace: ["name"],

  prepare(definition, { database, ref, validation }) {
    validation.types(definition, { data: "Map", typechecked: "Boolean", protected: "Boolean" });
    validation.name(definition);
    validation.priority(definition);
    const child = database.transaction.database(Number(ref.id)) as Database;
    return new Map(definition).set("global_id", formatGlobalId(child.row.globalId));
  },

  afterDelete(parent, { ref }) {
    const { transaction } = parent;
    for (const key of findByTerm(parent, BUILT_IN_INDEXES.keysByDatabase, ref)) parent.remove(key.ref);
    for (const id of deleteDatabaseTree(transaction.sql, Number(ref.id))) {
      transaction.forgetDatabase(id);
      insertGarbage(transaction.sql, { database: id, definition: null });
    }
  },
};

export function newDatabaseId(parent: Database): bigint {
  parent.markChanged();
  return BigInt(insertDatabase(parent.transaction.sql, parent.id, randomBytes(8).readBigUInt64BE() >> 1n));
}

const Z_BASE_32 = "ybndrfg8ejkmcpqxot1uwisza345h769";

/** Thirteen letters of five bits each: the 64 bits and a zero. */
export function formatGlobalId(globalId: bigint): string {
  const digits = (globalId << 1n).toString(32).padStart(13, "0");
  return digits.replace(/./g, (digit) => Z_BASE_32.charAt(parseInt(digit, 32)));
}

export function parseGlobalId(text: string): bigint | undefined {
  const digits = text.split("").map((letter) => Z_BASE_32.indexOf(letter));
  if (digits.length !== 13 || digits.includes(-1)) return undefined;
  return BigInt.asIntN(64, digits.reduce((id, digit) => (id << 5n) | BigInt(digit), 0n) >> 1n);
}
