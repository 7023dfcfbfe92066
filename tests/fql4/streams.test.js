const { q } = require("../support/driver");
const { STORES, follow, useStreamServer } = require("../support/streams");

const ALL_FIELDS = ["index", "prev", "diff", "document", "action"];

const version = (txn, event) => ({ type: "version", txn, event });
const rewrite = (txn, action, document) => ({ type: "history_rewrite", txn, event: { action, document } });
const set = (txn, action, ref, ts = txn) => ({ type: "set", txn, event: { action, document: { ref, ts } } });

describe.each(STORES)("%s", (store) => {
  const db = useStreamServer(store);

  const index = async (name, definition) =>
    (await db.query(q.CreateIndex({ name, source: db.notes, ...definition }))).ref;
  const byTag = (definition) => index("by_tag", { terms: [{ field: ["data", "tag"] }], ...definition });

  describe("a document", () => {
    test("starts between the writes before it and those after it", async () => {
      const { ref, ts } = await db.note({ n: 0 });
      const { start, take } = await follow(db, ref);
      const next = await db.query(q.Update(ref, { data: { n: 1 } }));
      expect(start).toEqual({ type: "start", txn: start.event, event: expect.any(Number) });
      expect(start.txn).toBeGreaterThan(ts);
      expect(start.txn).toBeLessThan(next.ts);
      expect(await take(1)).toEqual([version(next.ts, { action: "update", document: next })]);
    });

    test("tells its whole life with every field, in Fauna's order", async () => {
      const ref = await db.query(q.Ref(db.notes, "7"));
      const { take } = await follow(db, ref, ALL_FIELDS);
      const made = await db.write(q.Create(ref, { data: { a: 1, b: { c: 2, d: 3 } } }));
      const changed = await db.write(q.Update(ref, { data: { a: null, b: { c: 4 } } }));
      const deleted = await db.write(q.Delete(ref));
      const first = { ref, ts: made, data: { a: 1, b: { c: 2, d: 3 } } };
      const second = { ref, ts: changed, data: { b: { c: 4, d: 3 } } };
      const events = await take(3);
      expect(events).toEqual([
        version(made, { action: "create", document: first, diff: first, prev: { ref, ts: made } }),
        version(changed, {
          action: "update",
          document: second,
          diff: { ref, ts: changed, data: { a: null, b: { c: 4 } } },
          prev: first,
        }),
        version(deleted, { action: "delete", document: second, diff: { ref, ts: deleted }, prev: second }),
      ]);
      expect(Object.keys(events[1].event)).toEqual(["action", "document", "diff", "prev"]);
    });

    test("gets one event for a transaction, and none for other documents or for a write that failed", async () => {
      const [mine, other] = [await db.note({ n: 0 }), await db.note({ n: 0 })];
      const { take } = await follow(db, q.Get(mine.ref), ["diff"]);
      await db.query(q.Update(other.ref, { data: { n: 1 } }));
      await db.failure(q.Do(q.Update(mine.ref, { data: { n: 1 } }), q.Abort("no")));
      const txn = await db.write([2, 3].map((n) => q.Update(mine.ref, { data: { n } })));
      expect(await take(1)).toEqual([version(txn, { diff: { ref: mine.ref, ts: txn, data: { n: 3 } } })]);
    });

    test("gets racing writes each once, in the order of their commits", async () => {
      const { ref } = await db.note({ n: 0 });
      const streams = [await follow(db, ref), await follow(db, ref)];
      const increment = q.Update(ref, { data: { n: q.Add(1, q.Select(["data", "n"], q.Get(ref))) } });
      const written = await Promise.all(Array.from({ length: 300 }, () => db.query(increment)));
      written.sort((a, b) => a.data.n - b.data.n);
      const expected = written.map((document) => version(document.ts, { action: "update", document }));
      for (const { take } of streams) expect(await take(300)).toEqual(expected);
    });

    test("misses no write that comes after its start, while others are under way", async () => {
      const { ref } = await db.note({ n: 0 });
      const times = [];
      const opening = [];
      const writer = async () => {
        for (let n = 0; n < 20; n++) {
          if (n % 4 === 0) opening.push(follow(db, ref, ["action"]));
          times.push((await db.query(q.Update(ref, {}))).ts);
        }
      };
      await Promise.all([writer(), writer(), writer(), writer()]);
      const streams = await Promise.all(opening);
      times.sort().push((await db.query(q.Update(ref, {}))).ts);
      for (const { start, take } of streams) {
        const later = times.filter((ts) => ts > start.txn);
        expect((await take(later.length)).map(({ txn }) => txn)).toEqual(later);
      }
    });

    test("works with the driver's snapshot helper", async () => {
      const note = await db.note({ n: 0 });
      const seen = await new Promise((resolve, reject) => {
        let snapshot;
        db.driver.stream
          .document(note.ref)
          .on("snapshot", (document) => db.query(q.Update((snapshot = document).ref, { data: { n: 1 } })))
          .on("version", ({ document }) => resolve([snapshot, document.data]))
          .on("error", reject)
          .start();
      });
      expect(seen).toEqual([note, { n: 1 }]);
    });

    test("sees what GraphQL writes", async () => {
      await db.import("type Todo { title: String }");
      const { createTodo } = await db.data('mutation { createTodo(data: {title: "a"}) { _id } }');
      const { take } = await follow(db, q.Ref(q.Collection("Todo"), createTodo._id));
      await db.data(`mutation { updateTodo(id: "${createTodo._id}", data: {title: "b"}) { _id } }`);
      const document = await db.query(q.Get(q.Ref(q.Collection("Todo"), createTodo._id)));
      expect(await take(1)).toEqual([version(document.ts, { action: "update", document })]);
    });

    test("can be followed from the database above", async () => {
      const { ref } = await db.note({ n: 0 });
      const fromAbove = q.Ref(q.Collection("notes", db.ref), ref.id);
      const { take } = await follow(db.root, fromAbove);
      const txn = await db.write(q.Update(ref, { data: { n: 1 } }));
      const document = await db.root.query(q.Get(fromAbove));
      expect(await take(1)).toEqual([version(txn, { action: "update", document })]);
    });
  });

  describe("rewriting history", () => {
    test("tells of the version, and of the one that now follows another", async () => {
      const note = await db.note({ n: 1 });
      const { ref } = note;
      const ts = note.ts - 10_000;
      const { take } = await follow(db, ref);
      const inserted = await db.write(q.Insert(ref, ts, "create", { data: { n: 0 } }));
      const removed = await db.write(q.Remove(ref, ts, "create"));
      expect(await take(4)).toEqual([
        rewrite(inserted, "update", note),
        rewrite(inserted, "create", { ref, ts, data: { n: 0 } }),
        rewrite(removed, "create", { ref, ts }),
        rewrite(removed, "create", note),
      ]);
    });

    test("a version put in after the stream began is not taken for a write of that time", async () => {
      const { ref } = await db.note({ n: 0 });
      const { start, take } = await follow(db, ref);
      await db.note({});
      const txn = await db.write(q.Insert(ref, start.txn + 1, "update", { data: { n: 1 } }));
      const next = await db.query(q.Update(ref, { data: { n: 2 } }));
      expect(await take(2)).toEqual([
        rewrite(txn, "update", { ref, ts: start.txn + 1, data: { n: 1 } }),
        version(next.ts, { action: "update", document: next }),
      ]);
    });

    test("a transaction tells once of each version, and one at its own time is an ordinary write", async () => {
      const ref = await db.query(q.Ref(db.notes, "7"));
      const { start, take } = await follow(db, ref);
      const [early, late] = [start.txn - 20, start.txn - 10];
      const txn = await db.write([
        q.Insert(ref, late, "create", { data: { n: 2 } }),
        q.Insert(ref, q.Now(), "update", { data: { n: 3 } }),
        q.Insert(ref, early, "create", { data: { n: 1 } }),
        q.Insert(ref, early - 1, "create", {}),
        q.Remove(ref, early - 1, "create"),
      ]);
      expect(await take(3)).toEqual([
        rewrite(txn, "update", { ref, ts: late, data: { n: 2 } }),
        rewrite(txn, "create", { ref, ts: early, data: { n: 1 } }),
        version(txn, { action: "update", document: { ref, ts: txn, data: { n: 3 } } }),
      ]);
    });

    test("a set is told of the events that left its history and of those that joined it", async () => {
      const match = q.Match(await byTag(), "a");
      const { ref, ts } = await db.note({ tag: "a" });
      const { take } = await follow(db, match);
      await db.write(q.Insert(ref, ts - 20, "create", { data: { tag: "b" } }));
      const txn = await db.write(q.Insert(ref, ts - 10, "update", { data: { tag: "a" } }));
      expect(await take(2)).toEqual([set(txn, "add", ref, ts), set(txn, "add", ref, ts - 10)]);
    });
  });

  describe("a set", () => {
    test("Documents tells of coming and going, not of updates", async () => {
      const { take } = await follow(db, q.Documents(db.notes), ALL_FIELDS);
      const { ref, ts } = await db.note({});
      await db.write(q.Update(ref, { data: { n: 1 }, ttl: q.TimeAdd(q.Now(), 1, "day") }));
      await db.write(q.Delete(q.Select("ref", q.Create(db.notes, {}))));
      const deleted = await db.write(q.Delete(ref));
      const source = { ref: null, terms: [db.notes], values: [] };
      expect(await take(2)).toEqual([
        { type: "set", txn: ts, event: { action: "add", document: { ref, ts }, index: source } },
        {
          type: "set",
          txn: deleted,
          event: { action: "remove", document: { ref, ts: deleted }, index: source },
        },
      ]);
    });

    test("a document that moves leaves one match and joins another", async () => {
      const tagged = await byTag();
      const [a, b] = [await follow(db, q.Match(tagged, "a")), await follow(db, q.Match(tagged, "b"))];
      await db.note({ tag: "c" });
      const { ref, ts } = await db.note({ tag: "a" });
      await db.write(q.Update(ref, { data: { other: 1 } }));
      const moved = await db.write(q.Update(ref, { data: { tag: "b" } }));
      expect(await a.take(2)).toEqual([set(ts, "add", ref), set(moved, "remove", ref)]);
      expect(await b.take(1)).toEqual([set(moved, "add", ref)]);
    });

    test.each([
      ["short", ""],
      ["too long for a key", "x".repeat(3000)],
    ])("a changed value is a removal and an addition: %s", async (_name, padding) => {
      const tag = `a${padding}`;
      const ref = await byTag({
        values: [{ field: ["data", "words"], reverse: true }, { field: ["data", "n"] }],
      });
      const note = await db.note({ tag, words: [`${padding}one`, `${padding}two`], n: 1 });
      const { take } = await follow(db, q.Match(ref, tag), ["action", "index"]);
      const txn = await db.write(q.Update(note.ref, { data: { words: [`${padding}two`, `${padding}six`] } }));
      const event = (action, word) => ({
        type: "set",
        txn,
        event: { action, index: { ref, terms: [tag], values: [padding + word, 1] } },
      });
      expect(await take(2)).toEqual([event("remove", "one"), event("add", "six")]);
    });

    test("an index with bindings and several sources", async () => {
      const { ref: drafts } = await db.query(q.CreateCollection({ name: "drafts" }));
      const double = q.Query((document) => q.Multiply(2, q.Select(["data", "n"], document)));
      const doubled = await index("doubled", {
        source: { collection: [drafts, db.notes], fields: { double } },
        terms: [{ binding: "double" }],
      });
      const { take } = await follow(db, q.Match(doubled, 4));
      const create = (collection, n) => q.Create(collection, { data: { n } });
      const [draft, note] = await db.query([create(drafts, 2), create(db.notes, 2), create(db.notes, 3)]);
      const later = await db.query(create(db.notes, 2));
      expect(await take(3)).toEqual([note, draft, later].map(({ ref, ts }) => set(ts, "add", ref)));
    });

    test("a huge transaction arrives whole and in order, ahead of the next", async () => {
      const { ref: drafts } = await db.query(q.CreateCollection({ name: "drafts" }));
      const { take } = await follow(db, q.Match(await index("all", { source: [db.notes, drafts] })));
      const numbers = Array.from({ length: 400 }, (_, n) => n);
      const fill = (collection) => q.Map(numbers, (n) => q.Create(collection, { data: { n } }));
      const written = [...(await db.query([fill(db.notes), fill(drafts)])).flat(), await db.note({})];
      expect(await take(801)).toEqual(written.map(({ ref, ts }) => set(ts, "add", ref)));
    });

    test("so do the thousands of entries of one document", async () => {
      const ref = await index("numbers", { values: [{ field: ["data", "numbers"] }] });
      const { take } = await follow(db, q.Match(ref), ["index"]);
      const numbers = Array.from({ length: 3000 }, (_, n) => n);
      await db.note({ numbers: numbers.toReversed() });
      await db.note({ numbers: [-1] });
      expect((await take(3001)).map(({ event }) => event.index.values[0])).toEqual([...numbers, -1]);
    });
  });

  test("a stream ends when its collection or its index is deleted, and not for other changes", async () => {
    const tagged = await byTag();
    const { ref } = await db.note({});
    const [document, match] = [await follow(db, ref, ["action"]), await follow(db, q.Match(tagged, "a"))];
    await db.write(q.Update(db.notes, { name: "memos" }));
    const gone = (txn, description) => ({
      type: "error",
      txn,
      event: { code: "instance not found", description },
    });
    const updated = await db.write(q.Update(q.Ref(q.Collection("memos"), ref.id), {}));
    expect(await document.take(1)).toEqual([version(updated, { action: "update" })]);
    await db.write(q.Delete(tagged));
    expect(await match.take(2)).toEqual([gone(expect.any(Number), "Index not found."), "end"]);
    await db.write(q.Delete(q.Collection("memos")));
    expect(await document.take(2)).toEqual([gone(expect.any(Number), "Collection not found."), "end"]);
  });
});

