/** WebSockets and server-sent events at /graphql, as they are on the wire. */
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const http2 = require("node:http2");
const { setTimeout: sleep } = require("node:timers/promises");
const { WebSocket } = require("ws");
const { startServer } = require("../../dist");
const { makeCertificate, until } = require("../operations/support");
const { useCli } = require("../support/cli");
const { VERSIONS, send } = require("../support/http");
const { ROOT_SECRET, useServer } = require("../support/server");
const { TRANSPORTS, mailbox, socketUrl, v10 } = require("../support/subscriptions");

const server = useServer("type Count @live { n: Long, text: String }");
const cli = useCli();
const authorization = `Bearer ${ROOT_SECRET}`;
const WATCH = "subscription { watchCount { document { n } } }";
const LONG = "9223372036854775807";
const EVENT = `{"data":{"watchCount":{"document":{"n":${LONG}}}}}`;
const ACK = '{"type":"connection_ack"}';
const TYPENAME = '{"data":{"__typename":"Query"}}';

const operation = (id, query) => JSON.stringify({ id, type: "subscribe", payload: { query } });
const init = (payload) => JSON.stringify({ type: "connection_init", payload });
const single = (id, result) => [
  `{"id":"${id}","type":"next","payload":${result}}`,
  `{"id":"${id}","type":"complete"}`,
];
const refused = (id, message) => JSON.stringify({ id, type: "error", payload: [{ message }] });

async function metric(name) {
  const { text } = await send("HTTP/1.1", `${server.url}/metrics`, { headers: { authorization } });
  const line = text.split("\n").find((each) => each.startsWith(`${name} `));
  return Number(line?.slice(name.length));
}

const untilStreams = (count) => until(async () => (await metric("rewild_open_streams")) === count);

/** Returns a function that fires the intervals of that length which have been set since. */
function captureIntervals(ms) {
  const { mock } = jest.spyOn(packageGlobal, "setInterval");
  return () => mock.calls.filter((call) => call[1] === ms).forEach(([fire]) => fire());
}

afterEach(() => jest.restoreAllMocks());

