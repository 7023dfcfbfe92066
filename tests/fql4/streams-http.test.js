const assert = require("node:assert");
const { once } = require("node:events");
const http2 = require("node:http2");
const { Writable } = require("node:stream");
const { setTimeout: sleep } = require("node:timers/promises");
const { pino } = require("pino");
const { GuardedFeed } = require("../../dist/auth/gate/feed-access");
const { openStore } = require("../../dist/cli/open-store");
const { Runner } = require("../../dist/engine/runner");
const { listen } = require("../../dist/http/listener");
const { createRouter } = require("../../dist/http/router");
const { createRoutes } = require("../../dist/http/routes");
const { useCli } = require("../support/cli");
const { q, driverFor, startFqlServer } = require("../support/driver");
const { VERSIONS, connect, send } = require("../support/http");
const { clientOf } = require("../support/server");
const { BALLAST, follow, openOn, openRaw, useStreamServer } = require("../support/streams");

const NOTE = q.Ref(q.Collection("notes"), "1");
const CREATE_NOTES = q.CreateCollection({ name: "notes" });

const closing = (code, description) => ({ type: "error", txn: 0, event: { code, description } });
const SHUTTING_DOWN = closing("service unavailable", "The server is shutting down.");

describe("on the wire", () => {
  const db = useStreamServer("on one thread");

  test.each(VERSIONS)("%s: each event is a line of JSON, and a page may read them", async (version) => {
    const origin = "https://app.example";
    const stream = await openRaw(version, db, NOTE, { headers: { origin } });
    expect(stream.status).toBe(200);
    expect(stream.headers).toMatchObject({
      "content-type": "application/json;charset=utf-8",
      "cache-control": "no-cache, no-transform",
      "access-control-allow-origin": origin,
      "access-control-expose-headers": expect.stringContaining("x-fauna-stream-id"),
      "x-fauna-stream-id": expect.stringMatching(/^\d+$/),
    });
    expect(await stream.takeText(1)).toEqual([
      expect.stringMatching(/^{"type":"start","txn":(\d+),"event":\1}$/),
    ]);
    const txn = await db.write(q.Create(NOTE, { data: { text: "é\r\n" } }));
    const ref =
      '{"@ref":{"id":"1","collection":{"@ref":{"id":"notes","collection":{"@ref":{"id":"collections"}}}}}}';
    expect(await stream.takeText(1)).toEqual([
      `{"type":"version","txn":${txn},"event":{"action":"create",` +
        `"document":{"ref":${ref},"ts":${txn},"data":{"text":"é\\r\\n"}}}}`,
    ]);
    stream.close();
  });

  test.each(VERSIONS)("%s: only POST is allowed", async (version) => {
    const { status, headers } = await send(version, `${db.url}/stream`);
    expect([status, headers.allow]).toEqual([405, "POST"]);
  });
});

