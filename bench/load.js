// A load generator on bare sockets. It shares the machine with the server, so it does as little as it can.
const { once } = require("node:events");
const net = require("node:net");

const SILENCE_LIMIT_MS = 30_000;
const STARTS_WITH_A_RESULT = /^\{"data":\{"\w+":\{/;

/** Keeps one request in flight on each connection. Rejects at the first answer that is not a success. */
async function runLoad({ url, secret }, nextBody, { connections, seconds }) {
  const { host, hostname, port } = new URL(url);
  const head =
    `POST /graphql HTTP/1.1\r\nhost: ${host}\r\nauthorization: Bearer ${secret}\r\n` +
    "content-type: application/json\r\ncontent-length: ";
  function nextRequest() {
    const body = nextBody();
    return `${head}${Buffer.byteLength(body)}\r\n\r\n${body}`;
  }

  const sockets = Array.from({ length: connections }, () =>
    net.connect({ host: hostname, port, noDelay: true }),
  );
  try {
    await Promise.all(sockets.map((socket) => once(socket, "connect")));
    const latencies = [];
    const start = performance.now();
    await Promise.all(sockets.map((socket) => drive(socket, nextRequest, start + seconds * 1000, latencies)));
    const elapsed = (performance.now() - start) / 1000;
    const sorted = Float64Array.from(latencies).sort();
    return { perSecond: sorted.length / elapsed, p99: sorted[Math.ceil(sorted.length * 0.99) - 1] };
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}

function drive(socket, nextRequest, deadline, latencies) {
  return new Promise((resolve, reject) => {
    let sentAt, pending;

    function send() {
      const request = nextRequest();
      pending = undefined;
      sentAt = performance.now();
      socket.write(request);
    }

    socket.on("data", (chunk) => {
      pending = pending === undefined ? chunk : Buffer.concat([pending, chunk]);
      const outcome = judge(pending);
      if (outcome === "incomplete") return;
      if (outcome === "failure") return reject(new Error(`A request failed:\n${pending}`));
      const now = performance.now();
      latencies.push(now - sentAt);
      if (now < deadline) send();
      else resolve();
    });
    socket.on("error", reject);
    socket.on("close", () => reject(new Error("The server closed a connection.")));
    socket.setTimeout(SILENCE_LIMIT_MS, () => reject(new Error("The server stopped answering.")));
    send();
  });
}

/** A success has status 200, a Content-Length, a result that is not null, and no errors. */
function judge(response) {
  const headEnd = response.indexOf("\r\n\r\n");
  if (headEnd === -1) return "incomplete";
  const head = response.toString("latin1", 0, headEnd);
  const length = /^content-length: (\d+)/im.exec(head)?.[1];
  if (length === undefined) return "failure";
  const body = response.subarray(headEnd + 4);
  if (body.length < Number(length)) return "incomplete";
  const succeeded =
    head.startsWith("HTTP/1.1 200") &&
    STARTS_WITH_A_RESULT.test(body.toString("latin1", 0, 64)) &&
    !body.includes('"errors":');
  return succeeded ? "success" : "failure";
}

module.exports = { runLoad };
