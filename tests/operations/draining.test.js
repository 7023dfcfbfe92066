const { Engine } = require("../../dist/engine/engine");
const { useCli } = require("../support/cli");
const { connect, send } = require("../support/http");
const { clientOf, useServer } = require("../support/server");
const { ENDLESS_QUERY, IN_MEMORY, logLines, until } = require("./support");

const cli = useCli();

async function readiness({ url }) {
  const { status, text } = await send("HTTP/1.1", `${url}/ready`);
  return [status, JSON.parse(text)];
}

describe("/ready", () => {
  const server = useServer();

  test("needs no secret, and follows the engine, as /ping does not", async () => {
    expect(await readiness(server)).toEqual([200, { status: "ready" }]);
    const probe = jest.spyOn(Engine.prototype, "isReady").mockResolvedValue(false);
    expect(await readiness(server)).toEqual([503, { status: "unavailable" }]);
    expect((await send("HTTP/1.1", `${server.url}/ping`)).status).toBe(200);
    probe.mockRestore();
    expect(await readiness(server)).toEqual([200, { status: "ready" }]);
  });
});

test("during the delay, /ready is 503 and requests are still served", async () => {
  const server = await cli.serve(IN_MEMORY, { env: { REWILD_DRAIN_DELAY: "2" } });
  const stopped = server.stop();
  await until(async () => (await readiness(server))[0] !== 200);
  expect(await readiness(server)).toEqual([503, { status: "draining" }]);
  expect((await clientOf(server.url, server.secret).fqlResponse({ add: [1, 2] })).body).toEqual({
    resource: 3,
  });
  expect(await stopped).toMatchObject({ code: 0, stderr: "" });
  await expect(connect(server.url)).rejects.toMatchObject({ code: "ECONNREFUSED" });
});

test("a write that outlasts the timeout is undone, and the process ends", async () => {
  const args = ["--data", cli.scratchFolder(), "--port", "0"];
  const server = await cli.serve([...args, "--readers", "1", "--drain-timeout", "0.2"]);
  const client = clientOf(server.url, server.secret);
  const create = (name) => JSON.stringify({ create_collection: { object: { name } } });
  await client.fqlResponse(create("kept"));
  const endless = client.fqlResponse(`{"do":[${create("undone")},${ENDLESS_QUERY}]}`).catch(() => "cut");
  const headers = { authorization: `Bearer ${server.secret}` };
  await until(async () =>
    /^rewild_requests_in_flight 1$/m.test(
      (await send("HTTP/1.1", `${server.url}/metrics`, { headers })).text,
    ),
  );

  const { code, stderr } = await server.stop();
  expect([code, await endless]).toEqual([1, "cut"]);
  expect(logLines(stderr)).toMatchObject([
    { msg: "Cutting connections that did not finish in time", connections: 1 },
    { msg: "Did not stop cleanly", requests: 1 },
  ]);
  const restarted = clientOf((await cli.serve([...args, "--readers", "0"])).url, server.secret);
  const exists = ["kept", "undone"].map((collection) => ({ exists: { collection } }));
  expect((await restarted.fqlResponse(exists)).body).toEqual({ resource: [true, false] });
});
