/** FQL v4 as people write and read it. Nothing in this folder needs Node, so it also runs in a browser. */

export { FUNCTION_NAMES } from "./built-ins";
export { escapeControls } from "./escape";
export { FqlParser, parseFql, type Statement } from "./parse";
export { printResult } from "./print";
export { printExpression } from "./print-inline";
export { FqlSyntaxError, type Location } from "./source";
export { wireJson } from "./wire-json";
