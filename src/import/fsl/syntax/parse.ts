import { NATIVE } from "../../../db/native";
import { type Diagnostic, error, hint, InvalidSource } from "../../../udf/v10/syntax/diagnostics";
import type { Name } from "../../../udf/v10/syntax/nodes";
import { Scanner } from "../../../udf/v10/syntax/scanner";
import { lineAt, type Source } from "../../../udf/v10/syntax/source";
import type { Fields, Value } from "../../../values/value";
import { FslError, type Item, type ItemKind, KEYWORDS, MAX_FAULTS, Places } from "../item";
import { readCollection } from "./collections";
import { readFunction } from "./functions";
import { ItemReader, readName } from "./reader";
import { readAccessProvider, readRole } from "./rights";

interface Grammar {
  readonly kind: ItemKind;
  readonly annotations: readonly string[];
  readonly read: (reader: ItemReader) => Fields;
}

/** By first word. */
const GRAMMARS = new Map<string, Grammar>([
  ["collection", { kind: NATIVE.collections, annotations: ["alias"], read: readCollection }],
  ["function", { kind: NATIVE.functions, annotations: ["alias", "role"], read: readFunction }],
  ["role", { kind: NATIVE.roles, annotations: [], read: readRole }],
  ["access", { kind: NATIVE.accessProviders, annotations: [], read: readAccessProvider }],
]);

/** Where reading goes on after a fault. */
const ITEM_START = /^(?:collection|function|role|access)[ \t]+[\w"']/gm;

/**
 * The items of all the files of a schema.
 *
 * @throws FslError with the faults of every file
 */
export function parseSchema(files: readonly Source[]): Item[] {
  const faults: Diagnostic[] = [];
  const items = files.flatMap((file) => parseFile(file, faults));
  const seen = new Map<string, Item>();
  for (const item of items) {
    const isGlobal = item.kind === NATIVE.collections || item.kind === NATIVE.functions;
    const title = `${isGlobal ? "collection or function" : KEYWORDS[item.kind]} \`${item.name}\``;
    const original = seen.get(title);
    if (original)
      faults.push(
        error(`Duplicate ${title}`, item.places.name, hint("Originally defined here", original.places.name)),
      );
    else seen.set(title, item);
  }
  if (faults.length > 0) throw new FslError(faults);
  return items;
}

/** The items that could be read. What is wrong with the others is added to `faults`. */
export function parseFile(source: Source, faults: Diagnostic[]): Item[] {
  const items: Item[] = [];
  for (let position = 0; position < source.text.length && faults.length < MAX_FAULTS;) {
    // A scanner that has met a fault takes later ones for its echoes, so each item gets its own.
    const scanner = new Scanner(source);
    scanner.position = position;
    let isWhole = false;
    try {
      scanner.skipSeparator();
      if (scanner.next === "") break;
      const start = scanner.position;
      const annotations = readAnnotations(scanner);
      position = scanner.position;
      const item = readItem(scanner, start, annotations);
      if (!scanner.skipSeparator() && scanner.next !== "") scanner.expected("a line break or `;`");
      position = scanner.position;
      isWhole = true;
      scanner.position = source.text.length;
      scanner.finish();
      items.push(item);
    } catch (thrown) {
      if (!(thrown instanceof InvalidSource)) throw thrown;
      faults.push(...thrown.diagnostics);
      if (isWhole) continue;
      // An item whose closing brace is missing fails on the first line of the next.
      ITEM_START.lastIndex = Math.max(position + 1, lineAt(source, scanner.position).start);
      position = ITEM_START.exec(source.text)?.index ?? source.text.length;
    }
  }
  return items;
}

interface Annotation {
  readonly key: Name;
  readonly value: Name;
}

function readAnnotations(scanner: Scanner): Annotation[] {
  const annotations: Annotation[] = [];
  while (scanner.skip("@")) {
    const key = scanner.word() ?? scanner.expected("`alias` or `role`");
    scanner.skipSpaces();
    scanner.expectOpen("(");
    const value = readName(scanner);
    scanner.skipLines();
    scanner.expectOpen(")", scanner.sees("-") ? "`)`. A name with a hyphen needs quotes" : undefined);
    annotations.push({ key, value });
  }
  return annotations;
}

function readItem(scanner: Scanner, start: number, annotations: readonly Annotation[]): Item {
  const expected = "`collection`, `function`, `role` or `access provider`";
  const keyword = scanner.word() ?? scanner.expected(expected);
  const grammar = GRAMMARS.get(keyword.text);
  if (!grammar) {
    const fault = error(`Invalid schema item \`${keyword.text}\``, keyword.span);
    return scanner.fail({ ...fault, annotation: `expected ${expected}` });
  }
  const { kind } = grammar;
  scanner.skipLines();
  if (kind === NATIVE.accessProviders && !scanner.keyword("provider")) scanner.expected("`provider`");
  scanner.skipLines();
  const name = readName(scanner);
  const places = new Places(name.span);
  const reader = new ItemReader(scanner, places);
  const head = new Map<string, Value>([["name", name.text]]);
  for (const { key, value } of annotations) {
    if (!grammar.annotations.includes(key.text))
      scanner.report(error("Annotation not supported here", key.span));
    reader.once(`annotation \`${key.text}\``, key.span);
    head.set(key.text, value.text);
    places.set([key.text], value.span);
  }
  const fields = new Map([...head, ...grammar.read(reader)]);
  return { kind, name: name.text, fields, span: scanner.spanFrom(start), places };
}
