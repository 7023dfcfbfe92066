import http2, { type ClientHttp2Session } from "node:http2";
import { faunaUrl } from "./target";

type Connect = (authority: unknown, ...rest: unknown[]) => ClientHttp2Session;

export function redirectHttp2(target: URL): void {
  const original = http2.connect as Connect;
  const connect: Connect = (authority, ...rest) => {
    if (!faunaUrl(authority)) return original(authority, ...rest);
    // These options would lead the connection back to Fauna.
    const reset = ["host", "port", "servername", "createConnection"];
    const kept = rest.map((each) =>
      typeof each === "object" && each !== null
        ? Object.fromEntries(Object.entries(each).filter(([name]) => !reset.includes(name)))
        : each,
    );
    return original(target.origin, ...kept);
  };
  http2.connect = connect;
}
