const { execFile } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const os = require("node:os");
const path = require("node:path");
const { promisify } = require("node:util");
const { Client } = require("pg");
const { NOBODY, findPrograms } = require("./postgres-programs");

/** A standby fetches the log for itself, and the rest belongs to the running server. */
const NOT_COPIED = /^(postmaster\.(pid|opts)|[\dA-F]{24}.*|xlogtemp.*)$/;

/** Copies the files of a running server, any of which may vanish meanwhile. */
async function copyData(from, to) {
  try {
    if ((await fs.promises.stat(from)).isDirectory()) {
      await fs.promises.mkdir(to, { mode: 0o700 });
      const names = (await fs.promises.readdir(from)).filter((name) => !NOT_COPIED.test(name));
      await Promise.all(names.map((name) => copyData(path.join(from, name), path.join(to, name))));
    } else await fs.promises.copyFile(from, to);
    if (NOBODY) await fs.promises.chown(to, NOBODY.uid, NOBODY.gid);
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
  }
}

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A throwaway PostgreSQL on loopback. */
class Cluster {
  /** Makes its files, by default in a temporary folder. `settings` are those of postgresql.conf. */
  static async create(settings = {}, folder = undefined) {
    const cluster = await Cluster.createEmpty(folder);
    await cluster.run(
      "initdb",
      "--username=postgres",
      "--auth=trust",
      "--encoding=UTF8",
      "--no-locale",
      "--no-sync",
    );
    cluster.configure({ listen_addresses: "127.0.0.1", unix_socket_directories: "", ...settings });
    return cluster;
  }

  /** One without data, which is to `follow` another. */
  static async createEmpty(folder) {
    return new Cluster(await freePort(), folder);
  }

  /** `folder` may hold the data of an earlier cluster. */
  constructor(port, folder) {
    this.binaries = findPrograms();
    this.port = port;
    this.url = `postgres://postgres@127.0.0.1:${port}/postgres`;
    this.folder = folder ?? fs.mkdtempSync(path.join(os.tmpdir(), "rewild-postgres-"));
    this.data = path.join(this.folder, "data");
    if (NOBODY) fs.chownSync(this.folder, NOBODY.uid, NOBODY.gid);
  }

  /** Takes effect at the next start. */
  configure(settings) {
    const lines = Object.entries(settings).map(([name, value]) => `${name} = '${value}'\n`);
    fs.appendFileSync(path.join(this.data, "postgresql.conf"), lines.join(""));
  }

  run(program, ...args) {
    const options = { cwd: this.folder, env: { PATH: process.env.PATH, PGDATA: this.data }, ...NOBODY };
    return promisify(execFile)(path.join(this.binaries, program), args, options);
  }

  async start() {
    const log = path.join(this.folder, "log");
    await this.run("pg_ctl", "start", "--wait", "--log", log, "-o", `-p ${this.port}`).catch((cause) => {
      throw new Error(`PostgreSQL did not start:\n${fs.readFileSync(log, "utf8").slice(-2000)}`, { cause });
    });
    return this;
  }

  /** The mode `immediate` is a crash. */
  stop(mode = "fast") {
    return this.run("pg_ctl", "stop", "--wait", "--mode", mode);
  }

  /** While stopped: replaces its data with a base backup of a running cluster, and starts as that one's standby. */
  async follow(primary) {
    await fs.promises.rm(this.data, { recursive: true, force: true });
    const client = new Client(primary.url);
    await client.connect();
    try {
      await client.query("SELECT pg_backup_start('standby', fast => true)");
      await copyData(primary.data, this.data);
      const { rows } = await client.query("SELECT labelfile FROM pg_backup_stop(wait_for_archive => false)");
      for (const [name, text] of Object.entries({ backup_label: rows[0].labelfile, "standby.signal": "" })) {
        fs.writeFileSync(path.join(this.data, name), text);
        if (NOBODY) fs.chownSync(path.join(this.data, name), NOBODY.uid, NOBODY.gid);
      }
    } finally {
      await client.end();
    }
    this.configure({ primary_conninfo: primary.url });
    await this.start();
  }

  promote() {
    return this.run("pg_ctl", "promote", "--wait");
  }

  async destroy() {
    if (fs.existsSync(path.join(this.data, "postmaster.pid"))) await this.stop("immediate");
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}

module.exports = { Cluster, freePort };
