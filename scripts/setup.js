// Makes a checkout ready to run: installs what is missing, then builds. Does little when nothing changed.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, run } = require("./run");

const MODULES = path.join(ROOT, "node_modules");

function lockedPackages(file) {
  return JSON.parse(fs.readFileSync(file, "utf8")).packages;
}

function matchesLockFile() {
  // npm writes this record last, so an interrupted install has none.
  const record = path.join(MODULES, ".package-lock.json");
  if (!fs.existsSync(record)) return false;
  const installed = lockedPackages(record);
  return Object.entries(lockedPackages(path.join(ROOT, "package-lock.json"))).every(([folder, wanted]) => {
    if (folder === "") return true;
    if (!(folder in installed)) return wanted.optional === true;
    return installed[folder].version === wanted.version && fs.existsSync(path.join(ROOT, folder));
  });
}

/** False after an install that ran no scripts, and after a change of Node's major version. */
function sqliteLoads() {
  const probe = 'new (require("better-sqlite3"))(":memory:")';
  return spawnSync(process.execPath, ["-e", probe], { cwd: ROOT }).status === 0;
}

// A linked node_modules belongs to another checkout, which may be using it.
const ownsModules = !fs.lstatSync(MODULES, { throwIfNoEntry: false })?.isSymbolicLink();

if (ownsModules && !matchesLockFile()) {
  console.error("Installing dependencies.");
  // Only SQLite needs its install script, and an npm older than `allowScripts` would run them all.
  run("npm", ["ci", "--include=dev", "--ignore-scripts"]);
}
if (process.argv.includes("--only-install")) process.exit(0);

if (ownsModules && !sqliteLoads()) {
  console.error("Setting up SQLite. Where no prebuilt binary can be downloaded, this takes a few minutes.");
  run("npm", ["rebuild", "better-sqlite3"]);
}
run(process.execPath, [path.join(__dirname, "build.js")]);
