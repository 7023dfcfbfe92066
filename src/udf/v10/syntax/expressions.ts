import { error } from "./diagnostics";
import { around, readParameters, shortBodyOf } from "./lambdas";
import type { Expression, Link, Member, Operation, Statement } from "./nodes";
import { readNumber } from "./numbers";
import { keyOf } from "./object-keys";
import { readOperator } from "./operators";
import { skipPattern } from "./patterns";
import type { Scanner } from "./scanner";
import { joinSpans, PLACEHOLDER } from "./source";
import { readString } from "./strings";
import { TypeParser } from "./types";

const CONSTANTS = new Map([
  ["null", null],
  ["true", true],
  ["false", false],
]);

/** Reads expressions and blocks. Each method stops right after what it read, before any line break. */
export class ExpressionParser {
  /** Reads types in which a field may have no default. */
  readonly types: TypeParser;

  constructor(readonly scanner: Scanner) {
    this.types = new TypeParser(scanner, () => {
      const value = this.expression();
      scanner.report(error("Default values are not allowed here", value.span));
      return value;
    });
  }

  expression(): Expression {
    const expression = this.argument();
    if (expression.kind === "shortLambda")
      this.scanner.report(error("Invalid anonymous field access", expression.span));
    return expression;
  }

  /** An expression, or a short lambda. */
  argument(): Expression {
    const { scanner } = this;
    return scanner.nested(() => {
      const start = scanner.position;
      if (scanner.keyword("if")) return this.conditional(start);
      if (scanner.keyword("match")) return this.match(start);
      if (scanner.keyword("at")) {
        const [time, body] = [this.condition(), this.expression()];
        return { kind: "at", time, body, span: scanner.spanFrom(start, body.span.end) };
      }
      return this.lambda() ?? this.projected(this.binary(0));
    });
  }

  /** Statements up to a closing brace or the end of the text, which is left unread. */
  block(start: number, what: "query" | "block", first?: Statement): Expression {
    const { scanner } = this;
    const atEnd = (): boolean => scanner.next === "" || scanner.next === "}";
    if (!first && atEnd()) scanner.failHere(`Unexpected end of ${what}. Expected statement or expression`);
    const statements: Statement[] = [];
    let result = first ?? this.statement();
    while (scanner.skipSeparator() && !atEnd()) {
      statements.push(result);
      result = this.statement();
    }
    if (result.kind === "let") {
      const cause = {
        label: "cause",
        message: "Statement does not return a value",
        span: result.span,
      } as const;
      return scanner.failHere("Missing return expression", cause);
    }
    if (what === "block") scanner.expect("}");
    return { kind: "block", statements, result, span: scanner.spanFrom(start) };
  }

  /** The braces of a projection, as the object that they make. */
  shape(): Expression {
    const { scanner } = this;
    const start = scanner.position;
    scanner.expectOpen("{");
    if (scanner.open("*")) {
      scanner.expect("}");
      return { kind: "unsupported", feature: "project", span: scanner.spanFrom(start) };
    }
    if (scanner.sees("}")) scanner.expected("identifier");
    const members = scanner.list("}", (): Member => {
      const key = scanner.identifier();
      scanner.skipSpaces();
      if (scanner.open(":")) {
        const value = this.argument();
        return { key, value: value.kind === "shortLambda" ? value.body : value };
      }
      const { span } = key;
      const links = [{ kind: "select", name: key, optional: false, span }] as const;
      const target = { kind: "this", span: scanner.spanFrom(span.start, span.start) } as const;
      return { key, value: scanner.nested(() => this.projected({ kind: "chain", target, links, span })) };
    });
    return { kind: "object", members, span: scanner.spanFrom(start) };
  }

