import { oneOrMore } from "../../db/indexes/definition";
import { ACTIONS } from "../../db/kinds/roles";
import { NATIVE } from "../../db/native";
import { parsePath, printPath } from "../../udf/v10/collections/paths";
import { error, InvalidSource } from "../../udf/v10/syntax/diagnostics";
import type { Expression } from "../../udf/v10/syntax/nodes";
import { parseFieldType, parseLambda, parseQuery } from "../../udf/v10/syntax/parse";
import { type Source, textOf } from "../../udf/v10/syntax/source";
import { quote } from "../../udf/v10/syntax/strings";
import { type Fields, isFields, NO_FIELDS, type Value, valueAt } from "../../values/value";
import { type Definition, FslError, KEYWORDS, type Path, titleOf } from "./item";
import { lambdaIn, showName, showType } from "./syntax/code";
import { FOR_EVER } from "./syntax/collections";

/**
 * Definitions as FSL. One that is printed, parsed and printed again reads the same, so two definitions count as
 * equal if their outlines do. Code keeps its own layout, since indenting it anew could change a string in it.
 */

export interface Member {
  /** Such as "index `byName`". It tells the member from the others of its item. */
  readonly title: string;
  readonly path: Path;
  readonly text: string;
}

export interface Outline {
  /** What comes before the braces. For a function, all of it. */
  readonly head: string;
  readonly members: readonly Member[];
}

export const INDENT = "  ";

export function printDefinition(definition: Definition): string {
  const { head, members } = outlineOf(definition);
  if (definition.kind === NATIVE.functions) return head;
  return `${head} ${braces(
    members.map(({ text }) => text),
    0,
  )}`;
}

/** @throws FslError for code that nests too deeply in the form in which it is stored, though not in its file */
export function outlineOf(definition: Definition): Outline {
  try {
    return outline(definition);
  } catch (thrown) {
    if (!(thrown instanceof InvalidSource)) throw thrown;
    throw new FslError([error(`Invalid ${titleOf(definition)}: ${thrown.message}`, undefined)]);
  }
}

function outline({ kind, name, fields }: Definition): Outline {
  const annotations = ["role", "alias"].flatMap((key) =>
    fields.has(key) ? `@${key}(${showName(fields.get(key) as string)})\n` : [],
  );
  const head = `${annotations.join("")}${KEYWORDS[kind]} ${showName(name)}`;
  if (kind === NATIVE.functions) return { head: head + functionTail(fields), members: [] };
  if (kind === NATIVE.collections) return { head, members: collectionMembers(fields) };
  return { head, members: kind === NATIVE.roles ? roleMembers(fields) : providerMembers(fields) };
}

function braces(lines: readonly string[], depth: number): string {
  const margin = INDENT.repeat(depth);
  return lines.length === 0
    ? "{}"
    : `{\n${lines.map((line) => `${margin}${INDENT}${line}\n`).join("")}${margin}}`;
}

function source(text: Value | undefined): Source {
  return { name: "*definition*", text: text as string };
}

/** Without the comments around it, and in braces if it has statements. */
function expressionOf(text: Value | undefined): { expression?: Expression; text: string } {
  const block = parseQuery(source(text));
  if (block.kind !== "block" || block.statements.length > 0) return { text: `{\n${text as string}\n}` };
  return { expression: block.result, text: textOf(block.result.span) };
}

function lambda(stored: Value | undefined): string {
  const { expression, text } = expressionOf(stored);
  const inner = expression && lambdaIn(expression);
  return `(${inner ? textOf(inner.span) : text})`;
}

function type(stored: Value | undefined): string {
  return showType(parseFieldType(source(stored)));
}

/** A query may leave out the leading dot. */
function path(stored: Value | undefined): string {
  const steps = parsePath(stored as string);
  return steps ? printPath(steps) : (stored as string);
}

function functionTail(fields: Fields): string {
  const body = parseLambda(source(fields.get("body")));
  const names = body.kind === "lambda" ? body.parameters.map(({ text }) => text) : [];
  if (body.kind === "lambda" && body.rest) names.push(`...${body.rest.text}`);
  const text = textOf(body.body.span);
  const block = body.body.kind === "block" ? text : braces([text], 0);
  const signature = fields.has("signature") ? parseFieldType(source(fields.get("signature"))) : undefined;
  if (signature?.kind !== "function" || signature.parameters.length !== names.length)
    return `(${names.join(", ")}) ${block}`;
  const typed = signature.parameters.map(
    (parameter, at) => `${names[at] ?? ""}: ${showType(parameter.type)}`,
  );
  return `(${typed.join(", ")}): ${showType(signature.result)} ${block}`;
}

/** A member for each entry of the object under `key`. */
function entries(
  fields: Fields,
  key: string,
  sort: string,
  print: (name: string, entry: Fields) => string,
): Member[] {
  return [...((fields.get(key) ?? NO_FIELDS) as Fields)].map(([name, entry]) => ({
    title: `${sort} \`${name}\``,
    path: [key, name],
    text: print(showName(name), entry as Fields),
  }));
}

