import type { Context } from "../../context";
import { IS_SCALAR } from "../conformance";
import { type FieldType, NULL, type ObjectType, type Scalar, unionOf } from "../field-types";

const WIDER: Partial<Record<Scalar, readonly Scalar[]>> = {
  Int: ["Long", "Number"],
  Long: ["Number"],
  Double: ["Number"],
};

/** Whether every value of the type `narrow` has the type `wide`. */
export function isSubtype(context: Context, narrow: FieldType, wide: FieldType): boolean {
  context.spend(1);
  const within = (a: FieldType, b: FieldType): boolean => isSubtype(context, a, b);
  if (narrow.kind === "union") return narrow.members.every((member) => within(member, wide));
  switch (wide.kind) {
    case "union":
      return wide.members.some((member) => within(narrow, member));
    case "scalar":
      if (narrow.kind === "literal") return IS_SCALAR[wide.name](narrow.value);
      if (narrow.kind !== "scalar") return wide.name === "Any";
      return ["Any", narrow.name, ...(WIDER[narrow.name] ?? [])].includes(wide.name);
    case "literal":
      return narrow.kind === "literal" && narrow.value === wide.value;
    case "ref":
      return narrow.kind === "ref" && narrow.collection === wide.collection;
    case "array":
      if (narrow.kind === "tuple") return narrow.members.every((member) => within(member, wide.item));
      return narrow.kind === "array" && within(narrow.item, wide.item);
    case "tuple":
      return (
        narrow.kind === "tuple" &&
        narrow.members.length === wide.members.length &&
        narrow.members.every((member, at) => within(member, wide.members[at] as FieldType))
      );
    case "object":
      return narrow.kind === "object" && isNarrowerObject(narrow, wide, within);
    case "other":
      return false;
  }
}

function isNarrowerObject(
  narrow: ObjectType,
  wide: ObjectType,
  within: (a: FieldType, b: FieldType) => boolean,
): boolean {
  const undeclared = narrow.wildcard ? unionOf([narrow.wildcard, NULL]) : NULL;
  const isCaught = (type: FieldType): boolean => wide.wildcard !== undefined && within(type, wide.wildcard);
  return (
    [...wide.fields].every(([key, { type }]) => within(narrow.fields.get(key)?.type ?? undeclared, type)) &&
    [...narrow.fields].every(([key, { type }]) => wide.fields.has(key) || isCaught(type)) &&
    (!narrow.wildcard || isCaught(narrow.wildcard))
  );
}
