/** Event sources, and `/feed/1`. */
const { q } = require("../support/driver");
const { fauna, fql } = require("../support/driver10");
const { EVENT_STATS, brief, postJson, refusal, useEventServer } = require("../support/events10");

const db = useEventServer("on one thread");

async function eventsOf(client, source, options) {
  const events = [];
  for await (const event of client.driver.feed(source, options).flatten()) events.push(event);
  return events;
}

const feed = (body, client = db) => postJson(client, "/feed/1", body);

describe("what a source tells", () => {
  const WRITES = [
    'Note.create({ id: "1", owner: "a", rank: 1 })',
    'Note("1")!.update({ rank: 2 })',
    'Note("1")!.update({ about: { text: "x" } })',
    'Note("1")!.update({ owner: "b" })',
    'Note("1")!.update({ rank: 3 })',
    'Note("1")!.update({ owner: "a" })',
    'Note.create({ id: "2", owner: "b", rank: 9 })',
    'Note("1")!.delete()',
  ];

  test.each([
    [
      "Note.all().map(.rank).eventSource()",
      "add 1,update 2,update 2,update 2,update 3,update 3,add 9,remove 3",
    ],
    ['Set.single(Note("2")).toStream().map(.rank)', "add 9"],
    ['Note.byOwner("a").map(.rank).eventSource()', "add 1,update 2,remove 2,add 3,remove 3"],
    ["Note.where(.rank == 2).pageSize(1).map(.rank).eventSource()", "add 2,update 2,update 2,remove 2"],
    ["Note.all().eventSource().map(.rank).where(rank => rank > 2)", "add 3,update 3,add 9,remove 3"],
    ["(Note.all().eventsOn(.rank) { n: .rank }).map(.n)", "add 1,update 2,update 3,add 9,remove 3"],
    ["Note.all().changesOn(.about.text, .absent).map(.rank)", "update 2,remove 3"],
    ['Note.byOwner("a").eventsOn(.owner).map(.rank)', "add 1,remove 2,add 3,remove 3"],
    ["Note.all().eventsOn(.owner).map(_ => Note.all().count())", "add 1,update 1,update 1,add 2,remove 2"],
  ])("%s", async (text, expected) => {
    const source = await db.query(text);
    for (const write of WRITES) await db.query(write);
    expect((await eventsOf(db, source)).map(({ type, data }) => `${type} ${data}`).join()).toBe(expected);
  });

  test("a page on the wire, with a write of FQL v4", async () => {
    const { token } = await db.query("Note.all().eventSource()");
    const { ts } = await db.v4(q.Create(q.Ref(q.Collection("Note"), "1"), { data: { rank: 1 } }));
    const doc = {
      id: "1",
      coll: { "@mod": "Note" },
      ts: { "@time": expect.any(String) },
      rank: { "@int": "1" },
    };
    const cursor = expect.any(String);
    expect(await feed({ token })).toEqual({
      status: 200,
      body: {
        events: [{ type: "add", data: { "@doc": doc }, txn_ts: ts, cursor, stats: EVENT_STATS }],
        cursor,
        has_next: false,
        stats: EVENT_STATS,
      },
    });
  });

  test("a source is a value of its own type", async () => {
    expect(await db.query("Note.all().eventSource() isa EventSource")).toBe(true);
  });

  test("a function can make one of the set that it was handed", async () => {
    await db.query('Function.create({ name: "follow", role: "server", body: "set => set.eventSource()" })');
    const source = await db.query("follow(Note.all().map(.rank))");
    await db.query("Note.create({ rank: 1 })");
    expect(brief(await eventsOf(db, source))).toEqual([["add", 1]]);
  });

  test.each([
    ["Note.all().take(1)", "streaming is not supported on sets returned from `.take()`."],
    ["Note.all().reverse().map(.id)", "streaming is not supported on sets that have been reversed."],
    ["[1].toSet()", "streaming is not supported on array sets."],
    ["Set.single(1)", "streaming on `Set.single()` is only supported if its element is a document."],
    ["Role.all()", "only collections and user defined indexes are streamable."],
    ['Note.byOwner("a", { from: 1 })', "range queries are not supported yet, use `.where()` method instead."],
    [
      '(at (Time.now().subtract(1, "second")) { Note.all() })',
      "streaming is not supported for sets created within an `at()` expression.",
    ],
  ])("%s is no source", async (set, reason) => {
    expect(await db.failure(`${set}.eventSource()`)).toEqual({
      code: "invalid_receiver",
      message: `can't call \`.eventSource()\` because ${reason}`,
    });
  });

  test.each([
    [
      "Note.where(.a).eventsOn(.a)",
      "invalid_receiver",
      "can't call `.eventsOn()` because it was not called on the source set.",
    ],
    [
      "Note.all().eventsOn(.a, x => x.b)",
      "invalid_argument",
      "invalid argument `1`: invalid field path given",
    ],
    [
      'Note.byOwner("a").eventsOn(.rank, .text)',
      "invalid_argument",
      "invalid argument `fields`: `.text` not covered by the `byOwner` index.",
    ],
  ])("%s fails", async (text, code, message) => {
    expect(await db.failure(text)).toEqual({ code, message });
  });
});

