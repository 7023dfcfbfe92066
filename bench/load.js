// A load generator on bare sockets. It shares the machine with the server, so it does as little as it can.
const { once } = require("node:events");
const net = require("node:net");
const { judge } = require("./response");

const SILENCE_LIMIT_MS = 30_000;

/** Every socket reads into it, which spares a stream and an allocation for each answer. */
const READ_BUFFER = Buffer.alloc(256 * 1024);

/**
 * Keeps one request in flight on each connection. `nextRequest` gives `{secret, body}`.
 * Rejects at the first answer that is not a success.
 */
async function runLoad(url, nextRequest, { connections, seconds }) {
  const { host, hostname, port } = new URL(url);
  const head = `POST /graphql HTTP/1.1\r\nhost: ${host}\r\ncontent-type: application/json\r\n`;
  function nextText() {
    const { secret, body } = nextRequest();
    return `${head}authorization: Bearer ${secret}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  }

  const lines = Array.from({ length: connections }, () => connect(hostname, port));
  try {
    await Promise.all(lines.map(({ socket }) => once(socket, "connect")));
    const latencies = [];
    const start = performance.now();
    const deadline = start + seconds * 1000;
    await withinLimit(Promise.all(lines.map((line) => drive(line, nextText, deadline, latencies))), seconds);
    const elapsed = (performance.now() - start) / 1000;
    const sorted = Float64Array.from(latencies).sort();
    return { perSecond: sorted.length / elapsed, p99: sorted[Math.ceil(sorted.length * 0.99) - 1] };
  } finally {
    for (const { socket } of lines) socket.destroy();
  }
}

function connect(host, port) {
  const line = { onBytes() {} };
  const onread = {
    buffer: READ_BUFFER,
    callback: (count) => void line.onBytes(READ_BUFFER.subarray(0, count)),
  };
  line.socket = net.connect({ host, port, noDelay: true, onread });
  return line;
}

/** One timer for the run, since a socket's own would be reset at every read and write. */
function withinLimit(run, seconds) {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Error("The server stopped answering."));
    const timer = setTimeout(giveUp, seconds * 1000 + SILENCE_LIMIT_MS);
    run.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function drive(line, nextText, deadline, latencies) {
  return new Promise((resolve, reject) => {
    let sentAt, pending;

    function send() {
      const text = nextText();
      pending = undefined;
      sentAt = performance.now();
      line.socket.write(text);
    }

    line.onBytes = (bytes) => {
      const response = pending === undefined ? bytes : Buffer.concat([pending, bytes]);
      const outcome = judge(response);
      if (outcome === "incomplete") return void (pending = Buffer.from(response));
      if (outcome === "failure") return reject(new Error(`A request failed:\n${response}`));
      const now = performance.now();
      latencies.push(now - sentAt);
      if (now < deadline) send();
      else resolve();
    };
    line.socket.on("error", reject);
    line.socket.on("close", () => reject(new Error("The server closed a connection.")));
    send();
  });
}

module.exports = { runLoad };
