// Rewild as users run it: the real command, its default settings, a store on disk.
const { execFile } = require("node:child_process");
const { randomUUID } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { promisify } = require("node:util");
const dialect = require("../dialects/fauna");
const { seedRewild } = require("../seed/rewild");
const { spawnServer } = require("./process");

const MAIN = path.join(__dirname, "../../dist/cli/main.js");

/** `data` is a folder or a PostgreSQL URL, and `secret` the root secret. */
async function start({ data, secret = randomUUID() }) {
  const args = [MAIN, "serve", "--data", data, "--port", "0", "--host", "127.0.0.1", "--log-level", "warn"];
  return { ...(await spawnServer(args, { ...process.env, REWILD_ROOT_SECRET: secret })), secret };
}

async function seededStore(stores, dataset) {
  const folder = await stores.seededFolder(`rewild_${dataset.name}`, async (empty) => {
    const server = await start({ data: path.join(empty, "data") });
    try {
      fs.writeFileSync(path.join(empty, "secrets"), JSON.stringify(await seedRewild(server, dataset)));
    } finally {
      await server.stop();
    }
  });
  return {
    data: path.join(folder, "data"),
    secrets: JSON.parse(fs.readFileSync(path.join(folder, "secrets"))),
  };
}

const common = { dialect, hasRoles: true, version: require("../../package.json").version };

const onSqlite = {
  ...common,
  name: "sqlite",
  title: "Rewild on SQLite",
  async prepare({ stores, dataset, readOnly }) {
    const { data, secrets } = await seededStore(stores, dataset);
    const own = readOnly ? data : stores.copyOfFolder(data);
    return { ...secrets, launch: () => start({ data: own }) };
  },
};

const onPostgres = {
  ...common,
  name: "postgres",
  title: "Rewild on PostgreSQL",
  async prepare({ stores, dataset }) {
    const { data, secrets } = await seededStore(stores, dataset);
    const url = await stores.copyOfDatabase(`rewild_${dataset.name}`, async (empty) => {
      const rewild = (...args) => promisify(execFile)(process.execPath, [MAIN, ...args]);
      const file = path.join(stores.scratch, "backup");
      await rewild("backup", file, "--data", data, "--overwrite");
      await rewild("restore", file, "--data", empty);
    });
    return { ...secrets, launch: () => start({ data: url }) };
  },
};

module.exports = { onPostgres, onSqlite, start };
