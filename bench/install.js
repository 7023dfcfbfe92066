// Installs what the peers need, the first time that one is asked for.
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const OLDEST_NODE = require("./package.json").engines.node.replace(">=", "");
const NODE_FOLDER = path.join(__dirname, ".node");

const run = (command, args) => execFileSync(command, args, { cwd: __dirname, stdio: ["ignore", 2, 2] });

function isRecentEnough(node) {
  const { stdout } = spawnSync(node, ["-p", "process.versions.node"], { encoding: "utf8" });
  return Boolean(stdout) && stdout.trim().localeCompare(OLDEST_NODE, "en", { numeric: true }) >= 0;
}

function findNode() {
  if (isRecentEnough(process.execPath)) return process.execPath;
  const node = path.join(NODE_FOLDER, "bin", "node");
  if (isRecentEnough(node)) return node;
  if (spawnSync("micromamba", ["--version"]).status !== 0) {
    throw new Error(
      `PostGraphile and Platformatic need Node ${OLDEST_NODE} or later, and this is ${process.version}. ` +
        "Use a newer Node, put micromamba on PATH so that one can be installed, or leave them out with --servers.",
    );
  }
  console.error("Installing Node 22 from conda-forge, for the peers.");
  fs.rmSync(NODE_FOLDER, { recursive: true, force: true });
  run("micromamba", [
    "create",
    "-q",
    "-y",
    "-p",
    NODE_FOLDER,
    "--override-channels",
    "-c",
    "conda-forge",
    "nodejs=22",
  ]);
  if (!isRecentEnough(node)) throw new Error(`conda-forge gave no Node ${OLDEST_NODE} or later.`);
  return node;
}

function installPackages() {
  const lock = fs.readFileSync(path.join(__dirname, "package-lock.json"));
  const record = path.join(__dirname, "node_modules", ".installed-lock");
  if (fs.existsSync(record) && fs.readFileSync(record).equals(lock)) return;
  console.error("Installing the peers.");
  // npm itself may run on an older Node than theirs, and would warn of it for each package.
  run("npm", [
    "ci",
    "--prefix",
    __dirname,
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
  ]);
  fs.writeFileSync(record, lock);
}

/** Gives the Node that runs them. */
function installPeers() {
  const node = findNode();
  installPackages();
  return node;
}

const versionOf = (name) => require("./package-lock.json").packages[`node_modules/${name}`].version;

module.exports = { installPeers, versionOf };
