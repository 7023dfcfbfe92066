import { type Fields, Ref } from "../../values/value";
import { oneOrMore } from "../indexes/definition";
import { isNative, NATIVE } from "../native";
import type { Kind, PendingWrite } from "./kind";
import { builtInRoleOf, checkRoleField } from "./roles";

/** The documents behind secrets and passwords. They hold only hashes, which `auth/` fills in. */

export const keys: Kind = {
  stored: ["database", "role", "priority", "ttl", "data", "hashed_secret"],
  keptOnReplace: ["hashed_secret"],

  prepare(fields, write) {
    const { database, validation } = write;
    validation.types(fields, { data: "Map", ttl: "Time" });
    validation.priority(fields);
    const [child, role] = [fields.get("database"), fields.get("role")];
    const isChild = child instanceof Ref && child.collection === NATIVE.databases;
    if (child !== undefined && !isChild) validation.wrongType(child, ["database"], "Database Ref");
    if (!validation.present(role, ["role"])) return fields;
    if (isChild && !builtInRoleOf(role) && oneOrMore(role).some((each) => each instanceof Ref)) {
      validation.fail(
        ["role"],
        "invalid reference",
        "A key for a child database takes that database's roles, by name.",
      );
    } else {
      const home = (isChild && database.transaction.database(Number(child.id))) || database;
      checkRoleField({ ...write, database: home }, role);
    }
    return fields;
  },
};

/** Only FQL v10 can change it, and the gate lets nobody do so who cannot already become anybody. */
function checkInstance(fields: Fields, { database, previous, validation, dialect }: PendingWrite): void {
  const instance = fields.get("instance");
  if (!validation.present(instance, ["instance"])) return;
  if (instance instanceof Ref && instance.equals(previous?.fields.get("instance"))) return;
  if (!(instance instanceof Ref) || isNative(instance.collection)) {
    validation.wrongType(instance, ["instance"], "Document Ref");
  } else if (previous && dialect === "v4") {
    validation.fail(["instance"], "invalid field", "The instance cannot be changed.");
  } else if (!database.get(instance)) {
    validation.fail(["instance"], "invalid reference", "Reference was not found.");
  }
}

export const tokens: Kind = {
  stored: ["instance", "ttl", "data", "hashed_secret"],
  keptOnReplace: ["instance", "hashed_secret"],

  prepare(fields, write) {
    write.validation.types(fields, { data: "Map", ttl: "Time" });
    checkInstance(fields, write);
    return fields;
  },
};

export const credentials: Kind = {
  stored: ["instance", "ttl", "data", "hashed_password"],
  keptOnReplace: ["instance", "hashed_password"],

  prepare(fields, write) {
    write.validation.types(fields, { data: "Map", ttl: "Time", hashed_password: "String" });
    checkInstance(fields, write);
    return fields;
  },
};
