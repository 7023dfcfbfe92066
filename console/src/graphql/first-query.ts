import {
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLSchema,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isObjectType,
  isRequiredArgument,
  isRequiredInputField,
} from "graphql";

type Field = GraphQLField<unknown, unknown>;

const MAX_FIELDS = 6;
const SAMPLES: Record<string, string> = {
  String: '"Hello"',
  ID: '"1"',
  Boolean: "false",
  Float: "1.5",
  Date: '"2030-01-31"',
  Time: '"2030-01-31T12:00:00Z"',
};

/** Operations to try on a schema: one that lists documents, and one that creates such a document. */
export function firstQueries(schema: GraphQLSchema): string[] {
  const queries = Object.values(schema.getQueryType()?.getFields() ?? {});
  const list = queries.find(
    ({ args, type }) => !args.some(isRequiredArgument) && getNamedType(type).name.endsWith("Page"),
  );
  const creates = Object.values(schema.getMutationType()?.getFields() ?? {}).filter(({ name }) =>
    name.startsWith("create"),
  );
  const listed = list && getNamedType(list.type).name;
  const create = creates.find(({ type }) => `${getNamedType(type).name}Page` === listed) ?? creates[0];
  const read = list ?? queries[0];
  const hint = "# Press ▶ or Ctrl-Enter to run this, and Ctrl-Space to complete.\n";
  return [create && operation("mutation", create), read && operation("query", read)].flatMap((text) =>
    text ? hint + text : [],
  );
}

function operation(keyword: string, field: Field): string {
  const args = field.args.filter(isRequiredArgument).map(({ name, type }) => `${name}: ${sampleOf(type)}`);
  const title = field.name.charAt(0).toUpperCase() + field.name.slice(1);
  return `${keyword} ${title} {\n  ${field.name}${args.length > 0 ? `(${args.join(", ")})` : ""}${selectionOf(field, "  ")}\n}\n`;
}

function selectionOf({ type }: Field, indent: string): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) return "";
  const all = Object.values(named.getFields());
  const isPage = all.some(({ name }) => name === "after") && named.name.endsWith("Page");
  const shown = all.filter(({ name, type: inner }) =>
    isPage ? name === "data" : name !== "_ts" && isLeafType(getNamedType(inner)),
  );
  const lines = shown.slice(0, MAX_FIELDS).map((each) => each.name + selectionOf(each, `${indent}  `));
  return ` {\n${indent}  ${lines.join(`\n${indent}  `) || "__typename"}\n${indent}}`;
}

/** Required inputs cannot form a cycle, so this ends. */
function sampleOf(given: GraphQLInputType): string {
  const type = getNullableType(given);
  if (isListType(type)) return "[]";
  if (isEnumType(type)) return type.getValues()[0]?.name ?? "null";
  if (!isInputObjectType(type)) return SAMPLES[type.name] ?? "1";
  const members = Object.values(type.getFields()).filter(isRequiredInputField);
  return `{ ${members.map(({ name, type: inner }) => `${name}: ${sampleOf(inner)}`).join(", ")} }`;
}
