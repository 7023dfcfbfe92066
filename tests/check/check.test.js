const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { ENGINES, filesIn, sqlOn, useOperator } = require("../backup/support");
const { fill, v10 } = require("../formats/sample");
const { NO_FINDINGS, findingsIn, unpackBackup, unpackStore } = require("../formats/support");
const { collection, field, range, ref, useClock, useOpenServer } = require("../storage/support");
const { q, startFqlServer } = require("../support/driver");
const { newPostgresStore } = require("../support/postgres");
const { storeOn } = require("../../dist/engine/store-on");
const { checkStore } = require("../../dist/db/check/check");
const { KeyWriter } = require("../../dist/values/keys");
const { locationOf } = require("../../dist/db/location");
const { openLocation } = require("../../dist/db/open");

const operator = useOperator();

const idOf = (kind, name) =>
  `(SELECT id FROM documents WHERE database = 1 AND collection = ${kind} AND fields LIKE '%"name","${name}"%' ORDER BY id LIMIT 1)`;
const [WORDS, PRODUCT] = ["words", "Product"].map((name) => idOf(2, name));
const [BY_WORD, IN_ORDER, BY_LENGTH] = ["by_word", "in_order", "by_length"].map((name) => idOf(3, name));
const word = (id) => `database = 1 AND collection = ${WORDS} AND id = ${id}`;
const ofWord = (id, problem) => `root database, document ${id} of words: ${problem}.`;
const ALL = "the index of all its collection's documents";

