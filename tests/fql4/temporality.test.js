const { q, values } = require("../support/driver");
const {
  DAY,
  MINUTE,
  collection,
  field,
  ref,
  refusal,
  useClock,
  useOpenServer,
} = require("../storage/support");

const clock = useClock();
const server = useOpenServer();

const NOTES = collection("notes");
const [NOTE, OTHER] = [ref("notes", 1), ref("notes", 2)];
const N = q.Match("n");
const tagged = (tag) => q.Match("by_tag", tag);

beforeEach(() =>
  server.query([
    q.CreateCollection({ name: "notes", history_days: 1 }),
    q.CreateIndex({ name: "n", source: NOTES, values: [field("n")] }),
    q.CreateIndex({ name: "by_tag", source: NOTES, terms: [field("tags")] }),
  ]),
);

/** Runs each write as a transaction of its own, a second apart, and resolves to their times. */
async function timesOf(...writes) {
  const times = [];
  for (const write of writes) {
    clock.advance(1000);
    times.push(await server.query(q.Do(write, q.ToMicros(q.Now()))));
  }
  clock.advance(1000);
  return times;
}

const create = (data, document = NOTE) => q.Create(document, { data });
const update = (data, document = NOTE) => q.Update(document, { data });
const dataOf = (set) => q.Select("data", q.Paginate(set));
const events = (source) => dataOf(q.Events(source));
const event = (ts, action, data, document = NOTE) => ({
  ts,
  action,
  document,
  ...(data !== undefined && { data }),
});

/** Checks a query now, and again once the sweeper has removed what it may. */
async function expectAlways(query, expected) {
  expect(await server.query(query)).toEqual(expected);
  clock.advance(1);
  server.sweep();
  expect(await server.query(query)).toEqual(expected);
}

describe("reading the past", () => {
  test("shows documents and index entries as they were, from the very microsecond", async () => {
    const [created, updated, deleted] = await timesOf(create({ n: 1 }), update({ n: 2 }), q.Delete(NOTE));
    const state = [q.If(q.Exists(NOTE), q.Get(NOTE), null), dataOf(N), q.Count(q.Documents(NOTES))];
    const holding = (ts, n) => [{ ref: NOTE, ts, data: { n } }, [n], 1];
    expect(
      await server.query([created - 1, created, updated - 1, updated, deleted].map((ts) => q.At(ts, state))),
    ).toEqual([[null, [], 0], holding(created, 1), holding(created, 1), holding(updated, 2), [null, [], 0]]);
  });

  test("takes the time as an argument too, and the innermost counts", async () => {
    const [first, second] = await timesOf(create({ n: 1 }), update({ n: 2 }), update({ n: 3 }));
    const n = (document) => q.Select(["data", "n"], document);
    expect(
      await server.query([
        n(q.Get(NOTE, q.Epoch(first, "microseconds"))),
        n(q.Get(N, second)),
        n(q.At(first, q.At(second, q.Get(NOTE)))),
        n(q.At(second, q.Get(NOTE, first))),
        n(q.At(q.TimeAdd(q.Now(), 1, "day"), q.Get(NOTE))),
        q.Exists(N, first - 1),
      ]),
    ).toEqual([1, 2, 2, 1, 3, false]);
  });

  test("works through an index that is younger than the history", async () => {
    const [first, second] = await timesOf(
      create({ m: 1 }),
      update({ m: 2 }),
      q.CreateIndex({ name: "m", source: NOTES, values: [field("m")] }),
    );
    expect(await server.query([q.At(first, dataOf(q.Match("m"))), events(q.Match("m"))])).toEqual([
      [1],
      [event(first, "add", [1]), event(second, "remove", [1]), event(second, "add", [2])],
    ]);
  });

  test.each([
    [create({}, OTHER), ["expr", "create"]],
    [update({}), ["expr"]],
    [q.Replace(NOTE, {}), ["expr"]],
  ])("allows no write there (%#)", async (write, position) => {
    const [created] = await timesOf(create({}));
    expect(await server.failure(q.At(created, write))).toEqual(
      refusal(position, "invalid write time", "Cannot write outside of snapshot time."),
    );
  });
});

