const { once } = require("node:events");
const http = require("node:http");
const http2 = require("node:http2");
const { setTimeout: sleep } = require("node:timers/promises");
const { pino } = require("pino");
const { openStore } = require("../../dist/cli/open-store");
const { listen } = require("../../dist/http/listener");
const { Metrics } = require("../../dist/http/metrics");
const { observed } = require("../../dist/http/observer");
const { DEFAULT_TIMEOUTS } = require("../../dist/http/protocol");
const { createRouter } = require("../../dist/http/router");
const { createRoutes } = require("../../dist/http/routes");
const { useCli } = require("../support/cli");
const { VERSIONS, connect, open, send } = require("../support/http");
const { newPostgresStore } = require("../support/postgres");
const { ROOT_SECRET, clientOf, startTestServer } = require("../support/server");
const { IN_MEMORY, logLines } = require("./support");

const cli = useCli();
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const [DEBUG, INFO, ERROR] = [20, 30, 50];
const authorization = `Bearer ${ROOT_SECRET}`;

/** The headers of a response, whose body is not waited for. */
async function headOf(version, url, { method = "GET", headers, body } = {}) {
  if (version === "HTTP/1.1") {
    const [response] = await once(http.request(url, { method, headers }).end(body), "response");
    response.destroy();
    return response.headers;
  }
  const session = http2.connect(url);
  const stream = session.request({ ":method": method, ":path": new URL(url).pathname, ...headers });
  const [head] = await once(stream.end(body), "response");
  session.destroy();
  return head;
}

describe.each(VERSIONS)("request ids over %s", (version) => {
  let server;
  beforeAll(async () => (server = await startTestServer()));
  afterAll(() => server.close());
  const idOf = async (path, options) => (await headOf(version, server.url + path, options))["x-request-id"];

  test("every kind of response has its own", async () => {
    await server.fqlResponse({ create_collection: { object: { name: "notes" } } });
    const body = JSON.stringify({ documents: { collection: "notes" } });
    const stream = await headOf(version, `${server.url}/stream`, {
      method: "POST",
      headers: { authorization },
      body,
    });
    expect(stream).toHaveProperty("x-fauna-stream-id");
    const ids = [
      stream["x-request-id"],
      await idOf("/ping"),
      await idOf("/nowhere"),
      await idOf("/graphql"),
      await idOf("/graphql", { method: "OPTIONS" }),
    ];
    expect([...new Set(ids)]).toEqual(ids.map(() => expect.stringMatching(UUID)));
  });

  test.each(["7f3a9c", "Root=1-67891233-abcdef", "x".repeat(200)])("a proxy's %s is kept", async (id) => {
    expect(await idOf("/ping", { headers: { "x-request-id": id } })).toBe(id);
  });

  test.each(["", "two words", '"<b>"', "é", "x".repeat(201)])("%j is replaced", async (id) => {
    expect(await idOf("/ping", { headers: { "x-request-id": id } })).toMatch(UUID);
  });

  test("a page may read it", async () => {
    const head = await headOf(version, `${server.url}/ping`, {
      headers: { origin: "http://localhost:3000" },
    });
    expect(head["access-control-expose-headers"]).toBe("content-type, x-request-id");
  });
});

test("by default the log has start, stop and slow requests, and no others", async () => {
  const server = await cli.serve(IN_MEMORY, { env: { REWILD_LOG_LEVEL: undefined } });
  await send("HTTP/1.1", `${server.url}/ping`);
  await send("HTTP/1.1", `${server.url}/nowhere`);
  const headers = {
    authorization: `Bearer ${server.secret}`,
    "x-request-id": "slow",
    expect: "100-continue",
  };
  const { stream, response } = open("HTTP/1.1", `${server.url}/`, { headers });
  await once(stream, "continue");
  await sleep(1050);
  stream.end("1");
  await response;

  const ms = expect.any(Number);
  expect(logLines((await server.stop()).stderr)).toEqual([
    {
      level: INFO,
      msg: "Started",
      urls: server.urls,
      data: "in memory, lost when the server stops",
      node: process.version,
    },
    { level: INFO, msg: "Request", id: "slow", route: "/", method: "POST", status: 200, ms, bytes: 14 },
    { level: INFO, msg: "Stopping", requests: 0, streams: 0, drainDelay: 0, drainTimeout: 8 },
    { level: INFO, msg: "Stopped" },
  ]);
});

