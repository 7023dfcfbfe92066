const { Budget, ROWS_PER_STEP } = require("../../dist/db/tables/removal");
const { q } = require("../support/driver");
const {
  DAY,
  MINUTE,
  collection,
  createAll,
  field,
  range,
  ref,
  useClock,
  useOpenServer,
} = require("./support");

const clock = useClock();
const server = useOpenServer();

const NOTES = collection("notes");
const NOTE = ref("notes", 1);
const GRACE = 15 * MINUTE;
const MEGABYTE = 1024 * 1024;

const createNotes = (options) =>
  server.query([
    q.CreateCollection({ name: "notes", history_days: 0, ...options }),
    q.CreateIndex({ name: "by_n", source: NOTES, values: [field("n")] }),
  ]);
const setN = (n) => server.query(q.Update(NOTE, { data: { n } }));
const inMinutes = (minutes) => q.TimeAdd(q.Now(), minutes, "minutes");
const ago = (ms) => clock.micros - ms * 1000;

async function createWithUpdates(count) {
  await server.query(q.Create(NOTE, { data: { n: 0 } }));
  for (const n of range(count)) await setN(n);
}

/** How far each step lowers some measure. */
function dropsOf(measure) {
  const drops = [];
  for (let more = true; more;) {
    const before = measure();
    more = server.sweepStep();
    drops.push(before - measure());
  }
  return drops;
}

describe("history", () => {
  test.each([0, 2])("is kept for %i days and a quarter of an hour, and then removed", async (days) => {
    await createNotes({ history_days: days });
    await createWithUpdates(3);
    clock.advance(days * DAY + GRACE);
    server.sweep();
    expect(server.rows()).toEqual({ documents: 1, versions: 4, entries: 2, past_entries: 3 });
    clock.advance(1);
    server.sweep();
    expect(server.rows()).toEqual({ documents: 1, versions: 1, entries: 2, past_entries: 0 });
    expect(await server.query([q.Select("data", q.Get(NOTE)), q.Paginate(q.Match("by_n"))])).toEqual([
      { n: 3 },
      { data: [3] },
    ]);
  });

  test("is kept for ever without history_days, and goes once that is set", async () => {
    await createNotes({ history_days: null });
    await createWithUpdates(3);
    clock.advance(4000 * DAY);
    server.sweep();
    expect(server.rows().versions).toBe(4);
    await server.query(q.Update(NOTES, { history_days: 1 }));
    clock.advance(1);
    server.sweep();
    expect(server.rows().versions).toBe(1);
  });

  test("of a deleted document leaves nothing", async () => {
    await createNotes();
    await createWithUpdates(2);
    await server.query(q.Delete(NOTE));
    clock.advance(DAY);
    server.sweep();
    expect(server.rows()).toEqual({ documents: 0, versions: 0, entries: 0, past_entries: 0 });
  });

  test("that is inserted behind the sweeper is removed too", async () => {
    await createNotes();
    await createWithUpdates(1);
    clock.advance(DAY);
    server.sweep();
    await server.query(range(5).map((n) => q.Insert(NOTE, ago(n * 2 * DAY), "create", { data: { n: -n } })));
    expect(server.rows().versions).toBe(6);
    clock.advance(1);
    server.sweep();
    expect(server.rows()).toEqual({ documents: 1, versions: 1, entries: 2, past_entries: 0 });
  });

  test("is removed under the lowest and the highest id", async () => {
    await createNotes();
    const refs = ["-9223372036854775808", "9223372036854775807"].map((id) => ref("notes", id));
    for (const write of [q.Create, q.Update, q.Update]) {
      await server.query(refs.map((each) => write(each, { data: {} })));
      clock.advance(DAY);
      server.sweep();
      expect(server.rows().versions).toBe(2);
    }
  });

  test("of a deleted definition keeps the name that refs to it show", async () => {
    await createNotes();
    await server.query(q.CreateCollection({ name: "first" }));
    await server.query(q.Create(NOTE, { data: { link: ref("first", 7) } }));
    await server.query(q.Update(collection("first"), { name: "second" }));
    await server.query(q.Delete(collection("second")));
    clock.advance(100 * DAY);
    server.sweep();
    expect(server.count(`versions WHERE fields LIKE '%"first"%'`)).toBe(0);
    expect(await server.query(q.Select("data", q.Get(NOTE)))).toEqual({ link: ref("second", 7) });
  });

  test("is removed in every database", async () => {
    for (const name of ["one", "two"]) {
      await server.query(q.CreateDatabase({ name }));
      const child = server.as(`${server.secret}:${name}:admin`);
      await child.query([q.CreateCollection({ name: "notes", history_days: 0 }), q.Create(NOTE, {})]);
      await child.query(q.Update(NOTE, {}));
    }
    clock.advance(DAY);
    server.sweep();
    expect(server.rows().versions).toBe(2);
  });
});

