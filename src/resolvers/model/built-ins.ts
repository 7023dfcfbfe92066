/** The scalars and directives of every served schema. */
import {
  DirectiveLocation,
  GraphQLBoolean,
  GraphQLDeprecatedDirective,
  GraphQLDirective,
  type GraphQLFieldConfigArgumentMap,
  GraphQLIncludeDirective,
  GraphQLNonNull,
  type GraphQLScalarType,
  GraphQLSkipDirective,
  GraphQLString,
  specifiedScalarTypes,
} from "graphql";
import { DateScalar, LongScalar, TimeScalar } from "../scalars";

export const FAUNA_SCALARS = [DateScalar, TimeScalar, LongScalar];

export const BUILT_IN_SCALARS: ReadonlyMap<string, GraphQLScalarType> = new Map(
  [...specifiedScalarTypes, ...FAUNA_SCALARS].map((scalar) => [scalar.name, scalar]),
);

function onType(name: string, args?: GraphQLFieldConfigArgumentMap): GraphQLDirective {
  return new GraphQLDirective({ name, args, locations: [DirectiveLocation.OBJECT] });
}

function onField(name: string, args: GraphQLFieldConfigArgumentMap): GraphQLDirective {
  return new GraphQLDirective({ name, args, locations: [DirectiveLocation.FIELD_DEFINITION] });
}

/** Fauna did not list `@generateUDFResolvers`. */
export const SERVED_DIRECTIVES = [
  onType("embedded"),
  onType("collection", { name: { type: new GraphQLNonNull(GraphQLString) } }),
  onField("index", { name: { type: new GraphQLNonNull(GraphQLString) } }),
  onField("resolver", {
    name: { type: GraphQLString },
    paginated: { type: new GraphQLNonNull(GraphQLBoolean), defaultValue: false },
  }),
  onField("relation", { name: { type: GraphQLString } }),
  onField("unique", { index: { type: GraphQLString } }),
  GraphQLIncludeDirective,
  GraphQLSkipDirective,
  GraphQLDeprecatedDirective,
];
