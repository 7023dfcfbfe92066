import type { Gate } from "../../auth/gate";
import { builtInRoleOf } from "../../db/kinds/built-in-roles";
import { NATIVE } from "../../db/native";
import { type Diagnostic, error } from "../../udf/v10/syntax/diagnostics";
import type { Source } from "../../udf/v10/syntax/source";
import { evaluateV4 } from "../../udf/v4/evaluate";
import { anchor, FqlFailure, type Problem } from "../../udf/v4/failure";
import { type Statement, wireJson } from "../../udf/v4/text";
import { BUILT_IN_NAMES } from "../../udf/v4/values/names";
import { type Fields, isArray, isFields, type Value, valueAt } from "../../values/value";
import { FslError } from "../fsl/item";
import { showPlace, spanAt } from "../places";
import { type Named, NOUNS, titleOf } from "./kinds";
import { Outliner, type Step } from "./step";

/** The forms that name a definition. With `create_` before it, each creates one. */
const KINDS = new Map<string, number>([
  ["collection", NATIVE.collections],
  ["class", NATIVE.collections],
  ["index", NATIVE.indexes],
  ["function", NATIVE.functions],
  ["role", NATIVE.roles],
  ["access_provider", NATIVE.accessProviders],
]);

/** The arguments that take a bare name for a ref. */
const BY_NAME = new Map<string, number>([
  ["create", NATIVE.collections],
  ["match", NATIVE.indexes],
  ["call", NATIVE.functions],
]);

const EFFECT = /^(create(_\w+)?|update|replace|delete|insert|remove|move_database|call|login|abort)$/;

/** Each part of a `Do` or an array at the top is a step, so that it can take its own place in the order. */
export function v4Steps(source: Source, statements: readonly Statement[], warnings: string[]): Step[] {
  return statements.flatMap((statement) => {
    const parts = partsOf(statement.expression, []).map(({ expression, position }) => {
      const reader = new Reader(expression);
      const outline = reader.outline();
      const spanOf = (within: readonly (string | number)[]): Step["span"] =>
        spanAt(source, statement.locate([...position, ...within]));
      const run = (gate: Gate): void => {
        const doomed = namedBy(valueAt(expression, "delete"));
        if (doomed && !gate.refNamed(doomed.kind, doomed.name)) return;
        try {
          evaluateV4(gate, expression);
        } catch (thrown) {
          const failure = anchor(thrown, undefined);
          if (!(failure instanceof FqlFailure)) throw thrown;
          const missing = outline.needs.filter(({ kind, name }) => !gate.refNamed(kind, name));
          const hints = [...new Set(missing.map(titleOf))].map((title): Diagnostic => ({
            label: "hint",
            message: `There is no ${title}.`,
            span: undefined,
          }));
          throw new FslError(
            failure.problems.map((each) => error(describe(each, "  "), spanOf(each.position), ...hints)),
          );
        }
      };
      const step = { ...outline, span: spanOf([]), content: wireJson(expression), run };
      return { step, hasEffect: reader.hasEffect };
    });
    if (!parts.some(({ hasEffect }) => hasEffect))
      warnings.push(`${showPlace(spanAt(source, statement))}: This statement writes nothing.`);
    return parts.map(({ step }) => step);
  });
}

interface Part {
  readonly expression: Value;
  readonly position: readonly (string | number)[];
}

function partsOf(expression: Value, position: Part["position"]): Part[] {
  if (isArray(expression)) return expression.flatMap((item, at) => partsOf(item, [...position, at]));
  const body = isFields(expression) && expression.size === 1 ? expression.get("do") : undefined;
  return body === undefined ? [{ expression, position }] : partsOf(body, [...position, "do"]);
}

function describe({ error: { code, message, failures }, cause = [] }: Problem, indent: string): string {
  return [
    `${code}: ${message}`,
    ...failures.map(
      ({ field, description }) => indent + [field.join("."), description].filter(Boolean).join(": "),
    ),
    ...cause.map((each) => `${indent}in the function: ${describe(each, `${indent}  `)}`),
  ].join("\n");
}

/** The definition that a form such as `Role("x")` names. */
function namedBy(expression: Value | undefined): Named | undefined {
  const [key = "", name] = (isFields(expression) && expression.size === 1 && [...expression][0]) || [];
  const kind = KINDS.get(key);
  return kind !== undefined && typeof name === "string" ? { kind, name } : undefined;
}

class Reader extends Outliner {
  hasEffect = false;

  constructor(expression: Value) {
    super();
    this.read(expression);
  }

  private read(expression: Value): void {
    if (isArray(expression)) for (const item of expression) this.read(item);
    // What a `Query` names is looked up only when it is called.
    if (!isFields(expression) || expression.has("query")) return;
    const [named, members] = [namedBy(expression), expression.get("object")];
    if (named) this.uses(named);
    else if (isFields(members)) this.readMembers(members);
    else for (const [key, argument] of expression) this.readArgument(expression, key, argument);
  }

  private readMembers(members: Fields): void {
    for (const [key, member] of members) {
      if (typeof member !== "string") this.read(member);
      else if (key === "name") this.spells(member);
      else if (key === "role" && !builtInRoleOf(member)) this.uses({ kind: NATIVE.roles, name: member });
    }
  }

  private readArgument(form: Fields, key: string, argument: Value): void {
    this.hasEffect ||= EFFECT.test(key);
    const named = namedBy(argument);
    const byName = BY_NAME.get(key);
    if (byName !== undefined && typeof argument === "string") this.uses({ kind: byName, name: argument });
    if (named && (key === "exists" || key === "delete")) this.doubts(named);
    if (named && (key === "update" || key === "replace" || key === "delete")) this.isAboutSchema = true;
    const kind = createdKind(key, argument);
    if (kind !== undefined) {
      const name = valueAt(key === "create" ? form.get("params") : argument, "object", "name");
      this.creates(kind, typeof name === "string" ? name : undefined);
    }
    this.read(argument);
  }
}

/** Of `CreateRole(...)`, and of `Create(Roles(), ...)`. */
function createdKind(key: string, argument: Value): number | undefined {
  if (key.startsWith("create_")) return KINDS.get(key.slice("create_".length));
  const [form = ""] = key === "create" && isFields(argument) ? argument.keys() : [];
  const kind = BUILT_IN_NAMES.get(form);
  return kind !== undefined && NOUNS.has(kind) ? kind : undefined;
}