describe("pages", () => {
  test("they split a transaction, and skip and repeat nothing", async () => {
    const source = await db.query("Note.all().map(.rank).eventSource()");
    await db.query("Set.sequence(0, 5).forEach(rank => Note.create({ rank: rank }))");
    await db.query("Note.create({ rank: 5 })");
    const pages = [];
    for await (const page of db.driver.feed(source, { page_size: 2 }))
      pages.push({ cursor: page.cursor, ranks: [...page.events].map(({ data }) => data) });
    expect(pages.map(({ ranks }) => ranks.join())).toEqual(["0,1", "2,3", "4,5"]);
    await db.query("Note.create({ rank: 6 })");
    expect(brief(await eventsOf(db, source, { cursor: pages[2].cursor }))).toEqual([["add", 6]]);
  });

  test("one passes over only so many changes that give no event", async () => {
    const source = await db.query("Note.where(.rank == 1100).map(.rank).eventSource()");
    await db.query("Set.sequence(0, 1101).forEach(rank => Note.create({ rank: rank }))");
    expect((await feed({ token: source.token })).body).toMatchObject({ events: [], has_next: true });
    expect(brief(await eventsOf(db, source))).toEqual([["add", 1100]]);
  });

  test("start_ts is exclusive, and may lie before the token", async () => {
    const start_ts = await db.write("Note.create({ rank: 1 })");
    await db.query("Note.create({ rank: 2 })");
    const events = await eventsOf(db, fql`Note.all().map(.rank).eventSource()`, { start_ts });
    expect(brief(events)).toEqual([["add", 2]]);
  });

  test("one ends at an error, and the next goes on after it", async () => {
    const { token } = await db.query(
      "Note.all().map(n => if (n.rank == 0) abort(7) else 'ok').eventSource()",
    );
    await db.query("[0, 1].forEach(rank => Note.create({ rank: rank }))");
    const { events, cursor, has_next } = (await feed({ token })).body;
    const error = { code: "abort", message: "Query aborted.", abort: { "@int": "7" } };
    expect([events, has_next]).toEqual([[{ type: "error", error, stats: EVENT_STATS }], true]);
    expect(brief((await feed({ token, cursor })).body.events)).toEqual([["add", "ok"]]);
  });

  test("the functions of a source cannot write", async () => {
    const source = await db.query("Note.all().eventSource().map(.delete())");
    await db.query("Note.create({})");
    await expect(eventsOf(db, source)).rejects.toMatchObject({ code: "invalid_effect" });
    expect(await db.query("Note.all().count()")).toBe(1);
  });

  test("a cursor that is polled stays good, while one that is left outlasts history", async () => {
    const { token } = await db.query("Note.all().eventSource()");
    const start = Date.now();
    const clock = jest.spyOn(Date, "now").mockReturnValue(start + 10 * 60_000);
    const { cursor } = (await feed({ token })).body;
    clock.mockReturnValue(start + 20 * 60_000);
    expect((await feed({ token, cursor })).body.events).toEqual([]);
    expect((await feed({ token })).body.events.map(({ error }) => error.code)).toEqual([
      "invalid_stream_start_time",
    ]);
  });
});

