const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { startTestServer } = require("../support/server");
const { faultsIn, ok, refused, schemaOf, useSchemaServer } = require("./support");

const { server, schema } = useSchemaServer();

const FILES = { "a.fsl": "collection A {}" };
const DENIED = refused(403, "Access denied");

test("the version is the one that queries report, and a stale one is refused unless forced", async () => {
  const old = await schema.push({});
  const version = await schema.push(FILES, `version=${old}`);
  expect((await server.wire("0")).body.schema_version).toBe(version);
  const stale = refused(409, "Stale schema version provided");
  for (const route of ["files", "files/a.fsl", "status"])
    expect(await schema.get(`${route}?version=${old}`)).toEqual(stale);
  for (const route of ["update", "diff", "commit", "abandon"])
    expect(await schema.post(`${route}?version=${old}`, {})).toEqual(stale);
  expect(await schema.get(`files?version=${old}&force=true`)).toEqual(
    ok({ version, files: [{ filename: "a.fsl" }] }),
  );
});

describe("bad requests", () => {
  beforeEach(() => schema.push(FILES));
  afterEach(async () => expect(await schema.pull()).toEqual(FILES));

  test.each([
    ["GET", "files/b.fsl", 404, "Not found"],
    ["GET", "nothing", 404, "Not found"],
    ["GET", "update", 405, "Method not allowed"],
    ["GET", "files/%E0", 400, "The file's name is not properly URL-encoded"],
    ["GET", "files?version=new", 400, "The parameter `version` must be a whole number"],
    ["GET", "files?staged=ture", 400, "The parameter `staged` must be true or false"],
    ["GET", "status?format=long", 400, "The format of a diff must be semantic, summary or textual"],
    ["POST", "update", 400, "Request is not a valid multipart request"],
  ])("%s %s", async (method, route, status, message) =>
    expect(await schema.send(method, route)).toEqual(refused(status, message)),
  );

  const part = (headers) => `--x\r\n${headers}\r\n\r\ncollection B {}\r\n`;
  const named = part('Content-Disposition: form-data; name="b.fsl"');

  test.each([
    ["no form", "text/plain", "collection B {}"],
    ["no boundary", "multipart/form-data", `${named}--x--`],
    ["another boundary", "multipart/form-data; boundary=y", `${named}--x--`],
    ["a part after the end", "multipart/form-data; boundary=x", `--x--\r\n${named}--x--`],
    ["a part before the start", "multipart/form-data; boundary=x", `${named.slice(1)}--x--`],
    ["a form cut short", "multipart/form-data; boundary=x", named],
    ["a part without a disposition", "multipart/form-data; boundary=x", `${named}${part("A: b")}--x--`],
    ["a part without an end to its headers", "multipart/form-data; boundary=x", `${named}--x\r\nA\r\n--x--`],
  ])("%s", async (_name, type, body) =>
    expect(await schema.send("POST", "update", body, { "content-type": type })).toEqual(
      refused(400, "Request is not a valid multipart request"),
    ),
  );

  test("unfit files", async () => {
    const { body } = await schema.post("update", {
      "a.txt": "",
      "../a.fsl": "",
      "/a.fsl": "",
      "*a.fsl": "",
      "z.fsl": Buffer.from("1f8b08", "hex"),
    });
    expect(faultsIn(body.error.message)).toEqual([
      "Invalid filename `a.txt`: it must end in .fsl",
      "Invalid filename `../a.fsl`: it must be a path within the schema's folder",
      "Invalid filename `/a.fsl`: it must be a path within the schema's folder",
      "Invalid filename `*a.fsl`: it must hold no control character, nor start with *",
      "Cannot read `z.fsl`. The file is a gzip archive. Unpack it and send the text inside.",
    ]);
    expect(
      await schema.send("POST", "update", `${named}${named}--x--`, {
        "content-type": "multipart/form-data; boundary=x",
      }),
    ).toEqual(refused(400, "error: Invalid filename `b.fsl`: two files have this name"));
  });

  test("too many files", async () => {
    const files = Object.fromEntries(Array.from({ length: 1025 }, (_, at) => [`${at}.fsl`, ""]));
    expect(await schema.post("update", files)).toEqual(refused(400, "Too many files"));
  });
});

describe("rights", () => {
  const keyFor = async (role) =>
    schemaOf(server.as(await server.query(`Key.create({ role: "${role}" }).secret`)));
  const writes = (client) =>
    Promise.all(
      ["update", "update?staged=true", "commit", "abandon"].map((route) => client.post(route, FILES)),
    );

  test("a bad secret is unauthorized", async () => {
    expect(await schemaOf(server.as("wrong")).get("files")).toEqual(refused(401, "Access token required"));
  });

  test("a user role has none, whatever its privileges", async () => {
    await schema.push({ "r.fsl": "role r { privileges Collection { create; read; write; delete } }" });
    const client = await keyFor("r");
    const reads = [await client.get("files"), await client.get("status"), await client.post("diff", FILES)];
    expect([...reads, ...(await writes(client))]).toEqual(Array(7).fill(DENIED));
  });

  test.each(["server", "server-readonly"])(
    "a %s key writes nothing, and reads all but roles",
    async (role) => {
      await schema.push(FILES);
      const client = await keyFor(role);
      expect(await writes(client)).toEqual(Array(4).fill(DENIED));
      expect([await client.pull(), await client.diff(FILES)]).toEqual([FILES, ""]);

      await schema.stage({ ...FILES, "r.fsl": "role r {}" });
      expect(await client.get("status")).toEqual(ok({ status: "ready" }));
      expect(await client.get("status?format=semantic")).toEqual(DENIED);
      expect(await client.get("files/r.fsl?staged=true")).toEqual(DENIED);
      await schema.commit();
      expect(await client.get("files/a.fsl")).toEqual(ok({ content: FILES["a.fsl"] }));
      expect([await client.get("files/r.fsl"), await client.post("diff", FILES)]).toEqual([DENIED, DENIED]);
    },
  );

  test("each database has its own schema, and a protected one keeps its collections", async () => {
    await server.query('Database.create({ name: "child", protected: true })');
    const child = schemaOf(server.as(`${server.secret}:child:admin`));
    await child.push(FILES);
    expect(await schema.pull()).toEqual({});
    expect(await child.post("update", {})).toEqual(
      refused(
        400,
        "error: Cannot remove collection `A`, which no file declares: Cannot delete collection: " +
          "destructive change forbidden because database is in protected mode.",
      ),
    );
  });
});

test("active and staged files outlast a restart", async () => {
  const data = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-fsl-"));
  const staged = { "b.fsl": "// Next.\ncollection B {}" };
  const session = async (work) => {
    const other = await startTestServer({ data });
    await work(schemaOf(other)).finally(other.close);
  };
  try {
    await session((client) => client.push(FILES).then(() => client.stage(staged)));
    await session(async (client) => {
      expect(await client.pull()).toEqual(FILES);
      await client.commit();
      expect(await client.pull()).toEqual(staged);
    });
  } finally {
    fs.rmSync(data, { recursive: true });
  }
});