describe("what cannot be streamed", () => {
  const db = useStreamServer("on one thread");
  const notes = q.Collection("notes");

  async function refusal(client, expression, fields) {
    const { requestResult } = await follow(client, expression, fields).catch((error) => error);
    return { status: requestResult.statusCode, ...JSON.parse(requestResult.responseRaw) };
  }

  const wrongType = (type) => [
    "invalid argument",
    `Expected a Document Ref or Version, or a Set Ref, got ${type}.`,
  ];

  test.each([
    ["text", "text", ...wrongType("String")],
    ["an object", {}, ...wrongType("Object")],
    ["a collection", notes, ...wrongType("Collection Ref")],
    ["a collection's document", q.Get(notes), ...wrongType("Object")],
    ["a union", q.Union(q.Documents(notes), q.Documents(notes)), ...wrongType("Set")],
    ["a range", q.Range(q.Documents(notes), [], []), ...wrongType("Set")],
    [
      "an unknown name",
      q.Ref(q.Collection("foo"), "1"),
      "invalid ref",
      "Ref refers to undefined collection 'foo'",
    ],
    [
      "a write",
      q.Create(notes, {}),
      "invalid expression",
      "Call performs a write, which is not allowed in stream requests.",
    ],
  ])("%s", async (_name, expression, code, description) => {
    expect(await refusal(db, expression)).toEqual({
      status: 400,
      errors: [{ position: [], code, description }],
    });
    expect(await db.query(q.Count(q.Documents(notes)))).toBe(0);
  });

  test("terms too long to hold", async () => {
    await db.query(q.CreateIndex({ name: "by_tag", source: notes, terms: [{ field: ["data", "tag"] }] }));
    const description = "The terms of a stream may take at most 64000 bytes.";
    expect(await refusal(db, q.Match(q.Index("by_tag"), "x".repeat(64_000)))).toEqual({
      status: 400,
      errors: [{ position: [], code: "invalid argument", description }],
    });
  });

  test("unknown fields", async () => {
    const errors = ["size", "colour"].map((name) => ({
      position: [],
      code: "invalid url parameter",
      description: `Invalid url parameter fields. Invalid field name '${name}'.`,
    }));
    expect(await refusal(db, q.Documents(notes), ["size", " diff", "colour"])).toEqual({
      status: 400,
      errors,
    });
  });

  test("an unknown secret", async () => {
    expect(await refusal(db.as("unknown"), q.Documents(notes))).toEqual({
      status: 401,
      errors: [{ code: "unauthorized", description: "Unauthorized" }],
    });
  });
});
