import { type FieldDefinitionNode, type InputObjectTypeDefinitionNode, type TypeNode } from "graphql";
import type { Declarations, DeclaredObject } from "./declarations";
import { modelRelationEnd } from "./field-models";
import { inputName, partialInputName, relationInputName } from "./names";
import { allowsUpdates, operationsOf } from "./opt-in";
import type { Relations } from "./relations";
import { inputDescription } from "./root-fields";
import type { ServedType } from "./served-types";
import {
  inputDefinition,
  inputValue,
  isList,
  isRequired,
  listOf,
  named,
  optional,
  rewrap,
  typeName,
} from "./syntax";

/** `<T>Input`, `PartialUpdate<T>Input` and the relation inputs of an entity or embedded type. */
export function generateInputs(
  object: DeclaredObject,
  declarations: Declarations,
  relations: Relations,
): ServedType[] {
  const relationInputs = new Map(
    object.fields.flatMap((field) => {
      const node = relationInput(object, field, declarations, relations);
      const origin = { label: `${object.name}.${field.name.value}`, name: field.name };
      return node ? [[field, { node, origin }] as const] : [];
    }),
  );
  const writable = object.fields.filter((field) => relationInputs.get(field)?.node.fields?.length !== 0);
  const inputType = (field: FieldDefinitionNode, embeddedInput: (type: string) => string): TypeNode => {
    const name = typeName(field.type);
    if (relations.ends.has(field)) return named(relationInputName(object.name, field.name.value));
    if (declarations.entities.has(name)) return rewrap(field.type, "ID");
    return declarations.objects.has(name) ? rewrap(field.type, embeddedInput(name)) : field.type;
  };
  const documentInput = (name: string, typeOf: (field: FieldDefinitionNode) => TypeNode): ServedType => {
    const fields = writable.map((field) => ({
      ...inputValue(field.name.value, typeOf(field), field.description?.value),
      name: field.name,
    }));
    return {
      node: inputDefinition(name, inputDescription(object.name), fields),
      origin: { label: object.name, name: object.node.name },
    };
  };
  return [
    documentInput(inputName(object.name), (field) => inputType(field, inputName)),
    documentInput(partialInputName(object.name), (field) => optional(inputType(field, partialInputName))),
    ...[...relationInputs.values()].filter(({ node }) => node.fields?.length),
  ];
}

/** It offers nothing that `@crud` withholds from the target, which may leave it empty. */
function relationInput(
  object: DeclaredObject,
  field: FieldDefinitionNode,
  declarations: Declarations,
  relations: Relations,
): InputObjectTypeDefinitionNode | undefined {
  const end = relations.ends.get(field);
  const target = declarations.entities.get(typeName(field.type));
  // Fauna also generated one for a single entity inside an embedded type, though nothing uses it.
  if (!target || (!end && isList(field.type))) return undefined;
  // In a one-to-one relation Fauna looked at the field on the other side.
  const decisive = end?.partner && !end.partner.many ? end.partner.field : field;
  const node = end?.many
    ? listRelationInput(object.name, field)
    : singleRelationInput(object.name, field, !isRequired(decisive.type));
  const operations = operationsOf(target.node);
  const mayConnect = allowsUpdates(operations) || !end || modelRelationEnd(end).kind !== "backRef";
  const fields = node.fields?.filter(({ name }) =>
    name.value === "create" ? operations.has("create") : mayConnect,
  );
  return { ...node, fields };
}

function singleRelationInput(
  owner: string,
  field: FieldDefinitionNode,
  canDisconnect: boolean,
): InputObjectTypeDefinitionNode {
  const target = typeName(field.type);
  const create = `Create a document of type '${target}' and associate it with the current document.`;
  const connect = `Connect a document of type '${target}' with the current document using its ID.`;
  const disconnect = `If true, disconnects this document from '${target}'`;
  return inputDefinition(
    relationInputName(owner, field.name.value),
    `Allow manipulating the relationship between the types '${owner}' and '${target}' ` +
      `using the field '${owner}.${field.name.value}'.`,
    [
      inputValue("create", named(inputName(target)), create),
      inputValue("connect", named("ID"), connect),
      ...(canDisconnect ? [inputValue("disconnect", named("Boolean"), disconnect)] : []),
    ],
  );
}

function listRelationInput(owner: string, field: FieldDefinitionNode): InputObjectTypeDefinitionNode {
  const target = typeName(field.type);
  const documents = `documents of type '${target}'`;
  const create = `Create one or more ${documents} and associate them with the current document.`;
  const connect = `Connect one or more ${documents} with the current document using their IDs.`;
  const disconnect = `Disconnect the given ${documents} from the current document using their IDs.`;
  return inputDefinition(
    relationInputName(owner, field.name.value),
    `Allow manipulating the relationship between the types '${owner}' and '${target}'.`,
    [
      inputValue("create", listOf(named(inputName(target))), create),
      inputValue("connect", listOf(named("ID")), connect),
      inputValue("disconnect", listOf(named("ID")), disconnect),
    ],
  );
}