describe("an engine and a listener with short timeouts", () => {
  let engine, listener, client;

  beforeEach(async () => {
    const log = pino({ level: "silent" });
    ({ engine } = await openStore(":memory:", { rootSecret: "secret" }, log));
    const timeouts = { headers: 500, request: 500, idle: 500, linger: 500, drain: 500 };
    const respond = createRouter(createRoutes(engine), log);
    listener = await listen({ host: "127.0.0.1", ports: [0], respond, timeouts, log });
    client = clientOf(listener.urls[0], "secret");
    await client.fqlResponse(CREATE_NOTES);
  });

  afterEach(async () => {
    jest.restoreAllMocks();
    engine.endStreams();
    await listener.close();
    await engine.close();
  });

  const openBoth = () => Promise.all(VERSIONS.map((version) => openRaw(version, client, NOTE)));

  test("no timeout cuts a quiet stream, but its connection falls idle after it", async () => {
    const session = http2.connect(client.url);
    const streams = [await openRaw("HTTP/1.1", client, NOTE), await openOn(session, client, NOTE)];
    await sleep(1800);
    await client.fqlResponse(q.Create(NOTE, {}));
    for (const { take } of streams)
      expect((await take(2)).map(({ type }) => type)).toEqual(["start", "version"]);
    expect(session.closed).toBe(false);
    for (const { close } of streams) close();
    await once(session, "goaway");
    session.destroy();
  });

  test("a write whose outcome was lost is told all the same, and a poll that fails ends its stream", async () => {
    const { take, rest, close } = await openRaw("HTTP/1.1", client, NOTE, { search: "?fields=action" });
    await take(1);
    const { write } = Runner.prototype;
    jest.spyOn(Runner.prototype, "write").mockImplementationOnce(function (jobs) {
      return write.call(this, jobs).map(() => ({ fault: "The thread died after its commit." }));
    });
    expect((await client.fqlResponse(q.Create(NOTE, {}))).status).toBe(500);
    expect(await take(1)).toEqual([
      { type: "version", txn: expect.any(Number), event: { action: "create" } },
    ]);

    jest.spyOn(GuardedFeed.prototype, "places").mockImplementationOnce(() => assert.fail("private detail"));
    await client.fqlResponse(q.Delete(NOTE));
    const masked = expect.stringMatching(
      /^Internal server error. The server's log has the cause under [\w-]+.$/,
    );
    expect(await rest()).toEqual([closing("internal server error", masked)]);
    close();
  });

  test("past 10,000 streams the next is refused, until a client goes away", async () => {
    const body = JSON.stringify(NOTE);
    const headers = { authorization: "Bearer secret", "x-faunadb-api-version": "4" };
    const request = { route: "fql4-stream", method: "POST", search: "", headers, body: Buffer.from(body) };
    const { stream } = await engine.handle(request);
    const fill = () =>
      new Promise((write) => stream(new Writable({ write: (...[, , done]) => write(done()) })));
    await Promise.all(Array.from({ length: 10_000 - 4 }, fill));

    // Those behind the first hold no place, since nothing would free it.
    const pipelined = await connect(client.url);
    const head = `host: x\r\nauthorization: Bearer secret\r\ncontent-length: ${body.length}`;
    pipelined.socket.write(`POST /stream HTTP/1.1\r\n${head}\r\n\r\n${body}`.repeat(3));
    await pipelined.receive('"start"');
    const [overHttp1, overHttp2] = await openBoth();
    const cancelled = await openOn(http2.connect(client.url), client, NOTE);
    for (const { take } of [overHttp1, overHttp2, cancelled]) expect((await take(1))[0].type).toBe("start");

    for (const leave of [
      overHttp1.close,
      overHttp2.close,
      cancelled.close,
      () => pipelined.socket.destroy(),
    ]) {
      for (const refused of await openBoth()) {
        expect(await refused.rest()).toEqual([closing("too many requests", "Too many open streams.")]);
        refused.close();
      }
      leave();
      // The server hears of it a moment later.
      for (let type; type !== "start";) [{ type }] = await (await openRaw("HTTP/1.1", client, NOTE)).take(1);
    }
  });
});

describe("stopping", () => {
  const cli = useCli();

  test("close() says so to each stream, and ends it", async () => {
    const server = await startFqlServer();
    await server.query(CREATE_NOTES);
    const streams = await Promise.all(VERSIONS.map((version) => openRaw(version, server, NOTE)));
    for (const stream of streams) await stream.take(1);
    const [, ...rests] = await Promise.all([server.close(), ...streams.map((stream) => stream.rest())]);
    expect(rests).toEqual([[SHUTTING_DOWN], [SHUTTING_DOWN]]);
  });

  test("SIGTERM does too, and does not wait for a reader that has stalled", async () => {
    const server = await cli.serve(["--data", cli.scratchFolder(), "--port", "0"]);
    const client = clientOf(server.url, server.secret);
    await client.fqlResponse(CREATE_NOTES);
    const driver = driverFor(client);
    const prompt = await follow({ driver }, NOTE, ["action"]);
    const stalled = await openRaw("HTTP/1.1", client, NOTE, { search: "?fields=document,diff" });
    await stalled.take(1);
    await client.fqlResponse(q.Do(q.Create(NOTE, { data: { ballast: BALLAST["HTTP/1.1"] } }), null));
    await prompt.take(1);
    await client.fqlResponse(q.Do(q.Update(NOTE, {}), null));
    await prompt.take(1);

    expect(await server.stop()).toEqual({ code: 0, signal: null, stdout: server.banner, stderr: "" });
    expect(await prompt.take(2)).toEqual([SHUTTING_DOWN, "end"]);
    stalled.close();
  });
});
