import { isArray, isFields, valueAt, type Fields, type Value } from "../../../values/value";
import { printKey, quote } from "./escape";
import { FORMS, TAGS, type Form } from "./forms";

/** Refs, times, sets and functions on one line, as the calls that make them. */

type Print = (value: Value) => string;

const FORMS_BY_KEY = new Map(FORMS.map((form) => [form.keys[0], form]));

const LITERAL_FUNCTIONS = new Map([
  ["@ts", "Time"],
  ["@date", "Date"],
  ["@bytes", "Bytes"],
  ["@uuid", "UUID"],
  ["@ref", "Ref"],
]);

/** The native collections whose documents go by name. */
const NAMED_REFS = new Map([
  ["collections", "Collection"],
  ["classes", "Class"],
  ["databases", "Database"],
  ["indexes", "Index"],
  ["functions", "Function"],
  ["roles", "Role"],
  ["access_providers", "AccessProvider"],
]);

/** The text of a tagged value, such as `{"@ts": …}`. Undefined for anything else. */
export function printTagged(value: Fields): string | undefined {
  const [tag, content] = soleMember(value) ?? [];
  if (typeof content === "string") {
    const name = LITERAL_FUNCTIONS.get(tag ?? "");
    return name && call(name, [printString(content)]);
  }
  if (!isFields(content)) return undefined;
  if (tag === "@ref") return printRef(content, undefined);
  if (tag === "@set") return printSet(content) ?? printRaw(value);
  return tag === "@query" ? call("Query", [printLambda(content)]) : undefined;
}

/** The members of an object in a response, which wraps them if a key starts with `@`. */
export function unwrapObject(value: Fields): Fields {
  const members = value.size === 1 ? value.get("@obj") : undefined;
  return isFields(members) ? members : value;
}

/** A double always shows that it is one, so that it is still one when pasted back. */
export function printScalar(value: Value): string {
  if (typeof value === "string") return printString(value);
  if (typeof value === "number") {
    const text = Object.is(value, -0) ? "-0" : String(value);
    return /^-?\d+$/.test(text) ? `${text}.0` : text;
  }
  if (typeof value === "object" && value !== null) throw new TypeError("Only JSON values can be printed.");
  return String(value);
}

/** The text of a wire expression, such as the body of a function. */
export function printExpression(value: Value): string {
  if (isArray(value)) return printArray(value, printExpression);
  if (!isFields(value)) return printScalar(value);
  return (
    printTagged(value) ?? printSpecialForm(value) ?? printForm(value, printExpression) ?? printRaw(value)
  );
}

function printData(value: Value): string {
  if (isArray(value)) return printArray(value, printData);
  if (!isFields(value)) return printScalar(value);
  return printTagged(value) ?? printObject(unwrapObject(value), printData);
}

/** For the rare call that no function spells. */
export function printRaw(value: Value): string {
  const json: Print = (part) => {
    if (isArray(part)) return printArray(part, json);
    return isFields(part) ? printObject(part, json) : printScalar(part);
  };
  return call("Expr", [json(value)]);
}

function printRef(ref: Fields, outerDatabase: Value | undefined): string | undefined {
  const id = ref.get("id");
  if (typeof id !== "string") return undefined;
  const database = ref.get("database") ?? outerDatabase;
  const scope = (found: Value | undefined): string[] => (found === undefined ? [] : [printData(found)]);
  const collection = valueAt(ref.get("collection") ?? ref.get("class"), "@ref");
  if (!isFields(collection)) {
    const form = FORMS_BY_KEY.get(id);
    const isNative = form?.minArguments === 0 && form.maxArguments === 1;
    return isNative ? call(form.name, scope(database)) : call("Ref", [printString(id)]);
  }
  const nativeId = collection.has("collection") || collection.has("class") ? undefined : collection.get("id");
  const name = typeof nativeId === "string" ? NAMED_REFS.get(nativeId) : undefined;
  if (name) return call(name, [printString(id), ...scope(database ?? collection.get("database"))]);
  const owner = printRef(collection, database);
  return owner && call("Ref", [owner, printString(id)]);
}

