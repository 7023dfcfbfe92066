/**
 * The two setups, and what can befall each. A fault is given a node that has a write in flight, and resolves once
 * all is running again.
 */
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { Cluster } = require("../support/postgres-cluster");
const { Node } = require("./node");

/** Longer than PostgreSQL lets a silent node keep the write lock. */
const LONG_PAUSE_MS = 11_000;

async function killNode({ node, env }) {
  await node.kill();
  await node.start(env);
}

async function pauseNode({ node, random }) {
  node.pause();
  await sleep(random.below(5) === 0 ? LONG_PAUSE_MS : random.below(1000));
  node.resume();
}

/** `onEnd` takes what must be undone when the run ends, however it ends. */
function sqlite(onEnd) {
  const data = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-faults-"));
  onEnd(() => fs.rmSync(data, { recursive: true }));
  return { data, nodes: [new Node(data)], faults: { "node kill": killNode } };
}

async function postgres(onEnd) {
  // No commit is acknowledged without a standby, not even just after a promotion.
  const settings = {
    synchronous_standby_names: "*",
    wal_keep_size: "256MB",
    wal_retrieve_retry_interval: "100ms",
  };
  let primary = await Cluster.create(settings);
  let standby = await Cluster.createEmpty();
  for (const cluster of [primary, standby]) onEnd(() => cluster.destroy());
  await primary.start();
  await standby.follow(primary);

  const restart = (mode) => async () => {
    await primary.stop(mode);
    await primary.start();
  };
  async function promote() {
    await primary.stop("immediate");
    [primary, standby] = [standby, primary];
    await primary.promote();
    await standby.follow(primary);
  }

  const data = `postgres://postgres@127.0.0.1:${primary.port},127.0.0.1:${standby.port}/postgres`;
  return {
    data,
    nodes: [new Node(data), new Node(data), new Node(data)],
    faults: {
      "node kill": killNode,
      "database restart": restart("fast"),
      "database crash": restart("immediate"),
      promotion: promote,
      "node pause": pauseNode,
    },
  };
}

module.exports = { SETUPS: { sqlite, postgres } };
