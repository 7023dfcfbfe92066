import { createHash } from "node:crypto";
import fs from "node:fs";
import { APPLICATION_ID } from "../sqlite/open";

/**
 * A backup is a SQLite file followed by its SHA-256 and a mark. SQLite's header says where its pages end, so it
 * takes no notice of them. This form is the same for every storage format.
 */

const MARK = Buffer.from("Rewild backup\r\n\0");
const HASH_BYTES = 32;
const SEAL_BYTES = HASH_BYTES + MARK.length;
const CHUNK_BYTES = 1024 * 1024;

const SQLITE_MAGIC = "SQLite format 3\0";
const HEADER_BYTES = 100;
const IN_WAL_MODE = 2;

/** By the bytes that they begin with: gzip, zstd, xz, bzip2 and zip. */
const ARCHIVES = ["1f8b", "28b52ffd", "fd377a58", "425a68", "504b0304"];

/** Marks a finished file as complete, and waits for the disk. */
export function seal(file: string): void {
  const descriptor = fs.openSync(file, "a+");
  try {
    fs.appendFileSync(descriptor, Buffer.concat([hashOf(descriptor, fs.fstatSync(descriptor).size), MARK]));
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Throws, naming the cause, unless every byte is as it was sealed. Returns the storage format. */
export function verifySeal(file: string): number {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no file ${file}.`);
  if (!stats.isFile())
    throw new Error(
      `${file} is ${stats.isDirectory() ? "a folder" : "a pipe or a device"}, not a backup file.`,
    );
  const descriptor = fs.openSync(file, "r");
  try {
    const { size } = fs.fstatSync(descriptor);
    const header = read(descriptor, 0, HEADER_BYTES);
    const length = Math.max(0, size - SEAL_BYTES);
    const end = read(descriptor, length, SEAL_BYTES);
    if (!end.subarray(HASH_BYTES).equals(MARK)) throw new Error(`${file} ${whyUnsealed(header, size)}.`);
    if (!hashOf(descriptor, length).equals(end.subarray(0, HASH_BYTES)))
      throw new Error(
        `${file} is damaged: its checksum does not match, so it has changed since it was written.`,
      );
    return header.readUInt32BE(60);
  } finally {
    fs.closeSync(descriptor);
  }
}

function whyUnsealed(header: Buffer, size: number): string {
  if (size === 0) return "is empty";
  if (ARCHIVES.some((start) => header.toString("hex").startsWith(start)))
    return "is compressed; unpack it first";
  if (!SQLITE_MAGIC.startsWith(header.toString("latin1", 0, SQLITE_MAGIC.length)))
    return "is not a Rewild backup";
  if (size < HEADER_BYTES) return `is cut short: it has only ${size} bytes`;
  if (header.readUInt32BE(68) !== APPLICATION_ID) return "is a SQLite file, but not a Rewild backup";
  if (header[18] === IN_WAL_MODE)
    return "is a store's own file, not a backup; give its folder to `rewild backup --data`";
  const whole = header.readUInt16BE(16) * header.readUInt32BE(28) + SEAL_BYTES;
  return size < whole
    ? `is cut short: it has ${size} of its ${whole} bytes`
    : "is damaged: it does not end as a backup does";
}

function read(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, position));
}

function hashOf(descriptor: number, length: number): Buffer {
  const hash = createHash("sha256");
  for (let position = 0; position < length; position += CHUNK_BYTES)
    hash.update(read(descriptor, position, Math.min(CHUNK_BYTES, length - position)));
  return hash.digest();
}
