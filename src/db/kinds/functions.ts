import { holdsV10, type Kind } from "./kind";
import { checkRoleField } from "./roles";

export const functions: Kind = {
  stored: ["name", "body", "role", "data"],
  v10Only: ["alias", "signature"],
  keptOnReplace: ["name"],

  prepare(definition, write) {
    const { previous, validation } = write;
    validation.name(definition);
    validation.present(definition.get("body"), ["body"]);
    validation.types(definition, { data: "Map" });
    if (!holdsV10(write, "body", definition.get("body"))) validation.types(definition, { body: "Query" });
    const role = definition.get("role");
    if (role !== undefined && role !== previous?.fields.get("role")) checkRoleField(write, role);
    return definition;
  },
};
