const { availableParallelism } = require("node:os");
const { Command, InvalidArgumentError, Option } = require("./require-from-root")("commander");
const { PAGE_SIZE } = require("./dataset");
const { SERVERS } = require("./servers");
const { WORKLOADS } = require("./workloads");

const QUICK_PARTS = ["table", "resolvers", "start"];

/** Rewild uses up to eight cores, so the peers may too. Where cores are few, one process is often faster. */
const PEER_PROCESSES = [...new Set([1, Math.min(availableParallelism(), 8)])];

function number(isValid, complaint) {
  return (text) => {
    if (isValid(Number(text))) return Number(text);
    throw new InvalidArgumentError(complaint);
  };
}

const atLeast = (least) =>
  number((value) => Number.isInteger(value) && value >= least, `Give a whole number, ${least} or more.`);
const counts = (text, earlier) => [...(earlier === PEER_PROCESSES ? [] : earlier), atLeast(1)(text)];
const duration = number((value) => Number.isFinite(value) && value > 0, "Give a positive number.");

function allOf(flag, description, list) {
  const names = list.map(({ name }) => name);
  return new Option(flag, description).choices(names).default(names, "all");
}

function parseFlags(parts) {
  const flags = new Command("npm run bench --")
    .addOption(new Option("--parts <names...>", "what to run").choices(parts).default(QUICK_PARTS))
    .addOption(new Option("--all", "run every part").conflicts("parts"))
    .addOption(allOf("--servers <names...>", "those of the parts table and start", SERVERS))
    .addOption(allOf("--workloads <names...>", "what to ask", WORKLOADS))
    .option("--keep <folder>", "keep the seeded stores there, and use those that it holds")
    .option("--users <count>", "users to seed", atLeast(1), 10_000)
    .option("--courses <count>", "courses to seed", atLeast(PAGE_SIZE), 100_000)
    .option("--connections <count>", "requests in flight", atLeast(1), 16)
    .option("--pool <count>", "a peer's connections to PostgreSQL, over all its processes", atLeast(1), 16)
    .option(
      "--peer-processes <counts...>",
      "each peer runs once for each count of processes",
      counts,
      PEER_PROCESSES,
    )
    .option("--rounds <count>", "rounds for each server and workload", atLeast(1), 8)
    .option("--seconds <seconds>", "length of a round", duration, 1)
    .option("--warmup <seconds>", "length of the warm-up", duration, 5)
    .option("--soak-seconds <seconds>", "length of the soak", duration, 300)
    .parse()
    .opts();
  return flags.all ? { ...flags, parts } : flags;
}

module.exports = { parseFlags };
