import { formatDouble } from "../../../values/json";
import { type Fields, isArray, isFields, type Value } from "../../../values/value";
import { quote } from "../syntax/strings";
import { scalarText, showKey } from "../values/display";
import { isInt } from "../values/runtime";
import { Tagged } from "./expand";
import { MAX_INDENT } from "./printed-length";

export const FORMATS = ["simple", "tagged", "decorated"] as const;
export type Format = (typeof FORMATS)[number];

/** The JSON of a value that has been expanded. */
export function print(value: Value, format: Format): string {
  return format === "decorated" ? JSON.stringify(decorate(value, "")) : json(value, format === "tagged");
}

function json(value: Value, isTagged: boolean): string {
  if (value === null || typeof value === "boolean" || typeof value === "string") return JSON.stringify(value);
  const tagged = (tag: string, content: string): string => (isTagged ? `{"${tag}":${content}}` : content);
  if (typeof value === "bigint")
    return isTagged ? tagged(isInt(value) ? "@int" : "@long", `"${value}"`) : String(value);
  if (typeof value === "number") {
    const text = formatDouble(value);
    return isTagged || !Number.isFinite(value) ? tagged("@double", `"${text}"`) : text;
  }
  if (isArray(value)) return `[${value.map((item) => json(item, isTagged)).join()}]`;
  if (isFields(value)) {
    let members = "";
    let needsEscape = false;
    for (const [key, member] of value) {
      members += `${members && ","}${JSON.stringify(key)}:${json(member, isTagged)}`;
      needsEscape ||= key.startsWith("@");
    }
    return needsEscape ? tagged("@object", `{${members}}`) : `{${members}}`;
  }
  if (value instanceof Tagged) {
    const { tag, content, absence } = value;
    if (!absence) return tagged(tag, json(content, isTagged));
    return isTagged
      ? tagged(tag, json(new Map(content as Fields).set("exists", false).set("cause", absence), true))
      : "null";
  }
  const [type = "", text] = scalarText(value) ?? [];
  return tagged(`@${type.toLowerCase()}`, JSON.stringify(text));
}

/** As FQL that gives the same value. */
function decorate(value: Value, indent: string): string {
  const deeper = indent.length < MAX_INDENT ? `${indent}  ` : indent;
  const lines = (open: string, members: string[], close: string): string =>
    members.length === 0
      ? open + close
      : `${open}\n${deeper}${members.join(`,\n${deeper}`)}\n${indent}${close}`;
  if (typeof value === "string") return heredoc(value, indent) ?? quote(value);
  if (typeof value === "number")
    return Number.isFinite(value) ? formatDouble(value) : `${value < 0 ? "-" : ""}Math.${Math.abs(value)}`;
  if (value === null || typeof value !== "object") return String(value);
  if (isArray(value))
    return lines(
      "[",
      value.map((item) => decorate(item, deeper)),
      "]",
    );
  if (isFields(value))
    return lines(
      "{",
      [...value].map(([key, member]) => `${showKey(key)}: ${decorate(member, deeper)}`),
      "}",
    );
  if (value instanceof Tagged)
    return value.tag === "@ref" ? reference(value) : (value.source ?? decorate(value.content, indent));
  const [type = "", text = ""] = scalarText(value) ?? [];
  return `${type}("${text}")`;
}

function reference({ content, absence }: Tagged): string {
  const part = (name: string): string => decorate((content as Fields).get(name) ?? null, "");
  const call = (content as Fields).has("name") ? `.byName(${part("name")})` : `(${part("id")})`;
  return `${part("coll")}${call}${absence ? ` /* ${absence} */` : ""}`;
}

const HEREDOC_TAGS = ["END", ...Array.from({ length: 10 }, (_each, digit) => `END${digit}`)];
const MAX_HEREDOC_LENGTH = 100_000;

function heredoc(text: string, indent: string): string | undefined {
  if (text.length > MAX_HEREDOC_LENGTH || !text.includes("\n")) return undefined;
  const tag = HEREDOC_TAGS.find((each) => !text.includes(each));
  const lines = text.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/);
  return tag && `<<-${tag}\n${lines.map((line) => `${indent}  ${line}\n`).join("")}${indent}${tag}`;
}
