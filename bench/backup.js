// Times `rewild backup`, `restore` and `check` on both engines: node bench/backup.js [documents] [characters in each]
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { q, startFqlServer } = require("../tests/support/driver");
const { Cluster } = require("../tests/support/postgres-cluster");

const [documents = 300_000, characters = 200] = process.argv.slice(2).map(Number);
const MAIN = path.join(__dirname, "../dist/cli/main.js");
const REPORT_USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;

async function fill(data) {
  const server = await startFqlServer({ data, readers: 0 });
  const source = q.Collection("things");
  const field = (name) => ({ field: ["data", name] });
  await server.query(q.CreateCollection({ name: "things" }));
  await server.query([
    q.CreateIndex({ name: "by_n", source, terms: [field("n")], unique: true }),
    q.CreateIndex({ name: "by_group", source, terms: [field("group")], values: [field("n")] }),
  ]);
  const create = (n) => q.Create(source, { data: { n, group: q.Modulo(n, 100), text: q.Var("text") } });
  const batch = Math.min(2000, Math.ceil(4_000_000 / characters));
  for (let first = 0; first < documents; first += batch) {
    const numbers = Array.from({ length: Math.min(batch, documents - first) }, (_, n) => first + n);
    await server.query(q.Let({ text: "x".repeat(characters) }, q.Do(q.Foreach(numbers, create), null)));
  }
  await server.close();
}

function measure(engine, ...args) {
  const startedAt = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--import", REPORT_USAGE, MAIN, ...args], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const seconds = (performance.now() - startedAt) / 1000;
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split("\n").at(-1));
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  console.log(
    `${args[0]} on ${engine}: ${seconds.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU, ${Math.round(maxRSS / 1024)} MB at most`,
  );
}

async function main() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-bench-"));
  const [source, copy, file] = ["source", "copy", "backup"].map((name) => path.join(folder, name));
  const cluster = await Cluster.create();
  try {
    await cluster.start();
    await fill(source);
    measure("SQLite", "backup", file, "--data", source);
    console.log(`The backup takes ${Math.round(fs.statSync(file).size / 2 ** 20)} MB.`);
    measure("SQLite", "restore", file, "--data", copy);
    measure("SQLite", "check", "--data", copy);
    measure("PostgreSQL", "restore", file, "--data", cluster.url);
    measure("PostgreSQL", "backup", file, "--data", cluster.url, "--overwrite");
    measure("PostgreSQL", "check", "--data", cluster.url);
  } finally {
    await cluster.destroy();
    fs.rmSync(folder, { recursive: true });
  }
}

void main();
