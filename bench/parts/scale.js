// How much of its read throughput Rewild keeps on SQLite with more documents, and with more versions of each.
const { enter } = require("../contender");
const { PAGE_SIZE, generateDataset } = require("../dataset");
const { measure } = require("../measure");
const { printRatio, printResults, whole } = require("../report");
const { withServers } = require("../servers");
const { onSqlite } = require("../servers/rewild");
const { WORKLOADS } = require("../workloads");

const GROWTH = 10;
const VERSIONS = 100;
const KEPT = 0.7;
const READS = ["course", "page", "user"];

/** `stores` maps the names of the ordinary store and the grown one to their sizes. */
function compare(setting, title, stores) {
  const names = Object.keys(stores);
  const wanted = Object.values(stores).map((size) => [
    onSqlite,
    { ...setting, dataset: generateDataset(size), readOnly: true },
  ]);
  const isChosen = ({ name }) => READS.includes(name) && setting.flags.workloads.includes(name);
  return withServers(wanted, async (servers) => {
    console.log(`\n${title}`);
    for (const workload of WORKLOADS.filter(isChosen)) {
      const contenders = await Promise.all(servers.map((server) => enter(server, workload)));
      const results = await measure(contenders, setting.flags);
      printResults(workload.title, results, names);
      printRatio(`${names[1]} / ${names[0]}`, results[1].perSecond / results[0].perSecond, { atLeast: KEPT });
    }
  });
}

const describe = ({ users, courses }) => `${whole(users)} users and ${whole(courses)} courses`;

function size(setting) {
  const { users, courses } = setting.dataset;
  const grown = { users: users * GROWTH, courses: courses * GROWTH };
  return compare(setting, `${GROWTH} times the data on SQLite: ${describe(grown)}`, {
    "Ordinary store": { users, courses },
    [`${GROWTH} times the data`]: grown,
  });
}

function versions(setting) {
  const { users, courses } = setting.dataset;
  const small = {
    users: Math.ceil(users / GROWTH),
    courses: Math.max(PAGE_SIZE, Math.ceil(courses / GROWTH)),
  };
  const title = `${VERSIONS} versions of each document on SQLite. To seed in time, both stores have only ${describe(small)}`;
  return compare(setting, title, {
    "1 version": small,
    [`${VERSIONS} versions`]: { ...small, versions: VERSIONS },
  });
}

module.exports = { size, versions };
