const { Cluster } = require("./postgres-cluster");

/** One PostgreSQL for the whole run, unless TEST_POSTGRES_URL names another. Tests of durability start their own. */
module.exports = async () => {
  if (process.env.TEST_POSTGRES_URL) return;
  const cluster = await Cluster.create({
    fsync: "off",
    full_page_writes: "off",
    wal_level: "minimal",
    max_wal_senders: 0,
    max_connections: 300,
    autovacuum_naptime: 10,
  });
  globalThis.postgresCluster = cluster;
  // PostgreSQL detaches itself, so an interrupt would not reach it.
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => cluster.destroy().finally(() => process.kill(process.pid, signal)));
  process.env.TEST_POSTGRES_URL = (await cluster.start()).url;
};
