/** `/stream/1`. What its events hold is tested with the feeds. */
const { fauna, startFql10Server } = require("../support/driver10");
const { EVENT_STATS, brief, postJson, refusal, useEventServer } = require("../support/events10");
const { STORES } = require("../support/streams");

const opened = [];
afterEach(() => opened.splice(0).forEach((stream) => stream.close()));

/** Resolves once the stream has sent its first status. */
async function follow({ driver }, source, options) {
  const stream = driver.stream(source, { status_events: true, max_attempts: 1, ...options });
  opened.push(stream);
  // The driver drops what arrives while its reader is busy, so all is taken at once.
  const events = [];
  let wake;
  const push = (event) => {
    events.push(event);
    wake?.();
  };
  stream.start(push, ({ code, message }) => push({ type: "error", code, message }));
  async function take(count) {
    while (events.length < count) await new Promise((resolve) => (wake = resolve));
    return events.splice(0, count);
  }
  const [status] = await take(1);
  return { status, take };
}

/** All the events of a stream that ends by itself, over HTTP/1.1. */
async function untilEnd(client, body) {
  const { text } = await client.post("/stream/1", JSON.stringify(body));
  return text
    .split("\r\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

describe.each(STORES)("%s", (store) => {
  const db = useEventServer(store);
  const RANKS = "Note.all().map(.rank).eventSource()";
  const create = (rank) => db.write(`Note.create({ rank: ${rank} })`);

  test("a status, what happened since the token was made, and then each write", async () => {
    await create(0);
    const { data: source, txn_ts } = await db.driver.query(fauna.fql([RANKS]));
    const replayed = await create(1);
    const { status, take } = await follow(db, source);
    const rest = { cursor: expect.any(String), stats: EVENT_STATS };
    expect(status).toEqual({ type: "status", txn_ts, ...rest });
    const live = await db.write("Note.firstWhere(.rank == 1)!.update({ rank: 2 })");
    expect(await take(2)).toEqual([
      { type: "add", data: 1, txn_ts: replayed, ...rest },
      { type: "update", data: 2, txn_ts: live, ...rest },
    ]);
  });

  test("a transaction that touches too much to list wakes it all the same", async () => {
    await db.query('Note.create({ id: "1", rank: 1 })');
    const { take } = await follow(db, await db.query('Set.single(Note("1")).map(.rank).eventSource()'));
    await db.query('Set.sequence(0, 4200).forEach(_ => Note.create({})); Note("1")!.update({ rank: 2 })');
    expect(brief(await take(1))).toEqual([["update", 2]]);
  });

  test("an index and a document are woken by their writes", async () => {
    await db.query('Note.create({ id: "1", owner: "b", rank: 1 })');
    const index = await follow(db, await db.query('Note.byOwner("a").map(.rank).eventSource()'));
    const single = await follow(db, await db.query('Set.single(Note("1")).map(.rank).eventSource()'));
    for (const [write, ofIndex, ofDocument] of [
      ['update({ owner: "a" })', ["add", 1], ["update", 1]],
      ["update({ rank: 2 })", ["update", 2], ["update", 2]],
      ["delete()", ["remove", 2], ["remove", 2]],
    ]) {
      await db.query(`Note("1")!.${write}`);
      expect(brief([...(await index.take(1)), ...(await single.take(1))])).toEqual([ofIndex, ofDocument]);
    }
  });

  test("a long replay meets concurrent writes in commit order, with none skipped or repeated", async () => {
    const source = await db.query(RANKS);
    const early = await follow(db, source);
    await db.query("Set.sequence(0, 600).forEach(rank => Note.create({ rank: rank }))");
    const writes = Promise.all(
      Array.from({ length: 20 }, async (_, at) => [await create(600 + at), 600 + at]),
    );
    const late = await follow(db, source);
    const inOrder = (await writes).sort(([a], [b]) => a - b).map(([, rank]) => rank);
    await create(-1);
    for (const { take } of [early, late])
      expect((await take(621)).map(({ data }) => data)).toEqual([...Array(600).keys(), ...inOrder, -1]);
  });

  test("it resumes from a cursor within a transaction, and from a time", async () => {
    const source = await db.query("Note.all().map(n => if (n.rank == 4) abort(0) else n.id).eventSource()");
    const start_ts = await db.write("[1, 2].forEach(n => Note.create({ id: ID(n) }))");
    await db.query('Note.create({ id: "3" })');
    const [{ cursor }] = await (await follow(db, source)).take(1);
    expect(brief(await (await follow(db, source, { cursor })).take(2)).join(" ")).toBe("add,2 add,3");
    await create(4);
    const events = await untilEnd(db, { token: source.token, start_ts });
    expect(events.map(({ type, data, error }) => data ?? error?.code ?? type)).toEqual([
      "status",
      "3",
      "abort",
    ]);
  });

  test("it has its reader's rights, and ends when that secret goes", async () => {
    const reader = await db.reader("small", "note => note.rank < 5");
    const { take } = await follow(reader, await db.query(RANKS));
    await create(7);
    await create(1);
    expect(brief(await take(1))).toEqual([["add", 1]]);
    await db.query("Key.all().forEach(.delete())");
    const message = "Stream authentication is no longer valid.";
    expect(await take(1)).toEqual([{ type: "error", code: "permission_loss", message }]);
  });

  test("it ends when its collection is deleted", async () => {
    const { take } = await follow(db, await db.query(RANKS));
    await db.query("Note.definition.delete()");
    const message = "Error evaluating provided stream, Its collection or its index no longer exists.";
    expect(await take(1)).toEqual([{ type: "error", code: "invalid_request", message }]);
  });

  test("a bad token, or a start before the token, is refused", async () => {
    const start_ts = await create(1);
    const { token } = await db.query(RANKS);
    expect(await postJson(db, "/stream/1", { token: token.slice(1) })).toEqual(
      refusal("Invalid request body: invalid event source provided."),
    );
    expect(await postJson(db, "/stream/1", { token, start_ts })).toEqual(
      refusal("Invalid stream start time: Stream start time can not be before the stream create time."),
    );
  });
});

describe("as time passes", () => {
  const db = useEventServer("on one thread");

  test("a quiet stream sends a status every five minutes, from which it can resume", async () => {
    const source = await db.query("Note.all().map(.rank).eventSource()");
    const timers = jest.spyOn(packageGlobal, "setInterval");
    const { status, take } = await follow(db, source);
    const [beat] = timers.mock.calls.find(([, interval]) => interval === 5 * 60_000);
    beat();
    const [next] = await take(1);
    expect([next.type, next.txn_ts > status.txn_ts]).toEqual(["status", true]);
    await db.query("Note.create({ rank: 1 })");
    expect(brief(await (await follow(db, source, { cursor: next.cursor })).take(1))).toEqual([["add", 1]]);
  });

  test("a token that has outlasted history gives an error", async () => {
    const { token } = await db.query("Note.all().eventSource()");
    jest.spyOn(Date, "now").mockReturnValue(Date.now() + 20 * 60_000);
    const events = await untilEnd(db, { token });
    expect(events.map(({ type, error }) => error?.code ?? type)).toEqual([
      "status",
      "invalid_stream_start_time",
    ]);
  });
});

test("a server that stops says so in the words of FQL v10", async () => {
  const server = await startFql10Server({ collections: ["Note"] });
  const { token } = await server.query("Note.all().eventSource()");
  const headers = { authorization: `Bearer ${server.secret}` };
  const response = await fetch(`${server.url}/stream/1`, {
    method: "POST",
    headers,
    body: JSON.stringify({ token }),
  });
  const [text] = await Promise.all([response.text(), server.close()]);
  const error = { code: "time_out", message: "The server is shutting down." };
  expect(JSON.parse(text.split("\r\n").at(-2))).toEqual({ type: "error", error, stats: EVENT_STATS });
});
