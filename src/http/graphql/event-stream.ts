import type { Writable } from "node:stream";
import type { Reply } from "../../engine/engine";
import { ResultSink } from "./result-sink";

/** The protocol of graphql-sse, in its mode of distinct connections. */

const EVENT_STREAM = "text/event-stream";
const CONTENT_TYPE = { "content-type": `${EVENT_STREAM}; charset=utf-8` };
const COMPLETE = "event: complete\ndata:\n\n";

/** Proxies close a response that stays quiet. */
const HEARTBEAT_MS = 12_000;

/** For a reader to take the last event. */
const FAREWELL_MS = 500;

/** Some clients list events beside JSON for every operation, and expect them only of a subscription. */
export type Wish = "always" | "for subscriptions";

/** Undefined if the `Accept` header does not name events. */
export function eventStreamWish(accept: string | undefined): Wish | undefined {
  if (accept === undefined || !/event-stream/i.test(accept)) return undefined;
  const types = accept
    .toLowerCase()
    .split(",")
    .map((range) => range.split(";").map((part) => part.trim()))
    .filter((parts) => !parts.some((part) => /^q=0(\.0*)?$/.test(part)))
    .map(([type = ""]) => type);
  if (!types.includes(EVENT_STREAM)) return undefined;
  return types.some((type) => type.endsWith("json") || type.endsWith("/*")) ? "for subscriptions" : "always";
}

/** A refusal with a status of its own stays JSON, since a client reads no events from it. */
export function answerWithEvents(reply: Reply, wish: Wish): Reply {
  const { status, body, stream } = reply;
  const headers = { ...reply.headers, ...CONTENT_TYPE };
  if (stream) return { status, headers, body: "", stream: (response) => stream(sinkInto(response)) };
  return wish === "always" && status === 200 ? { status, headers, body: nextEvent(body) + COMPLETE } : reply;
}

function nextEvent(result: string): string {
  return `event: next\ndata: ${result}\n\n`;
}

function sinkInto(response: Writable): Writable {
  const beat = (): unknown => response.writableLength === 0 && response.write(":\n\n");
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  const sink = new ResultSink({
    next: (results, done) => response.write(results.map(nextEvent).join(""), () => done()),
    end(errors) {
      clearInterval(heartbeat);
      response.end(errors === undefined ? "" : nextEvent(`{"errors":${errors}}`) + COMPLETE);
      // While the server stops, a reader who has stalled must not keep it waiting.
      if (errors === undefined) setTimeout(() => response.destroy(), FAREWELL_MS).unref();
    },
    cut: () => response.destroy(),
  });
  response.once("close", () => {
    clearInterval(heartbeat);
    sink.cancel();
  });
  // Some browsers and proxies hold the head back until the body begins.
  response.write(":\n\n");
  return sink;
}
