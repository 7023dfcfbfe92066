/** Finds the records in UTF-8 text, without parsing them and however the text is cut into chunks. */

export interface Place {
  readonly line: number;
  /** Which record of the file it is, from 1, if it lies in an array. There many may share a line. */
  readonly item: number | undefined;
}

/** A record's text on one line, or why a stretch of the file holds none. */
export type Piece = Place & ({ readonly bytes: Buffer } | { readonly fault: string });

/** A document takes at most 8 MB once stored, which tags and indentation can multiply. */
const MAX_RECORD_MEGABYTES = 48;
const MAX_RECORD_BYTES = MAX_RECORD_MEGABYTES * 1024 * 1024;
const MAX_PAGE_HEAD_BYTES = 64 * 1024;

const [TAB, LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = [0x09, 0x0a, 0x0d, 0x20, 0x22, 0x2c, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
/** The comma, Ctrl-Z, and the bytes of a byte-order mark, which joined files have in their middle. */
const FILLERS = new Set([COMMA, 0x1a, 0xef, 0xbb, 0xbf]);

/** A document's `data` is never an array, so this is a saved page. Its cursors are of no use. */
const PAGE_HEAD = /^\{\s*(?:"(?:before|after)"[^]*,\s*)?"data"\s*:\s*$/;
const PAGE_TAIL = /^(?:\}|"(?:before|after)"[^]*\})\s*$/;

interface OpenRecord extends Place {
  /** Of the line on which it began. */
  readonly indent: number;
  /** It is no record, but what follows the `data` of a page. */
  readonly isPageTail: boolean;
  /** Its bytes in earlier chunks, unless it has grown too long. */
  parts: Buffer[];
  length: number;
  hasLineBreak: boolean;
  /** Its members are not indented, so indentation says nothing about where it ends. */
  isFlat: boolean;
  /** It has been an object up to here, and nothing else. */
  isObject: boolean;
  mayBePage: boolean;
}

/**
 * Records may follow each other, or lie in arrays or pages. One that is damaged ends before the next line that
 * opens an object and is indented no deeper than its own first line, so that it takes no other with it.
 */
export class Splitter {
  private pieces: Piece[] = [];
  private chunk: Buffer = Buffer.alloc(0);
  private record: OpenRecord | undefined;
  /** Where the open record starts in the chunk. */
  private start = 0;
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  /** How many arrays are open around the records, and which of them is the `data` of a page. */
  private arrays = 0;
  private pageAt: number | undefined;
  private followsPage = false;
  private records = 0;
  private previous = 0;
  private indent = 0;
  private atLineStart = true;
  line = 1;

  push(chunk: Buffer): Piece[] {
    this.chunk = chunk;
    this.start = 0;
    for (let at = 0; at < chunk.length; at++) {
      if (this.inString && !this.isEscaped && (at = skipText(chunk, at)) === chunk.length) break;
      const byte = chunk[at] as number;
      if (byte === LF || byte === CR) this.lineBreak(byte, at);
      else if (this.inString) this.insideString(byte);
      else if (byte !== SPACE && byte !== TAB) this.token(byte, at);
      else if (this.atLineStart) this.indent++;
      this.previous = byte;
    }
    const { record } = this;
    if (record) {
      record.length += chunk.length - this.start;
      if (record.length > MAX_RECORD_BYTES) record.parts = [];
      else record.parts.push(chunk.subarray(this.start));
    }
    return this.pieces.splice(0);
  }

  end(): Piece[] {
    this.push(Buffer.alloc(0));
    const wasInRecord = this.depth > 0;
    this.finish(0);
    if (!wasInRecord && (this.arrays > 0 || this.followsPage)) {
      const fault = "The file ends inside an array or a page, so it has been cut short.";
      this.pieces.push({ line: this.line, item: undefined, fault });
    }
    return this.pieces.splice(0);
  }

  private lineBreak(byte: number, at: number): void {
    if (byte === CR || this.previous !== CR) this.line++;
    this.atLineStart = true;
    this.indent = 0;
    this.inString = this.isEscaped = false;
    if (this.depth <= 0) this.finish(at);
    else if (this.record) this.record.hasLineBreak = true;
  }

  private insideString(byte: number): void {
    if (this.isEscaped) this.isEscaped = false;
    else if (byte === BACKSLASH) this.isEscaped = true;
    else this.inString = false;
  }

  private token(byte: number, at: number): void {
    if (this.record && this.endsBefore(this.record, byte)) this.finish(at);
    this.atLineStart = false;
    if (!this.record && !this.begin(byte, at)) return;
    if (byte === QUOTE) this.inString = true;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) this.depth--;
    else if (byte === OPEN_OBJECT || (byte === OPEN_ARRAY && !this.opensPage(at))) this.depth++;
  }

  private endsBefore(record: OpenRecord, byte: number): boolean {
    if (this.depth > 0) {
      if (!this.atLineStart || this.indent > record.indent || record.isPageTail) return false;
      if (byte === QUOTE) record.isFlat = true;
      return byte === OPEN_OBJECT && !record.isFlat;
    }
    if (this.arrays > 0 && (byte === COMMA || byte === CLOSE_ARRAY)) return true;
    if (record.isObject && (byte === OPEN_OBJECT || byte === COMMA)) return true;
    record.isObject = false;
    return false;
  }

  /** False for a byte that only stands between records. */
  private begin(byte: number, at: number): boolean {
    const isPageTail = this.followsPage;
    if (FILLERS.has(byte)) return false;
    if (!isPageTail && byte === OPEN_ARRAY) {
      this.arrays++;
      return false;
    }
    if (!isPageTail && byte === CLOSE_ARRAY && this.arrays > 0) {
      this.followsPage = this.pageAt === this.arrays--;
      if (this.followsPage) this.pageAt = undefined;
      return false;
    }
    this.followsPage = false;
    this.start = at;
    this.depth = isPageTail ? 1 : 0;
    this.record = {
      line: this.line,
      item: this.arrays > 0 && !isPageTail ? this.records + 1 : undefined,
      indent: this.indent,
      isPageTail,
      parts: [],
      length: 0,
      hasLineBreak: false,
      isFlat: false,
      isObject: isPageTail || byte === OPEN_OBJECT,
      mayBePage: !isPageTail && this.pageAt === undefined,
    };
    return true;
  }

  private opensPage(at: number): boolean {
    const { record } = this;
    if (!record?.mayBePage || this.depth !== 1) return false;
    const isShort = record.length + at - this.start < MAX_PAGE_HEAD_BYTES;
    const head = isShort ? this.bytesOf(record, at).toString("latin1") : "";
    // The cursors of FQL v4 are arrays too.
    record.mayBePage = /"(?:before|after)"\s*:\s*$/.test(head);
    if (!PAGE_HEAD.test(head)) return false;
    this.record = undefined;
    this.depth = 0;
    this.pageAt = ++this.arrays;
    return true;
  }

  private finish(at: number): void {
    const { record } = this;
    if (!record) return;
    this.record = undefined;
    this.depth = 0;
    const { line, item } = record;
    if (record.length + at - this.start > MAX_RECORD_BYTES) {
      const fault = `The record is longer than ${MAX_RECORD_MEGABYTES} MB, or a quote or a bracket is missing.`;
      this.pieces.push({ line, item, fault });
    } else {
      const bytes = this.bytesOf(record, at);
      if (record.isPageTail && PAGE_TAIL.test(bytes.toString("latin1"))) return;
      if (record.isPageTail)
        this.pieces.push({ line, item, fault: "A page holds more than `data` and its cursors." });
      else this.pieces.push({ line, item, bytes: record.hasLineBreak ? onOneLine(bytes) : bytes });
    }
    this.records++;
  }

  private bytesOf({ parts }: OpenRecord, end: number): Buffer {
    const last = this.chunk.subarray(this.start, end);
    return parts.length === 0 ? last : Buffer.concat([...parts, last]);
  }
}

/** To the next byte in a string that is more than text. */
function skipText(chunk: Buffer, from: number): number {
  for (let at = from; at < chunk.length; at++) {
    const byte = chunk[at];
    if (byte === QUOTE || byte === BACKSLASH || byte === LF || byte === CR) return at;
  }
  return chunk.length;
}

/** To JSON a tab is what a line feed is: white space between values, and a fault inside a string. */
function onOneLine(bytes: Buffer): Buffer {
  return Buffer.from(bytes.map((byte) => (byte === LF ? TAB : byte)));
}
