/** What many requests and streams may hold together. */
const { once } = require("node:events");
const http2 = require("node:http2");
const { setTimeout: sleep } = require("node:timers/promises");
const bcrypt = require("bcrypt");
const { Admission } = require("../../dist/engine/sharing/admission");
const { TransitBudget } = require("../../dist/engine/sharing/transit-budget");
const { open } = require("../support/http");
const { startTestServer } = require("../support/server");
const { openOn } = require("../support/streams");
const { NOTES, define, newUser, ok, q, refused, run, times, tookLonger } = require("./support");

const MEGABYTE = 1024 * 1024;

let server;
beforeEach(async () => {
  server = await startTestServer();
  await define(server);
});
afterEach(() => {
  jest.restoreAllMocks();
  return server.close();
});

test("stalled bodies give way to new ones, oldest first, and a trusted caller's is not among them", async () => {
  const stall = async (authorization, megabytes) => {
    const upload = open("HTTP/1.1", `${server.url}/`, {
      headers: { authorization, "content-length": megabytes * MEGABYTE + 1 },
    });
    await new Promise((resolve) => upload.stream.write(Buffer.alloc(megabytes * MEGABYTE, " "), resolve));
    return upload;
  };
  const finish = ({ stream, response }) => stream.end("1") && response;
  const admin = await stall(`Bearer ${server.secret}`, 1);
  const strangers = [];
  for (let count = 0; count < 9; count++) strangers.push(await stall("Bearer nobody", 15));

  expect(await strangers.shift().response).toMatchObject({
    status: 429,
    text: '{"errors":[{"code":"too many requests","description":"The bodies that are being received passed the limit of 128 MB together, and this was the oldest. Try again shortly."}]}',
  });
  expect((await finish(admin)).status).toBe(200);
  for (const upload of strangers) expect((await finish(upload)).status).toBe(401);
});

test.each(["/load", "/push", "/schema/1/update"])(
  "%s refuses a secret before the body is sent",
  async (path) => {
    const answer = (secret) =>
      open("HTTP/1.1", server.url + path, {
        headers: { authorization: `Bearer ${secret}`, "content-length": MEGABYTE },
      }).response;
    expect(await answer("nobody")).toMatchObject({ status: 401, headers: { "www-authenticate": "Bearer" } });
    expect((await answer((await newUser(server)).secret)).status).toBe(403);
  },
);

test("/load answers a time-out with 503", async () => {
  const lines = times(500, (n) => JSON.stringify({ coll: { "@mod": "notes" }, id: String(n + 1) })).join(
    "\n",
  );
  let now = Date.now();
  jest.spyOn(Date, "now").mockImplementation(() => (now += 200_000));
  expect(await server.post("/load", lines)).toEqual({
    status: 503,
    text: JSON.stringify({ error: { message: tookLonger(120_000) } }),
  });
});

test("transfers of many callers share one budget, in which an ended one leaves room", () => {
  const budget = new TransitBudget();
  const abandoned = [];
  const hold = (id, kind = "key") => {
    const transfer = { sender: { id, kind }, abandon: (limit) => abandoned.push([id, limit]) };
    budget.hold(transfer, 60 * MEGABYTE);
    return transfer;
  };
  hold("admin", "trusted");
  const [, second] = ["a", "b", "c", "d", "e"].map((id) => hold(id));
  budget.release(second);
  for (const id of ["f", "g"]) hold(id);
  expect(abandoned).toEqual([
    ["a", 256],
    ["c", 256],
  ]);
});

