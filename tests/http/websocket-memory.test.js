/** All that a WebSocket makes the server hold for its peer is counted. */
const { once } = require("node:events");
const { WebSocket } = require("ws");
const { Engine } = require("../../dist/engine/engine");
const { ARRIVING } = require("../../dist/http/body");
const { useServer } = require("../support/server");
const { mailbox, socketUrl } = require("../support/subscriptions");

const server = useServer("type Note { text: String }");
const PING = '{"type":"ping"}';
const PONG = '{"type":"pong"}';

const operation = (id, query) => JSON.stringify({ id, type: "subscribe", payload: { query } });
const answer = (id) => [
  `{"id":"${id}","type":"next","payload":{"data":{"__typename":"Query"}}}`,
  `{"id":"${id}","type":"complete"}`,
];

afterEach(() => jest.restoreAllMocks());

async function connect() {
  const socket = new WebSocket(socketUrl(server.url), "graphql-transport-ws");
  const { put, take } = mailbox();
  socket.on("message", (bytes) => put(String(bytes))).on("close", (code, reason) => put(`${code} ${reason}`));
  await once(socket, "open");
  socket.send(
    JSON.stringify({ type: "connection_init", payload: { authorization: `Bearer ${server.secret}` } }),
  );
  await take(1);
  return { socket, take };
}

/** Just over a megabyte of them. */
function sendPongs(socket) {
  const frame = Buffer.concat([Buffer.of(0x8a, 0x80 | 125), Buffer.alloc(4 + 125)]);
  socket._socket.write(Buffer.alloc(8020 * frame.length, frame));
}

test("an operation that waits behind a subscription counts as a body, and is not run once crowded out", async () => {
  const { socket, take } = await connect();
  const { handle } = Engine.prototype;
  let proceed;
  const held = new Promise((resolve) => (proceed = resolve));
  jest.spyOn(Engine.prototype, "handle").mockImplementationOnce(function (request) {
    return held.then(() => handle.call(this, request));
  });
  socket.send(operation("1", "{ __typename } # subscription"));
  socket.send(operation("2", "mutation { createNote(data: {}) { _id } }"));
  socket.send(PING);
  expect(await take(1)).toEqual([PONG]);

  const uploads = { sender: { id: "trusted other", kind: "trusted" }, abandon() {} };
  ARRIVING.hold(uploads, 256 * 1024 * 1024);
  ARRIVING.release(uploads);
  proceed();
  socket.send(operation("3", "{ __typename }"));
  const message =
    "The messages that are waiting passed the limit of 256 MB together, and this was the oldest. Try again shortly.";
  expect(await take(5)).toEqual([
    JSON.stringify({ id: "2", type: "error", payload: [{ message }] }),
    ...answer("1"),
    ...answer("3"),
  ]);
});

test("pongs between messages are not counted", async () => {
  const { socket, take } = await connect();
  for (let round = 0; round < 3; round++) {
    sendPongs(socket);
    socket.ping();
    await once(socket, "pong");
  }
  socket.send(PING);
  expect(await take(1)).toEqual([PONG]);
});

test("pongs between the fragments of a message are", async () => {
  const { socket, take } = await connect();
  socket.send(PING.slice(0, 5), { fin: false });
  for (let round = 0; round < 2; round++) sendPongs(socket);
  socket.send(PING.slice(5));
  expect(await take(1)).toEqual(["1009 At most 2097152 bytes may be sent while one message arrives."]);
});

test.each([
  [4096, PONG],
  [4097, "1008 "],
])("a message in %i fragments", async (fragments, outcome) => {
  const { socket, take } = await connect();
  socket._socket.cork();
  for (let sent = 1; sent < fragments; sent++) socket.send(" ", { fin: false });
  socket.send(PING);
  socket._socket.uncork();
  expect(await take(1)).toEqual([outcome]);
});
