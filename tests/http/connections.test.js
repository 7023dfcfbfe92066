// The listener with short timeouts and routes of its own, so that a test can hold a request in flight.
const { EventEmitter, once } = require("node:events");
const http2 = require("node:http2");
const { text } = require("node:stream/consumers");
const { setTimeout: sleep } = require("node:timers/promises");
const { pino } = require("pino");
const { textResponse } = require("../../dist/engine/messages");
const { readBody } = require("../../dist/http/body");
const { listen } = require("../../dist/http/listener");
const { createRouter } = require("../../dist/http/router");
const { VERSIONS, connect, open, send } = require("../support/http");

/** Longer than a test may take, so only the timeout that a test shortens can let it pass. */
const NEVER = 600_000;
const LONG_TEXT = "x".repeat(24 * 1024 * 1024);
const GET_HELLO = "GET /hello HTTP/1.1\r\nhost: x\r\n\r\n";

const FRAME = { data: 0, headers: 1, reset: 3, settings: 4, goaway: 7 };
const END_STREAM = 1;
const END_HEADERS = 4;
const PREFACE = `PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n${frame(FRAME.settings, 0, 0, "")}`;
const GOAWAY_FRAME_SIZE_ERROR = frame(FRAME.goaway, 0, 0, "\0\0\0\0\0\0\0\x06").slice(3);

function frame(type, flags, stream, payload) {
  return String.fromCharCode(0, 0, payload.length, type, flags, 0, 0, 0, stream) + payload;
}

function headersFrame(method, path, flags = 0) {
  const fields = { ":method": method, ":path": path, ":scheme": "http", ":authority": "x" };
  const literal = (value) => String.fromCharCode(value.length) + value;
  const block = Object.entries(fields).map(([name, value]) => `\0${literal(name)}${literal(value)}`);
  return frame(FRAME.headers, END_HEADERS | flags, 1, block.join(""));
}

let listener, url, events, logged;

async function start(timeouts) {
  events = new EventEmitter();
  logged = [];
  const handlers = {
    "/hello": () => textResponse(200, "hello"),
    "/long": () => textResponse(200, LONG_TEXT),
    "/fault": () => Promise.reject(new Error("private detail")),
    "/held": () => new Promise((resolve) => events.emit("held", () => resolve(textResponse(200, "done")))),
    "/echo": async (request) => {
      const body = readBody(request, 1, () => ({ id: "anyone", kind: "key" }));
      events.emit("reading", body);
      return textResponse(200, Buffer.from(await body).toString());
    },
  };
  const routes = new Map(
    Object.entries(handlers).map(([path, handler]) => [path, { handlers: { GET: handler, POST: handler } }]),
  );
  const log = pino({}, { write: (line) => logged.push(JSON.parse(line)) });
  listener = await listen({
    host: "127.0.0.1",
    ports: [0],
    respond: createRouter(routes, log),
    timeouts: { headers: NEVER, request: NEVER, idle: NEVER, linger: NEVER, drain: NEVER, ...timeouts },
    log,
  });
  [url] = listener.urls;
}

function close() {
  const closing = listener;
  listener = undefined;
  return closing?.close();
}

afterEach(close);

async function expectUnharmed() {
  for (const version of VERSIONS) expect((await send(version, `${url}/hello`)).text).toBe("hello");
  expect(logged).toEqual([]);
}