  private statement(): Statement {
    const { scanner } = this;
    const start = scanner.position;
    if (!scanner.keyword("let")) return this.expression();
    scanner.skipLines();
    const name = scanner.identifier();
    if (name.text === "FQL" || name.text === "_") scanner.refuseKeyword(name);
    scanner.skipLines();
    const type = scanner.open(":") ? this.types.type() : undefined;
    scanner.skipLines();
    scanner.expectOpen("=", type ? "`=`" : "`:` or `=`");
    const value = this.expression();
    return { kind: "let", name, type, value, span: scanner.spanFrom(start, value.span.end) };
  }

  private condition(): Expression {
    const { scanner } = this;
    scanner.skipLines();
    scanner.expectOpen("(");
    const condition = this.expression();
    scanner.skipLines();
    scanner.expectOpen(")");
    return condition;
  }

  private conditional(start: number): Expression {
    const { scanner } = this;
    const [condition, then] = [this.condition(), this.expression()];
    const end = scanner.position;
    let otherwise: Expression | undefined;
    scanner.skipLines();
    if (scanner.keyword("else")) {
      scanner.skipLines();
      otherwise = this.expression();
    } else {
      scanner.position = end;
    }
    return {
      kind: "if",
      condition,
      then,
      otherwise,
      span: scanner.spanFrom(start, (otherwise ?? then).span.end),
    };
  }

  private match(start: number): Expression {
    const { scanner } = this;
    scanner.skipLines();
    this.term();
    scanner.skipSpaces();
    scanner.expectOpen("{");
    while (scanner.keyword("case")) {
      scanner.skipLines();
      skipPattern(scanner, this.types);
      scanner.expectOpen("=>");
      this.expression();
      if (!scanner.skipSeparator()) break;
    }
    scanner.expect("}");
    return { kind: "unsupported", feature: "match", span: scanner.spanFrom(start) };
  }

