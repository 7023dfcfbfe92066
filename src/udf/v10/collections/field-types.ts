import type { Document } from "../../../db/document";
import type { Expression, Constant, Type } from "../syntax/nodes";
import { parseFieldType, parseQuery } from "../syntax/parse";
import { textOf } from "../syntax/source";
import { quote } from "../syntax/strings";
import { membersOf } from "./definition";
import { isPlainName } from "./paths";

/** The types of stored values, as field definitions give them. */

const SCALARS = [
  "Any",
  "Null",
  "Boolean",
  "Int",
  "Long",
  "Double",
  "Number",
  "String",
  "Bytes",
  "Time",
  "Date",
] as const;

export type Scalar = (typeof SCALARS)[number];

export type FieldType =
  | { readonly kind: "scalar"; readonly name: Scalar }
  | { readonly kind: "literal"; readonly value: Constant }
  | { readonly kind: "ref"; readonly collection: string }
  | { readonly kind: "array"; readonly item: FieldType }
  /** No member of a union is a union. */
  | { readonly kind: "tuple" | "union"; readonly members: readonly FieldType[] }
  | ObjectType
  /** No stored value has it. */
  | { readonly kind: "other"; readonly syntax: Type };

export interface ObjectType {
  readonly kind: "object";
  readonly fields: ReadonlyMap<string, Field>;
  readonly wildcard: FieldType | undefined;
}

export interface Field {
  readonly type: FieldType;
  readonly default?: Expression | undefined;
}

export const ANY: FieldType = { kind: "scalar", name: "Any" };
export const NULL: FieldType = { kind: "scalar", name: "Null" };

function membersOfUnion(type: FieldType): readonly FieldType[] {
  return type.kind === "union" ? type.members : [type];
}

export function unionOf(types: readonly FieldType[]): FieldType {
  const members = [...new Set(types.flatMap(membersOfUnion))];
  return members.length === 1 && members[0] ? members[0] : { kind: "union", members };
}

const documentTypes = new WeakMap<Document, ObjectType>();

/** The type of a document's `data`. */
export function documentTypeOf(definition: Document): ObjectType {
  let type = documentTypes.get(definition);
  if (!type) {
    const fields = new Map<string, Field>();
    for (const [key, field] of membersOf(definition.fields, "fields")) {
      const name = `*field:${definition.name}:${key}*`;
      const text = field.get("default") as string | undefined;
      fields.set(key, {
        type: resolve(parseFieldType({ name, text: field.get("signature") as string })),
        default: text === undefined ? undefined : parseQuery({ name, text }),
      });
    }
    type = {
      kind: "object",
      fields,
      wildcard: fields.size === 0 || definition.fields.has("wildcard") ? ANY : undefined,
    };
    documentTypes.set(definition, type);
  }
  return type;
}

function resolve(syntax: Type): FieldType {
  switch (syntax.kind) {
    case "literal":
      return { kind: "literal", value: syntax.value };
    case "nullable":
      return unionOf([resolve(syntax.base), NULL]);
    case "union":
      return unionOf(withRefsPaired(syntax.members.map(resolve).flatMap(membersOfUnion)));
    case "tuple":
      return { kind: "tuple", members: syntax.members.map(resolve) };
    case "object": {
      if (syntax.isInterface) break;
      const fields = new Map(
        syntax.fields.map((field) => [
          field.name.text,
          { type: resolve(field.type), default: field.default },
        ]),
      );
      return { kind: "object", fields, wildcard: syntax.wildcard && resolve(syntax.wildcard) };
    }
    case "named": {
      const [argument, ...others] = syntax.args;
      const name = syntax.name === "Float" ? "Double" : SCALARS.find((each) => each === syntax.name);
      if (name && !argument) return name === "Null" ? NULL : { kind: "scalar", name };
      if (!argument || others.length > 0) break;
      if (syntax.name === "Array") return { kind: "array", item: resolve(argument) };
      const collection = syntax.name === "Ref" ? bareName(argument) : undefined;
      if (collection !== undefined) return { kind: "ref", collection };
      break;
    }
    default:
  }
  return { kind: "other", syntax };
}

export function bareName(syntax: Type): string | undefined {
  return syntax.kind === "named" && syntax.args.length === 0 ? syntax.name : undefined;
}

/** `User | NullUser` is the older way to write `Ref<User>`. */
function withRefsPaired(members: readonly FieldType[]): FieldType[] {
  const names = members.map((member) => (member.kind === "other" ? bareName(member.syntax) : undefined));
  const present = new Set(names);
  return members.flatMap((member, at): FieldType[] => {
    const name = names[at];
    if (name === undefined) return [member];
    if (present.has(`Null${name}`)) return [{ kind: "ref", collection: name }];
    return name.startsWith("Null") && present.has(name.slice("Null".length)) ? [] : [member];
  });
}

/** The types directly within one. */
export function partsOf(type: FieldType): readonly FieldType[] {
  if (type.kind === "array") return [type.item];
  if (type.kind !== "object") return "members" in type ? type.members : [];
  return [...[...type.fields.values()].map((field) => field.type), ...(type.wildcard ? [type.wildcard] : [])];
}

export function printType(
  type: FieldType,
  printRef = (collection: string): string => `Ref<${collection}>`,
): string {
  const print = (part: FieldType): string => printType(part, printRef);
  switch (type.kind) {
    case "scalar":
      return type.name;
    case "literal":
      return typeof type.value === "string" ? quote(type.value) : String(type.value);
    case "ref":
      return printRef(type.collection);
    case "array":
      return `Array<${print(type.item)}>`;
    case "tuple":
      return `[${type.members.map(print).join(", ")}]`;
    case "union":
      return type.members.map(print).join(" | ");
    case "other":
      return textOf(type.syntax.span);
    case "object": {
      const members = [...type.fields].map(
        ([key, field]) => `${isPlainName(key) ? key : quote(key)}: ${print(field.type)}`,
      );
      if (type.wildcard) members.push(`*: ${print(type.wildcard)}`);
      return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
    }
  }
}
