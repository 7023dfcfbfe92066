/** The long run. docs/faults.md describes it. */
const { Command, InvalidArgumentError, Option } = require("commander");
const { BROKEN_STORES } = require("./broken-stores");
const { SETUPS } = require("./nemeses");
const { runFaults } = require("./runner");

function wholeNumber(text) {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

const listed = (counts) =>
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(", ");

function onFault(struck) {
  if (struck % 20 === 0) console.error(`  ${struck} faults so far`);
}

function print({ faults, writesInFlight, writes, reads, events, store, anomalies }) {
  console.log(
    `  faults     ${listed(faults) || "none"}; ${writesInFlight} writes were in flight as they began`,
  );
  console.log(`  writes     ${listed(writes)}`);
  console.log(`  checked    ${reads} reads, ${events} events`);
  console.log(`  store      ${store}`);
  for (const [kind, { count, first }] of Object.entries(anomalies))
    console.log(`  ANOMALY    ${kind} (${count}), first: ${first}`);
  if (Object.keys(anomalies).length === 0) console.log("  no anomaly");
}

async function main({ engine, ...options }, command) {
  const needed = BROKEN_STORES[options.broken]?.engine;
  if (needed && engine && engine !== needed)
    command.error(`error: ${options.broken} is a broken ${needed} store`);
  // PostgreSQL detaches itself, so the run has to live long enough to stop it.
  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => interrupt.abort());
  const chosen = engine ?? needed;
  for (const each of chosen ? [chosen] : Object.keys(SETUPS)) {
    if (interrupt.signal.aborted) return;
    console.log(`${each}, seed ${options.seed}`);
    const startedAt = performance.now();
    const report = await runFaults({ ...options, engine: each, signal: interrupt.signal, onFault });
    print(report);
    console.log(`  took ${Math.round((performance.now() - startedAt) / 1000)} s`);
    if (Object.keys(report.anomalies).length > 0) process.exitCode = 1;
  }
}

new Command("node tests/faults/run.js")
  .description("run workloads under faults, and check what the clients saw")
  .option("--faults <count>", "how many faults, on each engine", wholeNumber, 200)
  .option("--seed <number>", "fixes the order of the faults", wholeNumber, 1)
  .addOption(new Option("--engine <name>", "only this engine").choices(Object.keys(SETUPS)))
  .addOption(new Option("--broken <name>", "break the store on purpose").choices(Object.keys(BROKEN_STORES)))
  .action(main)
  .parseAsync();
