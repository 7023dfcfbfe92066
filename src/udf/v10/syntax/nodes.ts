import type { Span } from "./source";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** An integer that does not fit in 64 bits is read as a double. */
export type Constant = null | boolean | bigint | number | string;

export type Expression = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: Constant }
  | { readonly kind: "template"; readonly parts: readonly (string | Expression)[] }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "placeholder" }
  /** The argument of the nearest short lambda or projection. */
  | { readonly kind: "this" }
  | { readonly kind: "array"; readonly items: readonly Expression[] }
  /** With one item, it is that item in parentheses. */
  | { readonly kind: "tuple"; readonly items: readonly Expression[] }
  | { readonly kind: "object"; readonly members: readonly Member[] }
  | { readonly kind: "block"; readonly statements: readonly Statement[]; readonly result: Expression }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly then: Expression;
      readonly otherwise: Expression | undefined;
    }
  | { readonly kind: "at"; readonly time: Expression; readonly body: Expression }
  /** Fauna parsed these and never ran them. */
  | { readonly kind: "unsupported"; readonly feature: "match" | "project" }
  | {
      readonly kind: "lambda";
      readonly parameters: readonly Name[];
      readonly rest: Name | undefined;
      readonly body: Expression;
    }
  | { readonly kind: "shortLambda"; readonly body: Expression }
  | { readonly kind: "unary"; readonly operator: Name; readonly operand: Expression }
  /** Applied from left to right, so that a long sum is no deeper than a short one. */
  | { readonly kind: "binary"; readonly first: Expression; readonly operations: readonly Operation[] }
  | { readonly kind: "chain"; readonly target: Expression; readonly links: readonly Link[] }
  /** `shape` is the object that the braces make of `this`. */
  | { readonly kind: "projection"; readonly target: Expression; readonly shape: Expression }
);

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

export interface Member {
  readonly key: Name;
  readonly value: Expression;
}

export interface Operation {
  readonly operator: Name;
  readonly operand: Expression;
}

/** A postfix step. It is `optional` if it was written with `?.`. */
export type Link = { readonly span: Span } & (
  | { readonly kind: "select"; readonly name: Name; readonly optional: boolean }
  | { readonly kind: "call" | "index"; readonly args: readonly Expression[]; readonly optional: boolean }
  | { readonly kind: "assert" }
);

export type Statement =
  | Expression
  | {
      readonly kind: "let";
      readonly name: Name;
      readonly type: Type | undefined;
      readonly value: Expression;
      readonly span: Span;
    };

export type Type = { readonly span: Span } & (
  | { readonly kind: "named"; readonly name: string; readonly args: readonly Type[] }
  | { readonly kind: "literal"; readonly value: Constant }
  | { readonly kind: "nullable"; readonly base: Type }
  | { readonly kind: "union" | "intersection" | "tuple"; readonly members: readonly Type[] }
  | {
      readonly kind: "object";
      readonly fields: readonly FieldType[];
      readonly wildcard: Type | undefined;
      /** It ends in `...`. */
      readonly isInterface: boolean;
    }
  | { readonly kind: "function"; readonly parameters: readonly ParameterType[]; readonly result: Type }
);

export interface FieldType {
  readonly name: Name;
  readonly type: Type;
  readonly default: Expression | undefined;
}

export interface ParameterType {
  readonly name: Name | undefined;
  readonly type: Type;
  readonly isRest: boolean;
}
