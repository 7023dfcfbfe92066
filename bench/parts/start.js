// The time from spawning a server on its seeded store to its first answer.
const { enter } = require("../contender");
const { median } = require("../measure");
const { printRow, verdict, whole } = require("../report");
const { SERVERS, prepareServer } = require("../servers");
const { WORKLOADS } = require("../workloads");

const STARTS = 5;
const LIMIT_MS = 1000;
const COURSE = WORKLOADS.find(({ name }) => name === "course");

async function timeStart(launch) {
  const startedAt = performance.now();
  const server = await launch();
  try {
    await enter(server, COURSE, { answers: 1 });
    return performance.now() - startedAt;
  } finally {
    await server.stop();
  }
}

module.exports = async function start(setting) {
  const rows = [];
  for (const kind of SERVERS.filter(
    ({ name, isConstant }) => setting.flags.servers.includes(name) && !isConstant,
  )) {
    const launch = await prepareServer(kind, { ...setting, readOnly: true });
    const times = [];
    while (times.length < STARTS) times.push(await timeStart(launch));
    rows.push({ kind, times });
  }

  console.log(`\nStart to first answer, ${STARTS} times`);
  printRow("", "Median (ms)", "Range");
  for (const { kind, times } of rows) {
    const judged =
      kind.name === "sqlite" ? [`  ${verdict(`under ${LIMIT_MS} ms`, median(times) < LIMIT_MS)}`] : [];
    printRow(
      kind.title,
      whole(median(times)),
      `${whole(Math.min(...times))}-${whole(Math.max(...times))}`,
      ...judged,
    );
  }
};
