const { once } = require("node:events");
const http = require("node:http");
const http2 = require("node:http2");
const net = require("node:net");
const { text } = require("node:stream/consumers");

const VERSIONS = ["HTTP/1.1", "HTTP/2"];

/** Headers of the transport, which differ by version, by the clock and by chance. */
const TRANSPORT_HEADERS = [":status", "connection", "content-length", "date", "keep-alive", "x-request-id"];

/**
 * Starts a request on a connection of its own. Write its body to `stream`; `response` resolves to
 * `{status, headers, text}`, whether or not the body was ended.
 */
function open(version, url, { method = "POST", headers = {} } = {}) {
  if (version === "HTTP/1.1") {
    const stream = http.request(url, { method, headers, agent: new http.Agent({ keepAlive: true }) });
    stream.flushHeaders();
    const response = once(stream, "response").then(([res]) => collect(res.statusCode, res.headers, res));
    return { stream, response: response.finally(() => stream.agent.destroy()) };
  }
  const { origin, pathname, search } = new URL(url);
  const session = http2.connect(origin).on("error", (error) => stream.destroy(error));
  const stream = session.request({ ":method": method, ":path": pathname + search, ...headers });
  const response = once(stream, "response").then(([head]) => collect(head[":status"], head, stream));
  return { stream, response: response.finally(() => session.destroy()) };
}

async function collect(status, allHeaders, body) {
  const headers = Object.entries(allHeaders).filter(([name]) => !TRANSPORT_HEADERS.includes(name));
  return { status, headers: Object.fromEntries(headers), text: await text(body) };
}

/** One whole request. Without a body it is a GET, unless `method` says otherwise. */
function send(version, url, { body, method = body === undefined ? "GET" : "POST", headers } = {}) {
  const { stream, response } = open(version, url, { method, headers });
  stream.end(body);
  return response;
}

/** A bare TCP connection. `closed` resolves to all that the server sent, as Latin-1 text. */
async function connect(url, options) {
  const { hostname, port } = new URL(url);
  const socket = net.connect({ host: hostname, port, noDelay: true, ...options });
  await once(socket, "connect");
  let received = "";
  socket.setEncoding("latin1").on("data", (chunk) => (received += chunk));
  // A reset is one of the ways in which a server may hang up; `closed` follows it.
  socket.on("error", () => {});
  return {
    socket,
    closed: new Promise((resolve) => socket.on("close", () => resolve(received))),
    async receive(expected) {
      while (!received.includes(expected)) await once(socket, "data");
      return received;
    },
  };
}

/** Holds a free port until `close` is called. */
async function occupyPort(port = 0) {
  const server = net.createServer().listen(port, "127.0.0.1");
  await once(server, "listening");
  return { port: server.address().port, close: () => new Promise((resolve) => server.close(resolve)) };
}

module.exports = { VERSIONS, connect, occupyPort, open, send };
