import type { ApiRequest } from "./messages";

/** The main thread parses nothing longer. */
const MAX_BYTES = 4096;

const MUTATION = Buffer.from("mutation");

/** Whether a request is plainly a GraphQL mutation. One that it misses merely starts as a read. */
export function looksLikeMutation({ route, method, transport, body }: ApiRequest): boolean {
  if (route !== "graphql" || method !== "POST" || transport || body.length > MAX_BYTES) return false;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  if (!bytes.includes(MUTATION)) return false;
  try {
    const { query, operationName } = JSON.parse(bytes.toString()) as {
      query?: unknown;
      operationName?: unknown;
    };
    const first = typeof query === "string" ? /^\s*mutation\b\s*(\w*)/.exec(query) : null;
    return first !== null && (!operationName || operationName === first[1]);
  } catch {
    return false;
  }
}
