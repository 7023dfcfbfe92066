const fs = require("node:fs");
const path = require("node:path");
const { gunzipSync } = require("node:zlib");
const { storeOn } = require("../../dist/engine/store-on");
const { checkStore } = require("../../dist/db/check/check");
const { openToRead } = require("../../dist/db/existing-store");
const { locationOf } = require("../../dist/db/location");

/** Returns `file`, which then holds the fixture. */
function unpack(name, file) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, gunzipSync(fs.readFileSync(path.join(__dirname, "fixtures", `${name}.gz`))));
  return file;
}

const unpackStore = (folder) => path.dirname(unpack("store-format-1.db", path.join(folder, "rewild.db")));
const unpackBackup = (file) => unpack("backup-format-3", file);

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

module.exports = { NO_FINDINGS, findingsIn, unpackBackup, unpackStore };
