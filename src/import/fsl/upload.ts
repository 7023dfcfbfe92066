import { type Diagnostic, error } from "../../udf/v10/syntax/diagnostics";
import type { Source } from "../../udf/v10/syntax/source";
import { quote } from "../../udf/v10/syntax/strings";
import { decodeCharacters, NotTextError } from "../decode-text";
import { FslError } from "./item";

export interface UploadedFile {
  /** Its path within the schema's folder. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

const MAX_NAME_LENGTH = 1024;

/** @throws FslError for each file that is no text, or whose name is unfit */
export function decodeFiles(upload: readonly UploadedFile[]): Source[] {
  const faults: Diagnostic[] = [];
  const files = new Map<string, Source>();
  for (const { name, bytes } of upload) {
    const fault = files.has(name) ? "two files have this name" : nameFault(name);
    if (fault) {
      faults.push(
        error(
          `Invalid filename \`${quote(name.slice(0, MAX_NAME_LENGTH)).slice(1, -1)}\`: ${fault}`,
          undefined,
        ),
      );
      continue;
    }
    try {
      files.set(name, { name, text: withLineFeeds(decodeCharacters(bytes)) });
    } catch (thrown) {
      if (!(thrown instanceof NotTextError)) throw thrown;
      faults.push(error(`Cannot read \`${name}\`. ${thrown.message}`, undefined));
    }
  }
  if (faults.length > 0) throw new FslError(faults);
  return [...files.values()];
}

/**
 * Changes line ends only in a file that has one kind throughout. Any other carriage return may be part of a string
 * or a comment that a query wrote, and as a line end it would turn the rest of that comment into code.
 */
export function withLineFeeds(text: string): string {
  if (/(?<!\r)\n/.test(text)) return text;
  return text.replaceAll(text.includes("\n") ? "\r\n" : "\r", "\n");
}

/** A pull writes each file to disk under its name. */
function nameFault(name: string): string | undefined {
  if (!name.endsWith(".fsl")) return "it must end in .fsl";
  if (name.length > MAX_NAME_LENGTH) return `it is longer than ${MAX_NAME_LENGTH} characters`;
  if (/^\*|\p{Cc}/u.test(name)) return "it must hold no control character, nor start with *";
  if (/^([/\\]|[a-z]:)|(^|[/\\])\.\.[/\\]/i.test(name)) return "it must be a path within the schema's folder";
  return undefined;
}