describe("a WebSocket", () => {
  /** `take` gives each message's text, and at last the code and the reason of the closing. */
  async function open({ url = socketUrl(server.url), protocol = "graphql-transport-ws", ...options } = {}) {
    const socket = new WebSocket(url, protocol, options);
    const { put, take } = mailbox();
    socket
      .on("message", (bytes) => put(String(bytes)))
      .on("close", (code, reason) => put(`${code} ${reason}`));
    await once(socket, "open");
    const say = (...messages) => messages.forEach((message) => socket.send(message));
    return { socket, take, say };
  }

  async function accepted(options, secret = authorization) {
    const peer = await open(options);
    peer.say(init({ authorization: secret }));
    expect(await peer.take(1)).toEqual([ACK]);
    return peer;
  }

  test.each([
    [{ Authorization: authorization }, {}],
    [{ headers: { authorization } }, {}],
    [{ headers: { Authorization: authorization } }, { authorization: "Bearer wrong" }],
    [undefined, { authorization }],
  ])("takes the secret from the parameters %j, or else the headers %j", async (params, headers) => {
    const { say, take } = await open({ headers });
    say(init(params));
    expect(await take(1)).toEqual([ACK]);
  });

  test.each([
    [[init({ authorization: "Bearer wrong" })], "4403 Invalid database secret."],
    [[init({ authorization: ROOT_SECRET })], "4403 Invalid authorization header."],
    [[init({ authorization: 1, headers: null })], "4403 Missing authorization header."],
    [[operation("1", WATCH)], "4401 Unauthorized"],
    [[init({ authorization }), init({ authorization })], "4429 Too many initialisation requests"],
    [["{"], "4400 Invalid message received"],
    [[ACK], "4400 Invalid message received"],
  ])("is closed after %j, whatever its URL holds", async (messages, closing) => {
    const url = `${socketUrl(server.url)}?authorization=${encodeURIComponent(authorization)}`;
    const { say, take } = await open({ url });
    say(...messages);
    expect(await take(1)).toEqual([closing]);
  });

  test("must name the protocol, and the path", async () => {
    const { take } = await open({ protocol: [] });
    expect(await take(1)).toEqual(["4406 The subprotocol must be graphql-transport-ws."]);
    await expect(open({ url: `${server.url}/ping` })).rejects.toThrow("Unexpected server response: 200");
  });

  test("is not mistaken for an offer of HTTP/2", async () => {
    const headers = { authorization, connection: "upgrade", upgrade: "h2c" };
    const body = '{"query":"{ __typename }"}';
    expect((await send("HTTP/1.1", `${server.url}/graphql`, { headers, body })).text).toBe(TYPENAME);
  });

  test("opens on every port, with TLS too", async () => {
    const files = makeCertificate(cli.scratchFolder(), "sockets");
    const secure = await startServer({ data: ":memory:", ports: [0, 0], rootSecret: ROOT_SECRET, ...files });
    try {
      for (const url of secure.urls) {
        const { say, take } = await accepted({ url: socketUrl(url), ca: fs.readFileSync(files.tlsCert) });
        say(operation("1", "{ __typename }"));
        expect(await take(1)).toEqual([refused("1", "No schema has been imported.")]);
      }
    } finally {
      await secure.close();
    }
  });

  test("keeps 64-bit integers both ways, and its operations are counted", async () => {
    const { say, take } = await accepted();
    const query = "mutation ($n: Long) { createCount(data: { n: $n }) { n } }";
    say(
      operation("a", WATCH),
      `{"id":"b","type":"subscribe","payload":{"query":"${query}","variables":{"n":${LONG}}}}`,
    );
    expect((await take(3)).sort()).toEqual(
      [single("a", EVENT)[0], ...single("b", `{"data":{"createCount":{"n":${LONG}}}}`)].sort(),
    );
    expect(await metric('rewild_requests_total{route="/graphql",status="200"}')).toBe(3);
  });

  test("frees a subscription that is completed, or whose connection goes", async () => {
    const { say, take, socket } = await accepted();
    say(operation("1", WATCH), operation("2", WATCH));
    await untilStreams(2);
    say('{"id":"1","type":"complete"}', '{"type":"ping"}', operation("1", "{ __typename }"));
    expect(await take(3)).toEqual(['{"type":"pong"}', ...single("1", TYPENAME)]);
    await untilStreams(1);
    socket.terminate();
    await untilStreams(0);
  });

  test.each([
    ["1", "4409 A subscriber with this id already exists"],
    ["x".repeat(129), "4400 An id may have at most 128 characters."],
  ])("is closed for an unfit id (%#)", async (id, closing) => {
    const { say, take } = await accepted();
    say(operation("1", WATCH), operation(id, WATCH));
    expect(await take(1)).toEqual([closing]);
  });

  test("is closed once an operation finds its secret gone", async () => {
    const { id, secret } = (await v10(server, 'Key.create({ role: "server" })')).data;
    const { say, take } = await accepted({}, `Bearer ${secret}`);
    await v10(server, `Key.byId("${id}")!.delete()`);
    say(operation("1", WATCH));
    expect(await take(2)).toEqual([
      refused("1", "Invalid database secret."),
      "4403 The secret is no longer valid.",
    ]);
  });

  test("takes little before its secret is accepted, and a megabyte after", async () => {
    const stranger = await open();
    stranger.say(init({ authorization, padding: "x".repeat(33_000) }));
    expect(await stranger.take(1)).toEqual(["1009 At most 32768 bytes may be sent before connection_ack."]);

    const { say, take } = await accepted();
    say(operation("1", "{ __typename }".padEnd(1_000_000)));
    expect(await take(2)).toEqual(single("1", TYPENAME));
    say(operation("2", WATCH.padEnd(64_000)));
    expect(await take(1)).toEqual([
      refused("2", "A subscription may take at most 64000 bytes with its variables."),
    ]);
    say(operation("3", "{ __typename }".padEnd(1_050_000)));
    expect(await take(1)).toEqual(["1009 "]);
  });

  test("has at most 256 operations", async () => {
    const { say, take } = await accepted();
    say(...Array.from({ length: 257 }, (_, n) => operation(String(n), WATCH)));
    expect(await take(1)).toEqual([
      refused("256", "Too many operations: a connection may have 256 at once."),
    ]);
    await untilStreams(256);
  });

  test("holds one batch for a reader who has stopped, and loses nothing", async () => {
    const { say, take, socket } = await accepted();
    const copies = Array.from({ length: 20 }, (_, n) => `t${n}: text`).join(" ");
    say(operation("1", `subscription { watchCount { document { n ${copies} } } }`));
    await untilStreams(1);
    socket.pause();
    const sent = jest.spyOn(WebSocket.prototype, "send");
    const text = "x".repeat(50_000);
    await v10(
      server,
      `Set.sequence(0, 24).forEach(n => Count.create({ id: n.toString(), n: n, text: "${text}" }))`,
    );
    await sleep(400);
    expect(sent.mock.calls.length).toBeLessThan(20);
    expect(sent.mock.contexts[0].bufferedAmount).toBeLessThan(1_100_000);
    socket.resume();
    const numbers = (await take(24)).map((message) => JSON.parse(message).payload.data.watchCount.document.n);
    expect(numbers).toEqual([...Array(24).keys()]);
  });

  test("is dropped if it answers no ping", async () => {
    const ping = captureIntervals(20_000);
    const [dead, alive] = [await accepted({ autoPong: false }), await accepted()];
    const exchange = async () => {
      alive.say('{"type":"ping"}');
      expect(await alive.take(1)).toEqual(['{"type":"pong"}']);
    };
    ping();
    await once(alive.socket, "ping");
    await exchange();
    ping();
    expect(await dead.take(1)).toEqual(["1006 "]);
    await exchange();
  });

  test("may take its time over a long answer while the server stops", async () => {
    await v10(server, `Count.create({ id: "1", text: "${"x".repeat(100_000)}" })`);
    const { say, take, socket } = await accepted();
    const sent = jest.spyOn(WebSocket.prototype, "send");
    const copies = Array.from({ length: 100 }, (_, n) => `t${n}: text`).join(" ");
    socket.pause();
    say(operation("1", `{ findCountByID(id: 1) { ${copies} } }`));
    await until(() => sent.mock.calls.length > 1);
    const closed = server.close();
    await sleep(1200);
    socket.resume();
    const [answer, ...rest] = await take(3);
    expect(answer.length).toBeGreaterThan(10_000_000);
    expect(rest).toEqual(['{"id":"1","type":"complete"}', "1001 The server is shutting down."]);
    await closed;
  });

  test("is closed when the server stops, so that its client connects again", async () => {
    const [idle, busy] = [await open(), await accepted()];
    busy.say(operation("1", WATCH));
    await untilStreams(1);
    await server.close();
    for (const { take } of [idle, busy]) expect(await take(1)).toEqual(["1001 The server is shutting down."]);
  });
});

