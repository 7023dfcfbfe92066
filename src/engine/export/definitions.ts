import type { Gate } from "../../auth/gate";
import type { Document } from "../../db/document";
import { NATIVE } from "../../db/native";
import type { Definition } from "../../import/fsl/item";
import { reconcile } from "../../import/fsl/reconcile";
import { filesIn } from "../../import/fsl/schema";
import type { Source } from "../../udf/v10/syntax/source";
import { quote } from "../../udf/v10/syntax/strings";
import { escapeControls } from "../../udf/v4/text";
import { type Fields, isArray, isFields, Ref, type Value } from "../../values/value";
import { divide, type Division } from "./division";
import type { Names } from "./names";
import { withoutDeadMentions } from "./pruning";
import { V4Printer } from "./v4-printer";

/** Each kind by its name in both versions of FQL. */
const KINDS = new Map<number, string>([
  [NATIVE.collections, "Collection"],
  [NATIVE.indexes, "Index"],
  [NATIVE.functions, "Function"],
  [NATIVE.roles, "Role"],
  [NATIVE.accessProviders, "AccessProvider"],
]);

/** A database's definitions as the files of a project, which a push makes into the same definitions. */
export class DefinitionFiles {
  readonly warnings = new Set<string>();
  private readonly declared: Definition[] = [];
  private readonly v4: string[] = [];
  private readonly v10: string[] = [];

  constructor(
    private readonly gate: Gate,
    private readonly names: Names,
  ) {
    for (const [kind, noun] of KINDS) for (const each of gate.schema.definitions(kind)) this.add(noun, each);
    if (gate.schema.record("staged"))
      this.warnings.add("A schema is staged. Only the active one is exported.");
  }

  get files(): Source[] {
    const sdl = this.gate.graphqlSchema()?.data.get("sdl") as string | undefined;
    return [
      { name: "schema.gql", text: sdl ?? "" },
      { name: "definitions.fql", text: this.v4.join("\n") },
      { name: "definitions-v10.fql", text: this.v10.join("\n") },
      ...reconcile(filesIn(this.gate.schema.record("active")), this.declared),
    ].filter(({ text }) => text.trim() !== "");
  }

  private add(noun: string, definition: Document): void {
    const { gate, names } = this;
    const { ref, name } = definition;
    const warn = (text: string): void => void this.warnings.add(`${noun} ${name} ${text}`);
    const printer = new V4Printer(gate, names, (fault) => warn(`holds ${fault}`));
    const dangling = gate.names.danglingIn(ref);
    const { fields, changed } = withoutDeadMentions(definition, (mention, field) =>
      mention instanceof Ref
        ? !names.wire(mention)
        : dangling.some(({ path, name }) => path[0] === field && name === mention),
    );
    for (const field of changed) warn(`names something deleted in \`${field}\`. That mention is left out.`);

    const division = divide(ref.collection, fields, gate.schema.isFromV10(definition));
    if (division.declared) this.declared.push(division.declared);
    const author = ref.collection === NATIVE.functions ? gate.exporting.authorOf(ref) : "admin";
    if (author !== "admin") {
      warn(
        `was last changed by a ${author === "server" ? "server key" : author}, which limits the rights that are ` +
          "lent to it. An admin's push lifts that limit, so read the function before you restore it.",
      );
    }
    for (const [field, entry] of division.unsayable) {
      warn(`mixes FQL v4 and v10 within an entry of \`${field}\`. It is only a comment in definitions.fql.`);
      const lines = `${noun} ${name} also has, in ${field}: ${printer.print(entry)}`.split("\n");
      this.v4.push(lines.map((line) => `// ${escapeControls(line)}\n`).join(""));
    }
    if (division.v4.has("name")) this.v4.push(`Create${noun}(${printer.print(inOrder(division.v4))});\n`);
    else if (division.v4.size > 0)
      this.v4.push(`Update(${printer.print(ref)}, ${printer.print(division.v4)});\n`);
    this.addV10(`${noun}.byName(${quote(name)})!`, division);
  }

  private addV10(target: string, { v4, v10 }: Division): void {
    const members = Array.from(v10, ([key, value]) => {
      const text = printV10(value);
      return `${key}: ${v4.has(key) ? `${target}.${key}.concat(${text})` : text}`;
    });
    if (members.length > 0) this.v10.push(`${target}.update({ ${members.join(", ")} })\n`);
  }
}

/** The stored order follows the history of updates, and would make equal definitions read differently. */
function inOrder(definition: Fields): Fields {
  const rank = (key: string): string => (key === "name" ? "" : key === "data" ? "~" : key);
  return new Map([...definition].sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1)));
}

/** Only for what the fields of a definition hold in FQL v10: strings and booleans, in arrays and objects. */
function printV10(value: Value): string {
  if (isArray(value)) return `[${value.map(printV10).join(", ")}]`;
  if (!isFields(value)) return typeof value === "string" ? quote(value) : String(value === true);
  return `{ ${Array.from(value, ([key, member]) => `${quote(key)}: ${printV10(member)}`).join(", ")} }`;
}