describe("ttl", () => {
  test("removes a document with all its history and entries", async () => {
    await createNotes({ history_days: null });
    await createWithUpdates(2);
    await server.query(q.Update(NOTE, { ttl: inMinutes(1) }));
    server.sweep();
    expect(server.rows()).toEqual({ documents: 1, versions: 4, entries: 2, past_entries: 4 });
    clock.advance(MINUTE + 1);
    server.sweep();
    expect(server.rows()).toEqual({ documents: 0, versions: 0, entries: 0, past_entries: 0 });
  });

  test("that was cleared in time removes nothing of the present", async () => {
    await createNotes();
    await server.query(q.Create(NOTE, { data: { n: 1 }, ttl: inMinutes(1) }));
    const document = await server.query(q.Update(NOTE, { ttl: null }));
    clock.advance(DAY);
    server.sweep();
    expect(await server.query([q.Get(NOTE), q.Paginate(q.Match("by_n"))])).toEqual([document, { data: [1] }]);
  });

  test("removes a key", async () => {
    await server.query(q.CreateKey({ role: "server", ttl: inMinutes(1) }));
    expect(server.allRows()).toBeGreaterThan(0);
    clock.advance(2 * MINUTE);
    server.sweep();
    expect(server.allRows()).toBe(0);
  });

  test("does not give back half a document when the clock steps back", async () => {
    await createNotes();
    await server.query(q.Create(NOTE, { data: { n: range(ROWS_PER_STEP * 2) }, ttl: inMinutes(1) }));
    clock.advance(2 * MINUTE);
    server.sweepStep();
    clock.advance(-2 * MINUTE);
    expect(await server.query(q.Exists(NOTE))).toBe(false);
    server.sweep();
    expect(server.rows()).toEqual({ documents: 0, versions: 0, entries: 0, past_entries: 0 });
  });
});

describe("a deleted definition", () => {
  test("takes the rows of a collection, an index or a database with it, and no others", async () => {
    await server.query([
      q.CreateCollection({ name: "kept" }),
      q.Create(ref("kept", 1), {}),
      q.CreateDatabase({ name: "child" }),
    ]);
    const kept = server.rows();
    const child = server.as(`${server.secret}:child:admin`);
    await child.query([q.CreateCollection({ name: "notes" }), createAll("notes", [{}, {}])]);
    await createNotes();
    await createWithUpdates(2);
    await server.query(q.CreateIndex({ name: "all", source: "_" }));
    await server.query([q.Delete(q.Index("all")), q.Delete(NOTES), q.Delete(q.Database("child"))]);
    server.sweep();
    expect(server.rows()).toEqual(kept);
    expect([server.count("garbage"), server.count("versions WHERE database <> 1")]).toEqual([0, 0]);
  });
});

