const fauna = require("fauna");
const { q } = require("./driver");
const { startTestServer } = require("./server");

/** The official v10 driver, which speaks HTTP/2, pointed at a server of ours. */
function driver10For({ url, secret }, options) {
  return new fauna.Client({ endpoint: new URL(url), secret, query_timeout_ms: 60_000, ...options });
}

/** A query from plain text, or one made with the `fql` tag. */
const queryOf = (query) => (typeof query === "string" ? fauna.fql([query]) : query);

/** What every answer has besides its `data` or `error`. */
const ENVELOPE = {
  summary: "",
  txn_ts: expect.any(Number),
  schema_version: expect.any(Number),
  stats: expect.any(Object),
};

function withDriver(client, drivers) {
  const driver = driver10For(client);
  drivers.push(driver);
  return {
    ...client,
    driver,
    as: (secret) => withDriver(client.as(secret), drivers),

    /** Resolves to the `data` of a query that must succeed. */
    query: (query, options) =>
      driver.query(queryOf(query), options).then(
        ({ data }) => data,
        (error) => Promise.reject(new Error(`${error.message}\n${error.queryInfo?.summary ?? ""}`)),
      ),

    /** Resolves to the code, message and details of a query that must fail. */
    async failure(query, options) {
      const error = await driver.query(queryOf(query), options).then(
        ({ data }) => Promise.reject(new Error(`The query succeeded with ${JSON.stringify(data)}.`)),
        (thrown) => thrown,
      );
      if (!(error instanceof fauna.ServiceError)) throw error;
      const { code, message, abort, constraint_failures } = error;
      return { code, message, abort, constraint_failures };
    },

    /** Resolves to `{status, body}` as on the wire. `body` is a query's text, or the whole body. */
    async wire(body, headers) {
      const json = JSON.stringify(typeof body === "string" ? { query: body } : body);
      const { status, text } = await client.post("/query/1", json, headers);
      return { status, body: JSON.parse(text) };
    },

    /** Resolves to the `resource`, as on the wire, of a v4 expression that must succeed. */
    async v4(expression) {
      const { status, body } = await client.fqlResponse(expression);
      if (status >= 400) throw new Error(`The v4 query failed: ${JSON.stringify(body)}`);
      return body.resource;
    },
  };
}

/** A server with `query` and `failure`, which go through the driver, and with the named `collections`. */
async function startFql10Server({ collections = [], ...options } = {}) {
  const server = await startTestServer(options);
  const drivers = [];
  const client = withDriver(server, drivers);
  for (const name of collections) await client.v4(q.CreateCollection({ name }));
  return {
    ...client,
    async close() {
      for (const driver of drivers) driver.close();
      await server.close();
    },
  };
}

/** A fresh server for each test of the calling file or block, or with `shared` one for them all. */
function useFql10Server({ shared = false, ...options } = {}) {
  const server = {};
  (shared ? beforeAll : beforeEach)(async () => Object.assign(server, await startFql10Server(options)));
  (shared ? afterAll : afterEach)(() => server.close());
  return server;
}

/** A test for each `[query, data]`. The data is compared in the tagged format, after `tagged`. */
function testResults(server, rows) {
  test.each(rows)("%s", async (query, data) => {
    expect(await server.wire(query, { "x-format": "tagged" })).toEqual({
      status: 200,
      body: { ...ENVELOPE, data: tagged(data) },
    });
  });
}

/** A test for each `[query, code, message]`. */
function testFailures(server, rows) {
  test.each(rows)("%s fails with %s", async (query, code, message) => {
    expect(await server.failure(query)).toEqual({ code, message });
  });
}

/** Whole numbers become Ints, bigints Longs and other numbers Doubles. What has a tag already stays as it is. */
function tagged(value) {
  if (typeof value === "bigint") return { "@long": String(value) };
  if (typeof value === "number") return { [Number.isInteger(value) ? "@int" : "@double"]: String(value) };
  if (Array.isArray(value)) return value.map(tagged);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, tagged(member)]));
}

const double = (text) => ({ "@double": text });

module.exports = {
  ENVELOPE,
  double,
  fauna,
  fql: fauna.fql,
  startFql10Server,
  testFailures,
  testResults,
  useFql10Server,
};
