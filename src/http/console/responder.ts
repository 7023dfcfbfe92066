import { join } from "node:path";
import type { Reply } from "../../engine/engine";
import type { HttpRequest, Responder } from "../request";
import { readStaticFiles, type StaticFile } from "./files";

const HOME = "/console";
const BUILT = join(__dirname, "..", "..", "console");

/** The page holds an admin's secret, so it runs only our files, talks only to us, and cannot be framed. */
const GUARDS = {
  "content-security-policy": [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; "),
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "referrer-policy": "no-referrer",
  "cross-origin-resource-policy": "same-origin",
};

/** Serves the console ahead of the API, and sends browsers there. */
export function withConsole(api: Responder): Responder {
  let files: Promise<ReadonlyMap<string, StaticFile>> | undefined;

  async function serve(request: HttpRequest, name: string): Promise<Reply> {
    if (!isRead(request)) return notice(405, "Allowed methods are GET, HEAD.", { allow: "GET, HEAD" });
    try {
      const file = (await (files ??= readStaticFiles(BUILT))).get(name || "index.html");
      return file ? send(request, file) : notice(404, "Not Found");
    } catch {
      files = undefined;
      return notice(503, "The console's files cannot be read. In a clone, run `npm run build`.");
    }
  }

  return (request) => {
    const { target } = request;
    if (target.startsWith(HOME)) {
      const [path = ""] = target.split("?", 1);
      if (path === HOME || path.startsWith(`${HOME}/`)) return serve(request, path.slice(HOME.length + 1));
    }
    if (!isVisit(request)) return api(request);
    return Promise.resolve(notice(302, `The console is at ${HOME}.`, { location: HOME }));
  };
}

function isRead({ method }: HttpRequest): boolean {
  return method === "GET" || method === "HEAD";
}

/** Some HTTP libraries ask for HTML too, but a call to the API brings a secret or a query. */
function isVisit(request: HttpRequest): boolean {
  const { target, headers } = request;
  return (
    isRead(request) &&
    ["/", "/graphql", "/graphql/"].includes(target) &&
    headers.authorization === undefined &&
    (headers.accept ?? "").includes("text/html")
  );
}

function notice(status: number, body: string, headers: Record<string, string> = {}): Reply {
  const plain = { "content-type": "text/plain; charset=utf-8", "cache-control": "no-store" };
  return { status, headers: { ...GUARDS, ...plain, ...headers }, body };
}

/** Bytes go out through `stream`, since a body is text. Browsers keep them, and ask again by `etag`. */
function send({ method, headers }: HttpRequest, file: StaticFile): Reply {
  const isKnown = (headers["if-none-match"] ?? "").split(",").some((tag) => tag.trim() === file.etag);
  const gzipped = acceptsGzip(String(headers["accept-encoding"])) ? file.gzipped : undefined;
  const bytes = gzipped ?? file.plain;
  const content = {
    "content-type": file.type,
    "content-length": String(bytes.length),
    ...(gzipped && { "content-encoding": "gzip" }),
  };
  return {
    status: isKnown ? 304 : 200,
    headers: { ...GUARDS, etag: file.etag, vary: "accept-encoding", ...(!isKnown && content) },
    body: "",
    stream(sink) {
      // Over HTTP/2, Node has already ended an answer that has no body.
      if (!sink.writableEnded) sink.end(isKnown || method === "HEAD" ? undefined : bytes);
    },
  };
}

function acceptsGzip(header: string): boolean {
  return header.split(",").some((each) => /^gzip(?! *; *q=0\.?0*$)\b/i.test(each.trim()));
}
