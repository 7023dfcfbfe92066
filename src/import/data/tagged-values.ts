import { NATIVE } from "../../db/native";
import { ANY } from "../../udf/v10/collections/field-types";
import { parseBase64, parseDouble } from "../../udf/v10/values/parse";
import { mapFields } from "../../udf/v10/values/runtime";
import { parseDate, parseTime } from "../../values/time";
import { isArray, isFields, parseLong, type Ref, Uuid, type Value, valueAt } from "../../values/value";
import { excerpt } from "../sdl/problems";
import { type Collections, requireId } from "./collections";
import { BadRecord } from "./faults";
import type { V4Values } from "./v4-values";

const SCALARS = new Map<string, (text: string) => Value | undefined>([
  ["@int", parseLong],
  ["@long", parseLong],
  ["@double", parseDouble],
  ["@time", parseTime],
  ["@date", parseDate],
  ["@bytes", parseBase64],
  ["@uuid", (text) => Uuid.parse(text)],
]);

/** Reads the tagged format of FQL v10, which loses no type, and `@v4` for the values that only FQL v4 has. */
export class TaggedValues {
  constructor(
    private readonly collections: Collections,
    private readonly v4: V4Values,
  ) {}

  readonly decode = (json: Value): Value => {
    if (isArray(json)) return json.map(this.decode);
    if (!isFields(json)) return json;
    const [tag = ""] = json.keys();
    if (json.size !== 1 || !tag.startsWith("@")) return mapFields(json, this.decode);
    const content = json.get(tag) ?? null;
    if (tag === "@v4") return this.v4.decode(content, ANY);
    const value = this.tagged(tag, content);
    if (value !== undefined) return value;
    const given = typeof content === "string" ? `: '${excerpt(content)}'` : "";
    throw new BadRecord(`Not a valid value of the tag '${excerpt(tag)}'${given}.`);
  };

  private tagged(tag: string, content: Value): Value | undefined {
    if (tag === "@object") return isFields(content) ? mapFields(content, this.decode) : undefined;
    if (tag === "@ref" || tag === "@doc") return this.reference(content);
    if (typeof content !== "string") return undefined;
    if (tag !== "@mod") return SCALARS.get(tag)?.(content);
    return this.collections.document(NATIVE.collections, BigInt(this.collections.provide(content)));
  }

  private reference(content: Value): Ref | undefined {
    const { collections } = this;
    const [collection, name] = [valueAt(content, "coll", "@mod"), valueAt(content, "name")];
    if (typeof collection !== "string") return undefined;
    const given = valueAt(content, "id");
    if (given === undefined && typeof name === "string") return collections.definition(collection, name);
    const id = requireId(given);
    return collections.document(collections.provide(collection), id);
  }
}
