/** The types of `@temporal` and `@live`, which both tell of a document's changes. */
import type { FieldDefinitionNode } from "graphql";
import type { Declarations, DeclaredEntity } from "./declarations";
import type { EntityModel, ObjectModel } from "./model";
import { CHANGE_ACTION, changeName, SUBSCRIPTION, watchName } from "./names";
import { entityModel } from "./root-fields";
import { whereArgument } from "./search-types";
import type { Origin, ServedType } from "./served-types";
import {
  directive,
  enumDefinition,
  inputValue,
  named,
  objectDefinition,
  outputField,
  required,
} from "./syntax";

const ACTIONS = enumDefinition(CHANGE_ACTION, "What happened to a document.", ["CREATE", "UPDATE", "DELETE"]);

export function generateChangeTypes(
  { entities }: Declarations,
  models: ReadonlyMap<string, ObjectModel>,
): { types: ServedType[]; subscriptions: Map<string, EntityModel> } {
  const changing = [...entities.values()].filter(
    ({ node }) => directive(node, "temporal") ?? directive(node, "live"),
  );
  const live = changing.filter(({ node }) => directive(node, "live"));
  const types = changing.map(changeType);
  if (changing[0]) types.push({ node: ACTIONS, origin: originOf(changing[0]) });
  if (live[0]) {
    const node = objectDefinition(
      SUBSCRIPTION,
      "Changes to documents, as they are made.",
      live.map(watchField),
    );
    types.push({ node, origin: originOf(live[0]) });
  }
  const subscriptions = new Map(
    live.map(({ name }) => [watchName(name), entityModel(models, name) as EntityModel]),
  );
  return { types, subscriptions };
}

function originOf({ name, node }: DeclaredEntity): Origin {
  return { label: name, name: node.name };
}

function changeType(entity: DeclaredEntity): ServedType {
  const node = objectDefinition(changeName(entity.name), `A change to a document of type '${entity.name}'.`, [
    outputField("ts", required(named("Long")), "When it was made, in microseconds."),
    outputField("action", required(named(CHANGE_ACTION))),
    outputField("document", named(entity.name), "The version of the document that it concerns."),
  ]);
  return { node, origin: originOf(entity) };
}

function watchField({ name }: DeclaredEntity): FieldDefinitionNode {
  return outputField(
    watchName(name),
    required(named(changeName(name))),
    `Changes to documents of type '${name}'.`,
    [inputValue("id", named("ID"), "Only this document."), whereArgument(name)],
  );
}
