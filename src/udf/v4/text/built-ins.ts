import { isFields, Uuid } from "../../../values/value";
import { FORMS, type Form } from "./forms";
import { FqlSyntaxError, type Place } from "./source";
import { stringOf, wireArray, wireCall, wireObject, wireScalar, type Term, type Wire } from "./terms";
import { variable, type Wiring } from "./wiring";

interface Call {
  readonly args: readonly Term[];
  readonly place: Place;
  readonly wiring: Wiring;
}

interface BuiltIn {
  readonly min: number;
  readonly max: number;
  /** Gets the first argument apart, since nearly every function has one. */
  readonly build: (first: Term, call: Call) => Wire;
}

const BUILT_INS = new Map<string, BuiltIn>([
  ...FORMS.map((form): [string, BuiltIn] => [
    form.name,
    { min: form.minArguments, max: form.maxArguments, build: (_, call) => buildForm(form, call) },
  ]),
  // These two take the place of their forms, since each also has a spelling with one argument.
  ["Ref", { min: 1, max: 2, build: buildRef }],
  ["Lambda", { min: 1, max: 2, build: buildLambda }],

  ["Let", { min: 2, max: 2, build: buildLet }],
  ["Do", { min: 1, max: Infinity, build: buildDo }],
  ["Paginate", { min: 1, max: 2, build: buildPaginate }],
  ["Object", { min: 1, max: 1, build: buildObject }],
  [
    "Quote",
    { min: 1, max: 1, build: (data, { wiring, place }) => wireCall({ quote: wiring.raw(data) }, place) },
  ],
  ["Expr", { min: 1, max: 1, build: (json, { wiring }) => wiring.raw(json) }],
  ["Bytes", { min: 1, max: 1, build: buildBytes }],
  ["Uint8Array", { min: 1, max: 1, build: buildByteArray }],
  ["UUID", { min: 1, max: 1, build: buildUuid }],
]);

export const FUNCTION_NAMES: readonly string[] = [...BUILT_INS.keys()].sort();

export function isBuiltIn(name: string): boolean {
  return BUILT_INS.has(name);
}

/** Does what the JavaScript driver's function of that name does. */
export function callBuiltIn(name: string, call: Call): Wire {
  const { args, place } = call;
  const builtIn = BUILT_INS.get(name);
  if (!builtIn) throw new Error(`${name} is not a built-in function.`);
  const { min, max, build } = builtIn;
  if (args.length < min || args.length > max) {
    throw new FqlSyntaxError(`${name} takes ${describeArity(min, max)}, but got ${args.length}.`, place);
  }
  for (const [index, arg] of args.slice(0, min).entries()) {
    if (arg.kind === "undefined") {
      throw new FqlSyntaxError(`Argument ${index + 1} of ${name} is required, but is undefined.`, arg.place);
    }
  }
  return build(args[0] ?? { kind: "undefined", place }, call);
}

function describeArity(min: number, max: number): string {
  const count = (number: number): string => (number === 1 ? "1 argument" : `${number} arguments`);
  if (max === 0) return "no arguments";
  if (min === max) return count(min);
  if (max === Infinity) return `at least ${count(min)}`;
  return min === 0 ? `at most ${count(max)}` : `${min} to ${count(max)}`;
}

function buildForm(form: Form, { args, place, wiring }: Call): Wire {
  const memberAt = (index: number): Wire | undefined => {
    if (form.isVariadic && index === form.keys.length - 1) {
      const rest = args.slice(index);
      return rest.length === 1 ? wiring.optional(rest[0]) : wiring.list(rest, place);
    }
    const member = wiring.optional(args[index]);
    if (index === 0) return member ?? wireScalar(null, place);
    const isLeftOut = index >= form.minArguments && member?.value === null && !form.sendsNull;
    return isLeftOut ? undefined : member;
  };
  return wireObject(
    form.keys.map((key) => [key, memberAt(form.parameters.indexOf(key))]),
    place,
  );
}

