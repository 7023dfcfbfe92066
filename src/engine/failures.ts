import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Trouble } from "../db/connection";
import type { Fault, Stopped } from "./executor";
import { type ApiRequest, type ApiResponse, refusalOf } from "./messages";

interface Answer {
  readonly status: number;
  readonly message: string;
  readonly headers?: Record<string, string>;
}

const ANSWERS: Record<Trouble, Answer> = {
  unavailable: {
    status: 503,
    message: "The database is unavailable. Nothing was written; try again shortly.",
    headers: { "retry-after": "1" },
  },
  "unknown outcome": {
    status: 503,
    message:
      "The commit was interrupted, so the write may or may not have been made. " +
      "Check before you send it again.",
    headers: { "x-rewild-outcome": "unknown" },
  },
  "disk full": {
    status: 507,
    message: "The server's disk is full, or cannot be written to. Nothing was written.",
  },
};

/** Every request fails alike while the trouble lasts, and a line for each would bury the rest of the log. */
const REPEAT_AFTER_MS = 5000;

/** Words the answers to requests that no run answered, and logs those that failed through no fault of their own. */
export class Failures {
  private readonly loggedAt = new Map<Trouble, number>();

  constructor(private readonly log: Logger) {}

  answer(request: ApiRequest, { fault, trouble }: Fault): ApiResponse {
    const { route, id = randomUUID() } = request;
    if (this.isNews(trouble)) this.log.error({ id, route, trouble, fault }, "a request failed");
    if (!trouble)
      return refusalOf(request, 500, `Internal server error. The server's log has the cause under ${id}.`);
    const { status, message, headers } = ANSWERS[trouble];
    const response = refusalOf(request, status, message);
    return { ...response, headers: { ...response.headers, ...headers } };
  }

  /** As its API would have, had the request found out by itself. */
  async answerStopped(request: ApiRequest, { stopped }: Stopped): Promise<ApiResponse> {
    // The main thread has no other use for the languages.
    const { Apis } = await import("./apis/table.js");
    const response = new Apis().of(request.route).answerError(stopped, request, undefined);
    return response ?? refusalOf(request, 503, stopped.message);
  }

  private isNews(trouble: Trouble | undefined): boolean {
    if (trouble === undefined || trouble === "unknown outcome") return true;
    const now = performance.now();
    if (now - (this.loggedAt.get(trouble) ?? -Infinity) < REPEAT_AFTER_MS) return false;
    this.loggedAt.set(trouble, now);
    return true;
  }
}
