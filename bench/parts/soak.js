// Rewild's memory on SQLite, under an even mix of the workloads.
const { enter } = require("../contender");
const { seededRandom } = require("../dataset");
const { runLoad } = require("../load");
const { median } = require("../measure");
const { printMemory, printRatio, printRow, whole } = require("../report");
const { withServers } = require("../servers");
const { onSqlite } = require("../servers/rewild");
const { WORKLOADS } = require("../workloads");

const SAMPLES = 20;
const FLAT = 1.1;

module.exports = function soak(setting) {
  const { connections, soakSeconds, workloads } = setting.flags;
  return withServers([[onSqlite, setting]], async ([server]) => {
    const contenders = [];
    for (const workload of WORKLOADS.filter(({ name }) => workloads.includes(name)))
      contenders.push(await enter(server, workload));
    const random = seededRandom(1);
    const nextRequest = () => contenders[random(contenders.length)].nextRequest(random);

    console.log(`\nSoak on SQLite, mixing: ${workloads.join(", ")}`);
    printRow("After", "Requests/s", "p99 (ms)", "Resident (MB)");
    const seconds = soakSeconds / SAMPLES;
    const samples = [];
    while (samples.length < SAMPLES) {
      const { perSecond, p99 } = await runLoad(server.url, nextRequest, { connections, seconds });
      samples.push(await server.residentMegabytes());
      printRow(
        `${whole(samples.length * seconds)} s`,
        whole(perSecond),
        p99.toFixed(1),
        whole(samples.at(-1)),
      );
    }
    // Caches fill in the first quarter.
    const quarter = (n) => median(samples.slice(((n - 1) * SAMPLES) / 4, (n * SAMPLES) / 4));
    printMemory("  Resident at most", Math.max(...samples));
    printRatio("Memory in the last quarter / the second", quarter(4) / quarter(2), { atMost: FLAT });
  });
};
