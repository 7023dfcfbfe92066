const { once } = require("node:events");
const http = require("node:http");
const { text } = require("node:stream/consumers");
const { q } = require("../support/driver");
const { startTestServer } = require("../support/server");

const DENIED = "Insufficient privileges to perform the action.";

/** A wire value with its refs as paths, such as `users/1`, and its times as text. */
function simplify(wire) {
  if (Array.isArray(wire)) return wire.map(simplify);
  if (wire === null || typeof wire !== "object") return wire;
  if (wire["@ref"]) {
    const { id, collection, database } = wire["@ref"];
    const parent = collection && simplify(collection).replace(/(^|:)collections\//, "$1");
    return `${database ? `${simplify(database)}:` : ""}${parent ? `${parent}/` : ""}${id}`;
  }
  return wire["@ts"] ?? Object.fromEntries(Object.entries(wire).map(([key, each]) => [key, simplify(each)]));
}

/** A client whose `answer` is a query's whole simplified response, and whose `run` is the value of one that succeeds. */
function caller(client, headers = {}) {
  const send = async (path, request, version) => {
    const sent = { authorization: `Bearer ${client.secret}`, ...version, ...headers };
    // Several times quicker than `fetch`, which counts with thousands of requests.
    const outgoing = http.request(client.url + path, { method: "POST", headers: sent });
    const [response] = await once(outgoing.end(JSON.stringify(request)), "response");
    return { status: response.statusCode, ...simplify(JSON.parse(await text(response))) };
  };
  const answer = (expression) => send("/", expression, { "x-faunadb-api-version": "4" });
  const run = async (expression) => {
    const response = await answer(expression);
    if (response.errors) throw new Error(`The query failed: ${JSON.stringify(response)}`);
    return response.resource;
  };
  const as = (secret) => caller(client.as(secret), headers);
  const withSecretOf = async (expression) => as(await run(q.Select("secret", expression)));
  return {
    ...client,
    answer,
    run,
    as,
    withSecretOf,
    graphqlAnswer: (query) => send("/graphql", { query }),
    scoped: (scope) => as(`${client.secret}:${scope}`),
    explained: (by = "true") => caller(client, { "x-rewild-explain": by }),
    withKey: (role, more) => withSecretOf(q.CreateKey({ role, ...more })),
    withToken: (instance, more) => withSecretOf(q.Create(q.Tokens(), { instance, ...more })),
  };
}

/** One server for the calling file or block. Tests keep apart by taking a `newDatabase` each. */
function useRoot(options) {
  const root = {};
  let databases = 0;
  beforeAll(async () => Object.assign(root, caller(await startTestServer(options))));
  afterAll(() => root.close());

  /** An admin of a new database that has these collections. Its `name` is the database's. */
  root.newDatabase = async (...collections) => {
    const name = `db${++databases}`;
    await root.run(q.CreateDatabase({ name }));
    const admin = await root.withKey("admin", { database: q.Database(name) });
    await admin.run(collections.map((each) => q.CreateCollection({ name: each })));
    return { ...admin, name };
  };
  return root;
}

const ref = (collection, id) => q.Ref(q.Collection(collection), String(id));
const predicate = (parameters, body) => q.Query(q.Lambda(parameters, body));
const allow = (resource, actions) => ({ resource, actions });

const defineFunction = (name, body, role) => q.CreateFunction({ name, body: predicate("x", body), role });

const ok = (resource) => ({ status: 200, resource });
const created = (resource) => ({ status: 201, resource });
const failed = (status, code, description, position = []) => ({
  status,
  errors: [{ position, code, description }],
});
const denied = (...position) => failed(403, "permission denied", DENIED, position);
const invalid = (position, field, code, description) => ({
  status: 400,
  errors: [
    {
      position,
      code: "validation failed",
      description: "document data is not valid.",
      failures: [{ field, code, description }],
    },
  ],
});

/** A failure inside a function that the query calls at its top. */
const inCall = ({ errors }) => ({
  status: 400,
  errors: [
    {
      position: [],
      code: "call error",
      description: "Calling the function resulted in an error.",
      cause: errors,
    },
  ],
});

const UNAUTHORIZED = { status: 401, errors: [{ code: "unauthorized", description: "Unauthorized" }] };
const GRAPHQL_DENIED = {
  status: 200,
  errors: [{ message: DENIED, extensions: { code: "permission denied" } }],
};
const TS = expect.any(Number);

/** Moves the clock of an in-memory server, and of the test, until the test ends. */
function useClock() {
  afterEach(() => jest.restoreAllMocks());
  return {
    advance(milliseconds) {
      const now = Date.now() + milliseconds;
      jest.spyOn(Date, "now").mockReturnValue(now);
    },
  };
}

module.exports = {
  GRAPHQL_DENIED,
  TS,
  UNAUTHORIZED,
  allow,
  caller,
  created,
  defineFunction,
  denied,
  failed,
  inCall,
  invalid,
  ok,
  predicate,
  q,
  ref,
  useClock,
  useRoot,
};
