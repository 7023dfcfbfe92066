const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

export function dateOf(micros: bigint): Date {
  return new Date(Number(micros / 1000n));
}

/** In the reader's time zone. */
export function formatDate(date: Date): string {
  return Number.isNaN(date.getTime()) ? "" : FORMAT.format(date);
}

export function isoOf(micros: bigint): string {
  return dateOf(micros)
    .toISOString()
    .replace("Z", `${String(micros % 1000n).padStart(3, "0")}Z`);
}

/** As a `datetime-local` input holds it. */
export function localInputOf(date: Date): string {
  if (Number.isNaN(date.getTime())) return "";
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
