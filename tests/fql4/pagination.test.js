const { q, useFqlServer, values } = require("../support/driver");
const { collection, createAll, field, index, pagesOf, range, ref, refusal } = require("../storage/support");

const server = useFqlServer({ shared: true });
const ITEMS = collection("items");
const item = (id) => ref("items", id);
const many = (id) => ref("many", id);
const [N, REFS, PAIRS] = [q.Match("n"), q.Documents(ITEMS), q.Match("pairs")];
let created, updated;

beforeAll(async () => {
  await server.query([
    q.CreateCollection({ name: "items" }),
    q.CreateCollection({ name: "many" }),
    q.CreateIndex({ name: "n", source: ITEMS, values: [field("n")] }),
    q.CreateIndex({
      name: "pairs",
      source: ITEMS,
      values: [field("n", { reverse: true }), { field: "ref" }],
    }),
  ]);
  const timed = (write) => server.query(q.Do(write, q.ToMicros(q.Now())));
  created = await timed(createAll("items", [{ n: 10 }, { n: 5 }, { n: 6 }, { n: 30 }]));
  updated = await timed([2, 3].map((id) => q.Update(item(id), { data: { n: 20 } })));
});

describe("a page of rows", () => {
  test.each([
    ["has no cursor if it is the only one", N, { size: 4 }, { data: [10, 20, 20, 30] }],
    ["points at the first row left out", N, { size: 2 }, { after: [20, item(3)], data: [10, 20] }],
    [
      "starts at its cursor, and echoes it",
      N,
      { after: [20, item(3)] },
      { before: [20, item(3)], data: [20, 30] },
    ],
    [
      "takes a lone value for a cursor",
      N,
      { after: 20, size: 1 },
      { before: [20], after: [20, item(3)], data: [20] },
    ],
    ["takes a cursor between rows", N, { after: 20.5 }, { before: [20.5], data: [30] }],
    ["echoes a cursor with nothing before it", N, { after: [] }, { before: [], data: [10, 20, 20, 30] }],
    [
      "ends short of before, and points at its own first row",
      N,
      { before: 30, size: 2 },
      { before: [20, item(2)], after: [30], data: [20, 20] },
    ],
    [
      "is the last before null",
      N,
      { before: null, size: 1 },
      { before: [30, item(4)], after: [null], data: [30] },
    ],
    ["is empty after null", N, { after: null }, { before: [null], data: [] }],
    ["takes any value in the place of the ref", N, { after: [20, true] }, { before: [20, true], data: [30] }],
    [
      "disregards what follows the ref",
      N,
      { after: [30, item(4), 1] },
      { before: [30, item(4), 1], data: [30] },
    ],
    [
      "of refs has the ref for its cursor",
      REFS,
      { after: item(2), size: 1 },
      { before: [item(2)], after: [item(3)], data: [item(2)] },
    ],
    [
      "of refs starts after 0",
      REFS,
      { after: 0, size: 1 },
      { before: [0], after: [item(2)], data: [item(1)] },
    ],
    [
      "of reversed refs has the ref twice",
      q.Reverse(REFS),
      { size: 1 },
      { after: [item(3), item(3)], data: [item(4)] },
    ],
    [
      "of reversed refs ends before 0",
      q.Reverse(REFS),
      { before: 0, size: 1 },
      { before: [item(1), item(1)], after: [0], data: [item(1)] },
    ],
    [
      "appends the ref even if it is a value",
      PAIRS,
      { size: 1 },
      { after: [20, item(2), item(2)], data: [[30, item(4)]] },
    ],
    [
      "of a reversed index starts after null",
      PAIRS,
      { after: null, size: 1 },
      { before: [null], after: [20, item(2), item(2)], data: [[30, item(4)]] },
    ],
    [
      "keeps to a Range whatever the cursor",
      q.Range(N, 20, 20),
      { before: null },
      { after: [null], data: [20, 20] },
    ],
    ["of size 0 stays where it is", N, { after: 20, size: 0 }, { before: [20], after: [20], data: [] }],
    ["takes its cursor as an object", N, { cursor: { before: 20 } }, { after: [20], data: [10] }],
    [
      "starts at the beginning with a null cursor object",
      N,
      { cursor: null, size: 1 },
      { after: [20, item(2)], data: [10] },
    ],
  ])("%s", async (_name, set, options, expected) => {
    expect(await server.query(q.Paginate(set, options))).toEqual(expected);
  });

  test("reads the past with ts", async () => {
    expect(await server.query(q.Paginate(N, { ts: updated - 1 }))).toEqual({ data: [5, 6, 10, 30] });
  });

  test("names the simple sets that each row came from", async () => {
    const [all, one] = [{ documents: ITEMS }, { singleton: item(2) }].map((set) => new values.SetRef(set));
    const union = q.Union(REFS, q.Singleton(item(2)));
    expect(await server.query(q.Paginate(union, { sources: true, size: 2 }))).toEqual({
      after: [item(3)],
      data: [
        { value: item(1), sources: [all] },
        { value: item(2), sources: [all, one] },
      ],
    });
  });
});