describe("server-sent events", () => {
  const EVENTS = "text/event-stream; charset=utf-8";
  const URQL = "application/graphql-response+json, application/json, text/event-stream, multipart/mixed";

  async function listen(version, method, extra) {
    const path = method === "GET" ? `/graphql?query=${encodeURIComponent(WATCH)}` : "/graphql";
    const headers = { authorization, accept: "text/event-stream", ...extra };
    const session = version === "HTTP/2" && http2.connect(server.url);
    const request = session
      ? session.request({ ":method": method, ":path": path, ...headers })
      : http.request(server.url + path, { method, headers });
    request.end(method === "POST" ? JSON.stringify({ query: WATCH }) : undefined);
    const [response] = await once(request, "response");
    const { put, take } = mailbox();
    (session ? request : response).setEncoding("utf8").on("data", put);
    return {
      headers: session ? response : response.headers,
      take,
      leave: () => (session || request).destroy(),
    };
  }

  test.each(VERSIONS.flatMap((version) => ["POST", "GET"].map((method) => [version, method])))(
    "flow over %s after a %s from any origin, with heartbeats, until the client leaves",
    async (version, method) => {
      const beat = captureIntervals(12_000);
      const extra = { origin: "https://app.example", "x-rewild-explain": "true" };
      const { headers, take, leave } = await listen(version, method, extra);
      expect(headers).toMatchObject({
        "content-type": EVENTS,
        "cache-control": "no-cache, no-transform",
        "access-control-allow-origin": "https://app.example",
      });
      expect(await take(1)).toEqual([":\n\n"]);
      await v10(server, `Count.create({ n: ${LONG} })`);
      expect(await take(1)).toEqual([`event: next\ndata: ${EVENT}\n\n`]);
      await untilStreams(1);
      beat();
      expect(await take(1)).toEqual([":\n\n"]);
      leave();
      await untilStreams(0);
    },
  );

  test.each([
    [URQL, TYPENAME],
    ["*/*", TYPENAME],
    ["text/event-stream;q=0", TYPENAME],
    ["text/event-stream, multipart/mixed", `event: next\ndata: ${TYPENAME}\n\nevent: complete\ndata:\n\n`],
  ])("a query that accepts %s", async (accept, text) => {
    const body = '{"query":"{ __typename }"}';
    const response = await send("HTTP/1.1", `${server.url}/graphql`, {
      headers: { authorization, accept },
      body,
    });
    const type = text === TYPENAME ? "application/json;charset=utf-8" : EVENTS;
    expect([response.headers["content-type"], response.text]).toEqual([type, text]);
  });

  test("a subscription gets them even if it accepts JSON too", async () => {
    const { headers, leave } = await listen("HTTP/1.1", "POST", { accept: URQL });
    expect(headers["content-type"]).toBe(EVENTS);
    leave();
  });

  test("a bad secret is the one result", async () => {
    const { take } = await TRANSPORTS["graphql-sse"](server.as("wrong"), WATCH);
    expect(await take(2)).toEqual([{ errors: [{ message: "Invalid database secret." }] }, "end"]);
  });

  test("are not completed when the server stops, so that their client connects again", async () => {
    const { take } = await TRANSPORTS["graphql-sse"](server, WATCH);
    await server.close();
    expect(await take(2)).toEqual([{ lost: "Connection closed while having active streams" }, "end"]);
  });
});
