import {
  type ConstObjectValueNode,
  type ConstValueNode,
  type InputValueDefinitionNode,
  Kind,
  print,
  type TypeNode,
} from "graphql";
import type { Declaration } from "../../../resolvers/model/declarations";
import { byName, isRequired, typeName } from "../../../resolvers/model/syntax";
import { type Scalar, scalarLiteral, SCALARS } from "../../../resolvers/scalars";
import { excerpt } from "../problems";
import type { Rule } from "./context";

/** Defaults fill in further defaults, which could go on for ever or double at each step. */
const MAX_OBJECTS = 100;

const SCALARS_BY_NAME = new Map<string, Scalar>(Object.entries(SCALARS));

export const validDefaultsRule: Rule = ({ elements, servedTypes }, problems) => {
  const shapes = new Shapes(servedTypes);
  for (const { label, node } of elements) {
    if (node.kind !== Kind.INPUT_VALUE_DEFINITION || !node.defaultValue) continue;
    for (const [message, at] of shapes.misfits(node.defaultValue, node.type)) {
      problems.report(`Invalid default value at '${label}': ${message}.`, at);
    }
    if (shapes.expandsTooFar(node)) {
      const message = `it leads back to its own type, or to more than ${MAX_OBJECTS} objects`;
      problems.report(`Invalid default value at '${label}': ${message}.`, node.defaultValue);
    }
  }
};

type Misfit = readonly [message: string, at: ConstValueNode];

interface InputShape {
  readonly fields: ReadonlyMap<string, InputValueDefinitionNode>;
  readonly needed: readonly string[];
  readonly withObjectDefaults: readonly InputValueDefinitionNode[];
}

/** Holds literals against the served input types. Unknown types fit anything: another rule reports them. */
class Shapes {
  readonly #enums = new Map<string, ReadonlyMap<string, unknown>>();
  readonly #inputs = new Map<string, InputShape>();

  constructor(types: ReadonlyMap<string, Declaration>) {
    for (const [name, node] of types) {
      if (node.kind === Kind.ENUM_TYPE_DEFINITION) this.#enums.set(name, byName(node.values));
      if (node.kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION) continue;
      const fields = node.fields ?? [];
      this.#inputs.set(name, {
        fields: byName(fields),
        needed: fields
          .filter((field) => isRequired(field.type) && !field.defaultValue)
          .map(({ name }) => name.value),
        withObjectDefaults: fields.filter((field) => objectsIn(field.defaultValue).length > 0),
      });
    }
  }

  misfits(value: ConstValueNode, type: TypeNode): Misfit[] {
    const mismatch = (): Misfit[] => [
      [`${excerpt(print(value))} does not fit the type '${print(type)}'`, value],
    ];
    if (value.kind === Kind.NULL) return isRequired(type) ? mismatch() : [];
    const nullable = type.kind === Kind.NON_NULL_TYPE ? type.type : type;
    if (nullable.kind === Kind.LIST_TYPE) {
      const items = value.kind === Kind.LIST ? value.values : [value];
      return items.flatMap((item) => this.misfits(item, nullable.type));
    }
    const name = nullable.name.value;
    const input = this.#inputs.get(name);
    if (input) return value.kind === Kind.OBJECT ? this.#objectMisfits(value, name, input) : mismatch();
    const values = this.#enums.get(name);
    if (values) return value.kind === Kind.ENUM && values.has(value.value) ? [] : mismatch();
    return fitsScalar(value, name) ? [] : mismatch();
  }

  #objectMisfits(value: ConstObjectValueNode, type: string, input: InputShape): Misfit[] {
    const given = byName(value.fields);
    const found = value.fields.flatMap((member): Misfit[] => {
      const name = member.name.value;
      const field = input.fields.get(name);
      if (!field) return [[`'${type}' has no field '${name}'`, member.value]];
      if (given.get(name) !== member) return [[`'${name}' is given more than once`, member.value]];
      return this.misfits(member.value, field.type);
    });
    const missing = input.needed.find((name) => !given.has(name));
    return missing === undefined
      ? found
      : [[`the required field '${type}.${missing}' is missing`, value], ...found];
  }

  /** graphql-js works out all the defaults of an input type whenever it meets an object of that type. */
  expandsTooFar(node: InputValueDefinitionNode): boolean {
    let objects = 0;
    const exceeds = (value: ConstValueNode | undefined, type: TypeNode | undefined): boolean => {
      const input = type && this.#inputs.get(typeName(type));
      if (!input) return false;
      return objectsIn(value).some(
        (object) =>
          ++objects > MAX_OBJECTS ||
          object.fields.some((member) => exceeds(member.value, input.fields.get(member.name.value)?.type)) ||
          input.withObjectDefaults.some((field) => exceeds(field.defaultValue, field.type)),
      );
    };
    return exceeds(node.defaultValue, node.type);
  }
}

function objectsIn(value: ConstValueNode | undefined): ConstObjectValueNode[] {
  if (value?.kind === Kind.LIST) return value.values.flatMap(objectsIn);
  return value?.kind === Kind.OBJECT ? [value] : [];
}

function fitsScalar(value: ConstValueNode, name: string): boolean {
  const scalar = SCALARS_BY_NAME.get(name);
  // JSON may spell an integer as 1.0; a GraphQL literal may not.
  if (name === "Int" && value.kind === Kind.FLOAT) return false;
  return !scalar || scalar.read(scalarLiteral(value) ?? null) !== undefined;
}
