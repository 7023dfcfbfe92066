// Measures Rewild and its peers over HTTP on the same data. `npm run bench -- --help` lists the flags.
const { randomUUID } = require("node:crypto");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { Command, InvalidArgumentError, Option } = require("commander");
const { Cluster } = require("../tests/support/postgres-cluster");
const { generateDataset } = require("./dataset");
const { measure } = require("./measure");
const rewild = require("./servers/rewild");
const { WORKLOADS } = require("./workloads");

/** A peer has a `name`, and `start({folder, secret, dataset})`, which resolves to `{url, secret, stop}`. */
const PEERS = [require("./servers/express")];

const whole = (number) => Math.round(number).toLocaleString("en");

function positive(isValid) {
  return (text) => {
    if (Number(text) > 0 && isValid(Number(text))) return Number(text);
    throw new InvalidArgumentError("Give a positive number; counts must be whole.");
  };
}

function parseFlags() {
  const [count, duration] = [positive(Number.isInteger), positive(Number.isFinite)];
  const names = WORKLOADS.map(({ name }) => name);
  return new Command("npm run bench --")
    .option("--users <count>", "users to seed", count, 10_000)
    .option("--courses <count>", "courses to seed", count, 100_000)
    .option("--connections <count>", "requests in flight", count, 16)
    .option("--rounds <count>", "rounds for each server and workload", count, 5)
    .option("--seconds <seconds>", "length of a round", duration, 3)
    .option("--warmup <seconds>", "length of the warm-up", duration, 3)
    .option("--postgres", "run Rewild on a throwaway PostgreSQL, in place of SQLite")
    .addOption(new Option("--workloads <names...>", "what to measure").choices(names).default(names, "all"))
    .parse()
    .opts();
}

/** Beside this file, because the system's temporary folder may be in memory, where durability is free. */
function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(__dirname, "scratch-"));
  process.once("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function printRow(workload, server, ...figures) {
  console.log(workload.padEnd(30) + server.padEnd(10) + figures.map((text) => text.padStart(16)).join(""));
}

function printResults(title, results) {
  const [ours] = results;
  for (const result of results) {
    printRow(
      result === ours ? title : "",
      result.name,
      whole(result.perSecond),
      `${whole(result.slowest)}-${whole(result.fastest)}`,
      result.p99.toFixed(1),
      result === ours ? "" : `${(ours.perSecond / result.perSecond).toFixed(2)}x`,
    );
  }
}

async function main() {
  const flags = parseFlags();
  const secret = randomUUID();
  const servers = [];
  console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0]?.model}`);
  const cluster = flags.postgres ? await Cluster.create() : undefined;
  try {
    const folder = cluster ? (await cluster.start()).url : scratchFolder();
    servers.push({ name: rewild.name, ...(await rewild.start({ folder, secret })) });
    const seedStart = performance.now();
    const dataset = await rewild.seed(servers[0], generateDataset(flags));
    const seedSeconds = ((performance.now() - seedStart) / 1000).toFixed(1);
    console.log(`Seeded ${whole(flags.users)} users and ${whole(flags.courses)} courses in ${seedSeconds} s`);
    for (const peer of PEERS) {
      servers.push({ name: peer.name, ...(await peer.start({ folder: scratchFolder(), secret, dataset })) });
    }

    console.log(
      `Medians of ${flags.rounds} rounds of ${flags.seconds} s, ${flags.connections} connections\n`,
    );
    printRow("Workload", "Server", "Requests/s", "Range", "p99 (ms)", "Rewild's ratio");
    for (const workload of WORKLOADS.filter(({ name }) => flags.workloads.includes(name))) {
      printResults(workload.title, await measure(workload, servers, dataset, flags));
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    await cluster?.destroy();
  }
}

// Unlike death by a signal, exiting stops the servers and removes their data.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