describe("one step", () => {
  const manyVersions = (count) =>
    server.query(
      q.Do(
        q.Foreach(
          range(count),
          q.Lambda(
            "n",
            q.Insert(NOTE, q.Add(ago(MINUTE), q.Var("n")), "create", { data: { n: q.Var("n") } }),
          ),
        ),
        null,
      ),
    );
  const expire = () => server.query(q.Update(NOTE, { ttl: inMinutes(1) }));
  const drop = () => server.query(q.Delete(NOTES));
  const age = () => {};

  describe.each([
    ["history", age],
    ["an expired document", expire],
    ["a deleted collection", drop],
  ])("of removing %s", (_name, doom) => {
    test("takes few of a document's many versions and entries", async () => {
      await createNotes();
      await manyVersions(1200);
      await setN(range(1200));
      await setN(0);
      await doom();
      clock.advance(DAY);
      const drops = dropsOf(server.allRows);
      expect(Math.max(...drops)).toBeLessThanOrEqual(ROWS_PER_STEP);
      expect(server.rows().versions).toBe(doom === age ? 1 : 0);
      expect(server.rows().past_entries).toBe(0);
    });

    test("takes one large version", async () => {
      await createNotes();
      await server.query(q.Create(NOTE, { data: { text: "x".repeat(3 * MEGABYTE) } }));
      for (const n of range(3)) await server.query(q.Do(q.Update(NOTE, { data: { n } }), null));
      await doom();
      clock.advance(DAY);
      const drops = dropsOf(() => server.count(`versions WHERE octet_length(fields) > ${MEGABYTE}`));
      expect(drops.filter(Boolean)).toEqual(Array(doom === age ? 3 : doom === drop ? 4 : 5).fill(1));
    });
  });

  test("visits few versions, even where none has anything to remove", async () => {
    await createNotes();
    await server.query(createAll("notes", Array(3 * ROWS_PER_STEP).fill({})));
    clock.advance(DAY);
    const spend = jest.spyOn(Budget.prototype, "spend");
    expect(server.sweepStep()).toBe(true);
    expect(spend).toHaveBeenCalledTimes(ROWS_PER_STEP);
    server.sweep();
    expect(spend).toHaveBeenCalledTimes(3 * ROWS_PER_STEP);
  });

  test("writes nothing while nothing is due, and does not look into an idle database", async () => {
    await createNotes();
    await createWithUpdates(2);
    const write = jest.spyOn(server.store.sql, "write");
    clock.advance(GRACE - 1);
    expect([server.sweepStep(), write.mock.calls]).toEqual([false, []]);
    clock.advance(100 * DAY);
    server.sweep();
    expect(write).toHaveBeenCalled();
    write.mockClear();
    clock.advance(100 * DAY);
    const catalogOf = jest.spyOn(server.store, "catalogOf");
    expect([server.sweepStep(), write.mock.calls]).toEqual([false, []]);
    expect(catalogOf).not.toHaveBeenCalled();
  });

  test("leaves the time of the last write, and the schema version, as they were", async () => {
    await createNotes();
    await createWithUpdates(2);
    await server.query(q.Create(NOTES, { ttl: inMinutes(1) }));
    const times = () => server.store.sql.all("SELECT last_ts, schema_version FROM databases");
    const before = times();
    clock.advance(100 * DAY);
    server.sweep();
    expect(times()).toEqual(before);
  });
});

describe("a clock that steps back", () => {
  test("does not stop ts from increasing, nor hide the last write", async () => {
    await createNotes();
    const { ts: first } = await server.query(q.Create(NOTE, { data: { n: 1 } }));
    clock.advance(-DAY);
    const [{ ts: second }, { ts: third }] = [await setN(2), await setN(3)];
    expect([first < second, second < third]).toEqual([true, true]);
    const atEach = [first, second, q.Now()].map((ts) => q.Paginate(q.Match("by_n"), { ts }));
    expect(await server.query(atEach)).toEqual([{ data: [1] }, { data: [2] }, { data: [3] }]);
  });

  test("refuses what was swept while it ran ahead, and keeps new history", async () => {
    await createNotes();
    const { ts: swept } = await server.query(q.Create(NOTE, { data: { n: 1 } }));
    await setN(2);
    clock.advance(1000 * DAY);
    server.sweep();
    clock.advance(-1000 * DAY);
    const { ts: kept } = await setN(3);
    await setN(4);
    server.sweep();
    expect(await server.query(q.Select("data", q.Get(NOTE, kept)))).toEqual({ n: 3 });
    expect(await server.failure(q.Get(NOTE, swept))).toMatchObject({ errors: [{ code: "bad request" }] });
  });
});
