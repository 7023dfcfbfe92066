const fs = require("node:fs");
const path = require("node:path");
const { gzipSync } = require("node:zlib");
const iconv = require("iconv-lite");
const { query: q } = require("faunadb");
const { withRelay } = require("../support/relay");
const { lines, simple, succeeded, taggedDoc, useLoad } = require("./support");

const { server, load, post, tagged, scratchFolder } = useLoad();

const user = (id, name = `User ${id}`) => simple("User", String(id), { name });
const names = () => tagged("User.all().map(.name).toArray()");
const versionsOf = async (id) =>
  (await server.fqlResponse(q.Paginate(q.Events(q.Ref(q.Collection("User"), id))))).body.resource.data.length;

beforeEach(() => server.import("type User { name: String @unique }"));

test("each bad record is reported with its file and line, and the others load", async () => {
  const hashed_password = `$2a$05$${"a".repeat(53)}`;
  const credential = (id, fields) =>
    simple("Credential", id, { document: { id: "1", coll: "User" }, ...fields });
  const files = {
    "a.jsonl": Buffer.concat([
      Buffer.from(
        lines([
          user(1),
          '{"id":"2","coll":"User","name":"cut',
          "",
          user(3, "User 1"),
          user("x"),
          { name: "Nobody" },
          taggedDoc("User", "4", { born: { "@date": "2023-02-30" } }),
          simple("a b", "1"),
          simple("Key", "1"),
          simple("User", "5", { ttl: "soon" }),
          credential("1", { hashed_password: "sesame" }),
          credential("2", { hashed_password, document: { id: "3", coll: "User" } }),
          { id: "6", coll: "User" },
        ]),
      ),
      Buffer.from(lines([user(7, "Zoë"), user(8)]), "latin1"),
    ]),
    "b.json": JSON.stringify([user(9), null]),
    "c.json.gz": gzipSync(lines([user(10)])).subarray(0, -4),
    "d.csv": "name\nAda",
  };
  const { code, stdout, stderr } = await load(files);
  expect(stderr.split("\n")).toEqual([
    "Skipped dump/d.csv. If it holds documents, name it as an argument.",
    "dump/a.jsonl:2: Not valid JSON: unexpected end.",
    "dump/a.jsonl:4: User 3: Another document has the same values in a unique index or constraint.",
    "dump/a.jsonl:5: An id must be a whole number of at most 64 bits, not 'x'.",
    "dump/a.jsonl:6: Not a Fauna document: it has neither `id` and `coll` nor a `ref`.",
    "dump/a.jsonl:7: Not a valid value of the tag '@date': '2023-02-30'.",
    "dump/a.jsonl:8: 'a b' cannot be a collection's name.",
    "dump/a.jsonl:9: Keys, tokens and definitions are not loaded, only documents and credentials.",
    "dump/a.jsonl:10: User 5: Document data is not valid. ttl: Invalid type String, expected type Timestamp.",
    "dump/a.jsonl:11: Credential 1: Document data is not valid. hashed_password: A bcrypt hash is expected.",
    "dump/a.jsonl:13: Not a document but a ref to one: it has only `id` and `coll`.",
    "dump/a.jsonl:14: Not valid UTF-8. Save the file as UTF-8.",
    "dump/b.json:1 (record 2): Not a document: a JSON object is expected.",
    expect.stringMatching(
      /^dump\/c.json.gz:\d: The file cannot be read from here on. The gzip archive is cut short.$/,
    ),
    "dump/a.jsonl:12: Credential 2: Its document, User 3, does not exist.",
    "error: 14 records could not be loaded.",
    "",
  ]);
  expect([code, stdout]).toEqual([1, "Read 3 files: 4 documents created.\n"]);
  expect(await names()).toEqual(["User 1", "User 8", "User 9", "User 10"]);
  expect([await versionsOf("1"), await versionsOf("3")]).toEqual([1, 0]);
});

