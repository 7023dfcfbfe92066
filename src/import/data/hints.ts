import { getNullableType, type GraphQLType, isListType, isObjectType } from "graphql";
import type { Gate } from "../../auth/gate";
import type { Document } from "../../db/document";
import { buildModel } from "../../resolvers/model/build-model";
import {
  ANY,
  documentTypeOf,
  type Field,
  type FieldType,
  type ObjectType,
  type Scalar,
  unionOf,
} from "../../udf/v10/collections/field-types";

/** What the schema says of a collection's fields, for the formats that lose types. */

const SCALARS = new Map<string, Scalar>([
  ["String", "String"],
  ["ID", "String"],
  ["Float", "Double"],
  ["Long", "Long"],
  ["Date", "Date"],
  ["Time", "Time"],
]);

/** A stored schema never changes: an import makes a new one. */
const typesBySchema = new WeakMap<Document, ReadonlyMap<string, ObjectType>>();

/** A field definition of FSL counts before a field of the GraphQL schema. */
export function dataTypeOf(gate: Gate, definition: Document): ObjectType {
  const declared = documentTypeOf(definition);
  const schema = gate.graphqlSchema();
  if (!schema) return declared;
  let types = typesBySchema.get(schema);
  if (!types) typesBySchema.set(schema, (types = typesByCollection(schema.data.get("sdl") as string)));
  const served = types.get(definition.name)?.fields ?? [];
  return { ...declared, fields: new Map([...served, ...declared.fields]) };
}

function typesByCollection(sdl: string): Map<string, ObjectType> {
  const { objects, served } = buildModel(sdl);
  // Made before they are filled, since embedded types may hold each other.
  const types = new Map(
    [...objects.keys()].map((name) => [
      name,
      { kind: "object" as const, fields: new Map<string, Field>(), wildcard: undefined },
    ]),
  );
  const convert = (given: GraphQLType): FieldType => {
    const type = getNullableType(given);
    if (isListType(type)) return { kind: "array", item: convert(type.ofType) };
    const collection = objects.get(type.name)?.collection;
    if (collection) return { kind: "ref", collection };
    const scalar = SCALARS.get(type.name);
    return scalar ? { kind: "scalar", name: scalar } : (types.get(type.name) ?? ANY);
  };
  const byCollection = new Map<string, ObjectType>();
  for (const [name, type] of types) {
    const source = served.getType(name);
    for (const field of isObjectType(source) ? Object.values(source.getFields()) : [])
      type.fields.set(field.name, { type: convert(field.type) });
    const collection = objects.get(name)?.collection;
    if (collection) byCollection.set(collection, type);
  }
  return byCollection;
}

export function memberType(type: FieldType, key: string): FieldType {
  if (type.kind === "union") return agreed(type.members.map((member) => memberType(member, key)));
  return type.kind === "object" ? (type.fields.get(key)?.type ?? type.wildcard ?? ANY) : ANY;
}

export function itemType(type: FieldType, position: number): FieldType {
  if (type.kind === "union") return agreed(type.members.map((member) => itemType(member, position)));
  if (type.kind === "tuple") return type.members[position] ?? ANY;
  return type.kind === "array" ? type.item : ANY;
}

/** The union of those that say anything. */
function agreed(types: readonly FieldType[]): FieldType {
  const telling = types.filter((type) => type !== ANY);
  return telling.length === 0 ? ANY : unionOf(telling);
}

export function allows(type: FieldType, what: Scalar | "ref" | "object"): boolean {
  if (type.kind === "union") return type.members.some((member) => allows(member, what));
  return (type.kind === "scalar" ? type.name : type.kind) === what;
}

/** A double with no fraction looks like an integer once JavaScript has written it. */
export function recoverNumber(integer: bigint, type: FieldType): bigint | number {
  if (!allows(type, "Double") || allows(type, "Int") || allows(type, "Long")) return integer;
  // JavaScript pads the shortest digits of a large double with zeros. Any other integer would lose its last digits.
  return String(Number(integer)) === String(integer) ? Number(integer) : integer;
}