describe("events", () => {
  test("of a document hold all its data at first, and then what changed", async () => {
    const times = await timesOf(
      create({ n: 1, deep: { x: 1, y: 1 } }),
      update({ n: null, deep: { y: 2 }, list: [1] }),
      update({}),
      q.Delete(NOTE),
      create({ n: 5 }),
    );
    expect(await server.query([events(NOTE), events(q.Singleton(NOTE))])).toEqual([
      [
        event(times[0], "create", { n: 1, deep: { x: 1, y: 1 } }),
        event(times[1], "update", { n: null, deep: { y: 2 }, list: [1] }),
        event(times[2], "update", null),
        event(times[3], "delete", null),
        event(times[4], "create", { n: 5 }),
      ],
      [event(times[0], "add"), event(times[3], "remove"), event(times[4], "add")],
    ]);
  });

  test("of a set come only where an entry really changed", async () => {
    const [created, , , , changed] = await timesOf(
      create({ n: [1, 2] }),
      update({ other: true }),
      [update({ n: 7 }), update({ n: [2, 1] })],
      q.Update(NOTE, { ttl: q.TimeAdd(q.Now(), 1, "day") }),
      [update({ n: 7 }), update({ n: [2, 3] })],
    );
    expect(await server.query(events(N))).toEqual([
      event(created, "add", [1]),
      event(created, "add", [2]),
      event(changed, "remove", [1]),
      event(changed, "add", [3]),
    ]);
  });

  test("of combined sets tell when an element came and went", async () => {
    const [x, both, y, gone] = await timesOf(
      create({ tags: ["x"] }),
      update({ tags: ["x", "y"] }),
      update({ tags: ["y"] }),
      q.Delete(NOTE),
    );
    const sets = [q.Union, q.Intersection, q.Difference].map((combine) => combine(tagged("x"), tagged("y")));
    expect(await server.query([...sets, q.Distinct(tagged("y"))].map(events))).toEqual([
      [event(x, "add"), event(both, "add"), event(y, "remove"), event(gone, "remove")],
      [event(both, "add"), event(y, "remove")],
      [event(x, "add"), event(both, "remove")],
      [event(both, "add"), event(gone, "remove")],
    ]);
  });

  test("of an Intersection name the same document whichever way they are read", async () => {
    const [ts] = await timesOf([create({ n: 1 }), create({ n: 1 }, OTHER)]);
    const history = q.Events(q.Intersection(N, N));
    const pages = [{}, { before: null }].map((options) => q.Select("data", q.Paginate(history, options)));
    expect(await server.query(pages)).toEqual(Array(2).fill([event(ts, "add", [1])]));
  });

  test("of a Join are its targets', while their elements are in the source", async () => {
    const [, , joined, left] = await timesOf(
      create({ tags: [7] }),
      q.Delete(NOTE),
      [create({ n: 7 }, OTHER), create({ tags: [7] })],
      [q.Delete(OTHER), q.Delete(NOTE)],
      create({ tags: [7] }),
    );
    expect(await server.query(events(q.Join(N, q.Index("by_tag"))))).toEqual([
      event(joined, "add"),
      event(left, "remove"),
    ]);
  });

  test("of a set and of a document stay apart in a Union", async () => {
    const [ts] = await timesOf(create({ tags: ["x"] }));
    expect(await server.query(dataOf(q.Union(q.Events(NOTE), q.Events(tagged("x")))))).toEqual([
      event(ts, "add"),
      event(ts, "create", { tags: ["x"] }),
    ]);
  });
});

