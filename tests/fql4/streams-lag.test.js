// Streams that are behind: each is held up by an event too large for its connection, while more is written.
const fc = require("fast-check");
const { Store } = require("../../dist/db/store");
const { sweep } = require("../../dist/db/sweep");
const { q } = require("../support/driver");
const { VERSIONS } = require("../support/http");
const { BALLAST, follow, openRaw, useStreamServer } = require("../support/streams");

const MINUTE = 60_000;

const timesOf = (events) => events.map(({ txn }) => txn);

function advanceClock(milliseconds) {
  const { now } = Date;
  jest.spyOn(Date, "now").mockImplementation(() => now() + milliseconds);
}

describe("on threads", () => {
  const db = useStreamServer("on threads");

  test.each(VERSIONS)(
    "%s: stalled readers hold up nobody, lose nothing, and get no buffer",
    async (version) => {
      const { ref } = await db.note({});
      const key = await db.query(q.CreateKey({ role: "server" }));
      const options = { search: "?fields=document,diff" };
      const slow = await openRaw(version, db, ref, options);
      const revoked = await openRaw(version, db.as(key.secret), ref, options);
      const prompt = await follow(db, ref, ["action"]);
      for (const { take } of [slow, revoked]) await take(1);
      const times = [];
      for (const ballast of [BALLAST[version], null, null]) {
        times.push(await db.write(q.Do(q.Update(ref, { data: { ballast } }), null)));
        expect(timesOf(await prompt.take(1))).toEqual(times.slice(-1));
      }
      expect(timesOf(await slow.take(3))).toEqual(times);

      // Events that had been buffered for it would still arrive.
      await db.write(q.Delete(key.ref));
      expect((await revoked.rest()).map(({ type }) => type)).toEqual(["version", "error"]);
      for (const { close } of [slow, revoked]) close();
    },
  );
});

describe("on one thread", () => {
  const db = useStreamServer("on one thread");
  const ballast = BALLAST["HTTP/2"];

  test("after any writes and rewrites, a late reader gets just what a prompt one got", async () => {
    const values = [{ field: ["data", "ballast"] }, { field: ["data", "n"] }];
    const { ref: index } = await db.query(q.CreateIndex({ name: "by_n", source: db.notes, values }));
    const step = fc.record({
      kind: fc.constantFrom("put", "put", "delete", "insert", "insert deletion", "remove"),
      n: fc.nat(2),
      pick: fc.nat(),
      offset: fc.constantFrom(-1, 0),
    });
    const transactions = fc.array(fc.array(step, { minLength: 1, maxLength: 3 }), {
      minLength: 8,
      maxLength: 20,
    });
    const search = "?fields=action,document,diff,prev,index";

    async function readToLast({ takeText }) {
      const lines = [];
      while (!lines.at(-1)?.includes('"last"')) lines.push(...(await takeText(1)));
      return lines.map((line) => line.replaceAll(ballast, "ballast"));
    }

    const property = fc.asyncProperty(transactions, async (plan) => {
      const { ref } = await db.note({});
      const open = () =>
        Promise.all([ref, q.Match(index)].map((each) => openRaw("HTTP/2", db, each, { search })));
      const [late, prompt] = [await open(), await open()];
      for (const { take } of [...late, ...prompt]) await take(1);
      await db.write(q.Update(ref, { data: { ballast } }));
      for (const { take } of prompt) await take(1);
      const expected = Promise.all(prompt.map(readToLast));

      const put = (data) => q.If(q.Exists(ref), q.Replace(ref, { data }), q.Create(ref, { data }));
      const times = [];
      const expression = ({ kind, n, pick, offset }) => {
        const ts = times[pick % times.length];
        if (kind === "put") return put({ n });
        if (kind === "delete") return q.If(q.Exists(ref), q.Delete(ref), null);
        if (kind === "remove") return q.Remove(ref, ts, n === 0 ? "delete" : "create");
        return q.Insert(ref, ts + offset, kind === "insert" ? "update" : "delete", { data: { n } });
      };
      await db.write(put({ n: 0 }));
      times.push(await db.write(put({ n: 1 })));
      for (const steps of plan) times.push(await db.write(q.Do(...steps.map(expression), null)));
      await db.write(put({ n: "last" }));

      const wanted = await expected;
      for (const { take } of late) await take(1);
      expect(await Promise.all(late.map(readToLast))).toEqual(wanted);
      for (const stream of [...late, ...prompt]) stream.close();
    });
    await fc.assert(property, { seed: 3, numRuns: 8 });
  });

  test("a reader that falls further behind than history is sure to be kept is told so", async () => {
    const { ref } = await db.note({});
    const [slow, prompt] = [await openRaw("HTTP/2", db, ref), await follow(db, ref, ["action"])];
    await slow.take(1);
    const first = await db.write(q.Update(ref, { data: { ballast } }));
    await prompt.take(1);
    const second = await db.write(q.Replace(ref, {}));
    await prompt.take(1);
    advanceClock(15 * MINUTE);
    const description = "Stream closed due to congestion after falling 14 minutes behind.";
    expect(await slow.rest()).toEqual([
      expect.objectContaining({ type: "version", txn: first }),
      { type: "error", txn: second, event: { code: "time out", description } },
    ]);
    slow.close();
  });

  test("the log of rewrites begins with the first stream, and is emptied with time or with its collection", async () => {
    const read = jest.spyOn(Store.prototype, "read");
    const { ref: drafts } = await db.query(q.CreateCollection({ name: "drafts" }));
    const [store] = read.mock.contexts;
    const rowsAfterSweep = () => {
      while (sweep(store));
      return store.sql.all("SELECT 1 FROM rewrites WHERE database = (SELECT max(id) FROM databases)").length;
    };
    const insert = (id) =>
      db.write([db.notes, drafts].map((each) => q.Insert(q.Ref(each, id), 1, "create", {})));
    await insert("1");
    expect(rowsAfterSweep()).toBe(0);
    await follow(db, q.Documents(db.notes));
    await insert("2");
    expect(rowsAfterSweep()).toBe(2);
    await db.write(q.Delete(drafts));
    expect(rowsAfterSweep()).toBe(1);
    advanceClock(16 * MINUTE);
    expect(rowsAfterSweep()).toBe(0);
  });

  test("a stream that was quiet for longer than history is kept is not behind", async () => {
    await db.write(q.Update(db.notes, { history_days: 0 }));
    const { take } = await follow(db, q.Documents(db.notes), ["action"]);
    advanceClock(60 * MINUTE);
    const { ts } = await db.note({});
    expect(await take(1)).toEqual([{ type: "set", txn: ts, event: { action: "add" } }]);
  });
});
