import {
  type DirectiveNode,
  type FieldNode,
  type GraphQLArgument,
  GraphQLEnumType,
  type GraphQLInputField,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  typeFromAST,
  type ValueNode,
  type VariableDefinitionNode,
} from "graphql";
import { formatDouble } from "../../values/json";
import { type Fields, isArray, isFields, NO_FIELDS, type Value } from "../../values/value";
import { scalarLiteral, scalarNamed } from "../scalars";
import { MAX_ERRORS, RequestError, requestError, shortened } from "./request-error";

/** Variables and arguments as Fauna's values. graphql-js would round 64-bit integers and lose the order of keys. */

class InputError extends Error {
  readonly path: (string | number)[] = [];
}

/** A variable's value inside a literal. It has been coerced already. */
class Bound {
  constructor(readonly value: Value) {}
}

/** JSON from the request, or a literal in the same shape. */
type Input = Value | Bound | readonly Input[] | ReadonlyMap<string, Input>;

export function compileVariables(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
): (given: Fields) => Fields {
  const variables = (operation.variableDefinitions ?? []).map((node) => ({
    node,
    name: node.variable.name.value,
    type: typeFromAST(schema, node.type) as GraphQLInputType,
    fallback: node.defaultValue && literal(node.defaultValue, NO_FIELDS),
  }));
  if (variables.length === 0) return () => NO_FIELDS;
  return (given) => {
    const values = new Map<string, Value>();
    const failures: RequestError[] = [];
    for (const { node, name, type, fallback } of variables) {
      const input = given.has(name) ? given.get(name) : fallback;
      try {
        const value = coerce(input, type);
        if (value !== undefined) values.set(name, value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (failures.push(variableError(node, type, given.get(name), error)) === MAX_ERRORS) break;
      }
    }
    if (failures.length > 0) throw new RequestError(failures.flatMap(({ errors }) => errors));
    return values;
  };
}

/** An argument that is left out, and has no default, is absent from the result. */
export function compileArguments(
  definitions: readonly GraphQLArgument[],
  node: FieldNode | DirectiveNode,
): (variables: Fields) => Fields {
  const given = new Map(node.arguments?.map(({ name, value }) => [name.value, value]));
  return (variables) => {
    try {
      return coerceMembers(definitions, (name) => {
        const value = given.get(name);
        return value && literal(value, variables);
      });
    } catch (error) {
      // Validation lets a nullable variable with a default fill a required place, where it may still be null.
      throw error instanceof InputError ? requestError(`Argument ${reasonOf(error)}`, node) : error;
    }
  };
}

function literal(node: ValueNode, variables: Fields): Input | undefined {
  switch (node.kind) {
    case Kind.VARIABLE: {
      const value = variables.get(node.name.value);
      return value === undefined || value === null ? value : new Bound(value);
    }
    case Kind.NULL:
      return null;
    case Kind.ENUM:
      return node.value;
    case Kind.LIST:
      return node.values.map((item) => literal(item, variables) ?? null);
    case Kind.OBJECT: {
      const members = new Map<string, Input>();
      for (const field of node.fields) {
        const member = literal(field.value, variables);
        if (member !== undefined) members.set(field.name.value, member);
      }
      return members;
    }
    default:
      return scalarLiteral(node);
  }
}

function coerce(input: Input | undefined, type: GraphQLInputType): Value | undefined {
  if (input instanceof Bound) return input.value;
  if (type instanceof GraphQLNonNull) {
    if (input === undefined || input === null) throw new InputError("Expected non-null value, found null.");
    return coerce(input, type.ofType);
  }
  if (input === undefined || input === null) return input;
  if (type instanceof GraphQLList) {
    const items: readonly Input[] = Array.isArray(input) ? input : [input];
    return items.map((item, index) => within(index, item, type.ofType) ?? null);
  }
  if (type instanceof GraphQLInputObjectType) return coerceObject(input, type);
  if (type instanceof GraphQLEnumType) {
    if (typeof input === "string" && type.getValue(input)) return input;
    const known = type.getValues().map(({ name }) => name);
    throw new InputError(`Enum value expected. Known values of '${type.name}' are: ${known.join(", ")}.`);
  }
  const scalar = scalarNamed(type.name);
  const value = scalar.read(input as Value);
  if (value === undefined) throw new InputError(scalar.expected);
  return value;
}

function coerceObject(input: Input, type: GraphQLInputObjectType): Fields {
  if (!(input instanceof Map)) throw new InputError(`Expected '${type.name}', found not an object.`);
  const members = input as ReadonlyMap<string, Input>;
  const definitions = type.getFields();
  for (const name of members.keys()) {
    if (!(name in definitions))
      throw new InputError(`Field '${name}' is not defined in the input type '${type.name}'.`);
  }
  return coerceMembers(Object.values(definitions), (name) => members.get(name));
}

function coerceMembers(
  definitions: readonly (GraphQLArgument | GraphQLInputField)[],
  inputOf: (name: string) => Input | undefined,
): Fields {
  const values = new Map<string, Value>();
  for (const definition of definitions) {
    const { name, type } = definition;
    const input = inputOf(name);
    const value = within(name, input === undefined ? defaultOf(definition) : input, type);
    if (value !== undefined) values.set(name, value);
  }
  return values;
}

/** Only the arguments of introspection have no node, and their defaults are flags. */
function defaultOf({ astNode, defaultValue }: GraphQLArgument | GraphQLInputField): Input | undefined {
  if (!astNode) return defaultValue as boolean | undefined;
  return astNode.defaultValue && literal(astNode.defaultValue, NO_FIELDS);
}

function within(step: string | number, input: Input | undefined, type: GraphQLInputType): Value | undefined {
  try {
    return coerce(input, type);
  } catch (error) {
    if (error instanceof InputError) error.path.unshift(step);
    throw error;
  }
}

function reasonOf({ path, message }: InputError): string {
  const place = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
  return place ? `'${place.replace(/^\./, "")}' ${message}` : message;
}

const MAX_ECHO = 1000;

function variableError(
  node: VariableDefinitionNode,
  type: GraphQLInputType,
  given: Value | undefined,
  error: InputError,
): RequestError {
  const start = `Variable '$${node.variable.name.value}' expected value of type '${String(type)}' but`;
  if (given === undefined) return requestError(`${start} value is undefined.`, node);
  return requestError(`${start} got: ${echo(given)}. Reason: ${reasonOf(error)}`, node);
}

/** The start of a variable's JSON text. */
function echo(given: Value): string {
  let text = "";
  for (const piece of jsonPieces(given)) {
    if ((text += piece).length > MAX_ECHO) break;
  }
  return shortened(text, MAX_ECHO);
}

function* jsonPieces(json: Value): Generator<string> {
  if (isArray(json) || isFields(json)) {
    yield isArray(json) ? "[" : "{";
    let separator = "";
    for (const [key, member] of json.entries()) {
      yield typeof key === "string" ? `${separator}${JSON.stringify(key)}:` : separator;
      yield* jsonPieces(member);
      separator = ",";
    }
    yield isArray(json) ? "]" : "}";
  } else if (typeof json === "number") {
    yield formatDouble(json);
  } else {
    yield typeof json === "bigint" ? String(json) : JSON.stringify(json);
  }
}