describe("refusals", () => {
  const tampered = (text) => text.slice(0, 9) + (text[9] === "A" ? "B" : "A") + text.slice(10);
  const BAD_SOURCE = refusal("Invalid request body: invalid event source provided.");

  test("of a body that is unfit", async () => {
    const { token } = await db.query("Note.all().eventSource()");
    const { cursor } = (await feed({ token })).body;
    for (const [body, reason] of [
      [{}, "an object with the string 'token' is expected."],
      [{ token: tampered(token) }, "invalid event source provided."],
      [{ token: cursor }, "invalid event source provided."],
      [{ token, cursor: tampered(cursor) }, "invalid event cursor provided."],
      [{ token, cursor, start_ts: 1 }, "can not provide both `start_ts` and `cursor`."],
      [{ token, start_ts: "1" }, "'start_ts' must be an integer of at most 53 bits."],
      [{ token, page_size: 0 }, "page size must be greater than zero."],
      [{ token, page_size: 16001 }, "page size can not be greater than 16000."],
    ])
      expect(await feed(body)).toEqual(refusal(`Invalid request body: ${reason}`));
    expect(await feed({ token }, db.root)).toEqual(BAD_SOURCE);
    await expect(eventsOf(db.as("wrong"), new fauna.StreamToken(token))).rejects.toThrow(
      fauna.AuthenticationError,
    );
  });

  test("of a token that holds what its maker read, to anybody else", async () => {
    const { token } = await db.query("let n = Note.all().count(); Note.all().map(_ => n).eventSource()");
    expect(await feed({ token }, await db.reader("all", true))).toEqual(BAD_SOURCE);
  });
});

describe("rights", () => {
  test("are those of the secret that presents the token, as they applied at each write", async () => {
    const reader = await db.reader("public", "note => note.public");
    const source = await db.query("Note.all().map(.rank).eventSource()");
    await db.query('Note.create({ id: "1", rank: 1, public: false })');
    for (const change of [
      "rank: 2, public: true",
      "rank: 3",
      "rank: 4, public: false",
      "rank: 5, public: true",
    ])
      await db.query(`Note("1")!.update({ ${change} })`);
    expect(brief(await eventsOf(reader, source)).join(" ")).toBe("add,2 update,3 remove,3 add,5");
  });

  test.each(['Note.all().map(_ => Note("1")?.rank).eventSource()', 'follow(_ => Note("1")?.rank)'])(
    "%s does not see the private past of a document that is public now",
    async (text) => {
      await db.query(
        'Function.create({ name: "follow", role: "server", body: "f => Note.all().map(f).eventSource()" })',
      );
      const reader = await db.reader("public", "note => note.public");
      const source = await db.query(text);
      await db.query('Note.create({ id: "1", rank: 1, public: false })');
      await db.query("Note.create({ public: true })");
      await db.query('Note("1")!.update({ rank: 2, public: true })');
      expect((await eventsOf(reader, source)).map(({ data }) => data)).toEqual([null, 2]);
    },
  );

  test("without any, a source can be neither made nor read", async () => {
    const nobody = await db.reader("nobody");
    const message = "Insufficient privileges to read from collection Note.";
    expect(await nobody.failure("Note.all().eventSource()")).toEqual({ code: "permission_denied", message });
    expect((await nobody.failure('Set.single(Note("1")).eventSource()')).code).toBe("permission_denied");
    const { token } = await db.query("Note.all().eventSource()");
    expect(await feed({ token }, nobody)).toEqual(refusal(`Error evaluating provided stream, ${message}`));
  });
});
