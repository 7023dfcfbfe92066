const fs = require("node:fs");
const path = require("node:path");
const { gzipSync } = require("node:zlib");
const Sqlite = require("better-sqlite3");
const { restore } = require("../../dist/cli/backup/restore");
const { seal } = require("../../dist/db/backup/seal");
const { answers, requests } = require("../formats/fixtures/exchanges.json");
const { ask, v10 } = require("../formats/sample");
const { NO_FINDINGS, findingsIn, unpackBackup, unpackStore } = require("../formats/support");
const { collection, ref } = require("../storage/support");
const { q } = require("../support/driver");
const { openRaw } = require("../support/streams");
const { ENGINES, filesIn, rowsOf, sqlOn, useOperator } = require("./support");

const operator = useOperator();

const realNow = Date.now;
afterEach(() => {
  Date.now = realNow;
});

const NOTE = ref("notes", 1);
const writeNote = (server) =>
  server.query([q.CreateCollection({ name: "notes" }), q.Create(NOTE, { data: { text: "first" } })]);

describe.each(ENGINES)("on %s", (engine) => {
  test("servers on an empty store answer from the backup, and open its cursors", async () => {
    const [source, data] = [operator.newPlace(), operator.newPlace(engine)];
    const cursorFrom = async (server) => (await v10(server, "Set.sequence(0, 3).paginate(2)")).after;
    const original = await operator.start(source);
    await writeNote(original);
    const cursor = await cursorFrom(original);
    const server = await operator.start(data);
    await cursorFrom(server);

    await operator.restore(await operator.backUp(source), data);
    expect(await server.query(q.Get(NOTE))).toEqual(await original.query(q.Get(NOTE)));
    expect(await v10(server, `Set.paginate("${cursor}")`)).toEqual({ data: [2] });
  });

  test("a store with data is replaced only when asked, and its servers then forget all that they knew", async () => {
    const data = operator.newPlace(engine);
    const server = await operator.start(data);
    // The time of its schema, and so its version, is that of the backup's.
    const schemaTime = Number(/"version":(\d+)/.exec(answers["schema files"])[1]);
    await server.import("type Book { isbn: String } type Query { allBooks: [Book!] }");
    await sqlOn(data, `UPDATE databases SET schema_version = ${schemaTime}`);
    await server.data("{ allBooks { data { isbn } } }");
    const file = unpackBackup(operator.newFile());
    const before = await rowsOf(data);
    await expect(operator.restore(file, data)).rejects.toThrow(
      / already holds data\. Restore to a new place, or add --replace to lose all of it\.$/,
    );
    expect(await rowsOf(data)).toEqual(before);

    await operator.succeed("restore", file, "--data", data, "--replace");
    const withoutVersions = (all) => JSON.stringify(all).replace(/version\\":\d{16}/g, "");
    expect(withoutVersions(await ask(server.url, requests))).toEqual(withoutVersions(answers));
    expect(findingsIn(data)).toEqual(NO_FINDINGS);
  });

  test("going back to a backup ends streams and exports, and gives out no id or time again", async () => {
    const data = operator.newPlace(engine);
    const server = await operator.start(data);
    await writeNote(server);
    const file = await operator.backUp(data);
    const create = (client) =>
      client.query([
        q.Create(collection("notes"), {}),
        q.CreateDatabase({ name: "child" }),
        q.CreateCollection({ name: "later" }),
      ]);
    const idsInStore = async () =>
      (
        await sqlOn(
          data,
          "SELECT max(id) FROM documents WHERE collection <> 10 GROUP BY collection ORDER BY collection",
        )
      ).map(([id]) => BigInt(id));
    Date.now = () => realNow() + 60_000;
    const [undone] = await create(server);
    Date.now = realNow;
    const undoneIds = await idsInStore();
    const { secret } = await server.query(q.CreateKey({ role: "admin" }));
    const { snapshot } = JSON.parse((await server.post("/export", "")).text);
    const stream = await openRaw("HTTP/1.1", server, NOTE);
    await stream.take(1);

    await operator.restore(file, data, { replace: true });
    expect(await stream.rest()).toEqual([expect.objectContaining({ type: "error" })]);
    expect(
      (await server.post(`/export?${new URLSearchParams({ snapshot, collection: 1024 })}`, "")).text,
    ).toContain("The snapshot can no longer be read: a backup has been restored over it.");
    expect(await server.query([q.Exists(undone.ref), q.Exists(collection("later"))])).toEqual([false, false]);
    expect((await server.as(secret).fqlResponse(null)).status).toBe(401);

    // A server that remembers nothing, and whose clock is behind.
    const [again] = await create(await operator.start(data));
    expect(again.ts).toBeGreaterThan(undone.ts);
    expect((await idsInStore()).map((id, n) => id > undoneIds[n])).toEqual([true, true, true]);
  });

  test("a failure half way changes nothing", async () => {
    const data = operator.newPlace(engine);
    await writeNote(await operator.start(data));
    await sqlOn(data, "CREATE UNIQUE INDEX obstacle ON past_entries (database)");
    const before = await rowsOf(data);
    await expect(restore(data, unpackBackup(operator.newFile()), true)).rejects.toThrow(
      /unique.* Nothing was restored\.$/i,
    );
    expect(await rowsOf(data)).toEqual(before);
  });

  test("a store keeps the root secret that it has", async () => {
    const [source, data] = [unpackStore(operator.newPlace()), operator.newPlace(engine)];
    fs.writeFileSync(path.join(source, "root-secret"), "the-backups\n");
    await operator.start(data, { rootSecret: undefined });
    const kept = async () =>
      engine === "SQLite"
        ? fs.readFileSync(path.join(data, "root-secret"), "utf8")
        : sqlOn(data, "SELECT root_secret FROM store");
    const before = await kept();
    expect(await operator.restore(await operator.backUp(source), data)).toMatch(
      /^Restored the backup of \S+Z to .*\.\nThe store keeps its own root secret, not the backup's\.\n$/,
    );
    expect(await kept()).toEqual(before);
  });
});

describe("it refuses, before it makes anything,", () => {
  const inBytes = (change) => (file) => fs.writeFileSync(file, change(fs.readFileSync(file)));
  const flip = (position) =>
    inBytes(
      (bytes) => (bytes.writeUInt8(bytes.at(position) ^ 1, (position + bytes.length) % bytes.length), bytes),
    );
  const CHANGED = "is damaged: its checksum does not match, so it has changed since it was written.";
  const BAD_END = "is damaged: it does not end as a backup does.";
  const FOREIGN = "is not a Rewild backup.";

  test.each([
    ["an empty file", inBytes(() => ""), "is empty."],
    ["a few bytes", inBytes((bytes) => bytes.subarray(0, 9)), "is cut short: it has only 9 bytes."],
    [
      "the first pages",
      inBytes((bytes) => bytes.subarray(0, 8192)),
      "is cut short: it has 8192 of its 208944 bytes.",
    ],
    [
      "all but a byte",
      inBytes((bytes) => bytes.subarray(0, -1)),
      "is cut short: it has 208943 of its 208944 bytes.",
    ],
    ["a flipped bit in the header", flip(63), CHANGED],
    ["a flipped bit in a page", flip(100_000), CHANGED],
    ["a flipped bit in the checksum", flip(-20), CHANGED],
    ["a newline at the end", inBytes((bytes) => Buffer.concat([bytes, Buffer.from("\n")])), BAD_END],
    ["a byte-order mark", inBytes((bytes) => Buffer.concat([Buffer.from("\ufeff"), bytes])), CHANGED],
    [
      "Windows line ends",
      inBytes((bytes) => Buffer.from(bytes.toString("latin1").replaceAll("\n", "\r\n"), "latin1")),
      BAD_END,
    ],
    ["a file saved as UTF-8", inBytes((bytes) => bytes.toString()), CHANGED],
    ["a file saved as UTF-16", inBytes((bytes) => Buffer.from(bytes.toString("latin1"), "utf16le")), FOREIGN],
    ["a compressed file", inBytes(gzipSync), "is compressed; unpack it first."],
    ["an export", inBytes(() => '{"id":"1"}\n'), FOREIGN],
    [
      "another program's database",
      inBytes(() => new Sqlite(":memory:").exec("CREATE TABLE notes (text)").serialize()),
      "is a SQLite file, but not a Rewild backup.",
    ],
    [
      "a store's own file",
      (file) => fs.copyFileSync(path.join(unpackStore(operator.newPlace()), "rewild.db"), file),
      "is a store's own file, not a backup; give its folder to `rewild backup --data`.",
    ],
    ["a folder", (file) => (fs.rmSync(file), fs.mkdirSync(file)), "is a folder, not a backup file."],
    [
      "a newer format",
      (file) => (new Sqlite(file).exec("PRAGMA user_version = 999").close(), seal(file)),
      "has storage format 999, from a newer version of Rewild",
    ],
  ])("%s", async (_name, spoil, cause) => {
    const [file, data] = [unpackBackup(operator.newFile()), operator.newPlace()];
    spoil(file);
    await expect(restore(data, file, true)).rejects.toThrow(`${file} ${cause}`);
    expect(fs.existsSync(data)).toBe(false);
  });

  test("a store that an older server may be using", async () => {
    const data = unpackStore(operator.newPlace());
    const before = filesIn(data);
    await expect(restore(data, unpackBackup(operator.newFile()), true)).rejects.toThrow(
      /from an older version/,
    );
    expect(filesIn(data)).toEqual(before);
  });
});
