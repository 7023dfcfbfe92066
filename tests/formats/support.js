const fs = require("node:fs");
const path = require("node:path");
const { gunzipSync } = require("node:zlib");
const { storeOn } = require("../../dist/engine/store-on");
const { checkStore } = require("../../dist/db/check/check");
const { openToRead } = require("../../dist/db/existing-store");
const { locationOf } = require("../../dist/db/location");
const { runSql } = require("../support/postgres");

const fixture = (name) => gunzipSync(fs.readFileSync(path.join(__dirname, "fixtures", `${name}.gz`)));

/** Returns `file`, which then holds the fixture. */
function unpack(name, file) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, fixture(name));
  return file;
}

const unpackStore = (folder) => path.dirname(unpack("store-format-1.db", path.join(folder, "rewild.db")));
const unpackBackup = (file) => unpack("backup-format-3", file);

/**
 * Resolves to `url`, whose schema then holds the fixture. That is what `pg_dump --inserts --no-owner` wrote of the schema
 * fixture_schema, less the lines that only psql can read.
 */
async function unpackPostgres(url) {
  const schema = new URL(url).searchParams.get("schema");
  await runSql(url, fixture("postgres-format-1.sql").toString().replaceAll("fixture_schema", schema));
  return url;
}

/** What `rewild check` finds, without the time that a process takes to start. */
function findingsIn(data) {
  const location = locationOf(data);
  const sql = openToRead(location);
  try {
    const { damage, notes } = checkStore(storeOn(sql), { isSqlite: location.engine === "sqlite" });
    return { damage: damage.shown, notes: notes.shown };
  } finally {
    sql.close();
  }
}

const NO_FINDINGS = { damage: [], notes: [] };

module.exports = { NO_FINDINGS, findingsIn, unpackBackup, unpackPostgres, unpackStore };