/** How to damage the sample, and all that must then be said, with times and long ids left out. */
const DAMAGE = {
  "an entry missing from a v4 index": [
    `DELETE FROM entries WHERE ${word(2)} AND index_id = ${BY_WORD}`,
    ofWord(2, "an entry of the index by_word is missing"),
  ],
  "an entry with a long key missing": [
    `DELETE FROM entries WHERE ${word(6)} AND index_id = ${IN_ORDER}`,
    ofWord(6, "an entry of the index in_order is missing"),
  ],
  "wrong values from a binding": [
    `UPDATE entries SET tuple = '[0,6]' WHERE ${word(2)} AND index_id = ${BY_LENGTH}`,
    ofWord(2, "an entry of the index by_length holds the wrong values"),
  ],
  "the entries of a computed field and of a constraint missing": [
    `DELETE FROM entries WHERE collection = ${PRODUCT} AND id = 2 AND tuple IS NULL AND index_id <> collection`,
    "root database, document 2 of Product: an entry of the index byLabel is missing.",
    "root database, document 2 of Product: an entry of the unique constraint on name is missing.",
  ],
  "an entry missing from a built-in index": [
    "DELETE FROM entries WHERE index_id = 102",
    "root database, document ID of the built-in tokens: an entry of the built-in index tokensByInstance is missing.",
  ],
  "an entry missing in a child database": [
    "DELETE FROM entries WHERE database = 2 AND collection > 1023",
    `database child, document 1 of notes: an entry of ${ALL} is missing.`,
  ],
  "an entry of the wrong document": [
    `UPDATE entries SET id = 99 WHERE ${word(2)} AND index_id = ${BY_WORD}`,
    ofWord(2, "an entry of the index by_word is missing"),
    ofWord(99, "an entry of the index by_word should not be there"),
  ],
  "an entry of no index": [
    `INSERT INTO entries SELECT database, 7777, key, collection, id, since, ttl, tuple FROM entries
     WHERE ${word(2)} AND index_id = ${BY_WORD}`,
    ofWord(2, "an entry of the unknown index #7777 should not be there"),
  ],
  "an entry that expires": [
    `UPDATE entries SET ttl = 5 WHERE ${word(2)} AND index_id = ${BY_WORD}`,
    ofWord(2, "an entry of the index by_word has the wrong times"),
  ],
  "an entry that began too early": [
    `UPDATE entries SET since = since - 1 WHERE ${word(2)} AND index_id = ${BY_WORD}`,
    ofWord(2, "an entry of the index by_word has the wrong times"),
  ],
  "a past entry missing": [
    `DELETE FROM past_entries WHERE ${word(3)} AND index_id = ${BY_WORD}`,
    ofWord(3, "a past entry (until TIME) of the index by_word is missing"),
  ],
  "a past entry that ended too late": [
    `UPDATE past_entries SET until = until + 1 WHERE ${word(3)} AND index_id = ${BY_WORD}`,
    ofWord(3, "a past entry (until TIME) of the index by_word is missing"),
    ofWord(3, "a past entry (until TIME) of the index by_word should not be there"),
  ],
  "a past version missing": [
    `DELETE FROM versions WHERE ${word(3)} AND fields IS NOT NULL`,
    ...[ALL, "the index by_word", "the index in_order", "the index by_length"].map((index) =>
      ofWord(3, `a past entry (until TIME) of ${index} should not be there`),
    ),
  ],
  "a changed document": [
    `UPDATE documents SET fields = replace(fields, 'pfel', 'pple') WHERE ${word(2)}`,
    ofWord(2, "it differs from its latest version"),
  ],
  "a missing document": [
    `DELETE FROM documents WHERE ${word(2)}`,
    ofWord(2, "it is missing, though its latest version is no deletion"),
  ],
  "a document without versions": [`DELETE FROM versions WHERE ${word(2)}`, ofWord(2, "it has no version")],
  "a version that cannot be decoded": [
    `UPDATE versions SET fields = '[77]' WHERE ${word(2)}`,
    ofWord(2, "it cannot be read: A stored value has the unknown tag 77"),
  ],
  "a version that expires unasked": [
    `UPDATE versions SET ttl = 5 WHERE ${word(1)} AND ts = 1000`,
    ofWord(1, "its version of TIME expires at another time than its ttl"),
  ],
  "a definition that cannot be decoded": [
    "UPDATE documents SET fields = '[77]' WHERE database = 2 AND collection = 2",
    "database child: its definitions cannot be read: A stored value has the unknown tag 77.",
  ],
  "rows of no collection": [
    "INSERT INTO documents VALUES (1, 7777, 1, 1, NULL, '[1]')",
    "root database, document 1 of collection #7777: it has rows, but its collection does not exist.",
  ],
  "a missing database": [
    "DELETE FROM databases WHERE id = 2",
    "root database, document 2 of the built-in databases: the child database that it stands for is missing.",
    "database #2: it has rows, but does not exist.",
  ],
  "a database that no parent lists": [
    "INSERT INTO databases (id, parent, global_id) VALUES (3, 1, 3)",
    "The id of a database could be given out again.",
    "database #3: its parent does not list it.",
  ],
  "live data marked for removal": [
    `INSERT INTO garbage VALUES (1, ${WORDS}), (2, NULL)`,
    "root database: words exists, but is marked for removal.",
    "database child: it exists, but is marked for removal.",
  ],
  "counters that have gone back": [
    "UPDATE databases SET last_definition_id = 1023, last_ts = last_ts - 1 WHERE id = 2",
    "database child: the id of notes could be given out again.",
    "database child, document 1 of notes: its latest version is later than the last write to its database.",
  ],
  "no sealing key": ["DELETE FROM sealing_key", "The store does not have exactly one sealing key."],
};

