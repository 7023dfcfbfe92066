import type { Gate } from "../../auth/gate";
import { scalarText } from "../../udf/v10/values/display";
import { evaluateV4 } from "../../udf/v4/evaluate";
import { FqlFailure } from "../../udf/v4/failure";
import { FqlSyntaxError, parseFql, printExpression } from "../../udf/v4/text";
import { printKey } from "../../udf/v4/text/escape";
import { printRaw, printScalar } from "../../udf/v4/text/print-inline";
import { encodeValue } from "../../values/stored";
import { isArray, isFields, Lambda, Ref, type Value } from "../../values/value";
import { lambdaWire } from "./documents";
import { faultOfRef, type Names } from "./names";

const WIDTH = 100;
const INDENT = "  ";

/** Stored values as text for the shell of FQL v4, which gives exactly the same values back. */
export class V4Printer {
  constructor(
    private readonly gate: Gate,
    private readonly names: Names,
    private readonly onFault: (fault: string) => void,
  ) {}

  print(value: Value, indent = ""): string {
    const inner = (part: Value): string => this.print(part, indent + INDENT);
    if (isArray(value)) return enclose("[", value.map(inner), "]", indent);
    if (isFields(value)) {
      const members = Array.from(value, ([key, each]) => `${printKey(key, printScalar)}: ${inner(each)}`);
      return enclose("{", members, "}", indent);
    }
    if (value instanceof Lambda) return this.lambda(value);
    if (value instanceof Ref) {
      const fault = faultOfRef(this.names, value);
      if (fault) this.onFault(fault);
      return printExpression(this.names.wire(value) ?? null);
    }
    if (Number.isNaN(value)) return 'ToDouble("NaN")';
    if (typeof value === "number" && !Number.isFinite(value))
      return `Multiply(${Math.sign(value)}.0e308, 10.0)`;
    const [type, text] = scalarText(value) ?? [];
    return type ? `${type}("${text ?? ""}")` : printScalar(value);
  }

  /** `Query(…)` is for people, but cannot say everything, such as that a function follows an older API version. */
  private lambda(lambda: Lambda): string {
    const wire = lambdaWire(lambda);
    const text = printExpression(wire);
    return this.gives(text, lambda) ? text : printRaw(wire);
  }

  private gives(text: string, lambda: Lambda): boolean {
    try {
      const expression = parseFql(text)[0]?.expression ?? null;
      return encodeValue(evaluateV4(this.gate, expression)) === encodeValue(lambda);
    } catch (thrown) {
      if (thrown instanceof FqlSyntaxError || thrown instanceof FqlFailure) return false;
      throw thrown;
    }
  }
}

function enclose(open: string, parts: readonly string[], close: string, indent: string): string {
  const line = open + parts.join(", ") + close;
  if (parts.length === 0 || (indent.length + line.length <= WIDTH && !line.includes("\n"))) return line;
  return `${open}\n${parts.map((part) => `${indent}${INDENT}${part},\n`).join("")}${indent}${close}`;
}
