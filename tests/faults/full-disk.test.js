/** A limit on the size of the server's files stands in for a full disk, since it takes no privilege. */
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { query: q } = require("faunadb");
const { REWILD, useCli } = require("../support/cli");
const { send } = require("../support/http");

const cli = useCli();
const MESSAGE = "The server's disk is full, or cannot be written to. Nothing was written.";
const ROOM = 200_000;
const LOG_SIZE = 10_000_000;

const testOnLinux = spawnSync("prlimit", ["--version"]).error ? test.skip : test;

/** Its log is a file that is already over any limit that a test sets. */
async function startServer() {
  const data = cli.scratchFolder();
  const log = path.join(cli.scratchFolder(), "log");
  fs.writeFileSync(log, "");
  fs.truncateSync(log, LOG_SIZE);
  const server = await cli.serve(["--data", data, "--port", "0", "--readers", "1"], {
    command: ["sh", "-c", 'exec "$@" 2>>"$0"', log, ...REWILD, "serve"],
    env: { REWILD_LOG_LEVEL: "debug" },
  });
  async function post(route, body) {
    const isText = typeof body === "string";
    const { status, text } = await send("HTTP/1.1", server.url + route, {
      body: isText ? body : JSON.stringify(body),
      headers: {
        authorization: `Bearer ${server.secret}`,
        "content-type": isText ? "text/plain" : "application/json",
      },
    });
    return [status, isText ? text : JSON.parse(text)];
  }
  const limitFiles = (bytes) => execFileSync("prlimit", ["--pid", server.pid, `--fsize=${bytes}:`]);
  return {
    ...server,
    data,
    post,
    limitFiles,
    logged: () => fs.readFileSync(log).subarray(LOG_SIZE).toString(),
  };
}

testOnLinux(
  "a full disk fails writes, serves reads, damages nothing, and is forgotten once there is room",
  async () => {
    const { data, post, limitFiles, logged, stop } = await startServer();
    await post("/import", "type Note { n: Int!, text: String } type Query { notes: [Note!] }");
    const create = (n, length) =>
      post("/", q.Create(q.Collection("Note"), { data: { n, text: "x".repeat(length) } }));
    const stored = async () => {
      const [, { data }] = await post("/graphql", { query: "{ notes(_size: 1000) { data { n } } }" });
      return data.notes.data.map(({ n }) => n).sort((a, b) => a - b);
    };
    const largest = Math.max(...fs.readdirSync(data).map((name) => fs.statSync(path.join(data, name)).size));
    limitFiles(largest + ROOM);

    // Writes that share a commit run out of room together.
    const acknowledged = [];
    const statuses = new Set();
    for (let round = 0; round < 10; round++) {
      const numbers = [0, 1, 2, 3].map((n) => round * 4 + n);
      for (const [place, [status]] of (await Promise.all(numbers.map((n) => create(n, 5000)))).entries()) {
        statuses.add(status);
        if (status === 201) acknowledged.push(numbers[place]);
      }
    }
    expect(statuses).toEqual(new Set([201, 507]));

    limitFiles(1);
    expect([
      await create(100, 1),
      await post("/query/1", { query: "Note.create({ n: 101 })" }),
      await post("/graphql", { query: "mutation { createNote(data: { n: 102 }) { n } }" }),
      await post("/import", "type Other { n: Int }"),
    ]).toEqual([
      [507, { errors: [{ code: "insufficient storage", description: MESSAGE }] }],
      [507, { error: { code: "insufficient_storage", message: MESSAGE } }],
      [507, { errors: [{ message: MESSAGE }] }],
      [507, MESSAGE],
    ]);
    expect(await stored()).toEqual(acknowledged);

    limitFiles("unlimited");
    const loggedWhileFull = logged();
    expect((await create(200, 5000))[0]).toBe(201);
    expect(await stored()).toEqual([...acknowledged, 200]);
    expect(logged().slice(loggedWhileFull.length)).toContain('"status":201');

    expect(await stop("SIGKILL")).toMatchObject({ signal: "SIGKILL" });
    const { code, stdout } = await cli.rewild(["check", "--data", data]);
    expect([code, stdout]).toEqual([0, expect.stringContaining("No damage")]);
  },
);