/** A set is a call whose arguments are data, but for the lambda of a `Join` or `Filter`. */
function printSet(set: Fields): string | undefined {
  const lambda = set.get("filter") ?? set.get("with");
  const source = valueAt(lambda, "@query") ?? lambda;
  const isLambda = isFields(source) && source.has("lambda");
  return printForm(set, (part) => (part === lambda && isLambda ? printLambda(source) : printData(part)));
}

function printLambda(source: Fields): string {
  return printExpression(new Map([...source].filter(([key]) => key !== "api_version")));
}

function printSpecialForm(form: Fields): string | undefined {
  const [key, content = null] = soleMember(form) ?? [];
  if (key === "quote") return printData(content);
  if (key === "@obj") return printData(form);
  if (key === "object" && isFields(content)) return printMembers(content);
  if (key === "do" && isArray(content) && content.length > 0) return call("Do", content.map(printExpression));

  const set = form.get("paginate");
  if (set !== undefined) {
    const options = new Map([...form].filter(([name]) => name !== "paginate"));
    const rest = options.size > 0 ? [printObject(options, printExpression)] : [];
    return call("Paginate", [printExpression(set), ...rest]);
  }

  const [bindings, body] = [form.get("let"), form.get("in")];
  if (form.size !== 2 || body === undefined) return undefined;
  if (isFields(bindings))
    return call("Let", [printObject(unwrapObject(bindings), printExpression), printExpression(body)]);
  if (!isArray(bindings) || !bindings.every(isFields)) return undefined;
  const list = bindings.map((binding) => printObject(unwrapObject(binding), printExpression));
  return call("Let", [`[${list.join(", ")}]`, printExpression(body)]);
}

function printMembers(members: Fields): string | undefined {
  const [key = ""] = soleMember(members) ?? [];
  const unwrapped = unwrapObject(members);
  return unwrapped === members && TAGS.has(key) ? undefined : printObject(unwrapped, printExpression);
}

function printForm(members: Fields, print: Print): string | undefined {
  const form = [...members.keys()]
    .map((key) => FORMS_BY_KEY.get(key))
    .find((it) => it && spells(it, members));
  if (!form) return undefined;
  const args = form.parameters.map((key) => members.get(key));
  const last = args.at(-1);
  if (form.isVariadic && args.length === 1 && isArray(last) && last.length > 1) {
    return call(form.name, last.map(print));
  }
  const isImplied =
    (form.minArguments === 0 && last === null) || (form.name === "Match" && isEmptyArray(last));
  const count = isImplied ? args.length - 1 : args.findLastIndex((arg) => arg !== undefined) + 1;
  return call(
    form.name,
    args.slice(0, count).map((arg) => (arg === undefined ? "undefined" : print(arg))),
  );
}

/** Whether a call of the function can give these members. */
function spells(form: Form, members: Fields): boolean {
  if ([...members.keys()].some((key) => !form.keys.includes(key))) return false;
  return form.parameters.every((key, index) => {
    const member = members.get(key);
    if (form.maxArguments === 0) return member === null;
    if (member === undefined)
      return index >= form.minArguments && (!form.isVariadic || form.name === "Match");
    return member !== null || index < Math.max(form.minArguments, 1) || form.isVariadic || form.sendsNull;
  });
}

function isEmptyArray(value: Value | undefined): boolean {
  return isArray(value) && value.length === 0;
}

function soleMember(object: Fields): [string, Value] | undefined {
  return object.size === 1 ? object.entries().next().value : undefined;
}

function call(name: string, args: readonly string[]): string {
  return `${name}(${args.join(", ")})`;
}

function printString(text: string): string {
  return quote(text, '"');
}

function printArray(items: readonly Value[], print: Print): string {
  return `[${items.map((item) => print(item)).join(", ")}]`;
}

function printObject(members: Fields, print: Print): string {
  return `{${Array.from(members, ([key, value]) => `${printKey(key, printString)}: ${print(value)}`).join(", ")}}`;
}
