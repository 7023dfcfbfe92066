import { type Fields, isArray, isFields, type Lambda, type Value } from "../../../values/value";
import { type ApiVersion, isAtLeast } from "../api-version";
import type { Effect } from "../context";
import { mapAll, type Path, pathTo } from "../failure";
import type { Form } from "../form";
import { compileCall } from "./calls";
import { type CompiledLambda, compileLambda } from "./lambdas";
import { LITERALS } from "./literals";
import { type Compiler, constant, greatestEffect, type Node } from "./node";
import { Scope } from "./scope";
import { Call, SPECIAL_FORMS } from "./special-forms";
import { syntaxError, unknownForm } from "./syntax-errors";

interface Candidate {
  readonly keys: readonly string[];
  readonly since?: ApiVersion | undefined;
  readonly until?: ApiVersion | undefined;
  compile(compiler: Compiler, wire: Fields, path: Path): Node;
}

/** A call is known by its exact set of keys. */
function signatureOf(keys: Iterable<string>): string {
  return JSON.stringify([...keys].sort());
}

/** Turns wire JSON into closures, once, for the given built-in functions. */
export class Language {
  private readonly candidates = new Map<string, Candidate[]>();
  private readonly lambdas = new WeakMap<Lambda, CompiledLambda>();

  constructor(forms: readonly Form[]) {
    for (const form of SPECIAL_FORMS) {
      this.add(form.keys, {
        since: form.since,
        compile: (compiler, wire, path) => form.compile(compiler, new Call(compiler, wire, path)),
      });
    }
    for (const form of forms) {
      let choices: string[][] = [[]];
      for (const { key, optional } of form.parameters) {
        choices = choices.flatMap((keys) => (optional ? [keys, [...keys, key]] : [[...keys, key]]));
      }
      const { since, until } = form;
      for (const keys of choices)
        this.add(keys, {
          since,
          until,
          compile: (compiler, wire, path) => compileCall(compiler, form, wire, path),
        });
    }
    for (const [tag, literal] of LITERALS) {
      this.add([tag], { compile: (compiler, wire, path) => literal(compiler, wire.get(tag) ?? null, path) });
    }
    this.add(["@obj"], {
      compile(compiler, wire, path) {
        const inner = wire.get("@obj");
        if (!isFields(inner)) throw syntaxError("Invalid object.", path);
        return compiler.compile(inner, pathTo(path, "@obj"));
      },
    });
  }

  /** The whole expression is checked first, so a mistake fails even in a branch that would not run. */
  compileQuery(wire: Value, version: ApiVersion): Node {
    const compiler = this.compiler(version);
    const node = compiler.compile(wire, undefined);
    mapAll(compiler.scope.unbound, ({ name, path }) => {
      throw syntaxError(`Variable '${name}' is not defined.`, path);
    });
    return node;
  }

  /** A stored function is compiled once for as long as the catalog that holds it is cached. */
  compileStored(lambda: Lambda): CompiledLambda {
    let compiled = this.lambdas.get(lambda);
    if (!compiled) {
      compiled = compileLambda(this.compiler(lambda.apiVersion as ApiVersion), lambda.source, undefined);
      this.lambdas.set(lambda, compiled);
    }
    return compiled;
  }

  private add(keys: readonly string[], candidate: Omit<Candidate, "keys">): void {
    const signature = signatureOf(keys);
    this.candidates.set(signature, [...(this.candidates.get(signature) ?? []), { ...candidate, keys }]);
  }

  private compiler(version: ApiVersion): Compiler {
    const exists = ({ since, until }: Candidate): boolean =>
      (!since || isAtLeast(version, since)) && !(until && isAtLeast(version, until));
    const find = (wire: Fields): Candidate | undefined =>
      this.candidates.get(signatureOf(wire.keys()))?.find(exists);
    const compiler: Compiler = {
      version,
      scope: new Scope(),
      keysOf: (call) => find(call)?.keys ?? [...call.keys()],
      fresh: (other) => this.compiler(other),
      compile: (wire, path) => {
        if (isArray(wire)) return compileArray(compiler, wire, path);
        if (!isFields(wire)) return constant(wire);
        const candidate = find(wire);
        if (!candidate) throw unknownForm(wire, path);
        return candidate.compile(compiler, wire, path);
      },
    };
    return compiler;
  }
}

/** Constant items get no node of their own, since there may be millions. */
function compileArray(compiler: Compiler, wire: readonly Value[], path: Path): Node {
  const template = [...wire];
  const computed: { index: number; effect: Effect; run: Node["run"] }[] = [];
  mapAll(wire, (item, index) => {
    if (typeof item !== "object") return;
    const { value, effect, run } = compiler.compile(item, pathTo(path, index));
    if (value === undefined) computed.push({ index, effect, run });
    else template[index] = value;
  });
  if (computed.length === 0) return constant(template);
  return {
    effect: greatestEffect(computed),
    run(context, frame) {
      const items = template.slice();
      mapAll(
        computed,
        ({ index, run }) => (items[index] = run(context, frame)),
        context.gate.transaction.usage,
      );
      return items;
    },
  };
}