  private lambda(): Expression | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const head = readParameters(scanner);
    scanner.skipSpaces();
    if (!head || !scanner.open("=>")) {
      scanner.position = start;
      return undefined;
    }
    const names = [...head.parameters, ...(head.rest ? [head.rest] : [])].filter(({ text }) => text !== "_");
    for (const name of names) scanner.checkIdentifier(name);
    scanner.reportDuplicates(names, "Duplicate lambda argument", "Argument originally defined here");
    const body = this.expression();
    return { kind: "lambda", ...head, body, span: scanner.spanFrom(start, body.span.end) };
  }

  private projected(target: Expression): Expression {
    this.scanner.skipSpaces();
    if (!this.scanner.sees("{")) return target;
    const shape = this.shape();
    const span = joinSpans(target.span, shape.span);
    return around(target, (inner) => ({ kind: "projection", target: inner, shape, span }));
  }

  private binary(least: number): Expression {
    const { scanner } = this;
    const left = this.term();
    const operations: Operation[] = [];
    let { span } = left;
    let isShort = false;
    const unwrap = (operand: Expression): Expression => {
      const body = shortBodyOf(operand);
      if (body) isShort = true;
      return body ?? operand;
    };
    for (let found; (found = readOperator(scanner, least));) {
      const { operator, level } = found;
      const right = scanner.nested(() => this.binary(operator.text === "**" ? level : level + 1));
      operations.push({ operator, operand: unwrap(right) });
      span = joinSpans(span, right.span);
    }
    if (operations.length === 0) return left;
    const body: Expression = { kind: "binary", first: unwrap(left), operations, span };
    return (isShort as boolean) ? { kind: "shortLambda", body, span } : body;
  }

  private term(): Expression {
    const { scanner } = this;
    const start = scanner.position;
    const target = this.primary();
    if (target) return this.chain(target, []);
    if (scanner.open(".")) {
      const link = this.bracketed(false) ?? this.select(false);
      const body = this.chain({ kind: "this", span: scanner.spanFrom(start, start) }, [link]);
      return { kind: "shortLambda", body, span: body.span };
    }
    const text = scanner.match(/[-~!]/y) ?? scanner.expected("expression");
    const operator = { text, span: scanner.spanFrom(start) };
    scanner.skipSpaces();
    const inner = scanner.nested(() => this.term());
    const span = joinSpans(operator.span, inner.span);
    return around(inner, (operand) => ({ kind: "unary", operator, operand, span }));
  }

  private chain(target: Expression, links: Link[]): Expression {
    for (let link; (link = this.link());) links.push(link);
    const last = links.at(-1);
    return last ? { kind: "chain", target, links, span: joinSpans(target.span, last.span) } : target;
  }

  private link(): Link | undefined {
    const { scanner } = this;
    scanner.skipSpaces();
    const start = scanner.position;
    if (scanner.match(/!(?![=~])/y)) return { kind: "assert", span: scanner.spanFrom(start) };
    const link = this.bracketed(false);
    if (link) return link;
    scanner.skipLines();
    if (scanner.open("?.")) return this.bracketed(true) ?? this.select(true);
    if (scanner.open(".")) return this.select(false);
    scanner.position = start;
    return undefined;
  }

  private select(optional: boolean): Link {
    const name = this.scanner.word() ?? this.scanner.expected("identifier");
    return { kind: "select", name, optional, span: name.span };
  }

  private bracketed(optional: boolean): Link | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const kind = scanner.open("(") ? "call" : scanner.open("[") ? "index" : undefined;
    if (!kind) return undefined;
    const args = scanner.list(kind === "call" ? ")" : "]", () => this.argument());
    return { kind, args, optional, span: scanner.spanFrom(start) };
  }

  private primary(): Expression | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const word = scanner.word();
    if (word) {
      const { text, span } = word;
      const value = CONSTANTS.get(text);
      if (value !== undefined) return { kind: "literal", value, span };
      return { kind: "variable", name: scanner.checkIdentifier(word).text, span };
    }
    if (scanner.skip(PLACEHOLDER)) return { kind: "placeholder", span: scanner.spanFrom(start) };
    if (scanner.open("{")) return this.objectOrBlock(start);
    if (scanner.open("["))
      return {
        kind: "array",
        items: scanner.list("]", () => this.expression()),
        span: scanner.spanFrom(start),
      };
    if (scanner.open("("))
      return {
        kind: "tuple",
        items: scanner.list(")", () => this.argument()),
        span: scanner.spanFrom(start),
      };
    const value = readNumber(scanner);
    return value === undefined ? this.string() : { kind: "literal", value, span: scanner.spanFrom(start) };
  }

  private string(): Expression | undefined {
    const start = this.scanner.position;
    const parts = readString(this.scanner, () => this.expression());
    if (!parts) return undefined;
    const span = this.scanner.spanFrom(start);
    const [value = ""] = parts;
    return parts.length <= 1 && typeof value === "string"
      ? { kind: "literal", value, span }
      : { kind: "template", parts, span };
  }

  private objectOrBlock(start: number): Expression {
    const { scanner } = this;
    const from = scanner.position;
    const word = scanner.word();
    scanner.skipSpaces();
    const isObject = scanner.sees(word ? ":" : "}");
    scanner.position = from;
    // A quoted key is read as the statement that it might be, so that nothing is read twice.
    let first = !isObject && scanner.next !== "" ? this.statement() : undefined;
    if (!isObject && !(first && scanner.sees(":"))) return this.block(start, "block", first);
    const member = (): Member => {
      const key = first ? keyOf(scanner, first) : (scanner.word() ?? keyOf(scanner, this.string()));
      first = undefined;
      scanner.skipSpaces();
      scanner.expectOpen(":");
      return { key, value: this.expression() };
    };
    const members = scanner.list("}", member);
    const keys = members.map(({ key }) => key);
    scanner.reportDuplicates(keys, "Duplicate key", "Key originally used here");
    return { kind: "object", members, span: scanner.spanFrom(start) };
  }
}
