import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import iconv from "iconv-lite";
import { checkNotBinary, wideEncodingOf } from "../../import/decode-text";
import { describeReadFailure } from "../../import/read-failures";
import { type Piece, Splitter } from "./splitter";

type Chunks = AsyncIterable<Buffer>;

const GZIP_SIGNATURE = "1f8b";

/** The pieces of a file, a few at a time. If it cannot be read to its end, the last one says why. */
export async function* readPieces(path: string, onRead: (bytes: number) => void): AsyncGenerator<Piece[]> {
  const splitter = new Splitter();
  try {
    for await (const chunk of asUtf8(unzipped(measured(createReadStream(path), onRead))))
      yield splitter.push(chunk);
    yield splitter.end();
  } catch (error) {
    const fault = `The file cannot be read from here on. ${describeReadFailure(error)}`;
    yield [{ line: splitter.line, item: undefined, fault }];
  }
}

async function* measured(chunks: Chunks, onRead: (bytes: number) => void): Chunks {
  for await (const chunk of chunks) {
    onRead(chunk.length);
    yield chunk;
  }
}

/** The first chunk, and all of them with that one. */
async function peek(chunks: Chunks): Promise<[Buffer, Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  const first = await iterator.next();
  async function* all(): Chunks {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [first.done ? Buffer.alloc(0) : first.value, all()];
}

async function* unzipped(source: Chunks): Chunks {
  const [head, chunks] = await peek(source);
  if (head.toString("hex", 0, 2) !== GZIP_SIGNATURE) yield* chunks;
  // A failure ends the stream with an error, which reading it throws.
  else yield* pipeline(Readable.from(chunks, { objectMode: false }), createGunzip(), () => undefined);
}

async function* asUtf8(source: Chunks): Chunks {
  const [head, chunks] = await peek(source);
  checkNotBinary(head);
  const encoding = wideEncodingOf(head);
  if (encoding === undefined) {
    yield* chunks;
    return;
  }
  const decoder = encoding.startsWith("UTF-16") ? strictDecoder(encoding) : iconv.getDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? "");
}

/** That of iconv-lite would replace what it cannot read. */
function strictDecoder(encoding: string): { write(chunk: Buffer): string; end(): string } {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return { write: (chunk) => decoder.decode(chunk, { stream: true }), end: () => decoder.decode() };
}