describe("Insert and Remove", () => {
  const at = (...times) => times.map((ts) => q.At(ts, dataOf(N)));

  test("put a version between two others, and take it out again", async () => {
    const [first, last] = await timesOf(create({ n: 1 }), update({ other: true }));
    const between = first + 5;
    expect(await server.query(q.Insert(NOTE, between, "create", { data: { n: 2 } }))).toEqual(
      event(between, "update", { n: 2 }),
    );
    expect(await server.query([at(first, between, last), events(N)])).toEqual([
      [[1], [2], [1]],
      [
        event(first, "add", [1]),
        event(between, "remove", [1]),
        event(between, "add", [2]),
        event(last, "remove", [2]),
        event(last, "add", [1]),
      ],
    ]);
    expect(await server.query(q.Remove(NOTE, between, "create"))).toBeNull();
    expect(await server.query([at(first, between, last), events(N)])).toEqual([
      [[1], [1], [1]],
      [event(first, "add", [1])],
    ]);
  });

  test.each([
    [
      "Insert takes the place of the last version",
      (ts) => q.Insert(NOTE, ts, "update", { data: { n: 3 } }),
      [3],
    ],
    ["Insert deletes", (ts) => q.Insert(NOTE, ts + 1, "delete", {}), []],
    ["Remove uncovers the version before", (ts) => q.Remove(NOTE, ts, "update"), [1]],
    ["Remove does nothing under another action", (ts) => q.Remove(NOTE, ts, "delete"), [2]],
    ["Remove does nothing at another time", (ts) => q.Remove(NOTE, ts + 1, "update"), [2]],
  ])("change the present: %s", async (_name, write, expected) => {
    const [, last] = await timesOf(create({ n: 1 }), update({ n: 2 }));
    const present = [
      dataOf(N),
      q.Map(dataOf(q.Documents(NOTES)), (each) => q.Select(["data", "n"], q.Get(each))),
    ];
    expect(await server.query(q.Do(write(last), present))).toEqual([expected, expected]);
    expect(await server.query(present)).toEqual([expected, expected]);
  });

  test("undo a deletion", async () => {
    const [created, deleted] = await timesOf(create({ n: 1 }), q.Delete(NOTE));
    await server.query(q.Remove(NOTE, deleted, "delete"));
    expect(await server.query([q.Get(N), events(N)])).toEqual([
      { ref: NOTE, ts: created, data: { n: 1 } },
      [event(created, "add", [1])],
    ]);
  });

  test.each([
    [
      q.Insert(NOTE, q.TimeAdd(q.Now(), 1, "second"), "create", {}),
      [],
      "invalid write time",
      "Cannot write outside of snapshot time.",
    ],
    [q.Insert(NOTES, 1, "create", {}), [], "invalid argument", "Cannot insert event for specified ref."],
    [q.Remove(NOTES, 1, "create"), [], "invalid argument", "Cannot remove event for specified ref."],
    [
      q.Insert(NOTE, 1, "add", {}),
      ["action"],
      "invalid argument",
      "String 'create', 'update', or 'delete' expected, String provided.",
    ],
    [q.Remove(NOTE, "now", "create"), ["ts"], "invalid argument", "Time expected, String provided."],
  ])("refuse what cannot be (%#)", async (query, ...expected) => {
    expect(await server.failure(query)).toEqual(refusal(...expected));
  });
});

