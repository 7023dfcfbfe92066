import type { Sender } from "../engine/sharing/senders";
import { type Transfer, TransitBudget } from "../engine/sharing/transit-budget";
import { HttpError, type HttpRequest } from "./request";

const MEGABYTE = 1024 * 1024;

/** No more than a request's headers may take. */
export const UNCOUNTED_BYTES = 16 * 1024;

/** One for the process, whose memory it guards. */
export const ARRIVING = new TransitBudget();

/**
 * Reads a whole body into a buffer of its own. Nothing past the limit is ever held.
 *
 * @param findSender called only for a body that is large enough to count
 */
export function readBody(
  request: HttpRequest,
  limitInMegabytes: number,
  findSender: () => Sender,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const limit = limitInMegabytes * MEGABYTE;
    assertNotCompressed(request.headers["content-encoding"]);
    const declared = Number(request.headers["content-length"]);
    if (declared > limit) throw tooLarge(limitInMegabytes);

    const stream = request.openBody();
    if (stream.destroyed) throw cutShort();
    let body: Uint8Array = new Uint8Array(0);
    let size = 0;
    let transfer: Transfer | undefined;

    function onData(chunk: Buffer): void {
      const needed = size + chunk.length;
      if (needed > limit) {
        refuse(tooLarge(limitInMegabytes));
        return;
      }
      if (size === 0 && chunk.length === chunk.buffer.byteLength) {
        body = chunk;
      } else {
        // Copied, not listed: a body sent byte by byte would otherwise cost an object per byte.
        if (needed > body.length) body = grow(body, Math.max(needed, Math.min(declared || limit, 2 * size)));
        body.set(chunk, size);
      }
      size = needed;
      if (body.length > UNCOUNTED_BYTES) {
        transfer ??= { sender: findSender(), abandon: (megabytes) => refuse(crowdedOut(megabytes)) };
        ARRIVING.hold(transfer, body.length);
      }
    }

    function refuse(error: HttpError): void {
      stopReading();
      body = new Uint8Array(0);
      reject(error);
    }

    function onEnd(): void {
      stopReading();
      if (request.isAborted()) reject(cutShort());
      else resolve(size === body.length ? body : body.slice(0, size));
    }

    function stopReading(): void {
      if (transfer) ARRIVING.release(transfer);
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

function cutShort(): HttpError {
  return new HttpError(400, "The request ended before its body did.");
}

function crowdedOut(limitInMegabytes: number): HttpError {
  return new HttpError(
    429,
    `The bodies that are being received passed the limit of ${limitInMegabytes} MB together, and this was the oldest. Try again shortly.`,
  );
}

function tooLarge(limitInMegabytes: number): HttpError {
  return new HttpError(413, `The request body is larger than the limit of ${limitInMegabytes} MB.`);
}
