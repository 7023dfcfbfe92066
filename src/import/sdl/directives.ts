import { Kind, specifiedDirectives } from "graphql";

export interface Parameter {
  readonly kind: Kind.STRING | Kind.BOOLEAN;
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
]);

/** People declare these to quiet their editors. */
export function isBuiltInDirective(name: string): boolean {
  return DIRECTIVES.has(name) || specifiedDirectives.some((directive) => directive.name === name);
}