describe("telling the versions apart", () => {
  beforeEach(() => start());

  test.each([
    ["HTTP/1.1", "POST /hello HTTP/1.1\r\nhost: x\r\n\r\n"],
    ["HTTP/2", PREFACE + headersFrame("GET", "/hello", END_STREAM)],
  ])("%s is recognized however its first bytes are split", async (_version, request) => {
    for (const cuts of [[], [1], [1, 2, 3], [18], [23], [24]]) {
      const { socket, receive } = await connect(url);
      for (const [index, from] of [0, ...cuts].entries()) {
        socket.write(request.slice(from, cuts[index]), "latin1");
        await sleep(5);
      }
      expect(await receive("hello")).toContain("hello");
      socket.destroy();
    }
  });

  test("a first packet larger than the socket's buffer is not the last one read", async () => {
    const body = "y".repeat(500_000);
    const { socket, closed } = await connect(url);
    socket.write(
      `POST /echo HTTP/1.1\r\nhost: x\r\nconnection: close\r\ncontent-length: 500000\r\n\r\n${body}`,
    );
    expect((await closed).split("\r\n\r\n")[1]).toBe(body);
    expect((await send("HTTP/2", `${url}/echo`, { body })).text).toBe(body);
  });

  test("an offer to upgrade to HTTP/2 is declined and the request served", async () => {
    const headers = { connection: "upgrade", upgrade: "h2c" };
    expect((await send("HTTP/1.1", `${url}/echo`, { body: "plain", headers })).text).toBe("plain");
  });

  test("what is neither gets a 400", async () => {
    const { socket, closed } = await connect(url);
    socket.write("\x16\x03\x01 not HTTP");
    expect(await closed).toMatch(/^HTTP\/1.1 400 /);
  });

  test.each(["", "PRI", PREFACE, "GET /hel"])(
    "a client that sends %j and leaves does no harm",
    async (bytes) => {
      for (const leave of ["end", "resetAndDestroy"]) {
        const { socket, closed } = await connect(url);
        socket.write(bytes, "latin1");
        await sleep(10);
        socket[leave]();
        await closed;
      }
      await expectUnharmed();
    },
  );
});

describe("aborted requests", () => {
  const http1Start = "POST /echo HTTP/1.1\r\nhost: x\r\ntransfer-encoding: chunked\r\n\r\n4\r\nhalf\r\n";
  const http2Start = PREFACE + headersFrame("POST", "/echo") + frame(FRAME.data, 0, 1, "half");
  const reset = (code) => (socket) => socket.write(frame(FRAME.reset, 0, 1, `\0\0\0${code}`), "latin1");

  beforeEach(() => start());

  test.each([
    ["HTTP/1.1 connection ends", http1Start, (socket) => socket.end()],
    ["HTTP/1.1 connection is reset", http1Start, (socket) => socket.resetAndDestroy()],
    ["HTTP/2 connection ends", http2Start, (socket) => socket.end()],
    ["HTTP/2 connection is reset", http2Start, (socket) => socket.resetAndDestroy()],
    ["HTTP/2 stream is reset without an error", http2Start, reset("\x00")],
    ["HTTP/2 stream is cancelled", http2Start, reset("\x08")],
  ])("half a body is never taken for a whole one when its %s", async (_name, bytes, abort) => {
    const { socket } = await connect(url);
    socket.write(bytes, "latin1");
    const [body] = await once(events, "reading");
    abort(socket);
    await expect(body).rejects.toThrow("The request ended before its body did.");
    socket.destroy();
    await expectUnharmed();
  });

  test.each([
    ["HTTP/1.1", "GET /held HTTP/1.1\r\nhost: x\r\n\r\n"],
    ["HTTP/2", PREFACE + headersFrame("GET", "/held", END_STREAM)],
  ])("an %s client may leave before its answer", async (_version, bytes) => {
    const { socket, closed } = await connect(url);
    socket.write(bytes, "latin1");
    const [finish] = await once(events, "held");
    socket.end();
    await closed;
    finish();
    await expectUnharmed();
  });
});

test.each(VERSIONS)("%s: a fault is logged, and masked in the answer", async (version) => {
  await start();
  expect(await send(version, `${url}/fault`)).toMatchObject({
    status: 500,
    text: '{"errors":[{"code":"internal server error","description":"Internal error."}]}',
  });
  expect(logged).toMatchObject([{ route: "/fault", err: { message: "private detail" } }]);
});

test("a long HTTP/2 response does not get the connection's other requests refused", async () => {
  await start();
  const session = http2.connect(url);
  const long = session.request({ ":path": "/long" });
  await once(long, "response");
  expect(await text(session.request({ ":path": "/hello" }))).toBe("hello");
  expect(await text(long)).toHaveLength(LONG_TEXT.length);
  session.close();
});

