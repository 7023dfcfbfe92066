const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { startServer } = require("../../dist");
const { borrowStore } = require("./spare-stores");

const ROOT_SECRET = "test-root-secret";

/** Requests to a server, as its users send them. */
function clientOf(url, secret = ROOT_SECRET) {
  const post = async (path, body, headers) => {
    const response = await fetch(url + path, {
      method: "POST",
      headers: { authorization: `Bearer ${secret}`, ...headers },
      body,
    });
    return { status: response.status, text: await response.text() };
  };
  const client = {
    url,
    secret,
    post,
    as: (otherSecret) => clientOf(url, otherSecret),

    /** Resolves to `{status, text}`. */
    tryImport: (sdl, mode) => post(mode ? `/import?mode=${mode}` : "/import", sdl),

    async import(sdl, mode) {
      const { status, text } = await client.tryImport(sdl, mode);
      if (status !== 200) throw new Error(`The import failed with ${status}: ${text}`);
    },

    /** Resolves to the whole body of the response, which must have status 200. */
    async graphql(query, variables) {
      const { status, text } = await post("/graphql", JSON.stringify({ query, variables }));
      if (status !== 200) throw new Error(`/graphql answered ${status}: ${text}`);
      return JSON.parse(text);
    },

    /** Sends a v4 expression, made with the driver or as wire JSON. Resolves to `{status, body}` as on the wire. */
    async fqlResponse(expression, version = "4") {
      const json = typeof expression === "string" ? expression : JSON.stringify(expression);
      const { status, text } = await post("/", json, version ? { "x-faunadb-api-version": version } : {});
      return { status, body: JSON.parse(text) };
    },

    /** Resolves to the `data` of a request that must succeed. */
    async data(query, variables) {
      const body = await client.graphql(query, variables);
      if (body.errors) throw new Error(`The request failed: ${JSON.stringify(body.errors)}`);
      return body.data;
    },
  };
  return client;
}

/** PostgreSQL is several times slower, so by default it gets the first quarter of a long list of cases. */
function casesFor(count) {
  return globalThis.ENGINE === "postgres" && !process.env.TEST_THOROUGH ? Math.ceil(count / 4) : count;
}

/** An empty store on the engine that this run of the tests is for. */
function newStore(threaded) {
  if (globalThis.ENGINE === "postgres") {
    const { url, ...hooks } = borrowStore();
    return { settings: { data: url, readers: threaded ? undefined : 0 }, ...hooks };
  }
  if (!threaded) return { settings: { data: ":memory:" } };
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-test-"));
  return { settings: { data: folder }, release: () => fs.rmSync(folder, { recursive: true, force: true }) };
}

/**
 * A real server on a free port, with an empty store unless `data` names one. It runs on the test's own thread, which
 * starts fastest and sees a mocked clock, unless it is `threaded`.
 */
async function startTestServer({ threaded = false, ...options } = {}) {
  const store = options.data ? undefined : newStore(threaded);
  const server = await startServer({ ports: [0], rootSecret: ROOT_SECRET, ...options, ...store?.settings });
  await store?.started?.();
  let closed;
  return { ...clientOf(server.url), close: () => (closed ??= server.close().then(store?.release)) };
}

/** A fresh server for each test of the calling file or block. The result always stands for the current one. */
function useServer(sdl) {
  const server = {};
  beforeEach(async () => {
    Object.assign(server, await startTestServer());
    if (sdl) await server.import(sdl);
  });
  afterEach(() => server.close());
  return server;
}

module.exports = { ROOT_SECRET, casesFor, clientOf, startTestServer, useServer };