describe("a page of events", () => {
  const cursorOf = (action, ts, id, n) => ({ ts, action, document: item(id), data: [n] });
  const history = () => [
    ...[10, 5, 6, 30].map((n, at) => cursorOf("add", created, at + 1, n)),
    cursorOf("remove", updated, 2, 5),
    cursorOf("remove", updated, 3, 6),
    cursorOf("add", updated, 2, 20),
    cursorOf("add", updated, 3, 20),
  ];
  const page = (options) => server.query(q.Paginate(q.Events(N), options));

  test("has a transaction's removals before its additions", async () => {
    expect(await page()).toEqual({ data: history() });
    expect(await server.query(q.Paginate(N, { events: true }))).toEqual({ data: history() });
  });

  test("has events for its cursors", async () => {
    const events = history();
    expect(await page({ after: events[5], size: 1 })).toEqual({
      before: events[5],
      after: events[6],
      data: [events[5]],
    });
    expect(await page({ before: events[6], size: 2 })).toEqual({
      before: events[4],
      after: events[6],
      data: events.slice(4, 6),
    });
  });

  test("leaves a document's changes out of its cursors", async () => {
    expect(await server.query(q.Paginate(q.Events(item(2)), { size: 1 }))).toEqual({
      after: { ts: updated, action: "update", document: item(2) },
      data: [{ ts: created, action: "create", document: item(2), data: { n: 5 } }],
    });
  });

  test.each([
    ["an integer", (ts) => ts],
    ["a Time", (ts) => q.Epoch(ts, "microseconds")],
    ["an object", (ts) => ({ ts })],
    ["its own echo", (ts) => ({ ts, action: "add" })],
  ])("takes a time as %s, which stands before all its events", async (_name, cursor) => {
    const echo = { ts: updated, action: "add" };
    expect(await page({ after: cursor(updated) })).toEqual({ before: echo, data: history().slice(4) });
    expect(await page({ before: cursor(updated) })).toEqual({ after: echo, data: history().slice(0, 4) });
  });

  test("ends before null and before a distant date", async () => {
    const last = { before: history()[7], data: history().slice(7) };
    expect(await page({ before: null, size: 1 })).toEqual({
      ...last,
      after: { ts: Number.MAX_SAFE_INTEGER, action: "add" },
    });
    expect(await page({ before: q.Date("2100-01-01"), size: 1 })).toEqual({
      ...last,
      after: { ts: Date.UTC(2100, 0) * 1000, action: "add" },
    });
  });

  test("ends at ts", async () => {
    expect(await page({ ts: created, before: null })).toMatchObject({ data: history().slice(0, 4) });
  });

  test("names the sets that each event came from", async () => {
    const sourcesOf = async (set) => {
      const { body } = await server.fqlResponse(
        q.Select(["data", 0, "sources"], q.Paginate(set, { sources: true })),
      );
      return body.resource;
    };
    const shown = async (...sets) => (await server.fqlResponse(sets)).body.resource;
    expect(await sourcesOf(q.Events(N))).toEqual(await shown(q.Events(N)));
    expect(await sourcesOf(q.Union(q.Events(N), q.Events(item(1))))).toEqual(await shown(q.Events(N)));
    expect(await sourcesOf(q.Events(q.Intersection(REFS, q.Singleton(item(1)))))).toEqual(
      await shown(REFS, q.Singleton(item(1))),
    );
    expect(await sourcesOf(q.Events(q.Join(q.Singleton(item(1)), q.Lambda("_", N))))).toEqual(await shown(N));
  });

  test("has the words of API version 2.0 there, in its cursors too", async () => {
    const old = (action, id, n) => ({
      ts: updated,
      action,
      resource: { "@ref": `classes/items/${id}` },
      values: [n],
    });
    const query = {
      paginate: { match: { index: "n" } },
      events: true,
      size: 1,
      after: { quote: old("delete", 3, 6) },
    };
    expect(await server.fqlResponse(query, "2.0")).toEqual({
      status: 200,
      body: {
        resource: { before: old("delete", 3, 6), after: old("create", 2, 20), data: [old("delete", 3, 6)] },
      },
    });
  });
});