test("a document that fails a check constraint leaves nothing behind", async () => {
  await tagged(
    `User.definition.update({ constraints: [{ check: { name: "named", body: "u => u.name != ''" } }] })`,
  );
  expect(await post([user(1, ""), user(1), user(2, "")])).toEqual({
    counts: { created: 1, replaced: 0, unchanged: 0, expired: 0 },
    newCollections: [],
    waiting: [],
    problems: [
      { line: 1, message: "User 1: Document failed check constraint `named`" },
      { line: 3, message: "User 2: Document failed check constraint `named`" },
    ],
  });
  expect(await names()).toEqual(["User 1"]);
});

test("a refused document undoes neither the others nor the collections that they made", async () => {
  const users = Array.from({ length: 250 }, (_, id) => user(id, id === 120 ? "User 0" : undefined));
  expect(await post([simple("Note", "1", { text: "first" }), ...users])).toEqual({
    counts: { created: 250, replaced: 0, unchanged: 0, expired: 0 },
    newCollections: ["Note"],
    waiting: [],
    problems: [
      {
        line: 122,
        message: "User 120: Another document has the same values in a unique index or constraint.",
      },
    ],
  });
  expect(await tagged("[Note.all().map(.text).toArray(), User.all().count()]")).toEqual([
    ["first"],
    { "@int": "249" },
  ]);
});

test("a second run loads the rest and writes no new version", async () => {
  // Together they fill three batches.
  const text = "x".repeat(100_000);
  const users = Array.from({ length: 320 }, (_, id) => simple("User", String(id), { text }));
  await post(users.slice(0, 100));
  const expired = simple("User", "-1", { ttl: "2020-01-01T00:00:00Z" });
  expect(await load({ "User.json": JSON.stringify([...users, expired]) })).toEqual(
    succeeded("Read 1 file: 220 documents created, 100 documents unchanged, 1 document expired.\n"),
  );
  expect([await tagged("User.all().count()"), await versionsOf("5")]).toEqual([{ "@int": "320" }, 1]);
});

test("a stored document that differs is kept and reported, unless it is to be replaced", async () => {
  await post([user(1, "Newer")]);
  const files = { "User.jsonl": lines([user(1)]) };
  expect(await load(files)).toEqual({
    code: 1,
    stdout: "Read 1 file: no document loaded.\n",
    stderr:
      "dump/User.jsonl:1: User 1: It differs from the stored one, which was kept. Use --replace to overwrite that.\n" +
      "error: 1 record could not be loaded.\n",
  });
  expect(await names()).toEqual(["Newer"]);
  expect(await load(files, ["--replace"])).toEqual(succeeded("Read 1 file: 1 document replaced.\n"));
  expect([await names(), await versionsOf("1")]).toEqual([["User 1"], 2]);
});

test("later ids lie beyond loaded ones from a clock that was ahead, and an outlier does not move them", async () => {
  const newId = async () => BigInt((await server.fqlResponse(q.NewId())).body.resource);
  const ahead = (await newId()) + (3_600_000n << 20n);
  expect((await post([user(ahead), user(2n ** 63n - 1n)])).problems).toEqual([]);
  expect((await newId()) - ahead).toBe(1024n);
});

test("the password of an expired document does not pass to one that is loaded under its id", async () => {
  const ref = q.Ref(q.Collection("User"), "1");
  await server.fqlResponse(q.Create(ref, { credentials: { password: "sesame" } }));
  expect((await server.fqlResponse(q.Identify(ref, "sesame"))).body).toEqual({ resource: true });
  await server.fqlResponse(q.Update(ref, { ttl: q.Epoch(1, "second") }));
  expect((await post([user(1)])).counts.created).toBe(1);
  expect((await server.fqlResponse(q.Identify(ref, "sesame"))).body).toEqual({ resource: false });
});

