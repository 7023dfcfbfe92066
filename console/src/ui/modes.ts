import { FUNCTION_NAMES } from "@server/udf/v4/text";
import CodeMirror from "codemirror";
import "codemirror/addon/edit/closebrackets";
import "codemirror/addon/edit/matchbrackets";
import "codemirror/addon/display/placeholder";
import "codemirror/addon/hint/show-hint";
import "codemirror/addon/mode/simple";
import "codemirror/addon/runmode/runmode";

/** Highlighting. One mode serves both versions of FQL, and the results that they print. */
export type Mode = "fql" | "sdl";

const BRACKETS = [
  { regex: /[{[(]/, token: "punctuation", indent: true },
  { regex: /[}\])]/, token: "punctuation", dedent: true },
];
const STRING = { regex: /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|`(?:[^`\\]|\\.)*`?/, token: "string" };
const NUMBER = { regex: /-?\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?/i, token: "number" };

/** A line that starts with a closing bracket is indented again. The library's types do not know of `meta`. */
function define(name: Mode, states: Record<string, CodeMirror.Rule[]> & { start: CodeMirror.Rule[] }): void {
  CodeMirror.defineSimpleMode(name, Object.assign(states, { meta: { electricInput: /^\s*[}\])]$/ } }));
}

function block(end: RegExp, token: string): CodeMirror.Rule[] {
  return [
    { regex: end, token, next: "start" },
    { regex: /.*/, token },
  ];
}

define("fql", {
  start: [
    { regex: /\/\/.*/, token: "comment" },
    { regex: /\/\*/, token: "comment", next: "comment" },
    STRING,
    NUMBER,
    { regex: /(?:true|false|null|undefined)\b/, token: "atom" },
    { regex: /[\w$]+(?=:)/, token: "property" },
    { regex: /(?:let|const|var|function|return|if|else|at|isa|new)\b|=>/, token: "keyword" },
    { regex: /[A-Z][\w$]*|[\w$]+(?=\()/, token: "def" },
    { regex: /[\w$]+/, token: "variable" },
    ...BRACKETS,
  ],
  comment: block(/.*?\*\//, "comment"),
});

define("sdl", {
  start: [
    { regex: /#.*/, token: "comment" },
    { regex: /"""/, token: "string", next: "description" },
    STRING,
    NUMBER,
    { regex: /@\w+/, token: "meta" },
    { regex: /\w+(?=\s*[:(])/, token: "property" },
    { regex: /(?:type|input|enum|extend|schema|scalar|union|interface|query|mutation)\b/, token: "keyword" },
    { regex: /\w+/, token: "def" },
    ...BRACKETS,
  ],
  description: block(/.*?"""/, "string"),
});

/** Offers the functions of FQL v4 that start as the word before the cursor does. */
export function completeFunction(editor: CodeMirror.Editor): CodeMirror.Hints {
  const to = editor.getCursor();
  const word = /\w*$/.exec(editor.getLine(to.line).slice(0, to.ch))?.[0].toLowerCase() ?? "";
  const list = FUNCTION_NAMES.filter((name) => name.toLowerCase().startsWith(word)).sort();
  return { list, from: { line: to.line, ch: to.ch - word.length }, to };
}
