import { createClient, type RequestParams } from "graphql-sse";
import type { Headers } from "../api/http";
import { asError } from "../state/load";
import { parseExactly } from "./exact-json";

interface Observer {
  next(result: unknown): void;
  complete(): void;
}

const MAX_EVENTS = 100;

/** The server refuses in plain JSON, which the client would take for an empty stream. */
async function fetchStream(...request: Parameters<typeof fetch>): Promise<Response> {
  const response = await fetch(...request);
  if (!response.body || !response.headers.get("content-type")?.startsWith("text/event-stream"))
    throw new Error(await response.text());
  const text = response.body.pipeThrough(new TextDecoderStream()).pipeThrough(keepingEventsAsText());
  return new Response(text.pipeThrough(new TextEncoderStream()), response);
}

/** The client would round 64-bit integers, so it is given each event's JSON as a string, under `data`. */
function keepingEventsAsText(): TransformStream<string, string> {
  let unfinished = "";
  return new TransformStream({
    transform(chunk, controller) {
      const [first = "", ...rest] = chunk.split("\n");
      const lines = [unfinished + first, ...rest];
      unfinished = lines.pop() ?? "";
      for (const line of lines) {
        const [, data] = /^data: *(\S.*)/s.exec(line) ?? [];
        controller.enqueue(`${data === undefined ? line : `data: ${JSON.stringify({ data })}`}\n`);
      }
    },
  });
}

/** GraphiQL shows only the last result, so each one holds all the events so far, the newest first. */
export function subscribe(params: RequestParams, headers: Headers, observer: Observer): () => void {
  const client = createClient({
    url: "/graphql",
    headers,
    credentials: "omit",
    retryAttempts: 0,
    fetchFn: fetchStream,
  });
  let events: [string, unknown][] = [];
  let count = 0;
  const show = (status: unknown): void => observer.next({ status, ...Object.fromEntries(events) });
  const end = (status: unknown): void => {
    show(status);
    observer.complete();
  };
  show("Listening");
  return client.subscribe<string>(params, {
    next({ data }) {
      events = [[`event ${++count}`, parseExactly(data ?? "null")], ...events.slice(0, MAX_EVENTS - 1)];
      show("Listening");
    },
    error: (thrown) => end(refusalIn(asError(thrown).message)),
    complete: () => end("Ended"),
  });
}

function refusalIn(message: string): unknown {
  try {
    return JSON.parse(message);
  } catch {
    return message;
  }
}
