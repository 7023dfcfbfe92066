// Every workload on every server.
const { execFileSync } = require("node:child_process");
const { enter } = require("../contender");
const { measure } = require("../measure");
const { printMemory, printRatio, printResults } = require("../report");
const { SERVERS, withServers } = require("../servers");
const { WORKLOADS } = require("../workloads");

const canServe = (server, { form, needsRoles }) => form in server.dialect && (server.hasRoles || !needsRoles);

async function printVersions(servers, stores) {
  console.log();
  for (const { title, version, node = process.execPath } of servers) {
    const nodeVersion = execFileSync(node, ["--version"], { encoding: "utf8" }).trim();
    console.log(`${title}${version ? ` (${version})` : ""} runs on Node ${nodeVersion}.`);
  }
  const postgres = await stores.postgresVersion();
  if (postgres) console.log(`PostgreSQL ${postgres} shares the machine. Its memory is not counted.`);
}

/** Each peer counts with its fastest number of processes. */
function printRatios(results, { targets, targetsOnPostgres = {} }) {
  const named = (...names) => results.filter(({ server }) => names.includes(server.name));
  const fastest = (name) =>
    named(name)
      .sort((a, b) => b.perSecond - a.perSecond)
      .slice(0, 1);
  for (const ours of named("sqlite", "postgres")) {
    for (const peer of ["postgraphile", "platformatic"].flatMap(fastest)) {
      const atLeast = (ours.server.name === "sqlite" ? targets : targetsOnPostgres)[peer.server.name];
      if (atLeast || peer.server.name === "postgraphile")
        printRatio(`${ours.server.title} / ${peer.server.title}`, ours.perSecond / peer.perSecond, {
          atLeast,
        });
    }
  }
}

module.exports = function table(setting) {
  const { flags, stores } = setting;
  const wanted = SERVERS.filter(({ name }) => flags.servers.includes(name)).flatMap((kind) =>
    (kind.isPeer ? flags.peerProcesses : [1]).map((processes) => [kind, { ...setting, processes }]),
  );
  return withServers(wanted, async (servers) => {
    await printVersions(servers, stores);
    const memory = [];
    for (const workload of WORKLOADS.filter(({ name }) => flags.workloads.includes(name))) {
      const contenders = [];
      for (const server of servers)
        if (canServe(server, workload)) contenders.push(await enter(server, workload));
      if (contenders.length === 0) continue;
      const results = await measure(contenders, flags);
      printResults(workload.title, results);
      printRatios(results, workload);
      memory.push(
        ...results.filter(({ server }) => server.name === "sqlite").map(({ megabytes }) => megabytes),
      );
    }
    if (memory.length > 0) printMemory("\nRewild on SQLite, resident at most", Math.max(...memory));
  });
};
