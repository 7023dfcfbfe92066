import type { Kind } from "./kind";
import { checkRoleField } from "./roles";

export const functions: Kind = {
  stored: ["name", "body", "role", "data"],
  keptOnReplace: ["name"],

  prepare(definition, { database, previous, validation }) {
    validation.name(definition);
    validation.present(definition.get("body"), ["body"]);
    validation.types(definition, { data: "Map", body: "Query" });
    const role = definition.get("role");
    if (role !== undefined && role !== previous?.fields.get("role"))
      checkRoleField(database, role, validation);
    return definition;
  },
};
