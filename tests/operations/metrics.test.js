const { query: q } = require("faunadb");
const { VERSIONS, send } = require("../support/http");
const { ROOT_SECRET, startTestServer, useServer } = require("../support/server");
const { until } = require("./support");

const server = useServer();
const scrape = (secret, { url } = server, version = "HTTP/1.1") =>
  send(version, `${url}/metrics`, { headers: secret && { authorization: `Bearer ${secret}` } });

async function samples(name, target) {
  const { text } = await scrape(ROOT_SECRET, target);
  return text.split("\n").filter((line) => line.startsWith(name));
}

async function run(expression) {
  const { status, body } = await server.fqlResponse(expression);
  expect(status).toBeLessThan(300);
  return body.resource;
}

test("only an admin of the root database may read them", async () => {
  await run(q.CreateDatabase({ name: "shop" }));
  await run(q.CreateRole({ name: "reader", privileges: [] }));
  const key = async (params) => (await run(q.CreateKey(params))).secret;
  const refusal = async (secret) => {
    const { status, text } = await scrape(secret);
    return [status, JSON.parse(text)];
  };

  expect((await scrape(await key({ role: "admin" }))).status).toBe(200);
  expect(await refusal()).toEqual([401, { error: { message: "Missing authorization header." } }]);
  expect(await refusal("wrong")).toEqual([401, { error: { message: "Invalid database secret." } }]);
  for (const secret of [
    await key({ role: "server" }),
    await key({ role: q.Role("reader") }),
    await key({ role: "admin", database: q.Database("shop") }),
    `${ROOT_SECRET}:shop:admin`,
    `${ROOT_SECRET}:server-readonly`,
  ]) {
    const message = "Metrics take an admin secret of the root database.";
    expect(await refusal(secret)).toEqual([403, { error: { message } }]);
  }
});

test("requests are counted and timed under labels that no caller chooses", async () => {
  await run(1);
  await run(2);
  await server.as("wrong").fqlResponse(1);
  for (const path of ["/a", "/b?c", "/schema/1/files/a", "/schema/1/files/b", "/ping/"])
    await send("HTTP/2", server.url + path);

  const lines = await samples("rewild_request");
  expect(lines.filter((line) => /_total|_count/.test(line))).toEqual([
    'rewild_requests_total{route="/",status="200"} 2',
    'rewild_requests_total{route="/",status="401"} 1',
    'rewild_requests_total{route="other",status="404"} 2',
    'rewild_requests_total{route="/schema/1/",status="401"} 2',
    'rewild_requests_total{route="/ping",status="200"} 1',
    'rewild_request_duration_seconds_count{route="/"} 3',
    'rewild_request_duration_seconds_count{route="other"} 2',
    'rewild_request_duration_seconds_count{route="/schema/1/"} 2',
    'rewild_request_duration_seconds_count{route="/ping"} 1',
  ]);
});

test("each server of a process counts its own", async () => {
  await run(1);
  const other = await startTestServer();
  expect(await samples("rewild_requests_total", other).finally(other.close)).toEqual([]);
});

test("streams count while they are open", async () => {
  await run(q.CreateCollection({ name: "notes" }));
  const { body } = await fetch(`${server.url}/stream`, {
    method: "POST",
    headers: { authorization: `Bearer ${ROOT_SECRET}` },
    body: JSON.stringify(q.Documents(q.Collection("notes"))),
  });
  expect(await samples("rewild_open_streams")).toEqual(["rewild_open_streams 1"]);
  await body.cancel();
  await until(async () => (await samples("rewild_open_streams"))[0] === "rewild_open_streams 0");
});

test.each(VERSIONS)("%s: the text is in Prometheus's format, with the process's figures", async (version) => {
  const { headers, text } = await scrape(ROOT_SECRET, server, version);
  expect(headers).toEqual({
    "content-type": "text/plain; version=0.0.4; charset=utf-8",
    "cache-control": "no-store",
  });
  expect(text).toMatch(/^process_resident_memory_bytes [1-9]\d+$/m);
  expect(text).toMatch(/^rewild_requests_in_flight 0$/m);
  expect(text.split("\n").filter((line) => !/^(# (HELP|TYPE) .+|\w+(\{.+\})? \S+|)$/.test(line))).toEqual([]);
});
