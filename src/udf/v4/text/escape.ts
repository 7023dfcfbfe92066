/** Controls, line separators, marks that reorder text, and halves of surrogate pairs. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const SHORT_ESCAPES = new Map([
  ["\b", "\\b"],
  ["\t", "\\t"],
  ["\n", "\\n"],
  ["\f", "\\f"],
  ["\r", "\\r"],
]);

/** Text that cannot steer a terminal: what could is spelled as a JavaScript escape. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0).toString(16).toUpperCase();
    return SHORT_ESCAPES.get(character) ?? (code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`);
  });
}

/** A string literal. */
export function quote(text: string, mark: string): string {
  return mark + escapeControls(text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`)) + mark;
}

/** An object's key, bare where it can be. In JavaScript, only brackets make `__proto__` an ordinary key. */
export function printKey(key: string, quoted: (text: string) => string): string {
  if (key === "__proto__") return `[${quoted(key)}]`;
  return /^[a-z_]\w*$/i.test(key) ? key : quoted(key);
}
