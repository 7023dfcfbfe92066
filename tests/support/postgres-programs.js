const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

/** PostgreSQL refuses to run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/** The first with `pg_backup_start`. */
const OLDEST_VERSION = 15;

/** Debian, Red Hat and Homebrew keep each version in a folder that is not on PATH. */
const VERSION_FOLDERS = [
  ["/usr/lib/postgresql", /^\d+$/],
  ["/usr", /^pgsql-\d+$/],
  ["/opt/homebrew/opt", /^postgresql(@\d+)?$/],
  ["/usr/local/opt", /^postgresql(@\d+)?$/],
];

function installedFolders() {
  const versions = VERSION_FOLDERS.filter(([parent]) => fs.existsSync(parent)).flatMap(([parent, pattern]) =>
    fs
      .readdirSync(parent)
      .filter((name) => pattern.test(name))
      .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
      .map((name) => path.join(parent, name, "bin")),
  );
  return [...(process.env.PATH ?? "").split(path.delimiter).filter(path.isAbsolute), ...versions];
}

/** Asks as the user who will run them, who may not reach into root's home. */
function isUsable(folder) {
  return ["initdb", "pg_ctl", "postgres"].every((program) => {
    const options = { cwd: os.tmpdir(), encoding: "utf8", ...NOBODY };
    const { stdout } = spawnSync(path.join(folder, program), ["--version"], options);
    return Number(/\d+/.exec(stdout ?? "")?.[0]) >= OLDEST_VERSION;
  });
}

/** Into the temporary folder, which every user can reach. It is kept for later runs. */
function installFromCondaForge() {
  const home = path.join(os.tmpdir(), `rewild-postgresql-${os.userInfo().uid}`);
  const [prefix, mark] = [path.join(home, "env"), path.join(home, "complete")];
  if (!fs.existsSync(mark) && spawnSync("micromamba", ["--version"]).status !== 0) return undefined;
  fs.mkdirSync(home, { recursive: true, mode: 0o755 });
  if (process.getuid && fs.lstatSync(home).uid !== process.getuid())
    throw new Error(`${home} belongs to another user, so its programs are not run.`);

  const folder = path.join(prefix, "bin");
  if (fs.existsSync(mark) && isUsable(folder)) return folder;
  console.error(`Installing PostgreSQL from conda-forge into ${prefix}.`);
  fs.rmSync(prefix, { recursive: true, force: true });
  const args = ["create", "-q", "-y", "-p", prefix, "--override-channels", "-c", "conda-forge", "postgresql"];
  const { status } = spawnSync("micromamba", args, { stdio: ["ignore", "ignore", "inherit"] });
  if (status !== 0 || !isUsable(folder))
    throw new Error("micromamba could not install a PostgreSQL that runs.");
  fs.writeFileSync(mark, "");
  return folder;
}

let found;

/** The folder of `initdb`, `pg_ctl` and `postgres`. */
function findPrograms() {
  found ??= installedFolders().find(isUsable) ?? installFromCondaForge();
  if (found) return found;
  throw new Error(
    `No PostgreSQL ${OLDEST_VERSION} or later was found${NOBODY ? ' that the user "nobody" can run' : ""}. ` +
      "Install one (apt-get install postgresql, or brew install postgresql), or put micromamba on PATH. " +
      "Tests that start no server of their own can use the scratch server that TEST_POSTGRES_URL names.",
  );
}

module.exports = { NOBODY, findPrograms };
