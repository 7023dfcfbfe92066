import type { Kind } from "./kind";

export const functions: Kind = {
  stored: ["name", "body", "data"],
  keptOnReplace: ["name"],

  prepare(definition, { validation }) {
    validation.name(definition);
    validation.present(definition.get("body"), ["body"]);
    validation.types(definition, { data: "Map", body: "Query" });
    return definition;
  },
};