describe("a large collection", () => {
  const MANY = q.Documents(collection("many"));
  const events = [];

  beforeAll(async () => {
    const write = async (ids, action, each) => {
      const ts = await server.query(q.Do(q.Foreach(ids.map(many), each), q.ToMicros(q.Now())));
      if (action) events.push(...ids.map((id) => ({ ts, action, document: many(id) })));
    };
    await write(range(1000), "add", (each) => q.Create(each, {}));
    await write(range(200), undefined, (each) => q.Update(each, {}));
    for (const first of [1, 51, 101]) await write(range(50, first), "remove", (each) => q.Delete(each));
    await write(range(3), "add", (each) => q.Create(each, {}));
  });

  test("comes in pages of 64, or of any size that is asked for", async () => {
    const sizes = [{}, { size: 500 }, { size: 1_000_000 }].map((options) =>
      q.Count(q.Select("data", q.Paginate(MANY, options))),
    );
    expect(await server.query(sizes)).toEqual([64, 500, 853]);
  });

  test.each([
    ["after", undefined],
    ["before", null],
  ])("gives each event once, following %s", async (side, start) => {
    const pages = await pagesOf(server, q.Events(MANY), side, { size: 140, start });
    expect(pages.flatMap(({ data }) => data)).toEqual(events);
  });
});

describe("a refusal", () => {
  const EVENTS = q.Events(N);
  const CURSOR_OBJECT =
    "Invalid cursor object. Expected an object with either 'before' or 'after' key in it.";

  test.each([
    [[1], {}, ["paginate"], "Ref or Set expected, Array provided."],
    [N, { size: "1" }, ["size"], "Integer expected, String provided."],
    [N, { size: 1.5 }, ["size"], "Integer expected, Double provided."],
    [N, { size: -1 }, ["size"], "size must be non-negative"],
    [N, { ts: "now" }, ["ts"], "Time expected, String provided."],
    [N, { events: 1 }, ["events"], "Boolean expected, Integer provided."],
    [N, { cursor: 1 }, ["cursor"], CURSOR_OBJECT],
    [N, { cursor: { before: 1, after: 2 } }, ["cursor"], CURSOR_OBJECT],
    [EVENTS, { after: "x" }, ["after"], "Object, Integer, Time, or Date expected, String provided."],
    [
      EVENTS,
      { cursor: { before: [1] } },
      ["cursor", "before"],
      "Object, Integer, Time, or Date expected, Array provided.",
    ],
    [
      EVENTS,
      { after: { ts: 1, document: item(1) } },
      ["after"],
      "Cannot create event cursor with keys ts, document",
    ],
    [EVENTS, { before: { ts: "1" } }, ["before", "ts"], "Integer expected, String provided."],
    [
      EVENTS,
      { after: { ts: 1, action: "x" } },
      ["after", "action"],
      "String 'create', 'update', or 'delete' expected, String provided.",
    ],
    [
      EVENTS,
      { after: { ts: 1, action: "add", document: 1 } },
      ["after", "document"],
      "Ref expected, Integer provided.",
    ],
  ])("names the option at fault (%#)", async (set, options, position, description) => {
    expect(await server.failure(q.Paginate(set, options))).toEqual(
      refusal(position, "invalid argument", description),
    );
  });

  test.each([N, EVENTS])("names an unknown ref in a cursor (%#)", async (set) => {
    expect(await server.failure(q.Paginate(set, { after: index("none") }))).toEqual(
      refusal(["after"], "invalid ref", "Ref refers to undefined index 'none'"),
    );
  });
});
