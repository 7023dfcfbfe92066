const faunadb = require("faunadb");
const { startTestServer } = require("./server");

/** The official v4 driver, which speaks HTTP/2, pointed at a server of ours. */
function driverFor({ url, secret }, options) {
  const { hostname, port } = new URL(url);
  return new faunadb.Client({ scheme: "http", domain: hostname, port: Number(port), secret, ...options });
}

/** A server with `query`, which goes through the driver, and `failure`, which resolves to a query's whole refusal. */
async function startFqlServer(options) {
  const server = await startTestServer(options);
  const drivers = [];
  const withDriver = (client) => {
    const driver = driverFor(client);
    drivers.push(driver);
    return {
      ...client,
      driver,
      as: (secret) => withDriver(client.as(secret)),
      query: (expression) => driver.query(expression),
      async failure(expression) {
        const error = await driver.query(expression).then(
          (result) => Promise.reject(new Error(`The query succeeded with ${JSON.stringify(result)}.`)),
          (thrown) => thrown,
        );
        if (!error.requestResult) throw error;
        return { status: error.requestResult.statusCode, ...JSON.parse(error.requestResult.responseRaw) };
      },
    };
  };
  return {
    ...withDriver(server),
    async close() {
      // A driver that is closed a second time may never resolve.
      await Promise.all(drivers.splice(0).map((driver) => driver.close()));
      await server.close();
    },
  };
}

/** A fresh server for each test of the calling file or block, or with `shared` one for them all. */
function useFqlServer({ shared = false, ...options } = {}) {
  const server = {};
  (shared ? beforeAll : beforeEach)(async () => Object.assign(server, await startFqlServer(options)));
  (shared ? afterAll : afterEach)(() => server.close());
  return server;
}

module.exports = { q: faunadb.query, values: faunadb.values, driverFor, startFqlServer, useFqlServer };
