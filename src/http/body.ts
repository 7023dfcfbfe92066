import { HttpError, type HttpRequest } from "./request";

const MEGABYTE = 1024 * 1024;

/** Reads a whole body into a buffer of its own. Nothing past the limit is ever held. */
export function readBody(request: HttpRequest, limitInMegabytes: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const limit = limitInMegabytes * MEGABYTE;
    assertNotCompressed(request.headers["content-encoding"]);
    if (Number(request.headers["content-length"]) > limit) throw tooLarge(limitInMegabytes);

    const stream = request.openBody();
    let body: Uint8Array = new Uint8Array(0);
    let size = 0;

    function onData(chunk: Buffer): void {
      const needed = size + chunk.length;
      if (needed > limit) {
        stopReading();
        reject(tooLarge(limitInMegabytes));
        return;
      }
      if (size === 0 && chunk.length === chunk.buffer.byteLength) {
        body = chunk;
      } else {
        // Copied, not listed: a body sent byte by byte would otherwise cost an object per byte.
        if (needed > body.length) body = grow(body, Math.min(limit, Math.max(needed, 2 * size)));
        body.set(chunk, size);
      }
      size = needed;
    }

    function onEnd(): void {
      stopReading();
      if (request.isAborted()) reject(new HttpError(400, "The request ended before its body did."));
      else resolve(size === body.length ? body : body.slice(0, size));
    }

    function stopReading(): void {
      stream.off("data", onData).off("end", onEnd).off("close", onEnd);
    }

    stream.on("data", onData).on("end", onEnd).on("close", onEnd);
  });
}

function grow(bytes: Uint8Array, capacity: number): Uint8Array {
  const grown = new Uint8Array(capacity);
  grown.set(bytes);
  return grown;
}

/** A body is read before its sender is known, so inflating it would let anyone buy megabytes for kilobytes. */
function assertNotCompressed(encoding: string | undefined): void {
  if (encoding === undefined || encoding === "" || encoding.toLowerCase() === "identity") return;
  throw new HttpError(415, "Content-Encoding is not supported. Send the request body uncompressed.", {
    "accept-encoding": "identity",
  });
}

function tooLarge(limitInMegabytes: number): HttpError {
  return new HttpError(413, `The request body is larger than the limit of ${limitInMegabytes} MB.`);
}
