const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { Client } = require("./require-from-root")("pg");
const { Cluster, freePort } = require("../tests/support/postgres-cluster");
const { timed } = require("./report");

const TMPFS = 0x01021994;

/** Durable, with room to cache every store, and costs to match. Compiling a query this small would only slow it. */
const POSTGRES_SETTINGS = {
  fsync: "on",
  synchronous_commit: "on",
  shared_buffers: "1GB",
  random_page_cost: 1.1,
  jit: "off",
};

async function withClient(url, work) {
  const client = new Client(url);
  await client.connect();
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

/** /tmp is often in memory, where durability is free. */
function scratchFolder() {
  const parent = fs.existsSync("/var/tmp") ? "/var/tmp" : os.tmpdir();
  const folder = fs.mkdtempSync(path.join(parent, "rewild-bench-"));
  // For PostgreSQL, which runs as another user when we are root.
  fs.chmodSync(folder, 0o711);
  return folder;
}

/** Else the system would write it out in the middle of a measurement. */
function flush(folder) {
  for (const name of fs.readdirSync(folder, { recursive: true })) {
    const descriptor = fs.openSync(path.join(folder, name));
    fs.fsyncSync(descriptor);
    fs.closeSync(descriptor);
  }
}

/** The seeded stores, each made once, and the copies of them that servers write to. */
class Stores {
  #isKept;
  #cluster;
  #copies = 0;

  /** Without `keep`, a folder, everything is removed at the end. */
  constructor(keep) {
    this.#isKept = keep !== undefined;
    this.folder = this.#isKept ? path.resolve(keep) : scratchFolder();
    this.scratch = path.join(this.folder, "rewild-bench-scratch");
    fs.rmSync(this.scratch, { recursive: true, force: true });
    fs.mkdirSync(this.scratch, { recursive: true });
    this.isInMemory = fs.statfsSync(this.folder).type === TMPFS;
  }

  /** Resolves to the folder `name`, which `fill(folder)` makes unless an earlier run did. */
  async seededFolder(name, fill) {
    const folder = path.join(this.folder, name);
    if (fs.existsSync(folder)) return folder;
    const partial = path.join(this.scratch, name);
    fs.mkdirSync(partial);
    await timed(`Seeded ${name}`, () => fill(partial));
    fs.renameSync(partial, folder);
    flush(folder);
    return folder;
  }

  copyOfFolder(folder) {
    const copy = path.join(this.scratch, `copy-${++this.#copies}`);
    fs.cpSync(folder, copy, { recursive: true });
    flush(copy);
    return copy;
  }

  /** Resolves to the URL of a fresh copy of the database `name`, which `fill(url)` makes unless an earlier run did. */
  async copyOfDatabase(name, fill) {
    const { url } = await this.#postgres();
    const urlOf = (database) => new URL(database, url).href;
    return withClient(url, async (admin) => {
      const create = async (database, template) => {
        await admin.query(`DROP DATABASE IF EXISTS ${database}`);
        await admin.query(`CREATE DATABASE ${database} TEMPLATE ${template}`);
        return urlOf(database);
      };
      if ((await admin.query("SELECT FROM pg_database WHERE datname = $1", [name])).rowCount === 0) {
        const partial = await create("partial", "template0");
        await timed(`Seeded ${name} on PostgreSQL`, async () => {
          await fill(partial);
          await withClient(partial, (client) => client.query("VACUUM (FREEZE, ANALYZE)"));
        });
        await admin.query(`ALTER DATABASE partial RENAME TO ${name}`);
      }
      const copy = await create(`copy_${++this.#copies}`, name);
      await admin.query("CHECKPOINT");
      return copy;
    });
  }

  async #postgres() {
    if (this.#cluster) return this.#cluster;
    const folder = await this.seededFolder("postgres", (empty) => Cluster.create({}, empty));
    this.#cluster = new Cluster(await freePort(), folder);
    this.#cluster.configure(POSTGRES_SETTINGS);
    return this.#cluster.start();
  }

  /** Undefined if no server has needed it. */
  async postgresVersion() {
    if (!this.#cluster) return undefined;
    const { rows } = await withClient(this.#cluster.url, (client) => client.query("SHOW server_version"));
    return rows[0].server_version;
  }

  async close() {
    // It fails if PostgreSQL never started, and that error is the one to show.
    await this.#cluster?.stop().catch(() => {});
    fs.rmSync(this.#isKept ? this.scratch : this.folder, { recursive: true, force: true });
  }
}

module.exports = { Stores, withClient };
