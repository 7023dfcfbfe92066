import http, { type ClientRequest, type IncomingMessage } from "node:http";
import https, { type RequestOptions } from "node:https";
import { urlToHttpOptions } from "node:url";
import { isFaunaHost } from "./target";

type Send = (...args: unknown[]) => ClientRequest;
type Listener = (response: IncomingMessage) => void;

export function redirectHttp1(target: URL): void {
  const { request } = target.protocol === "https:" ? https : http;
  for (const module of [http, https]) {
    for (const name of ["request", "get"] as const) {
      const original = module[name] as Send;
      module[name] = (...args: unknown[]) => {
        const options = optionsOf(args);
        if (!isFaunaHost(options.hostname ?? options.host)) return original(...args);
        const sent = request(
          moved(options, target),
          args.find((each) => typeof each === "function") as Listener | undefined,
        );
        return name === "get" ? sent.end() : sent;
      };
    }
  }
}

/** As Node reads them: a URL, options that override it, or both. */
function optionsOf([first, second]: readonly unknown[]): RequestOptions {
  const url = typeof first === "string" ? URL.parse(first) : first;
  if (!(url instanceof URL)) return { ...(url as RequestOptions | null) };
  return { ...urlToHttpOptions(url), ...(typeof second === "object" ? second : undefined) };
}

/** It keeps what describes the request. An agent or a server name was chosen for the way to Fauna. */
function moved(
  { method, path, auth, headers, signal, timeout, maxHeaderSize }: RequestOptions,
  target: URL,
): RequestOptions {
  const { protocol, hostname, port } = urlToHttpOptions(target);
  return { protocol, hostname, port, method, path, auth, headers, signal, timeout, maxHeaderSize };
}
