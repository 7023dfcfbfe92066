// Times `rewild load` of a generated export into a store on disk, with both commands at their default settings.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { parseArgs } = require("node:util");
const { graphql, post } = require("./http");
const { spawnServer } = require("./servers/process");

const MAIN = require.resolve("../dist/cli/main");
const SDL = `
  type User { name: String!, email: String! @unique, joined: Date, posts: [Post!] @relation }
  type Post { title: String!, body: String!, views: Int!, published: Time!, tags: [String!], author: User! }
`;
const POSTS_PER_USER = 9;
const LINES_PER_WRITE = 10_000;

const FORMATS = {
  tagged: { tag: (name, value) => ({ [name]: typeof value === "number" ? String(value) : value }) },
  simple: { tag: (_name, value) => value },
};

/** In Fauna's form, and rising as they do in an export. */
const idOf = (n) => String(300_000_000_000_000_000n + BigInt(n) * 1_048_576n);

function writeExport(folder, count, { tag }) {
  const users = Math.ceil(count / (POSTS_PER_USER + 1));
  const time = (n) => new Date(1.6e12 + n * 1000).toISOString();
  const address = (collection, n) => ({ id: idOf(n), coll: tag("@mod", collection) });
  const write = (collection, from, to, fieldsOf) => {
    for (let start = from; start < to; start += LINES_PER_WRITE) {
      let text = "";
      for (let n = start; n < Math.min(to, start + LINES_PER_WRITE); n++)
        text += `${JSON.stringify({ ...address(collection, n), ts: tag("@time", time(n)), ...fieldsOf(n) })}\n`;
      fs.appendFileSync(path.join(folder, `${collection}_00_000000.jsonl`), text);
    }
  };
  fs.mkdirSync(folder);
  write("User", 0, users, (n) => ({
    name: `User ${n}`,
    email: `user${n}@example.com`,
    joined: tag("@date", time(n).slice(0, 10)),
  }));
  write("Post", users, count, (n) => ({
    title: `Post number ${n}`,
    body: "A sentence or two, about as long as a short comment on a page tends to be. And a few more words.",
    views: tag("@int", n % 1000),
    published: tag("@time", time(n)),
    tags: ["news", `topic-${n % 50}`],
    // Scattered, so that the relation's index is written in no order.
    author: tag("@ref", address("User", (n * 7919) % users)),
  }));
}

/** Arguments that make Node write its peak resident memory, in kilobytes, to a file as it exits. */
function notingMemory(file) {
  const code = `import fs from "node:fs";
    process.on("exit", () => fs.writeFileSync(${JSON.stringify(file)}, String(process.resourceUsage().maxRSS)));`;
  return ["--import", `data:text/javascript,${encodeURIComponent(code)}`];
}

async function main() {
  const { values } = parseArgs({
    options: { count: { type: "string", default: "1000000" }, format: { type: "string", default: "tagged" } },
  });
  const count = Number(values.count);
  if (!Number.isInteger(count) || count < 2 || !Object.hasOwn(FORMATS, values.format))
    throw new Error("Usage: node bench/bulk-load.js [--count 1000000] [--format tagged|simple]");

  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-bench-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  process.on("SIGINT", () => process.exit(130));
  const inFolder = (name) => path.join(folder, name);
  writeExport(inFolder("export"), count, FORMATS[values.format]);

  const secret = "bench-root-secret";
  const serve = [MAIN, "serve", "--data", inFolder("data"), "--port", "0", "--host", "127.0.0.1"];
  const env = { ...process.env, REWILD_ROOT_SECRET: secret, REWILD_SECRET: secret };
  const server = { ...(await spawnServer([...notingMemory(inFolder("server")), ...serve], env)), secret };
  await post(server, "/import", SDL, "text/plain");

  const load = [...notingMemory(inFolder("load")), MAIN, "load", inFolder("export"), "--url", server.url];
  const startedAt = performance.now();
  const [code] = await once(spawn(process.execPath, load, { env, stdio: "inherit" }), "exit");
  const seconds = (performance.now() - startedAt) / 1000;
  if (code !== 0) throw new Error(`The load exited with ${code}.`);
  const { findPostByID: last } = await graphql(
    server,
    `{ findPostByID(id: "${idOf(count - 1)}") { author { name } } }`,
  );
  if (!last?.author) throw new Error("The last post, or its author, is missing.");
  await server.stop();

  const megabytes = (name) => Math.round(Number(fs.readFileSync(inFolder(name), "utf8")) / 1024);
  console.log(`${count} documents in ${seconds.toFixed(1)} s: ${Math.round(count / seconds)} a second`);
  console.log(
    `Peak memory: ${megabytes("load")} MB for the command, ${megabytes("server")} MB for the server`,
  );
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
