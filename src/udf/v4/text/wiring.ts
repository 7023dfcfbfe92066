import type { Pattern } from "acorn";
import { TAGS } from "./forms";
import type { Budget } from "./limits";
import { FqlSyntaxError, shift, type Place } from "./source";
import {
  wireArray,
  wireCall,
  wireObject,
  wireScalar,
  type FunctionTerm,
  type Term,
  type Wire,
} from "./terms";

export function variable(name: string, place: Place): Wire {
  return wireCall({ var: wireScalar(name, place) }, place);
}

/** Turns terms into wire JSON, as the driver does with the arguments of its functions. */
export class Wiring {
  /** @param apply gives the body of a function, with terms in place of its parameters */
  constructor(
    readonly budget: Budget,
    readonly apply: (fn: FunctionTerm, args: readonly Term[]) => Term,
  ) {}

  /** `undefined` becomes null, as it does in a JSON array. */
  expression(term: Term): Wire {
    const { place } = term;
    if (term.kind === "wire") {
      this.budget.spend(1, place);
      return term;
    }
    return this.budget.descend(place, () => {
      switch (term.kind) {
        case "undefined":
          return wireScalar(null, place);
        case "array":
          return this.list(term.items, place);
        case "object":
          return wireCall({ object: untagged(wireObject(this.members(term.members), place)) }, place);
        case "function":
          return this.lambda(term);
        case "built-in":
          throw new FqlSyntaxError(`${term.name} is a function. Call it: ${term.name}(...).`, place);
        case "driver":
          throw new FqlSyntaxError("The name of a function must follow, as in q.Get(...).", place);
      }
    });
  }

  optional(term: Term | undefined): Wire | undefined {
    return term && term.kind !== "undefined" ? this.expression(term) : undefined;
  }

  list(items: readonly Term[], place: Place): Wire {
    return wireArray(
      items.map((item) => this.expression(item)),
      place,
    );
  }

  members(members: ReadonlyMap<string, Term>): (readonly [string, Wire | undefined])[] {
    return Array.from(members, ([key, term]) => {
      this.budget.spend(1, term.place);
      return [key, this.optional(term)];
    });
  }

  /** Like `expression`, but object literals stay bare JSON objects. */
  raw(term: Term): Wire {
    const { place } = term;
    return this.budget.descend(place, () => {
      if (term.kind === "array") {
        return wireArray(
          term.items.map((item) => this.raw(item)),
          place,
        );
      }
      if (term.kind !== "object") return this.expression(term);
      this.budget.spend(term.members.size, place);
      const members = [...term.members].filter(([, member]) => member.kind !== "undefined");
      return wireObject(
        members.map(([key, member]) => [key, this.raw(member)]),
        place,
      );
    });
  }

  /** `x => …` binds one value. `(a, b) => …` and `([a, b]) => …` both take an array apart. */
  private lambda(fn: FunctionTerm): Wire {
    const { place, node, scope } = fn;
    const [first, second] = node.params;
    if (!first) {
      throw new FqlSyntaxError("A lambda needs a parameter. Write _ => ..., or Lambda([], ...).", place);
    }
    const destructured = !second && first.type === "ArrayPattern" ? first.elements : undefined;
    const nameOf = (pattern: Pattern | null): string => {
      if (!pattern) return "_";
      if (pattern.type === "Identifier") return pattern.name;
      throw unsupportedParameter(shift(scope.origin, pattern.start));
    };
    const names = (destructured ?? node.params).map(nameOf);
    const variables = names.map((name) => variable(name, place));
    const body = this.apply(fn, destructured ? [{ kind: "array", place, items: variables }] : variables);
    const strings = names.map((name) => wireScalar(name, place));
    const pattern = (destructured ?? second) ? wireArray(strings, place) : strings[0];
    return wireCall({ lambda: pattern, expr: this.optional(body) }, place);
  }
}

export function unsupportedParameter(place: Place): FqlSyntaxError {
  return new FqlSyntaxError("Parameters must be plain names, or one array of plain names.", place);
}

/** The server would take an object whose only key is a tag, such as `@ref`, for a typed value. */
function untagged(object: Wire): Wire {
  const { parts, place } = object;
  const looksTagged = parts instanceof Map && parts.size === 1 && [...TAGS].some((tag) => parts.has(tag));
  return looksTagged ? wireCall({ "@obj": object }, place) : object;
}