/** A member for each item of the list under `key`. */
function listed(fields: Fields, key: string, print: (item: Value) => Omit<Member, "path">): Member[] {
  return oneOrMore(fields.get(key)).map((item, at) => ({ ...print(item), path: [key, at] }));
}

function single(key: string, text: string | false): Member[] {
  return text === false ? [] : [{ title: `\`${key}\``, path: [key], text }];
}

function optional(fields: Fields, key: string, prefix: string, print: (value: Value) => string): string {
  const value = fields.get(key);
  return value === undefined ? "" : prefix + print(value);
}

function collectionMembers(fields: Fields): Member[] {
  const setting = (key: string, value = fields.get(key) as bigint | boolean | undefined): Member[] =>
    single(key, value !== undefined && `${key} ${String(value)}`);
  const historyDays = (fields.get("history_days") as bigint | undefined) ?? FOR_EVER;
  const migrations = migrationsOf(fields);
  return [
    ...entries(fields, "fields", "field", (name, field) => {
      const fallback = optional(field, "default", " = ", (value) => expressionOf(value).text);
      return `${name}: ${type(field.get("signature"))}${fallback}`;
    }),
    ...single("wildcard", fields.has("wildcard") && `*: ${type(fields.get("wildcard"))}`),
    ...entries(
      fields,
      "computed_fields",
      "computed field",
      (name, field) =>
        `compute ${name}${optional(field, "signature", ": ", type)} = ${lambda(field.get("body"))}`,
    ),
    ...entries(fields, "indexes", "index", (name, index) => {
      const lists = ["terms", "values"].filter((key) => oneOrMore(index.get(key)).length > 0);
      return `index ${name} ${braces(
        lists.map((key) => `${key} ${columns(index.get(key))}`),
        1,
      )}`;
    }),
    ...listed(fields, "constraints", constraint),
    ...single("migrations", migrations.length > 0 && `migrations ${braces(migrations, 1)}`),
    ...(historyDays === 0n ? [] : setting("history_days", historyDays)),
    ...setting("ttl_days"),
    ...setting("document_ttls"),
  ];
}

function columns(list: Value | undefined): string {
  const column = (each: Value): string => {
    if (!isFields(each)) return path(each);
    const field = each.get("mva") === true ? `mva(${path(each.get("field"))})` : path(each.get("field"));
    return each.get("order") === "desc" ? `desc(${field})` : field;
  };
  return `[${oneOrMore(list).map(column).join(", ")}]`;
}

function constraint(stored: Value): Omit<Member, "path"> {
  const check = valueAt(stored, "check");
  if (!isFields(check)) {
    const list = columns(valueAt(stored, "unique"));
    return { title: `unique constraint ${list}`, text: `unique ${list}` };
  }
  const name = check.get("name") as string;
  return { title: `check \`${name}\``, text: `check ${showName(name)} ${lambda(check.get("body"))}` };
}

/** The steps of a collection's `migrations` block. */
function migrationsOf(fields: Fields): string[] {
  return oneOrMore(fields.get("migrations")).flatMap((step) =>
    [...(step as Fields)].map(([keyword, stored]) => {
      const operands = stored as Fields;
      return [
        keyword,
        optional(operands, "field", " ", path),
        optional(operands, "into", " ", path),
        optional(operands, "value", " = ", (value) => expressionOf(value).text),
        optional(operands, "to", " -> ", (to) => oneOrMore(to).map(path).join(", ")),
      ].join("");
    }),
  );
}

function predicate(stored: Value | undefined, depth: number): string {
  return typeof stored === "string" ? ` ${braces([`predicate ${lambda(stored)}`], depth)}` : "";
}

function mention(keyword: string, name: Value | undefined, tail: string): Omit<Member, "path"> {
  return { title: `${keyword} \`${name as string}\``, text: `${keyword} ${showName(name as string)}${tail}` };
}

function roleMembers(fields: Fields): Member[] {
  return [
    ...listed(fields, "membership", (each) =>
      mention("membership", valueAt(each, "resource"), predicate(valueAt(each, "predicate"), 1)),
    ),
    ...listed(fields, "privileges", (each) => {
      const actions = ACTIONS.flatMap((action) => {
        const grant = valueAt(each, "actions", action);
        return grant ? action + predicate(grant, 2) : [];
      });
      return mention("privileges", valueAt(each, "resource"), ` ${braces(actions, 1)}`);
    }),
  ];
}

function providerMembers(fields: Fields): Member[] {
  return [
    ...["issuer", "jwks_uri"].flatMap((key) => single(key, `${key} ${quote(fields.get(key) as string)}`)),
    ...listed(fields, "roles", (each) =>
      mention("role", valueAt(each, "role") ?? each, predicate(valueAt(each, "predicate"), 1)),
    ),
  ];
}
