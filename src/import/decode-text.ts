import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** A file is not text, or is damaged. The message is for its sender. */
export class NotTextError extends Error {
  override readonly name = "NotTextError";
}

/** In hex. UTF-32LE comes before UTF-16LE, whose mark it starts with. */
const BYTE_ORDER_MARKS = [
  ["fffe0000", "UTF-32LE"],
  ["0000feff", "UTF-32BE"],
  ["fffe", "UTF-16LE"],
  ["feff", "UTF-16BE"],
] as const;

const BINARY_SIGNATURES = [
  ["1f8b", "a gzip archive. Unpack it and send the text inside"],
  ["504b0304", "a zip archive or an office document. Send plain text"],
  ["255044462d", "a PDF document. Send plain text"],
  ["7b5c727466", "rich text (RTF). Save it as plain text"],
] as const;

const SAMPLE_BYTES = 4096;

/**
 * The text of a user's file, without a byte-order mark and with `\n` for line ends. The file may be in UTF-8,
 * UTF-16 or UTF-32, marked or not, or in Windows-1252.
 *
 * @throws NotTextError
 */
export function decodeText(bytes: Uint8Array): string {
  return decodeCharacters(bytes).replace(/\r\n?/g, "\n");
}

/** As `decodeText`, with the line ends left as they are. */
export function decodeCharacters(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  checkNotBinary(buffer);
  const wide = wideEncodingOf(buffer);
  const text = wide ? decodeWide(buffer, wide) : decodeNarrow(buffer);
  if (text.includes("\0")) {
    throw new NotTextError(
      "The file is not text, or mixes encodings: it holds zero bytes. Save it as UTF-8.",
    );
  }
  // Old DOS tools, and `copy a + b` to this day, end a file with Ctrl-Z.
  return text.replace(/^\uFEFF+/, "").replace(/\cZ$/, "");
}

/** @throws NotTextError if a file starts like one of the formats that people mistake for text */
export function checkNotBinary(start: Buffer): void {
  const head = start.toString("hex", 0, 8);
  const binary = BINARY_SIGNATURES.find(([signature]) => head.startsWith(signature));
  if (binary) throw new NotTextError(`The file is ${binary[1]}.`);
}

/** Which kind of UTF-16 or UTF-32 a file starts in, if any. */
export function wideEncodingOf(start: Buffer): string | undefined {
  const head = start.toString("hex", 0, 4);
  return BYTE_ORDER_MARKS.find(([mark]) => head.startsWith(mark))?.[1] ?? guessWideEncoding(start);
}

/** Our files are largely ASCII, which the wide encodings pad with zero bytes in a telling place. */
function guessWideEncoding(buffer: Buffer): string | undefined {
  const sample = buffer.subarray(0, SAMPLE_BYTES);
  const zerosAt = (offset: number, step: number): number =>
    sample.filter((byte, i) => byte === 0 && i % step === offset).length / (sample.length / step);
  if (zerosAt(3, 4) === 1 && zerosAt(2, 4) > 0.5) return "UTF-32LE";
  if (zerosAt(0, 4) === 1 && zerosAt(1, 4) > 0.5) return "UTF-32BE";
  const [even, odd] = [zerosAt(0, 2), zerosAt(1, 2)];
  if (Math.abs(even - odd) < 0.1 || sample.length < 2) return undefined;
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

function decodeWide(buffer: Buffer, encoding: string): string {
  const text = iconv.decode(buffer, encoding, { stripBOM: false });
  // The decoder drops or replaces what it cannot read, so only the way back shows a loss.
  if (text.isWellFormed() && iconv.encode(text, encoding, { addBOM: false }).equals(buffer)) return text;
  throw new NotTextError(`The file starts as ${encoding} but is cut short or damaged. Save it as UTF-8.`);
}

/** In Windows-1252, a letter and a closing quote, as in “CAFÉ” or „groß“. In UTF-8, one rare character. */
const LIKELY_LEGACY = /^[\xC6-\xCF\xD2-\xDF].$/;

/** What is not all UTF-8 is judged word by word, since a joined or edited file may be so only in part. */
function decodeNarrow(buffer: Buffer): string {
  if (isUtf8(buffer)) return buffer.toString();
  return buffer.toString("latin1").replace(/[\x80-\xFF]+/g, (run) => {
    const bytes = Buffer.from(run, "latin1");
    return isUtf8(bytes) && !LIKELY_LEGACY.test(run) ? bytes.toString() : iconv.decode(bytes, "windows-1252");
  });
}
