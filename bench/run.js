// Measures Rewild and its peers over HTTP on the same data. `npm run bench -- --help` lists the flags.
const os = require("node:os");
const { generateDataset } = require("./dataset");
const { parseFlags } = require("./flags");
const { timed, whole } = require("./report");
const { Stores } = require("./stores");

const PARTS = {
  table: require("./parts/table"),
  resolvers: require("./parts/resolvers"),
  start: require("./parts/start"),
  soak: require("./parts/soak"),
  ...require("./parts/scale"),
};

function printMethod({ users, courses, rounds, seconds, warmup, connections }, stores) {
  console.log(
    `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, which the load generator shares.`,
  );
  console.log(`${whole(users)} users and ${whole(courses)} courses. ${connections} connections.`);
  console.log(`Medians of ${rounds} rounds of ${seconds} s, after ${warmup} s of warm-up.`);
  if (stores.isInMemory) console.log(`${stores.folder} is in memory, so no write is durable. See --keep.`);
}

async function main() {
  const flags = parseFlags(Object.keys(PARTS));
  const stores = new Stores(flags.keep);
  // PostgreSQL detaches itself, so a signal would not reach it. Exiting stops the other servers.
  for (const signal of ["SIGINT", "SIGTERM"])
    process.on(signal, () => stores.close().finally(() => process.exit(1)));
  try {
    printMethod(flags, stores);
    const setting = { flags, stores, dataset: generateDataset(flags) };
    for (const part of flags.parts) await timed(`Ran ${part}`, () => PARTS[part](setting));
  } finally {
    await stores.close();
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
