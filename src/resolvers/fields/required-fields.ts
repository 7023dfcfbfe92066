import { getNamedType, type GraphQLObjectType, isNonNullType } from "graphql";
import { Validation } from "../../db/kinds/validation";
import { type Fields, isArray, isFields, type Value } from "../../values/value";
import type { ObjectModel, SchemaModel } from "../model/model";

/** The embedded type that a field holds, alone or in lists. */
export function embeddedTypeOf(
  model: SchemaModel,
  owner: ObjectModel,
  field: string,
): ObjectModel | undefined {
  const type = (model.served.getType(owner.name) as GraphQLObjectType).getFields()[field]?.type;
  const held = type && model.objects.get(getNamedType(type).name);
  return held?.collection === null ? held : undefined;
}

/** A partial update may not null a required field, nor leave one missing in an embedded object that it touches. */
export function checkRequiredFields(
  model: SchemaModel,
  entity: ObjectModel,
  input: Fields,
  result: Fields,
): void {
  const validation = new Validation();
  const check = (
    owner: ObjectModel,
    given: Value | undefined,
    stored: Value | undefined,
    path: string[],
  ): void => {
    if (isArray(stored)) {
      // A list is replaced whole, so all of it is new.
      stored.forEach((item, index) => check(owner, item, item, [...path, String(index)]));
    }
    if (!isFields(given) || !isFields(stored)) return;
    const declared = (model.served.getType(owner.name) as GraphQLObjectType).getFields();
    for (const [name, { kind }] of owner.fields) {
      if (kind !== "value" && kind !== "ids") continue;
      const touched = owner !== entity || given.has(name);
      if (touched && isNonNullType(declared[name]?.type))
        validation.present(stored.get(name), [...path, name]);
      const embedded = given.has(name) && embeddedTypeOf(model, owner, name);
      if (embedded) check(embedded, given.get(name), stored.get(name), [...path, name]);
    }
  };
  check(entity, input, result, ["data"]);
  validation.throwIfFailed();
}
