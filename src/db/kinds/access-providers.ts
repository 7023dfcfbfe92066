import { isFields } from "../../values/value";
import { BUILT_IN_INDEXES, oneOrMore } from "../indexes/definition";
import { findInAllDatabases } from "../indexes/lookup";
import { NATIVE } from "../native";
import { selectDatabaseByGlobalId } from "../tables/databases";
import { formatGlobalId, parseGlobalId } from "./databases";
import { holdsV10, type Kind, type PendingWrite } from "./kind";
import { checkUserRole } from "./roles";

/** Identity providers were set up with this, so it stays although the host is gone. It is a name, never fetched. */
export const AUDIENCE_PREFIX = "https://db.fauna.com/db/";

export const accessProviders: Kind = {
  stored: ["name", "issuer", "jwks_uri", "roles", "data", "audience"],
  keptOnReplace: ["name", "issuer", "jwks_uri", "roles", "audience"],

  prepare(given, write) {
    const { database, ref, validation } = write;
    const audience = given.get("audience") ?? AUDIENCE_PREFIX + formatGlobalId(database.row.globalId);
    const definition = new Map(given).set("audience", audience);
    validation.name(definition);
    validation.types(definition, { data: "Map", issuer: "String", jwks_uri: "String", audience: "String" });
    for (const key of ["issuer", "jwks_uri"]) validation.present(definition.get(key), [key]);
    for (const role of oneOrMore(definition.get("roles"))) {
      if (!isFields(role)) {
        checkUserRole(write, role, ["roles"]);
        continue;
      }
      const named = role.get("role");
      if (validation.present(named, ["roles", "role"])) checkUserRole(write, named, ["roles"]);
      validation.present(role.get("predicate"), ["roles", "predicate"]);
      if (!holdsV10(write, "roles", role.get("predicate")))
        validation.types(role, { predicate: "Query" }, ["roles"]);
    }
    const others = database.catalog.all(NATIVE.accessProviders).filter((other) => !other.ref.equals(ref));
    if (others.some(({ fields }) => fields.get("issuer") === definition.get("issuer"))) {
      validation.fail(["issuer"], "duplicate value", "Value is not unique.");
    }
    if (typeof audience === "string") checkAudience(audience, write);
    return definition;
  },
};

/** An audience picks the database of a JWT, so no database may take another's. */
function checkAudience(audience: string, { database, validation }: PendingWrite): void {
  const { transaction } = database;
  if (!audience.startsWith(AUDIENCE_PREFIX) || audience === AUDIENCE_PREFIX) {
    validation.fail(["audience"], "invalid uri", `An audience is ${AUDIENCE_PREFIX} followed by an id.`);
    return;
  }
  const globalId = parseGlobalId(audience.slice(AUDIENCE_PREFIX.length));
  const owners = [
    globalId === undefined ? undefined : selectDatabaseByGlobalId(transaction.sql, globalId),
    ...findInAllDatabases(transaction, BUILT_IN_INDEXES.providersByAudience, audience).map(
      ({ ref }) => ref.database,
    ),
  ];
  if (owners.some((owner) => owner !== undefined && owner !== database.id)) {
    validation.fail(["audience"], "duplicate value", "Another database has this audience.");
  }
}
