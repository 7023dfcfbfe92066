const fc = require("fast-check");
const { checkStore } = require("../../dist/db/check/check");
const { Budget } = require("../../dist/db/tables/removal");
const { q, values } = require("../support/driver");
const { casesFor } = require("../support/server");
const { Model } = require("./model");
const sets = require("./model-sets");
const { DAY, MINUTE, collection, field, ref, startOpenServer, useClock } = require("./support");

const clock = useClock();

const [A, B] = [collection("a"), collection("b")];
const REFS = [ref("a", 1), ref("a", 2), ref("a", 3), ref("b", 1), ref("b", 4)];
const TAGS = ["x", "y"];

const INDEXES = [
  { name: "all_a", source: [A], terms: [], values: [] },
  { name: "by_tag", source: [A], terms: [field("tags")], values: [] },
  { name: "n_by_tag", source: [A, B], terms: [field("tags")], values: [field("n", { reverse: true })] },
  { name: "by_time", source: [B], terms: [], values: [{ field: ["ts"] }, field("tags")] },
  { name: "tags", source: [B], terms: [], values: [field("tags")] },
  { name: "by_code", source: [A, B], terms: [field("code")], values: [], unique: true },
];
const [ALL_A, BY_TAG, N_BY_TAG, BY_TIME, TAGS_OF_B, BY_CODE] = INDEXES;

/** Each set that is watched, after the indexes that it needs. */
const WATCHED = [
  [[], { ...sets.match(ALL_A, []), query: q.Documents(A) }],
  [[ALL_A], sets.match(ALL_A, [])],
  ...TAGS.flatMap((tag) => [BY_TAG, N_BY_TAG].map((index) => [[index], sets.match(index, [tag])])),
  [[BY_TIME], sets.match(BY_TIME, [])],
  [[BY_CODE], sets.match(BY_CODE, [1])],
  [[N_BY_TAG], sets.intersection(TAGS.map((tag) => sets.match(N_BY_TAG, [tag])))],
  [[BY_TAG, BY_CODE], sets.difference([sets.match(BY_TAG, ["x"]), sets.match(BY_CODE, [1])])],
  [[TAGS_OF_B, BY_TAG], sets.join(sets.match(TAGS_OF_B, []), BY_TAG)],
];

const sometimes = (arbitrary, freq) => fc.option(arbitrary, { nil: undefined, freq });
const rarely = (arbitrary) => fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, arbitrary);

const writes = fc.record({
  kind: fc.constantFrom(
    "update",
    "update",
    "update",
    "replace",
    "delete",
    "insert",
    "insert",
    "insert deletion",
    "remove",
  ),
  target: fc.nat(REFS.length - 1),
  tags: sometimes(fc.subarray(TAGS), 3),
  n: sometimes(fc.constantFrom(1, 2, 2.5, null), 3),
  code: rarely(fc.constantFrom(1, null)),
  ttlMinutes: rarely(fc.constantFrom(-1, 10, 30, 3000, null)),
  /** Picks one of the document's versions. */
  pick: fc.nat(20),
  /** How far before that version, or before the present, something is inserted. */
  microsBack: fc.constantFrom(0, 1, 5 * MINUTE * 1000, 20 * MINUTE * 1000),
});

const steps = fc.oneof(
  {
    weight: 10,
    arbitrary: fc.record({
      writes: fc.array(writes, { minLength: 1, maxLength: 4 }),
      aborts: rarely(fc.constant(true)),
    }),
  },
  { weight: 3, arbitrary: fc.record({ wait: fc.constantFrom(4 * MINUTE, 9 * MINUTE, 16 * MINUTE, DAY) }) },
  { weight: 3, arbitrary: fc.record({ sweepSteps: fc.constantFrom(1, 2, 5, 100) }) },
  { weight: 2, arbitrary: fc.record({ index: fc.nat(INDEXES.length - 1) }) },
  fc.record({ of: fc.constantFrom("a", "b"), historyDays: fc.constantFrom(0, 1, null) }),
);

const without = (unwanted, object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => !unwanted.includes(value)));
const timeOf = (micros) => new values.FaunaTime(new Date(micros / 1000).toISOString().replace(".000", ""));

class Run {
  model = new Model();
  indexes = new Set();

  constructor(server) {
    this.server = server;
  }

  /** A write in a millisecond of its own gets that millisecond's second microsecond. */
  beginWrite() {
    clock.advance(1);
    this.model.now = clock.micros + 1;
  }

  async setHistoryDays(name, days, query) {
    this.beginWrite();
    this.model.setHistoryDays(name, days);
    await this.server.query(query);
  }

  async createIndex(index) {
    if (this.indexes.has(index)) return;
    this.beginWrite();
    this.indexes.add(index);
    await this.server.query(q.CreateIndex(index));
  }

