import {
  type FieldDefinitionNode,
  type InputObjectTypeDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
  type TypeNode,
} from "graphql";
import type { Declarations, DeclaredObject } from "./declarations";
import { inputName, partialInputName, relationInputName } from "./names";
import type { Relations } from "./relations";
import { inputDescription } from "./root-fields";
import type { ServedType } from "./served-types";
import {
  inputValue,
  isList,
  isRequired,
  listOf,
  named,
  nameNode,
  optional,
  rewrap,
  text,
  typeName,
} from "./syntax";

/** `<T>Input`, `PartialUpdate<T>Input` and the relation inputs of an entity or embedded type. */
export function generateInputs(
  object: DeclaredObject,
  declarations: Declarations,
  relations: Relations,
): ServedType[] {
  const inputType = (field: FieldDefinitionNode, embeddedInput: (type: string) => string): TypeNode => {
    const name = typeName(field.type);
    if (relations.ends.has(field)) return named(relationInputName(object.name, field.name.value));
    if (declarations.entities.has(name)) return rewrap(field.type, "ID");
    return declarations.objects.has(name) ? rewrap(field.type, embeddedInput(name)) : field.type;
  };
  const documentInput = (name: string, typeOf: (field: FieldDefinitionNode) => TypeNode): ServedType => {
    const fields = object.fields.map((field) => ({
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
    ...object.fields.flatMap((field) => {
      const end = relations.ends.get(field);
      // Fauna also generated one for a single entity inside an embedded type, though nothing uses it.
      if (!end && (isList(field.type) || !declarations.entities.has(typeName(field.type)))) return [];
      // In a one-to-one relation Fauna looked at the field on the other side.
      const decisive = end?.partner && !end.partner.many ? end.partner.field : field;
      const node = end?.many
        ? listRelationInput(object.name, field)
        : singleRelationInput(object.name, field, !isRequired(decisive.type));
      return { node, origin: { label: `${object.name}.${field.name.value}`, name: field.name } };
    }),
  ];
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

function inputDefinition(
  name: string,
  description: string,
  fields: readonly InputValueDefinitionNode[],
): InputObjectTypeDefinitionNode {
  return {
    kind: Kind.INPUT_OBJECT_TYPE_DEFINITION,
    name: nameNode(name),
    description: text(description),
    fields,
  };
}