function buildRef(first: Term, { args, place, wiring }: Call): Wire {
  if (args.length === 1) return wireCall({ "@ref": wiring.expression(first) }, place);
  return wireCall({ ref: wiring.expression(first), id: wiring.optional(args[1]) }, place);
}

function buildLambda(first: Term, { args, place, wiring }: Call): Wire {
  const wire = wiring.expression(first);
  if (args.length === 2) return wireCall({ lambda: wire, expr: wiring.optional(args[1]) }, place);
  if (first.kind !== "object" && isFields(wire.value)) return wire;
  throw new FqlSyntaxError("Lambda takes parameters and a body, or one arrow function.", place);
}

function buildLet(bindings: Term, { args: [, body], place, wiring }: Call): Wire {
  const groups =
    bindings.kind === "array"
      ? bindings.items.map((item) => ({ members: membersOf(item, "Each binding of Let"), at: item.place }))
      : [...membersOf(bindings, "The bindings of Let")].map((member) => ({
          members: new Map([member]),
          at: member[1].place,
        }));
  const wires = groups
    .map(({ members, at }) => wireObject(wiring.members(members), at))
    .filter(({ value }) => bindings.kind === "array" || (isFields(value) && value.size > 0));
  const variables = (): Wire[] =>
    groups.flatMap(({ members }) => [...members].map(([name, term]) => variable(name, term.place)));
  const result = body?.kind === "function" ? wiring.apply(body, variables()) : body;
  return wireCall({ let: wireArray(wires, bindings.place), in: wiring.optional(result) }, place);
}

function buildDo(_: Term, { args, place, wiring }: Call): Wire {
  return wireCall({ do: wiring.list(args, place) }, place);
}

function buildPaginate(set: Term, { args: [, options], place, wiring }: Call): Wire {
  const isAbsent =
    !options || options.kind === "undefined" || (options.kind === "wire" && options.value === null);
  const members = isAbsent ? [] : wiring.members(membersOf(options, "The options of Paginate"));
  return wireObject([["paginate", wiring.expression(set)], ...members], place);
}

function buildObject(object: Term, { wiring }: Call): Wire {
  membersOf(object, "The argument of Object");
  return wiring.expression(object);
}

function membersOf(term: Term, subject: string): ReadonlyMap<string, Term> {
  if (term.kind === "object") return term.members;
  throw new FqlSyntaxError(`${subject} must be written out as {name: value}.`, term.place);
}

function buildBytes(content: Term, { place, wiring }: Call): Wire {
  if (content.kind === "wire" && isFields(content.value) && content.value.has("@bytes")) return content;
  const text = stringOf(content);
  if (text === undefined || !/^[\w+/-]*={0,2}$/.test(text) || text.length % 4 !== 0) {
    throw new FqlSyntaxError("Bytes takes a string in padded base64, or a Uint8Array.", content.place);
  }
  wiring.budget.spend(text.length, place);
  return bytes(atob(text.replaceAll("-", "+").replaceAll("_", "/")), place);
}

function buildByteArray(array: Term, { place, wiring }: Call): Wire {
  const refuse = (term: Term): never => {
    throw new FqlSyntaxError("Uint8Array takes an array of integers from 0 to 255.", term.place);
  };
  const items = array.kind === "array" ? array.items : refuse(array);
  wiring.budget.spend(items.length, place);
  const characters = items.map((item) => {
    const byte = item.kind === "wire" ? item.value : undefined;
    return typeof byte === "bigint" && byte >= 0 && byte < 256
      ? String.fromCharCode(Number(byte))
      : refuse(item);
  });
  return bytes(characters.join(""), place);
}

function bytes(oneCharacterEach: string, place: Place): Wire {
  return wireCall({ "@bytes": wireScalar(btoa(oneCharacterEach), place) }, place);
}

function buildUuid(text: Term, { place }: Call): Wire {
  const uuid = Uuid.parse(stringOf(text) ?? "");
  if (!uuid)
    throw new FqlSyntaxError("UUID takes a string of 32 hex digits, grouped 8-4-4-4-12.", text.place);
  return wireCall({ "@uuid": wireScalar(uuid.text, text.place) }, place);
}