test("one caller's waiting requests are bounded on every route, while others are served", async () => {
  const [hog, other] = [await newUser(server), await newUser(server)];
  let release;
  const held = new Promise((resolve) => (release = () => resolve("$2b$10$".padEnd(60, "a"))));
  jest.spyOn(bcrypt, "hash").mockReturnValue(held);
  const body = JSON.stringify(q.Do(q.Create(NOTES, { credentials: { password: "p" } }), 1)).padEnd(
    16 * MEGABYTE,
  );
  const waiting = times(9, () => hog.fqlResponse(body));
  const message = "This caller has reached the limit of 2048 requests or 128 MB waiting. Try again shortly.";
  expect(await Promise.race(waiting)).toEqual(refused(429, "too many requests", message));

  const answers = ["/graphql", "/query/1", "/export", "/import"].map((path) => hog.post(path, "{}"));
  expect(await Promise.all(answers)).toEqual(
    [
      JSON.stringify({ errors: [{ message }] }),
      JSON.stringify({ error: { code: "limit_exceeded", message } }),
      JSON.stringify({ error: { message } }),
      message,
    ].map((text) => ({ status: 429, text })),
  );
  expect(await other.fqlResponse(1)).toEqual(ok(1));
  release();
  expect((await Promise.all(waiting)).filter(({ status }) => status === 200)).toHaveLength(8);
  expect(await hog.fqlResponse(1)).toEqual(ok(1));
});

test("when several callers fill the queue, trusted ones and newcomers with a small request still get in", () => {
  const admission = new Admission();
  const admitted = (id, count, bytes = 100, kind = "user") =>
    times(count, () => admission.enter({ id, kind }, bytes)).filter((whyNot) => !whyNot).length;
  expect(times(5, (n) => admitted(`hog ${n}`, 3000))).toEqual([2048, 2048, 2048, 2048, 1]);
  expect([admitted("large", 1, MEGABYTE), admitted("admin", 9000, 100, "trusted")]).toEqual([0, 8192]);
  expect(times(3000, (n) => admitted(`newcomer ${n}`, 1)).filter(Boolean)).toHaveLength(2047);
});

describe("streams", () => {
  const NOTE = q.Ref(NOTES, "1");
  beforeEach(() => run(server, q.Create(NOTE)));
  const firstEvent = async (stream) => (await stream.take(1))[0];

  test("a user may have 250, with all its tokens together", async () => {
    const [user, other] = [await newUser(server), await newUser(server)];
    const session = http2.connect(server.url);
    const streams = await Promise.all(times(250, () => openOn(session, user, NOTE)));
    expect((await Promise.all(streams.map(firstEvent))).map(({ type }) => type)).toEqual(
      Array(250).fill("start"),
    );
    const {
      "@ref": { id },
    } = await run(user, q.CurrentIdentity());
    const again = server.as(
      await run(
        server,
        q.Select("secret", q.Create(q.Tokens(), { instance: q.Ref(q.Collection("users"), id) })),
      ),
    );

    expect(await (await openOn(session, again, NOTE)).rest()).toEqual([
      {
        type: "error",
        txn: 0,
        event: { code: "too many requests", description: "Too many open streams: this caller may have 250." },
      },
    ]);
    expect((await firstEvent(await openOn(session, other, NOTE))).type).toBe("start");
    session.destroy();
  });

  test("of readers that never read, the oldest are cut off once their backlogs pass 128 MB", async () => {
    const [hog, other] = [await newUser(server), await newUser(server)];
    const session = http2.connect(server.url);
    const headers = { ":method": "POST", ":path": "/stream", authorization: `Bearer ${hog.secret}` };
    // Each has a connection of its own, since one connection has a limit on its memory too.
    const sessions = times(18, () => http2.connect(server.url));
    const stalled = sessions.map((each) => each.request(headers).end(JSON.stringify(NOTE)));
    await Promise.all(stalled.map((stream) => once(stream, "readable")));
    const prompt = await openOn(session, other, NOTE);
    await firstEvent(prompt);

    const text = "x".repeat(8_000_000);
    await run(server, q.Do(q.Update(NOTE, { data: { text } }), 1));
    expect((await firstEvent(prompt)).event.document.data.text).toHaveLength(text.length);
    while (!stalled.some((stream) => stream.closed)) await sleep(20);
    expect(stalled.filter((stream) => !stream.closed).length).toBeGreaterThanOrEqual(16);
    for (const each of [session, ...sessions]) each.destroy();
  });
});