  /** Applies a write to the model, and returns it as a query. */
  apply({ kind, target, tags, n, code, ttlMinutes, pick, microsBack }) {
    const { model } = this;
    const ref = REFS[target];
    const present = model.versionAt(ref);
    const versions = model.versionsOf(ref);
    const picked = versions[pick % (versions.length + 1)];
    const data = without([undefined], { tags, n, code });
    const ttl = ttlMinutes && clock.micros + ttlMinutes * MINUTE * 1000;
    const params = without([undefined], { data, ttl: ttl && timeOf(ttl) });
    const fresh = { data: without([null], data), ttl: ttl ?? undefined };
    if (kind === "remove") {
      if (!picked) return q.Remove(ref, 5, "create");
      model.remove(ref, picked.ts);
      return q.Remove(ref, picked.ts, picked.data ? "update" : "delete");
    }
    if (kind.startsWith("insert")) {
      const ts = (picked?.ts ?? model.now) - microsBack;
      // A deletion below the floor may be gone, and then no longer ends what is put before it.
      const atFloor = versions.findLast((version) => version.ts <= model.floorOf(ref.collection.id));
      if (atFloor && !atFloor.data && ts < atFloor.ts) return null;
      model.put(ref, kind === "insert" ? { ts, ...fresh } : { ts });
      return q.Insert(ref, ts, kind === "insert" ? "create" : "delete", params);
    }
    if (present && kind === "delete") {
      model.put(ref, { ts: model.now });
      return q.Delete(ref);
    }
    const merged = present &&
      kind === "update" && {
        data: without([null], { ...present.data, ...data }),
        ttl: ttl === undefined ? present.ttl : fresh.ttl,
      };
    const version = { ts: model.now, ...(merged || fresh) };
    const takesCode = version.data.code && !present?.data.code;
    if (takesCode && this.indexes.has(BY_CODE) && model.match(BY_CODE, [1]).length > 0)
      this.failure ??= "instance not unique";
    model.put(ref, version);
    return (!present ? q.Create : merged ? q.Update : q.Replace)(ref, params);
  }

  async transact({ writes, aborts }) {
    this.beginWrite();
    const before = new Map(this.model.histories);
    this.failure = undefined;
    const query = q.Do(...writes.map((write) => this.apply(write)), aborts ? q.Abort("no") : null);
    if (aborts) this.failure ??= "transaction aborted";
    const outcome = await this.server.query(query).catch((error) => error.message);
    expect(outcome).toBe(this.failure ?? null);
    if (this.failure) this.model.histories = before;
  }

  async take(step) {
    if (step.writes) await this.transact(step);
    else if (step.wait) clock.advance(step.wait);
    else if (step.sweepSteps) for (let n = 0; n < step.sweepSteps && this.server.sweepStep(); n++);
    else if (step.of) {
      const update = q.Update(collection(step.of), { history_days: step.historyDays });
      await this.setHistoryDays(step.of, step.historyDays, update);
    } else await this.createIndex(INDEXES[step.index]);
  }

  /** Reads everything: now, at the floor, at some versions and just before them, and as events. */
  async check() {
    const { model } = this;
    clock.advance(1);
    model.now = clock.micros;
    const watched = WATCHED.filter(([needs]) => needs.every((index) => this.indexes.has(index))).map(
      ([, set]) => set,
    );
    const floor = Math.max(model.floorOf("a"), model.floorOf("b"));
    const versionTimes = REFS.flatMap((ref) => model.versionsOf(ref).map(({ ts }) => ts)).filter(
      (ts) => ts > floor,
    );
    const times = [model.now, floor, ...new Set(versionTimes)].filter(Number.isFinite);
    const all = (set) => q.Select("data", q.Paginate(set, { size: 1000 }));
    const state = q.Lambda(
      "at",
      q.At(q.Var("at"), {
        at: q.Var("at"),
        documents: REFS.map((ref) => q.If(q.Exists(ref), q.Get(ref), null)),
        sets: watched.map(({ query }) => all(query)),
      }),
    );
    const moments = times.flatMap((ts) => (ts > floor ? [ts - 1, ts] : [ts]));
    const found = await this.server.query({
      states: q.Map(moments, state),
      documentEvents: REFS.map((ref) => all(q.Events(ref))),
      setEvents: watched.map(({ query }) => all(q.Events(query))),
    });
    const documentAt = (ref, at) => {
      const { ts, data, ttl } = model.versionAt(ref, at) ?? {};
      return data ? { ref, ts, data, ttl: ttl && timeOf(ttl) } : null;
    };
    expect(found).toEqual({
      states: moments.map((at) => ({
        at,
        documents: REFS.map((ref) => documentAt(ref, at)),
        sets: watched.map((set) => sets.shown(set.elements(model, at))),
      })),
      documentEvents: REFS.map((ref) => model.eventsOfDocument(ref)),
      setEvents: watched.map((set) => set.events(model)),
    });
    expect(checkStore(this.server.store, { isSqlite: false }).damage.shown).toEqual([]);
  }

  /** Once all history has aged, only the present may be left. */
  async checkSpaceIsFreed() {
    for (const name of ["a", "b"]) await this.take({ of: name, historyDays: 0 });
    clock.advance(3 * DAY);
    this.server.sweep();
    await this.check();
    const live = REFS.filter((ref) => this.model.versionAt(ref)).length;
    expect(this.server.rows()).toMatchObject({ documents: live, versions: live, past_entries: 0 });
  }
}

test("after any writes and sweeps, every read of the present and the past equals the model", async () => {
  // Steps of two or three rows leave every job half done at some time.
  jest.spyOn(Budget.prototype, "spend").mockImplementation(function () {
    this.rows -= 200;
  });
  const scenarios = fc.tuple(
    fc.subarray(INDEXES),
    fc.array(steps, { minLength: 1, maxLength: 30, size: "max" }),
  );
  const property = fc.asyncProperty(scenarios, async ([firstIndexes, series]) => {
    const run = new Run(await startOpenServer());
    try {
      await run.setHistoryDays("a", 0, q.CreateCollection({ name: "a", history_days: 0 }));
      await run.setHistoryDays("b", 1, q.CreateCollection({ name: "b", history_days: 1 }));
      for (const index of firstIndexes) await run.createIndex(index);
      for (const step of series) {
        await run.take(step);
        await run.check();
      }
      await run.checkSpaceIsFreed();
    } finally {
      await run.server.close();
    }
  });
  await fc.assert(property, { seed: 1, numRuns: casesFor(15) });
});
