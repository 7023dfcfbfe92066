const { assertAuthenticates } = require("../contender");
const floor = require("./floor");
const { platformatic, postgraphile } = require("./peers");
const { onPostgres, onSqlite } = require("./rewild");

/**
 * A kind of server has a `name`, a `title`, a `dialect`, and `prepare({stores, dataset, flags})`. That makes its store, and
 * resolves to `{secret, tokens, launch()}`, with a `node` if it does not run on ours.
 */
const SERVERS = [onSqlite, onPostgres, postgraphile, platformatic, floor];

/** Resolves to a function that starts the server, each time on the same store. */
async function prepareServer(kind, setting) {
  const { launch, ...prepared } = await kind.prepare(setting);
  return async () => ({ ...kind, ...(await launch()), ...prepared, dataset: setting.dataset });
}

/** Runs `work(servers)` with a server for each `[kind, setting]`. */
async function withServers(wanted, work) {
  const launches = [];
  for (const [kind, setting] of wanted) launches.push(await prepareServer(kind, setting));
  const servers = [];
  try {
    for (const launch of launches) {
      servers.push(await launch());
      await assertAuthenticates(servers.at(-1));
    }
    return await work(servers);
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}

module.exports = { SERVERS, prepareServer, withServers };
