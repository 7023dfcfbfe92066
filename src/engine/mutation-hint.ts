import type { ApiRequest } from "./messages";

/** The main thread parses nothing longer. */
const MAX_BYTES = 4096;

const MUTATION = Buffer.from("mutation");

/** Whether a request is plainly a GraphQL mutation. It is a hint: a request gets the same answer wherever it starts. */
export function looksLikeMutation({ route, method, transport, body }: ApiRequest): boolean {
  if (route !== "graphql" || method !== "POST" || transport || body.length > MAX_BYTES) return false;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  if (!bytes.includes(MUTATION)) return false;
  try {
    const { query } = JSON.parse(bytes.toString()) as { query?: unknown };
    return typeof query === "string" && /^\s*mutation\b/.test(query);
  } catch {
    return false;
  }
}