describe.each(ENGINES)("on %s, it finds", (engine) => {
  let sql, drop;
  beforeAll(async () => {
    const folder = engine === "SQLite" && fs.mkdtempSync(path.join(os.tmpdir(), "rewild-test-"));
    const place = folder
      ? { url: folder, drop: () => fs.rmSync(folder, { recursive: true }) }
      : newPostgresStore();
    drop = place.drop;
    const server = await startFqlServer({ data: place.url, readers: 0 });
    await fill(server).finally(() => server.close());
    sql = await openLocation(locationOf(place.url));
  });
  afterAll(() => {
    sql.close();
    return drop();
  });

  /** The damage is done in a transaction that is then undone, so that one store serves every case. */
  function damageAfter(change) {
    const inTransaction = Object.assign(Object.create(sql), {
      read: (work) => work(),
      all: sql.all.bind(sql),
      allEach: sql.allEach.bind(sql),
      textOfEach: sql.textOfEach.bind(sql),
    });
    let found;
    const attempt = () =>
      sql.write(() => {
        change();
        found = checkStore(storeOn(inTransaction), { isSqlite: engine === "SQLite" }).damage.shown;
        throw new Error("undo");
      });
    expect(attempt).toThrow(/^undo$/);
    return found.map((text) => text.replace(/\d{4}-\S+Z/, "TIME").replace(/\d{18,}/g, "ID"));
  }

  test("nothing in a sound store", () => expect(damageAfter(() => {})).toEqual([]));

  test.each(Object.entries(DAMAGE))("%s", (_name, [statement, ...expected]) => {
    expect(damageAfter(() => sql.run(statement))).toEqual(expected);
  });

  test("two passwords of one document", () => {
    const copy = () => {
      for (const table of ["documents", "versions"])
        sql.run(
          `INSERT INTO ${table} SELECT database, collection, id + 1, ts, ttl, fields FROM ${table} WHERE collection = 9`,
        );
      for (const [index, key, id, since] of sql.all(
        "SELECT index_id, key, id, since FROM entries WHERE collection = 9",
      )) {
        const [ending, next] = [id, id + 1n].map((each) => new KeyWriter().ref(9, each).finish());
        const nextKey = Buffer.concat([key.subarray(0, -ending.length), next]);
        sql.run("INSERT INTO entries VALUES (1, ?, ?, 9, ?, ?, NULL, NULL)", index, nextKey, id + 1n, since);
      }
    };
    expect(damageAfter(copy)).toEqual([
      "root database, document ID of the built-in credentials: it is not unique in the built-in index " +
        "credentialsByInstance, where document ID of the built-in credentials has the same values.",
    ]);
  });
});

describe("it takes for no damage", () => {
  const clock = useClock();
  const server = useOpenServer();
  const NOTES = collection("notes");
  const findings = () => {
    const { damage, notes } = checkStore(server.store, { isSqlite: true });
    return { damage: damage.shown, notes: notes.shown };
  };
  beforeEach(() => server.query(q.CreateCollection({ name: "notes", history_days: 0 })));

  test("what is deleted, expired or too old, at every step of sweeping it", async () => {
    const many = { data: { n: range(700) } };
    await server.query([q.CreateCollection({ name: "gone" }), q.CreateDatabase({ name: "child" })]);
    await server.query([
      ...["kept", "dropped"].map((name) =>
        q.CreateIndex({ name, source: [NOTES, collection("gone")], values: [field("n")] }),
      ),
      q.Create(ref("notes", 1), { ...many, ttl: q.TimeAdd(q.Now(), 1, "hour") }),
      q.Create(ref("notes", 2), many),
      q.Create(ref("gone", 1), many),
    ]);
    await v10(server.as(`${server.secret}:child:admin`), `Collection.create({ name: "Inner" })`);
    await v10(server, `Collection.create({ name: "Old", indexes: { byN: { terms: [{ field: ".n" }] } } })`);
    await v10(server, "Old.create({ n: 1 })");
    await v10(server, `Old.definition.update({ indexes: null }); null`);
    await server.query([
      q.Replace(ref("notes", 2), { data: { n: 0 } }),
      ...[q.Index("dropped"), collection("gone"), q.Database("child")].map((each) => q.Delete(each)),
    ]);
    clock.advance(40 * 86_400_000);
    expect(server.count("garbage")).toBeGreaterThan(0);
    do expect(findings()).toEqual(NO_FINDINGS);
    while (server.sweepStep());
    expect(findings()).toEqual(NO_FINDINGS);
    expect(server.count("garbage")).toBe(0);
  });

  test("documents that a constraint has spared, which it notes", async () => {
    const long = "x".repeat(3000);
    const codes = ["a", "a", "b", `${long}1`, `${long}2`, `${long}2`];
    await server.query(codes.map((code, n) => q.Create(ref("notes", n + 1), { data: { code } })));
    await server.query(
      q.CreateIndex({ name: "by_code", source: NOTES, terms: [field("code")], unique: true }),
    );
    const folder = operator.scratchFolder();
    fs.writeFileSync(path.join(folder, "notes.jsonl"), '{"id":"7","coll":"notes","code":"b"}\n');
    await operator.succeed(
      "load",
      folder,
      "--skip-constraints",
      "--url",
      server.url,
      "--secret",
      server.secret,
    );
    const note = (id, first) =>
      `root database, document ${id} of notes: it is not unique in the index by_code, where document ${first} of notes has the same values.`;
    expect(findings()).toEqual({ damage: [], notes: [note(2, 1), note(6, 5), note(7, 3)] });
  });

  test("an index whose binding reads the clock, which it notes", async () => {
    const source = { collection: NOTES, fields: { now: q.Query(q.Lambda("note", q.Now())) } };
    await server.query([
      q.CreateIndex({ name: "by_now", source, values: [{ binding: "now" }] }),
      q.Create(NOTES, {}),
    ]);
    clock.advance(1000);
    expect(findings()).toEqual({
      damage: [],
      notes: ["root database: the index by_now cannot be checked, since a binding reads the clock."],
    });
  });
});

