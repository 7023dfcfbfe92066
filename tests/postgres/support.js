const { once } = require("node:events");
const net = require("node:net");
const { setTimeout: sleep } = require("node:timers/promises");
const { startFqlServer } = require("../support/driver");
const { newPostgresStore } = require("../support/postgres");

/** Stores, nodes and proxies for the calling file's tests. None outlives its test. */
function useNodes() {
  const endings = [];
  afterEach(async () => {
    for (const end of endings.splice(0).reverse()) await end();
  });
  const keep = (thing, end) => (endings.push(end), thing);
  return {
    newStore() {
      const store = newPostgresStore();
      return keep(store, store.drop);
    },
    async startNode(url, options) {
      const node = await startFqlServer({ data: url, readers: 0, logLevel: "silent", ...options });
      return keep(node, node.close);
    },
    /** A node behind it needs threads of its own, since the proxy runs on the test's. */
    async startProxy(url) {
      const proxy = await startProxy(url);
      return keep(proxy, proxy.close);
    },
  };
}

/**
 * Stands between a node and PostgreSQL. `onRequest` and `onAnswer` see each chunk and its connection, and cut that by
 * returning "cut". While `isFrozen`, nothing passes and nothing is closed.
 */
async function startProxy(target) {
  const { hostname, port } = new URL(target);
  const sockets = new Set();
  const proxy = { isFrozen: false };
  const server = net.createServer({ noDelay: true }, (node) => {
    const postgres = net.connect({ host: hostname, port, noDelay: true });
    for (const [from, to, hook] of [
      [node, postgres, "onRequest"],
      [postgres, node, "onAnswer"],
    ]) {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => proxy.isFrozen || to.destroy());
      from.on("data", (chunk) => {
        if (proxy.isFrozen) return;
        if (proxy[hook]?.(chunk, node) === "cut") from.destroy();
        else to.write(chunk);
      });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(proxy, {
    url: Object.assign(new URL(target), { host: `127.0.0.1:${server.address().port}` }).href,
    close() {
      for (const socket of sockets) socket.destroy();
      return once(server.close(), "close");
    },
  });
}

/** Resolves once a node answers a query again. */
async function untilServing(node) {
  while ((await node.fqlResponse("null")).status !== 200) await sleep(20);
}

module.exports = { untilServing, useNodes };
