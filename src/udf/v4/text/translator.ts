import type * as acorn from "acorn";
import { callBuiltIn, isBuiltIn } from "./built-ins";
import type { Budget } from "./limits";
import { joinedStrings, literalValue, plainString, signedNumber } from "./literals";
import { unknownFunction, unknownName, unsupported } from "./refusals";
import { FqlSyntaxError, shift, type Place } from "./source";
import { stringOf, wireScalar, type FunctionTerm, type Scope, type Term, type Wire } from "./terms";
import { unsupportedParameter, Wiring } from "./wiring";

const DRIVER_NAMES = new Set(["q", "query", "faunadb"]);

/** Turns acorn's trees into terms. It only substitutes terms for names: nothing is computed. */
export class Translator {
  private readonly wiring: Wiring;

  /** @param constants what the top level has declared; `declare` adds to it */
  constructor(
    private readonly budget: Budget,
    private readonly constants: Map<string, Term>,
  ) {
    this.wiring = new Wiring(budget, (fn, args) => this.apply(fn, args));
  }

  statement(node: acorn.Expression, origin: Place): Wire {
    const term = this.term(node, { origin, names: new Map() });
    if (term.kind === "undefined") throw new FqlSyntaxError("A statement cannot be undefined.", origin);
    return this.wiring.expression(term);
  }

  declare(node: acorn.AnyNode, origin: Place): void {
    this.bind(node, { origin, names: new Map() }, this.constants);
  }

  private bind(node: acorn.AnyNode, scope: Scope, names: Map<string, Term>): void {
    if (node.type === "FunctionDeclaration" && node.id) {
      names.set(node.id.name, this.term(node, scope));
      return;
    }
    if (node.type !== "VariableDeclaration") throw unsupported(node, placeOf(node, scope));
    for (const declarator of node.declarations) {
      const { id, init } = declarator;
      if (id.type !== "Identifier" || !init) throw unsupported(declarator, placeOf(declarator, scope));
      names.set(id.name, this.term(init, scope));
    }
  }

  private term(node: acorn.AnyNode, scope: Scope): Term {
    const place = placeOf(node, scope);
    const term = this.budget.descend(place, () => this.supportedTerm(node, scope, place));
    if (!term) throw unsupported(node, place);
    return term;
  }

  private supportedTerm(node: acorn.AnyNode, scope: Scope, place: Place): Term | undefined {
    const scalar = (value: bigint | number | string | undefined): Wire | undefined =>
      value === undefined ? undefined : wireScalar(value, place);
    switch (node.type) {
      case "Literal":
        return wireScalar(literalValue(node, scope.origin), place);
      case "UnaryExpression":
        return scalar(signedNumber(node, scope.origin));
      case "TemplateLiteral":
        return scalar(plainString(node));
      case "BinaryExpression":
        this.budget.spend(node.end - node.start, place);
        return scalar(joinedStrings(node)?.join(""));
      case "ParenthesizedExpression":
        return this.term(node.expression, scope);
      case "Identifier": {
        const term = this.lookUp(node.name, scope, place);
        if (!term) throw unknownName(node.name, place);
        return term;
      }
      case "MemberExpression":
        return this.driverMember(node, scope, place);
      case "ArrayExpression": {
        this.budget.spend(node.elements.length, place);
        const items = node.elements.map((item): Term =>
          item ? this.term(item, scope) : { kind: "undefined", place },
        );
        return { kind: "array", place, items };
      }
      case "ObjectExpression":
        return {
          kind: "object",
          place,
          members: new Map(node.properties.map((p) => this.property(p, scope))),
        };
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return node.async || node.generator ? undefined : { kind: "function", place, node, scope };
      case "CallExpression":
      case "NewExpression":
        return this.call(node, scope, place);
      default:
        return undefined;
    }
  }

  private lookUp(name: string, innermost: Scope, place: Place): Term | undefined {
    for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
      const term = scope.names.get(name);
      if (term) return term.kind === "wire" ? { ...term, place } : term;
    }
    const constant = this.constants.get(name);
    if (constant) return constant;
    if (name === "undefined") return { kind: "undefined", place };
    if (isBuiltIn(name)) return { kind: "built-in", place, name };
    return DRIVER_NAMES.has(name) ? { kind: "driver", place } : undefined;
  }

  /** `q.Get`, `faunadb.query.Get` or `faunadb.values.Bytes`. Nothing else has members. */
  private driverMember(node: acorn.MemberExpression, scope: Scope, place: Place): Term | undefined {
    const { object, property, computed } = node;
    if (computed || property.type !== "Identifier") return undefined;
    const owner =
      object.type === "Identifier" ? this.lookUp(object.name, scope, place) : this.term(object, scope);
    if (owner?.kind !== "driver") return undefined;
    const { name } = property;
    if (name === "query" || name === "values") return { kind: "driver", place };
    if (!isBuiltIn(name)) throw unknownFunction(name, placeOf(property, scope));
    return { kind: "built-in", place, name };
  }

  private property(node: acorn.Property | acorn.SpreadElement, scope: Scope): [string, Term] {
    if (node.type !== "Property" || node.kind !== "init") throw unsupported(node, placeOf(node, scope));
    const { key, computed, value } = node;
    const name = !computed && key.type === "Identifier" ? key.name : keyOf(this.term(key, scope));
    return [name, this.term(value, scope)];
  }

  private call(node: acorn.CallExpression | acorn.NewExpression, scope: Scope, place: Place): Term {
    const { callee } = node;
    if (callee.type === "Identifier" && !this.lookUp(callee.name, scope, place)) {
      throw unknownFunction(callee.name, placeOf(callee, scope));
    }
    const target = this.term(callee, scope);
    if (target.kind !== "built-in" && target.kind !== "function") {
      throw new FqlSyntaxError("This is not a function. Is a comma missing after it?", place);
    }
    const args = node.arguments.map((arg) => this.term(arg, scope));
    if (target.kind === "function") return this.apply(target, args);
    return callBuiltIn(target.name, { args, place, wiring: this.wiring });
  }

  private apply({ node, scope: outer, place }: FunctionTerm, args: readonly Term[]): Term {
    const scope: Scope = { origin: outer.origin, names: new Map(), outer };
    const bindAll = (patterns: readonly (acorn.Pattern | null)[], terms: readonly Term[]): void => {
      this.budget.spend(patterns.length, place);
      for (const [index, pattern] of patterns.entries()) {
        const term = terms[index] ?? { kind: "undefined", place };
        if (pattern?.type === "Identifier") scope.names.set(pattern.name, term);
        else if (pattern?.type === "ArrayPattern" && term.kind === "array")
          bindAll(pattern.elements, term.items);
        else if (pattern) throw unsupportedParameter(placeOf(pattern, scope));
      }
    };
    bindAll(node.params, args);

    const { body } = node;
    if (body.type !== "BlockStatement") return this.term(body, scope);
    for (const statement of body.body.slice(0, -1)) this.bind(statement, scope, scope.names);
    const last = body.body.at(-1) ?? body;
    if (last.type === "ReturnStatement" && last.argument) return this.term(last.argument, scope);
    throw unsupported(last.type === "IfStatement" ? last : body, placeOf(last, scope));
  }
}

function placeOf(node: acorn.Node, scope: Scope): Place {
  return shift(scope.origin, node.start);
}

function keyOf(term: Term): string {
  const value = term.kind === "wire" ? term.value : undefined;
  const key = typeof value === "bigint" || typeof value === "number" ? String(value) : stringOf(term);
  if (key !== undefined) return key;
  throw new FqlSyntaxError("A key must be a string or a number. Use ToObject to compute one.", term.place);
}
