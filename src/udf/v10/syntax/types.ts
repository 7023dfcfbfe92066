import { error, hint } from "./diagnostics";
import type { Expression, FieldType, Name, ParameterType, Type } from "./nodes";
import { readNumber } from "./numbers";
import type { Scanner } from "./scanner";
import { joinSpans, type Span } from "./source";
import { readPlainString } from "./strings";

const TYPE_NAME = /[a-zA-Z_](?:[\w']|\.(?=[\w'])){0,1000}/y;

/** What only an arrow may follow. */
interface Parameters {
  readonly kind: "parameters";
  readonly parameters: readonly ParameterType[];
  readonly span: Span;
}

/** Reads types. From loosest to tightest, the operators are `=>`, `|`, `&` and `?`. */
export class TypeParser {
  /** @param readDefault reads the default value of a field, where the caller allows one */
  constructor(
    private readonly scanner: Scanner,
    private readonly readDefault: () => Expression,
  ) {}

  type(): Type {
    const { scanner } = this;
    return scanner.nested(() => {
      const left = this.union();
      if (!scanner.open("=>")) return this.alone(left);
      const result = this.type();
      const unnamed = (type: Type): ParameterType => ({ name: undefined, type, isRest: false });
      const parameters =
        left.kind === "parameters"
          ? left.parameters
          : (left.kind === "tuple" ? left.members : [left]).map(unnamed);
      return { kind: "function", parameters, result, span: joinSpans(left.span, result.span) };
    });
  }

  /** A type that leaves a following arrow alone. */
  operand(): Type {
    return this.alone(this.union());
  }

  private union(): Type | Parameters {
    return this.joined("|", "union", () => this.joined("&", "intersection", () => this.nullable()));
  }

  private joined(
    operator: string,
    kind: "union" | "intersection",
    read: () => Type | Parameters,
  ): Type | Parameters {
    const first = read();
    if (!this.scanner.sees(operator)) return first;
    const members = [this.alone(first)];
    while (this.scanner.open(operator)) members.push(this.alone(read()));
    return { kind, members, span: joinSpans(first.span, members.at(-1)?.span ?? first.span) };
  }

  private nullable(): Type | Parameters {
    const { scanner } = this;
    const base = this.base();
    let end: number | undefined;
    scanner.skipSpaces();
    while (scanner.skip("?")) {
      end = scanner.position;
      scanner.skipSpaces();
    }
    if (end === undefined) return base;
    return { kind: "nullable", base: this.alone(base), span: scanner.spanFrom(base.span.start, end) };
  }

  private alone(type: Type | Parameters): Type {
    if (type.kind !== "parameters") return type;
    const named = type.parameters.find(({ name }) => name)?.name;
    return this.scanner.fail(
      named
        ? error("Only lambda argument types may be named", named.span)
        : error("Invalid variadic argument", type.parameters.at(-1)?.type.span),
    );
  }

  private base(): Type | Parameters {
    const { scanner } = this;
    const start = scanner.position;
    if (scanner.open("(")) return this.parenthesized(start);
    if (scanner.open("{")) return this.object(start);
    if (scanner.open("["))
      return { kind: "tuple", members: scanner.list("]", () => this.type()), span: scanner.spanFrom(start) };
    const value = readNumber(scanner) ?? readPlainString(scanner);
    if (value !== undefined) return { kind: "literal", value, span: scanner.spanFrom(start) };
    const name = scanner.match(TYPE_NAME) ?? scanner.expected("type");
    if (name === "true" || name === "false")
      return { kind: "literal", value: name === "true", span: scanner.spanFrom(start) };
    const hasArguments = scanner.open("<");
    if (hasArguments && scanner.sees(">")) scanner.expected("type");
    const args = hasArguments ? scanner.list(">", () => this.type()) : [];
    return { kind: "named", name, args, span: scanner.spanFrom(start) };
  }

  private parenthesized(start: number): Type | Parameters {
    const { scanner } = this;
    const parameters = scanner.list(")", () => {
      const name = this.label(() => scanner.word());
      const isRest = scanner.open("...");
      return { name, isRest, type: this.type() };
    });
    for (const { isRest, type } of parameters.slice(0, -1))
      if (isRest) scanner.report(error("Invalid variadic argument", type.span));
    const span = scanner.spanFrom(start);
    if (parameters.some(({ name, isRest }) => name ?? isRest))
      return { kind: "parameters", parameters, span };
    const members = parameters.map(({ type }) => type);
    return members.length === 1 && members[0] ? members[0] : { kind: "tuple", members, span };
  }

  /** A name and its colon, if they come next. */
  private label(read: () => Name | undefined): Name | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const name = read();
    scanner.skipSpaces();
    if (name && scanner.open(":")) return name;
    scanner.position = start;
    return undefined;
  }

  private object(start: number): Type {
    const { scanner } = this;
    const fields: FieldType[] = [];
    let wildcard: Type | undefined;
    let last: { what: string; span: Span } | undefined;
    while (!scanner.skip("}")) {
      const [from, earlier] = [scanner.position, last];
      let span: Span;
      if (scanner.skip("...")) {
        last = { what: "Interface", span: (span = scanner.spanFrom(from)) };
      } else if (scanner.open("*")) {
        scanner.expectOpen(":");
        wildcard = this.type();
        last = { what: "Wildcard", span: wildcard.span };
        span = scanner.spanFrom(from, wildcard.span.end);
      } else {
        const field = this.field();
        fields.push(field);
        span = joinSpans(field.name.span, (field.default ?? field.type).span);
      }
      if (earlier) {
        const note = hint(`${earlier.what} defined here`, earlier.span);
        scanner.report(error(`${earlier.what} must be the last element in an object`, span, note));
      }
      const isParted = scanner.skipSeparator();
      if (!scanner.open(",") && !isParted && !scanner.sees("}")) scanner.expected("`,` or `}`");
    }
    const names = fields.map(({ name }) => name);
    scanner.reportDuplicates(names, "Duplicate key", "Key originally used here");
    const isInterface = last?.what === "Interface";
    return { kind: "object", fields, wildcard, isInterface, span: scanner.spanFrom(start) };
  }

  /** `name: Type`, and perhaps `= default`. */
  field(): FieldType {
    const { scanner } = this;
    const name = readFieldName(scanner) ?? scanner.expected("identifier");
    scanner.skipSpaces();
    scanner.expectOpen(":");
    const type = this.type();
    return { name, type, default: scanner.open("=") ? this.readDefault() : undefined };
  }
}

/** A word or a quoted name. */
export function readFieldName(scanner: Scanner): Name | undefined {
  const start = scanner.position;
  const text = readPlainString(scanner);
  return text === undefined ? scanner.word() : { text, span: scanner.spanFrom(start) };
}
