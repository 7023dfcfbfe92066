interface RawJson {
  readonly rawJSON?: (text: string) => unknown;
}

/**
 * For GraphiQL, which passes JSON through `JSON.stringify`. A number that would not come out as it went in, such as a
 * 64-bit integer, is kept as its text where the browser can do that.
 */
export function parseExactly(text: string): unknown {
  const { rawJSON } = JSON as RawJson;
  return JSON.parse(text, (_key, value: unknown, { source }: { source?: string } = {}) =>
    typeof value === "number" && rawJSON && source !== undefined && source !== String(value)
      ? rawJSON(source)
      : value,
  );
}
