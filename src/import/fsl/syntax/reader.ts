import { error, hint } from "../../../udf/v10/syntax/diagnostics";
import { ExpressionParser } from "../../../udf/v10/syntax/expressions";
import type { Name } from "../../../udf/v10/syntax/nodes";
import type { Scanner } from "../../../udf/v10/syntax/scanner";
import { type Span, textOf } from "../../../udf/v10/syntax/source";
import { readFieldName } from "../../../udf/v10/syntax/types";
import type { Path, Places } from "../item";
import { lambdaIn } from "./code";

/** Reads a member once its keyword has been read, and returns where in the definition it belongs. */
export type MemberReader = (keyword: Name) => Path;

/** Reads what the bodies of all items are made of, and notes where each member stands. */
export class ItemReader {
  readonly code: ExpressionParser;
  private readonly seen = new Map<string, Span>();

  constructor(
    readonly scanner: Scanner,
    readonly places: Places,
  ) {
    this.code = new ExpressionParser(scanner);
  }

  /** Braces, with a call of `member` for each thing between them. */
  block(member: () => Path): void {
    const { scanner } = this;
    scanner.skipLines();
    scanner.expect("{");
    scanner.skipSeparator();
    while (!scanner.skip("}")) {
      const start = scanner.position;
      if (scanner.next === "") scanner.expected("`}`");
      const path = member();
      this.places.set(
        path,
        scanner.spanFrom(start, start + textOf(scanner.spanFrom(start)).trimEnd().length),
      );
      if (!scanner.skipSeparator() && !scanner.sees("}")) scanner.expected("a line break, `;` or `}`");
    }
  }

  /** One member that starts with a keyword. */
  member(what: string, readers: Readonly<Record<string, MemberReader>>): Path {
    const { scanner } = this;
    const keyword = scanner.word() ?? scanner.expected(`${what} or \`}\``);
    const read = Object.hasOwn(readers, keyword.text) ? readers[keyword.text] : undefined;
    if (!read) {
      const annotation = `expected one of ${Object.keys(readers).join(", ")}`;
      return scanner.fail({ ...error(`Invalid ${what} \`${keyword.text}\``, keyword.span), annotation });
    }
    scanner.skipSpaces();
    return read(keyword);
  }

  /** Reports the second time that `what` is declared within `scope`. */
  once(what: string, span: Span, scope = ""): void {
    const key = `${scope}\0${what}`;
    const original = this.seen.get(key);
    if (original)
      this.scanner.report(error(`Duplicate ${what}`, span, hint("Originally defined here", original)));
    else this.seen.set(key, span);
  }

  /** The name of a member, which no other of its sort may have. */
  uniqueName(sort: string): Name {
    const name = readName(this.scanner);
    this.once(`${sort} \`${name.text}\``, name.span);
    return name;
  }

  /** The source of a lambda, as a definition holds it. */
  lambda(): string {
    const expression = this.code.argument();
    const lambda = lambdaIn(expression);
    if (!lambda) this.scanner.report(error("Expected lambda", expression.span));
    const text = textOf((lambda ?? expression).span);
    return lambda?.kind === "shortLambda" ? `(${text})` : text;
  }

  parenthesizedLambda(): string {
    this.scanner.skipLines();
    if (!this.scanner.sees("(")) this.scanner.expected("a lambda in parentheses");
    return this.lambda();
  }

  /** `{ predicate (lambda) }`, if a brace comes next. */
  predicate(): string | undefined {
    const { scanner } = this;
    const start = scanner.position;
    scanner.skipLines();
    if (!scanner.open("{")) {
      scanner.position = start;
      return undefined;
    }
    if (!scanner.keyword("predicate")) scanner.expected("`predicate`");
    const lambda = this.parenthesizedLambda();
    scanner.skipSeparator();
    scanner.expect("}");
    return lambda;
  }
}

export function readName(scanner: Scanner): Name {
  return readFieldName(scanner) ?? scanner.expected("a name");
}