describe("history_days", () => {
  const KEPT = DAY + 15 * MINUTE;
  const tooEarly = (asked, floor) => ({
    status: 400,
    errors: [
      {
        code: "bad request",
        description: `Requested timestamp ${asked} less than minimum allowed timestamp ${floor}.`,
      },
    ],
  });

  test.each([q.Get(NOTE), q.Exists(NOTE), q.Paginate(N), q.Paginate(q.Singleton(NOTE))])(
    "and a quarter of an hour is how far back a read may go (%#)",
    async (read) => {
      await timesOf(q.Insert(NOTE, 1, "create", { data: { n: 1 } }));
      const floor = clock.micros - KEPT * 1000;
      expect(await server.query(q.At(floor, read))).toEqual(await server.query(read));
      expect(await server.failure(q.At(floor - 1, read))).toEqual(
        tooEarly("2029-12-30T23:45:01.999999Z", "2029-12-30T23:45:02Z"),
      );
    },
  );

  test("leaves a document's last old version as its create, and a set no old event", async () => {
    const [, atFloor] = await timesOf(
      create({ n: 1, tags: ["x"] }),
      update({ n: 2 }),
      create({}, OTHER),
      q.Delete(OTHER),
    );
    clock.advance(KEPT);
    const [recent] = await timesOf(update({ n: 3 }));
    await expectAlways([NOTE, OTHER, N, tagged("x")].map(events), [
      [event(atFloor, "create", { n: 2, tags: ["x"] }), event(recent, "update", { n: 3 })],
      [],
      [event(recent, "remove", [2]), event(recent, "add", [3])],
      [],
    ]);
  });

  test("does not hide the events that a Join reaches through an old element", async () => {
    await timesOf(create({ n: 7 }, OTHER));
    clock.advance(KEPT);
    const [recent] = await timesOf(create({ tags: [7] }));
    await expectAlways(events(q.Join(N, q.Index("by_tag"))), [event(recent, "add")]);
  });

  test("brings nothing back when it is raised", async () => {
    const [first, second] = await timesOf(create({ n: 1 }), update({ n: 2 }));
    clock.advance(KEPT);
    await timesOf(q.Update(NOTES, { history_days: null }));
    await expectAlways(events(NOTE), [event(second, "create", { n: 2 })]);
    expect(await server.failure(q.Get(NOTE, first))).toEqual(
      tooEarly("2030-01-01T00:00:01.000001Z", "2030-01-01T00:00:04.000001Z"),
    );
  });

  test("lets Remove uncover nothing that is too old", async () => {
    const [, second] = await timesOf(create({ n: 1 }), update({ n: 2 }));
    clock.advance(KEPT);
    await server.query(q.Remove(NOTE, second, "update"));
    await expectAlways([q.Exists(NOTE), dataOf(N)], [false, []]);
    expect(server.rows()).toEqual({ documents: 0, versions: 0, entries: 0, past_entries: 0 });
  });
});

describe("ttl", () => {
  const expireInAMinute = q.Update(NOTE, { ttl: q.TimeAdd(q.Now(), 1, "minute") });

  test("ends a document as if it had never been", async () => {
    const [created] = await timesOf(create({ n: 1 }), update({ n: 2 }), expireInAMinute);
    const traces = [
      q.Exists(NOTE),
      dataOf(N),
      q.Exists(NOTE, created),
      q.At(created, dataOf(N)),
      q.Count(q.Events(NOTE)),
      q.Count(q.Events(N)),
    ];
    await expectAlways(traces, [true, [2], true, [1], 3, 3]);
    clock.advance(MINUTE);
    await expectAlways(traces, [false, [], false, [], 0, 0]);
    expect(await server.failure(update({}))).toEqual(
      refusal(["update"], "instance not found", "Document not found.", 404),
    );
  });

  test.each([
    ["Create", create({ n: 5 })],
    ["Insert", q.Insert(NOTE, q.Now(), "create", { data: { n: 5 } })],
  ])("leaves no history to a document that %s puts at the same id", async (_name, write) => {
    await timesOf(create({ n: 1 }), expireInAMinute);
    clock.advance(MINUTE);
    const [ts] = await timesOf(write);
    await expectAlways([events(NOTE), events(N)], [[event(ts, "create", { n: 5 })], [event(ts, "add", [5])]]);
  });

  test("cannot be undone by Remove once it has passed", async () => {
    const [, ts] = await timesOf(create({ n: 1 }), expireInAMinute);
    clock.advance(MINUTE);
    await server.query(q.Remove(NOTE, ts, "update"));
    await expectAlways(q.Exists(NOTE), false);
  });

  test("is stamped by ttl_days on a version that has none, and not renewed", async () => {
    await timesOf(create({}, OTHER), q.Update(NOTES, { ttl_days: 2 }), create({}), update({ n: 1 }));
    const ttl = new values.FaunaTime("2030-01-03T00:00:03.000001Z");
    expect(await server.query([NOTE, OTHER].map((each) => q.Select("ttl", q.Get(each), null)))).toEqual([
      ttl,
      null,
    ]);
  });
});