test("debug has every request, and nothing that its sender wrote but the id", async () => {
  const server = await cli.serve([...IN_MEMORY, "--log-level", "debug"]);
  const headers = { authorization: `Bearer ${server.secret}`, cookie: "hunter2", "x-request-id": "a" };
  await send("HTTP/1.1", `${server.url}/?secret=hunter2`, { headers, body: '"hunter2 é"' });
  await send("HTTP/2", `${server.url}/hunter2`, { headers, method: "hunter2" });
  await send("HTTP/2", `${server.url}/schema/1/files/hunter2`, { headers, method: "HEAD" });

  const { stderr } = await server.stop();
  const line = { level: DEBUG, msg: "Request", id: "a", ms: expect.any(Number) };
  expect(logLines(stderr).filter(({ msg }) => msg === "Request")).toEqual([
    { ...line, route: "/", method: "POST", status: 200, bytes: 25 },
    { ...line, route: "other", method: "other", status: 404, bytes: 59 },
    { ...line, route: "/schema/1/", method: "HEAD", status: 404, bytes: 0 },
  ]);
  expect([server.secret, "hunter2"].filter((secret) => stderr.includes(secret))).toEqual([]);
});

test("a malformed request leaves only the code of its error", async () => {
  const server = await cli.serve([...IN_MEMORY, "--log-level", "debug"]);
  const { socket, closed } = await connect(server.url);
  socket.write("GET / HTTP/1.1\r\nauthorization: Bearer hunter2\r\nbad header\r\n\r\n");
  await closed;
  expect(logLines((await server.stop()).stderr).filter(({ level }) => level === DEBUG)).toEqual([
    { level: DEBUG, msg: "A connection failed", code: "HPE_INVALID_HEADER_TOKEN" },
  ]);
});

test("the password of PostgreSQL is shown by neither the server nor a command", async () => {
  const store = newPostgresStore();
  const url = new URL(store.url);
  url.password = "hunter2";
  url.searchParams.set("password", "hunter2");
  const env = { REWILD_DATA: url.href };
  const server = await cli.serve(["--port", "0", "--readers", "0", "--log-level", "trace"], { env });
  const listing = await cli.rewild(["key", "list", "--url", server.url], { env });
  const { stdout, stderr } = await server.stop();
  await store.drop();
  expect(listing.stderr).toBe("error: No secret was given. Set REWILD_SECRET or pass --secret.\n");
  for (const output of [stdout, stderr]) {
    expect(output).toContain(`postgres://${url.host}${url.pathname} (schema `);
    expect(output).not.toContain("hunter2");
  }
});

test("a fault in the engine is logged and answered under the request's id", async () => {
  const logged = [];
  const log = pino({ level: "warn" }, { write: (line) => logged.push(line) });
  const { engine } = await openStore(":memory:", { rootSecret: ROOT_SECRET }, log);
  const routes = createRoutes(engine);
  const respond = observed(createRouter(routes, log), routes, new Metrics(), log);
  const timeouts = { ...DEFAULT_TIMEOUTS, drain: 1000 };
  const listener = await listen({ host: "127.0.0.1", ports: [0], respond, timeouts, log });
  jest.spyOn(engine.executor, "read").mockResolvedValueOnce({ fault: "the disk is gone" });

  const { text } = await clientOf(listener.urls[0]).post("/import", "", { "x-request-id": "abc" });
  await listener.close();
  await engine.close();
  expect(text).toBe("Internal server error. The server's log has the cause under abc.");
  expect(logLines(logged.join(""))).toMatchObject([
    { level: ERROR, id: "abc", fault: "the disk is gone" },
    { level: ERROR, id: "abc", msg: "Request", route: "/import", status: 500 },
  ]);
});