test("files load however they were saved", async () => {
  const encodings = ["utf8", "utf16le", "utf16be", "utf32le"].flatMap((name) => [
    [name, true],
    [name, false],
  ]);
  const files = encodings.map(([name, addBOM], id) => {
    const bytes = iconv.encode(`\r\n${JSON.stringify(user(id, `Zoë 🦊 ${id}`))}\r\n \r\n`, name, { addBOM });
    return [`${id}.json`, id % 3 === 2 ? gzipSync(bytes) : bytes];
  });
  expect(await load(Object.fromEntries(files))).toEqual(succeeded("Read 8 files: 8 documents created.\n"));
  expect(await names()).toEqual(encodings.map((_, id) => `Zoë 🦊 ${id}`));
});

test("a folder without data is a mistake, unless it is an export", async () => {
  expect(await load({ "metadata_00.json": "{}" })).toEqual(succeeded("Read 0 files: no document loaded.\n"));
  expect(await load({ "schema.gql": "" })).toEqual({
    code: 1,
    stdout: "",
    stderr: "error: No .json, .jsonl or .ndjson file was found.\n",
  });
});

test("a file that its folder's search skips is loaded if it is named too", async () => {
  const files = { "a.jsonl": lines([user(1)]), "b.txt": lines([user(2)]) };
  expect(await load(files, ["dump/a.jsonl", "dump/b.txt"])).toEqual(
    succeeded("Read 2 files: 2 documents created.\n"),
  );
});

test("a file that changes before it has been read again is an error", async () => {
  const cwd = scratchFolder();
  const waiting = simple("User", "2", { friend: { id: "1", coll: "Unknown" } });
  const shorten = ({ url }, body) => {
    if (url.startsWith("/load") && body)
      fs.writeFileSync(path.join(cwd, "dump", "a.jsonl"), lines([user(1)]));
  };
  const files = { "a.jsonl": lines([user(1), waiting]) };
  expect(await withRelay(server, shorten, (url) => load(files, [], { url, cwd }))).toEqual({
    code: 1,
    stdout: "",
    stderr:
      "error: dump/a.jsonl has changed during the load.\n" +
      "What has been loaded is kept. Run the same command again to load the rest.\n",
  });
});

test("an empty file is mentioned", async () => {
  expect(await load({ "User.json": "[]" })).toEqual({
    code: 0,
    stdout: "Read 1 file: no document loaded.\n",
    stderr: "dump/User.json holds no record.\n",
  });
});

test("--database loads into a child, and not into its parent", async () => {
  await server.fqlResponse(q.CreateDatabase({ name: "app" }));
  expect(await load({ "User.jsonl": lines([user(1)]) }, ["--database", "app"])).toEqual(
    succeeded("New collections: User.\nRead 1 file: 1 document created.\n"),
  );
  const name = q.Select(["data", "name"], q.Get(q.Ref(q.Collection("User"), "1")));
  expect((await server.as(`${server.secret}:app:admin`).fqlResponse(name)).body).toEqual({
    resource: "User 1",
  });
  expect(await names()).toEqual([]);
});

test("only an admin may load", async () => {
  const files = { "User.jsonl": lines([user(1)]) };
  const refused = (message) => ({ code: 1, stdout: "", stderr: `error: ${message}\n` });
  expect(await load(files, [], { secret: `${server.secret}:server` })).toEqual(
    refused("This command needs the root secret or a key with the role admin."),
  );
  expect(await load(files, [], { secret: "wrong" })).toEqual(
    refused(`${server.url} does not accept the secret.`),
  );
  expect(await server.as(`${server.secret}:server`).post("/load", lines([user(1)]))).toEqual({
    status: 403,
    text: '{"error":{"message":"Loading data takes an admin key."}}',
  });
  expect(await post([user(1)], "?replace=yes")).toEqual({
    error: { message: "The parameter `replace` must be true or false" },
  });
  expect(await names()).toEqual([]);
});
