import { capitalize } from "../db/errors";

const MISSING = "there is no such file or folder";

const REASONS = new Map([
  ["ENOENT", MISSING],
  ["ENOTDIR", MISSING],
  ["EACCES", "this user may not read it"],
  ["EISDIR", "it is a folder"],
  ["Z_BUF_ERROR", "the gzip archive is cut short"],
  ["Z_DATA_ERROR", "the gzip archive is damaged"],
  ["ERR_ENCODING_INVALID_ENCODED_DATA", "it starts as UTF-16 but is cut short or damaged"],
]);

/** Why a user's file could not be read, as the end of a sentence. */
export function whyUnreadable(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return REASONS.get(code) ?? message.replace(/\.$/, "");
}

/** The same as a sentence of its own. */
export function describeReadFailure(error: unknown): string {
  return `${capitalize(whyUnreadable(error))}.`;
}

export function cannotRead(name: string, cause: unknown): Error {
  return new Error(`Cannot read ${name}. ${describeReadFailure(cause)}`, { cause });
}