describe("the command", () => {
  async function storeWithNotes(count) {
    const data = operator.newPlace();
    const server = await startFqlServer({ data, readers: 0 });
    await server.query(q.CreateCollection({ name: "notes" }));
    await server.query(q.Foreach(range(count), (n) => q.Create(q.Ref(collection("notes"), n), {})));
    await server.close();
    return data;
  }

  test("counts what it saw, and leaves every file as it was", async () => {
    const data = await storeWithNotes(1200);
    const before = filesIn(data);
    expect(await operator.rewild(["check"], { env: { REWILD_DATA: data } })).toMatchObject({
      code: 0,
      stdout: `No damage in ${data}: 1 database, 1,201 documents, 1,201 versions and 1,201 index entries.\n`,
    });
    expect(filesIn(data)).toEqual(before);
  });

  test("fails on damage, of which it shows the first hundred", async () => {
    const data = await storeWithNotes(120);
    await sqlOn(data, "DELETE FROM entries WHERE collection > 1023");
    const lines = range(100).map(
      (n) => `damage: root database, document ${n} of notes: an entry of ${ALL} is missing.\n`,
    );
    expect(await operator.rewild(["check", "--data", data])).toEqual({
      code: 1,
      signal: null,
      stdout: `${lines.join("")}damage: and 20 more.\n`,
      stderr: `error: ${data} is damaged: 120 problems found.\n`,
    });
  });

  test("passes on what SQLite finds in its own pages", async () => {
    const data = await storeWithNotes(10);
    const [[page]] = await sqlOn(data, "SELECT rootpage FROM sqlite_schema WHERE name = 'versions_by_time'");
    const file = path.join(data, "rewild.db");
    fs.writeFileSync(file, fs.readFileSync(file).fill(0, Number(page - 1n) * 4096, Number(page) * 4096));
    expect(findingsIn(data).damage).toContainEqual(expect.stringMatching(/^SQLite: /));
  });

  test("checks a backup", async () => {
    const file = unpackBackup(operator.newFile());
    expect(await operator.succeed("check", "--backup", file)).toBe(
      `No damage in ${file}: 2 databases, 45 documents, 57 versions and 95 index entries.\n`,
    );
  });

  test("creates no store", async () => {
    const [folder, url] = ENGINES.map(operator.newPlace);
    expect(() => findingsIn(folder)).toThrow(`There is no store at ${folder}.`);
    expect(() => findingsIn(url)).toThrow(/^There is no store at postgres:/);
    expect(fs.existsSync(folder)).toBe(false);
    expect(await sqlOn(url, "SELECT current_schema()")).toEqual([[null]]);
  });

  test("migrates no store", async () => {
    const data = unpackStore(operator.newPlace());
    const before = filesIn(data);
    expect(await operator.fail("check", "--data", data)).toMatch(
      /has storage format 1, from an older version of Rewild/,
    );
    expect(filesIn(data)).toEqual(before);
  });
});
