// A paginated @resolver in each version of FQL, against the generated resolver of the same page.
const { enter } = require("../contender");
const { measure } = require("../measure");
const { printRatio, printResults } = require("../report");
const { withServers } = require("../servers");
const { onSqlite } = require("../servers/rewild");
const { PAGE } = require("../workloads");

const FORMS = { page: "Generated", pageInV4: "@resolver in FQL v4", pageInV10: "@resolver in FQL v10" };

module.exports = function resolvers(setting) {
  return withServers([[onSqlite, { ...setting, readOnly: true }]], async ([server]) => {
    const contenders = [];
    for (const form of Object.keys(FORMS)) contenders.push(await enter(server, { ...PAGE, form }));
    const [names, results] = [Object.values(FORMS), await measure(contenders, setting.flags)];
    printResults(`${PAGE.title}, by resolver, on SQLite`, results, names);
    for (const at of [1, 2])
      printRatio(`Time of ${names[at]} / generated`, results[0].perSecond / results[at].perSecond, {
        atMost: 2,
      });
  });
};