describe("timeouts", () => {
  const unfinishedPost = (path) => `POST ${path} HTTP/1.1\r\nhost: x\r\ncontent-length: 9\r\n\r\nhalf`;

  test.each([
    ["says nothing", { headers: 100 }, "", /^$/],
    ["stops within the preface", { headers: 100 }, "PRI * HT", /^$/],
    ["stops within its headers", { headers: 100 }, "GET /hello HTTP/1.1\r\n", /^HTTP\/1.1 408 /],
    ["stops within its body", { headers: 100, request: 200 }, unfinishedPost("/echo"), /^HTTP\/1.1 408 /],
    ["never ends a refused body", { linger: 100 }, unfinishedPost("/nowhere"), /^HTTP\/1.1 404 [^]*\}$/],
    ["is idle after a request", { idle: 100 }, GET_HELLO, /^HTTP\/1.1 200 [^]*hello$/],
    ["is idle on HTTP/2", { idle: 100 }, PREFACE + headersFrame("GET", "/hello", END_STREAM), /hello/],
    ["breaks HTTP/2's framing", { idle: 100, linger: 100 }, `${PREFACE}not a frame`, GOAWAY_FRAME_SIZE_ERROR],
  ])("a client that %s is dropped", async (_name, timeouts, bytes, expected) => {
    await start(timeouts);
    const { socket, closed } = await connect(url);
    socket.write(bytes, "latin1");
    expect(await closed).toMatch(expected);
    await close();
  });

  test.each([
    ["/echo", { headers: 500, request: 500 }, http2.constants.NGHTTP2_CANCEL],
    ["/nowhere", { linger: 100 }, http2.constants.NGHTTP2_NO_ERROR],
  ])("an HTTP/2 body sent to %s that never ends is reset", async (path, timeouts, code) => {
    await start(timeouts);
    const { socket, receive } = await connect(url);
    socket.write(PREFACE + headersFrame("POST", path), "latin1");
    const reset = frame(FRAME.reset, 0, 1, String.fromCharCode(0, 0, 0, code));
    expect(await receive(reset)).toContain(reset);
    socket.destroy();
  });

  test.each(VERSIONS)("%s: none of them cuts off a slow answer", async (version) => {
    await start({ headers: 400, request: 400, idle: 400, linger: 400 });
    const response = send(version, `${url}/held`);
    const [finish] = await once(events, "held");
    await sleep(900);
    finish();
    expect((await response).text).toBe("done");
  });
});

describe("closing", () => {
  test.each(VERSIONS)("%s: requests in flight finish and new ones are refused", async (version) => {
    await start();
    const running = send(version, `${url}/held`);
    const [finish] = await once(events, "held");
    const uploading = open(version, `${url}/echo`);
    await once(events, "reading");

    const closed = close();
    await expect(connect(url)).rejects.toMatchObject({ code: "ECONNREFUSED" });
    finish();
    uploading.stream.end("late");
    expect([(await running).text, (await uploading.response).text]).toEqual(["done", "late"]);
    await closed;
  });

  test("idle connections are closed, those of HTTP/2 with GOAWAY", async () => {
    await start();
    const silent = await connect(url);
    const keptAlive = await connect(url);
    keptAlive.socket.write(GET_HELLO);
    await keptAlive.receive("hello");
    const session = http2.connect(url);
    await text(session.request({ ":path": "/hello" }));

    const [[code]] = await Promise.all([once(session, "goaway"), silent.closed, keptAlive.closed, close()]);
    expect(code).toBe(http2.constants.NGHTTP2_NO_ERROR);
  });

  test("a long response reaches a slow reader whole", async () => {
    await start();
    const { socket, closed, receive } = await connect(url);
    socket.write("GET /long HTTP/1.1\r\nhost: x\r\n\r\n");
    await receive("200 OK");
    socket.pause();
    const stopped = close();
    await sleep(120);
    socket.resume();
    expect((await closed).split("\r\n\r\n")[1]).toHaveLength(LONG_TEXT.length);
    await stopped;
  });

  test("an HTTP/2 client that ignores GOAWAY is not waited for", async () => {
    await start({ linger: 100 });
    const { socket, receive } = await connect(url, { allowHalfOpen: true });
    socket.write(PREFACE + headersFrame("GET", "/hello", END_STREAM), "latin1");
    await receive("hello");
    await close();
    expect(logged).toEqual([]);
    socket.destroy();
  });

  test.each([
    ["HTTP/1.1", "GET /held HTTP/1.1\r\nhost: x\r\n\r\n"],
    ["HTTP/2", PREFACE + headersFrame("GET", "/held", END_STREAM)],
  ])("%s: a request that never finishes is cut at the deadline", async (_version, bytes) => {
    await start({ drain: 100 });
    const { socket, closed } = await connect(url);
    socket.write(bytes, "latin1");
    await once(events, "held");
    await Promise.all([close(), closed]);
    expect(logged).toMatchObject([
      { connections: 1, msg: "Cutting connections that did not finish in time" },
    ]);
  });
});
