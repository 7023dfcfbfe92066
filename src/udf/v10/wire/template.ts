import { fields, isArray, isFields, type Value } from "../../../values/value";
import { PLACEHOLDER } from "../syntax/source";
import { quote } from "../syntax/strings";
import { mapFields } from "../values/runtime";
import { InvalidInput } from "./input";

/** A query as one text, and the tagged JSON of each placeholder by its offset. */
export interface Template {
  readonly text: string;
  readonly values: ReadonlyMap<number, Value>;
}

/** Source text, or the value for a placeholder. */
type Piece = string | { readonly json: Value };

function malformed(reason: string): never {
  throw new InvalidInput(`Invalid request body: ${reason}`);
}

/** The parts of a template are joined as text, so a fragment may be incomplete. A value never becomes text. */
export function readTemplate(query: Value): Template {
  const pieces: Piece[] = [];
  add(pieces, query, false);
  const values = new Map<number, Value>();
  let text = "";
  for (const piece of pieces) {
    if (typeof piece !== "string") values.set(text.length, piece.json);
    text += typeof piece === "string" ? piece : PLACEHOLDER;
  }
  return { text, values };
}

/** Returns the JSON of a node that holds no source. It has then added one placeholder and nothing else. */
function add(pieces: Piece[], node: Value, isMember: boolean): Value | undefined {
  const [key, content = null] = (isFields(node) && node.size === 1 ? [...node][0] : undefined) ?? [];
  const start = pieces.length;
  const asValue = (json: Value): Value => {
    pieces.length = start;
    pieces.push({ json });
    return json;
  };
  if (key === "value") return asValue(content);
  if (typeof node === "string" || (key === "fql" && isArray(content))) {
    if (isMember) pieces.push("(");
    if (typeof node !== "string") for (const part of content as Value[]) add(pieces, part, false);
    else if (node.includes("\0")) malformed("FQL strings cannot contain NUL characters");
    else pieces.push(node);
    if (isMember) pieces.push(")");
    return undefined;
  }
  const literal = { hasSource: false, separator: "" };
  const member = (inner: Value, label: string): Value => {
    pieces.push(literal.separator + label);
    literal.separator = ", ";
    const json = add(pieces, inner, true);
    literal.hasSource ||= json === undefined;
    return json ?? null;
  };
  let json: Value;
  if (key === "array" && isArray(content)) {
    pieces.push("[");
    json = content.map((item) => member(item, ""));
    pieces.push("]");
  } else if (key === "object" && isFields(content)) {
    pieces.push("{ ");
    json = fields({ "@object": mapFields(content, (value, name) => member(value, `${quote(name)}: `)) });
    pieces.push(" }");
  } else {
    malformed(
      "a query must be a string, or an object with a single key 'fql', 'value', 'array', or 'object'",
    );
  }
  return literal.hasSource ? undefined : asValue(json);
}
