import { MIMEType } from "node:util";
import { Busboy } from "@fastify/busboy";
import type { UploadedFile } from "../import/fsl/upload";
import { HttpError } from "./request";

const MAX_FILES = 1024;

/** As in RFC 2046. The search for a longer one could hold up the main thread, before any secret is checked. */
const MAX_BOUNDARY_LENGTH = 70;

/**
 * The parts of a form, under their field names; undefined if the body is no form. It is read whole or refused,
 * since a file that went missing from a schema would be deleted from it.
 */
export async function readForm(
  contentType: string | undefined,
  body: Uint8Array,
): Promise<UploadedFile[] | undefined> {
  if (contentType === undefined || !/^multipart\/form-data/i.test(contentType)) return undefined;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  try {
    const boundary = new MIMEType(contentType).params.get("boundary") ?? "";
    if (boundary.length > MAX_BOUNDARY_LENGTH)
      throw new HttpError(400, `A multipart boundary may have at most ${MAX_BOUNDARY_LENGTH} characters`);
    const count = countParts(bytes, boundary);
    const files = count === undefined || count === 0 ? [] : await parse(contentType, bytes);
    // The parser passes over a part whose headers it cannot read.
    if (files.length === count) return files;
  } catch (error) {
    if (error instanceof HttpError) throw error;
  }
  throw new HttpError(400, "Request is not a valid multipart request");
}

/** Undefined without the closing delimiter, or with text outside the parts, which is likely to be a damaged part. */
function countParts(bytes: Buffer, boundary: string): number | undefined {
  const text = `\r\n${bytes.toString("latin1")}`;
  const delimiter = `\r\n--${boundary}`;
  const first = text.indexOf(delimiter);
  for (let count = 0, at = first; at >= 0; count++, at = text.indexOf(delimiter, at + 1)) {
    if (count > MAX_FILES) throw new HttpError(400, "Too many files");
    const end = at + delimiter.length;
    if (!text.startsWith("--", end)) continue;
    return (text.slice(0, first) + text.slice(end + "--".length)).trim() === "" ? count : undefined;
  }
  return undefined;
}

function parse(contentType: string, bytes: Buffer): Promise<UploadedFile[]> {
  return new Promise((resolve, reject) => {
    const files: UploadedFile[] = [];
    const parser = new Busboy({
      headers: { "content-type": contentType },
      isPartAFile: () => true,
      limits: { parts: MAX_FILES },
    });
    parser.on("file", (name: string | undefined, stream) => {
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
      // A copy that owns its buffer, since it is sent to a worker.
      stream.on("end", () => files.push({ name: name ?? "", bytes: new Uint8Array(Buffer.concat(chunks)) }));
    });
    parser.on("error", reject).on("finish", () => resolve(files));
    parser.end(bytes);
  });
}
