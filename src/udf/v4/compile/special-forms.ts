import { type Fields, isArray, isFields, type Value } from "../../../values/value";
import type { ApiVersion } from "../api-version";
import { boolean, checked, timestamp } from "../casts";
import { atTime, PURE } from "../context";
import { mapAll, type Path, pathTo } from "../failure";
import { quoted } from "./literals";
import { type Compiler, constant, greatestEffect, type Node } from "./node";
import { unwrapMembers } from "./reprint";
import { syntaxError, wrongSyntax } from "./syntax-errors";

/** Forms that decide for themselves which of their parts are evaluated, and under what. */
export interface SpecialForm {
  readonly keys: readonly string[];
  readonly since?: ApiVersion;
  compile(compiler: Compiler, call: Call): Node;
}

/** The wire form of a call that is being compiled. */
export class Call {
  constructor(
    private readonly compiler: Compiler,
    private readonly wire: Fields,
    readonly path: Path,
  ) {}

  get(key: string): Value {
    return this.wire.get(key) ?? null;
  }

  compile(...keys: string[]): Node[] {
    return keys.map((key) => this.compiler.compile(this.get(key), pathTo(this.path, key)));
  }

  /** The expressions of a non-empty list. */
  compileList(key: string, items: readonly Value[]): Node[] {
    if (items.length === 0) throw syntaxError("Expression list cannot be empty.", pathTo(this.path, key));
    return mapAll(items, (item, index) => this.compiler.compile(item, pathTo(this.path, key, index)));
  }
}

const variable: SpecialForm = {
  keys: ["var"],
  compile({ scope }, call) {
    const name = call.get("var");
    if (typeof name !== "string") throw wrongSyntax(name, pathTo(call.path, "var"), "String");
    const slot = scope.slotOf(name);
    if (slot !== undefined) return { effect: PURE, run: (_context, frame) => frame[slot] as Value };
    scope.unbound.push({ name, path: call.path });
    return constant(null);
  },
};

function bindingsOf(wire: Value, path: Path): [name: string, wire: Value, path: Path][] {
  if (isFields(wire)) return [...unwrapMembers(wire)].map(([name, each]) => [name, each, pathTo(path, name)]);
  if (!isArray(wire)) throw wrongSyntax(wire, path, "Array");
  return mapAll(wire, (binding, index) => {
    const [only] = isFields(binding) && binding.size === 1 ? binding : [];
    if (!only) throw wrongSyntax(binding, pathTo(path, index), "Object");
    return [...only, pathTo(path, index, only[0])];
  });
}

const letIn: SpecialForm = {
  keys: ["let", "in"],
  compile: (compiler, call) =>
    compiler.scope.block(() => {
      const firstSlot = compiler.scope.size;
      const bindings = mapAll(bindingsOf(call.get("let"), pathTo(call.path, "let")), ([name, wire, path]) => {
        try {
          return compiler.compile(wire, path);
        } finally {
          compiler.scope.declare(name);
        }
      });
      const [body] = call.compile("in") as [Node];
      return {
        effect: greatestEffect(bindings, body.effect),
        run(context, frame) {
          let slot = firstSlot;
          for (const binding of bindings) frame[slot++] = binding.run(context, frame);
          return body.run(context, frame);
        },
      };
    }),
};

const ifThenElse: SpecialForm = {
  keys: ["if", "then", "else"],
  compile(_compiler, call) {
    const parts = call.compile("if", "then", "else");
    const [condition, whenTrue, whenFalse] = parts as [Node, Node, Node];
    const path = pathTo(call.path, "if");
    return {
      effect: greatestEffect(parts),
      run: (context, frame) =>
        (checked(boolean, condition.run(context, frame), path) ? whenTrue : whenFalse).run(context, frame),
    };
  },
};

const doAll: SpecialForm = {
  keys: ["do"],
  compile(_compiler, call) {
    const list = call.get("do");
    if (!isArray(list)) throw wrongSyntax(list, pathTo(call.path, "do"), "Array");
    const steps = call.compileList("do", list);
    return {
      effect: greatestEffect(steps),
      run: (context, frame) => steps.reduce<Value>((_last, step) => step.run(context, frame), null),
    };
  },
};

/** `and` stops at the first false, and `or` at the first true. */
function shortCircuit(key: string, stopsAt: boolean): SpecialForm {
  return {
    keys: [key],
    since: "3",
    compile(_compiler, call) {
      const list = call.get(key);
      const operands = isArray(list) ? call.compileList(key, list) : call.compile(key);
      const paths = operands.map((_operand, index) => pathTo(call.path, key, index));
      return {
        effect: greatestEffect(operands),
        run: (context, frame) =>
          operands.some(
            (operand, index) => checked(boolean, operand.run(context, frame), paths[index]) === stopsAt,
          ) === stopsAt,
      };
    },
  };
}

const object: SpecialForm = {
  keys: ["object"],
  compile(compiler, call) {
    const wire = call.get("object");
    if (!isFields(wire)) throw wrongSyntax(wire, pathTo(call.path, "object"), "Object");
    const members = mapAll([...unwrapMembers(wire)], ([key, member]) => ({
      key,
      ...compiler.compile(member, pathTo(call.path, "object", key)),
    }));
    return {
      effect: greatestEffect(members),
      run(context, frame) {
        const result = new Map<string, Value>();
        mapAll(
          members,
          ({ key, run }) => result.set(key, run(context, frame)),
          context.gate.transaction.usage,
        );
        return result;
      },
    };
  },
};

const quote: SpecialForm = {
  keys: ["quote"],
  compile: (compiler, call) => compiler.compile(quoted(call.get("quote")), pathTo(call.path, "quote")),
};

const atTimestamp: SpecialForm = {
  keys: ["at", "expr"],
  compile(_compiler, call) {
    const parts = call.compile("at", "expr");
    const [time, body] = parts as [Node, Node];
    const path = pathTo(call.path, "at");
    return {
      effect: greatestEffect(parts),
      run(context, frame) {
        const ts = checked(timestamp, time.run(context, frame), path);
        return body.run(ts > context.gate.transaction.now ? context : atTime(context, ts), frame);
      },
    };
  },
};

export const SPECIAL_FORMS: readonly SpecialForm[] = [
  variable,
  letIn,
  ifThenElse,
  doAll,
  shortCircuit("and", false),
  shortCircuit("or", true),
  object,
  quote,
  atTimestamp,
];
