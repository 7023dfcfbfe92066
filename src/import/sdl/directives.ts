import { Kind, specifiedDirectives } from "graphql";
import { CRUD_VALUES, DELETE_ACTIONS } from "../../resolvers/model/opt-in";

export interface Parameter {
  readonly kind: Kind.STRING | Kind.BOOLEAN | Kind.ENUM;
  /** Of an enum. */
  readonly values?: readonly string[];
  readonly many?: true;
  readonly required?: true;
}

const STRING: Parameter = { kind: Kind.STRING };

function parameters(byName: Record<string, Parameter> = {}): ReadonlyMap<string, Parameter> {
  return new Map(Object.entries(byName));
}

/**
 * The directives that an SDL may use. Fauna was laxer than the definitions it served: it took `@index`
 * without a name, and ignored a directive in a place where it means nothing.
 */
export const DIRECTIVES = new Map([
  ["collection", parameters({ name: { ...STRING, required: true } })],
  ["embedded", parameters()],
  ["generateUDFResolvers", parameters()],
  ["index", parameters({ name: STRING })],
  ["relation", parameters({ name: STRING })],
  ["resolver", parameters({ name: STRING, paginated: { kind: Kind.BOOLEAN } })],
  ["unique", parameters({ index: STRING })],
  ["deprecated", parameters({ reason: STRING })],
  ["searchable", parameters()],
  ["indexed", parameters()],
  ["temporal", parameters()],
  ["live", parameters()],
  ["computed", parameters({ name: STRING })],
  ["onDelete", parameters({ action: { kind: Kind.ENUM, values: DELETE_ACTIONS, required: true } })],
  [
    "crud",
    parameters({ only: { kind: Kind.ENUM, values: [...CRUD_VALUES.keys()], many: true, required: true } }),
  ],
]);

/** People declare these to quiet their editors. */
export function isBuiltInDirective(name: string): boolean {
  return DIRECTIVES.has(name) || specifiedDirectives.some((directive) => directive.name === name);
}
