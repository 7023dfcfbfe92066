const { once } = require("node:events");
const http = require("node:http");
const { ROOT, useCli } = require("../support/cli");
const { ROOT_SECRET, useServer } = require("../support/server");

const cli = useCli();
const server = useServer("type Note { text: String } type Query { allNotes: [Note] }");

const PRELUDE = `
  import http from "node:http";
  import https, { request as namedRequest } from "node:https";
  import http2 from "node:http2";
  import { text } from "node:stream/consumers";
  const secret = ${JSON.stringify(ROOT_SECRET)};
  const headers = { authorization: "Bearer " + secret };
  const body = JSON.stringify({ query: "{ allNotes { data { text } } }" });
  const post = { method: "POST", headers };
  const fetched = async (...args) => (await fetch(...args)).text();
  const answer = (send) => new Promise((resolve, reject) => send((res) => resolve(text(res))).on("error", reject));
  const overHttp2 = (authority, options) => new Promise((resolve, reject) => {
    const session = http2.connect(authority, options).on("error", reject);
    const stream = session.request({ ":method": "POST", ":path": "/graphql", ...headers }).end(body);
    text(stream).then(resolve, reject).finally(() => session.close());
  });`;

/** Runs an app that works out each expression, and resolves to their results or the causes of their failures. */
async function runApp(expressions, { env, alsoAllow = [] } = {}) {
  const program = `${PRELUDE}
    const results = [];
    for (const each of [${expressions.map((expression) => `async () => ${expression}`)}])
      results.push(await each().catch((error) => (error.cause ?? error).message));
    console.log(JSON.stringify(results));
    process.exit();`;
  const flags = [
    "--require",
    require.resolve("./fence"),
    "--import",
    "rewild/redirect",
    "--input-type=module",
  ];
  const { code, stdout, stderr } = await cli.run([process.execPath, ...flags, "--eval", program], {
    cwd: ROOT,
    env: {
      REWILD_URL: server.url,
      FENCE_ALLOWS: [new URL(server.url).host, ...alsoAllow].join(),
      FAUNA_ENDPOINT: undefined,
      NODE_USE_ENV_PROXY: undefined,
      ...env,
    },
  });
  return code === 0 ? JSON.parse(stdout) : { code, stdout, stderr };
}

async function withOtherServer(use) {
  const seen = [];
  const other = http.createServer((request, response) => {
    seen.push(`${request.method} ${request.headers.host}${request.url}`);
    response.end("other");
  });
  await once(other.listen(0, "127.0.0.1"), "listening");
  try {
    await use(`127.0.0.1:${other.address().port}`, seen);
  } finally {
    other.close();
  }
}

test("the fence stops every kind of request for a server that it was not given", () =>
  withOtherServer(async (host, seen) => {
    const requests = [
      `fetched("http://${host}")`,
      `fetched("https://${host}")`,
      `answer((done) => http.get("http://${host}", done))`,
      `answer((done) => https.get("https://${host}", done))`,
      `overHttp2("http://${host}")`,
      `overHttp2("https://${host}")`,
    ];
    expect(await runApp(requests)).toEqual(requests.map(() => `Fenced off: ${host}`));
    expect(seen).toEqual([]);
  }));

test("every way to ask Fauna's hosts reaches Rewild", async () => {
  await server.data('mutation { createNote(data: { text: "Back" }) { _id } }');
  const url = '"https://graphql.fauna.com/graphql"';
  const byGet = '"https://graphql.fauna.com/graphql?query={allNotes{data{text}}}"';
  const hosts = [
    "graphql.us.fauna.com",
    "GraphQL.eu.fauna.com:443",
    "db.fauna.com.",
    "graphql.fauna-preview.com",
  ];
  const requests = [
    `fetched(${url}, { ...post, body })`,
    `fetched(new URL(${url}), { ...post, body })`,
    `fetched(new Request(${url}, { ...post, body }))`,
    `fetched(new Request(${url}, post), { body })`,
    `fetched(${byGet}, { headers })`,
    ...hosts.map((host) => `fetched("https://${host}/graphql", { ...post, body })`),
    `answer((done) => https.request(${url}, post, done).end(body))`,
    `answer((done) => namedRequest(new URL(${url}), post, done).end(body))`,
    `answer((done) => https.request({ host: "graphql.fauna.com", port: 443, path: "/graphql", ...post }, done).end(body))`,
    `answer((done) => https.request(${url}, { ...post, agent: new https.Agent() }).on("response", done).end(body))`,
    `answer((done) => https.get(${byGet}, { headers }, done))`,
    `answer((done) => http.request("http://graphql.fauna.com/graphql", post, done).end(body))`,
    `overHttp2("https://db.fauna.com")`,
    `overHttp2(new URL("https://db.eu.fauna.com:443"), { host: "db.eu.fauna.com", port: 443 })`,
  ];
  expect(await runApp(requests)).toEqual(
    requests.map(() => '{"data":{"allNotes":{"data":[{"text":"Back"}]}}}'),
  );
});

test("both drivers reach Rewild with only a secret", async () => {
  const v4 = (options) =>
    `import("faunadb").then(({ default: { Client, query: q } }) => new Client(${options}).query(q.Exists(q.Collection("Note"))))`;
  // The driver's signal is a polyfill, which the fetch of Node 24 refuses.
  const fetch = "(url, init) => fetch(url, { ...init, signal: undefined })";
  expect(
    await runApp([
      v4("{ secret }"),
      v4(`{ secret, domain: "db.us.fauna.com", fetch: ${fetch} }`),
      'import("fauna").then(async ({ Client, fql }) => (await new Client({ secret }).query(fql`Note.all().count()`)).data)',
    ]),
  ).toEqual([true, true, 0]);
});

test("other traffic goes where it was sent", () =>
  withOtherServer(async (host, seen) => {
    const lookalike = "db.fauna.com.invalid";
    const results = await runApp(
      [
        `fetched("http://${host}/db.fauna.com", { method: "PUT" })`,
        `answer((done) => http.get("http://${host}/a?to=https://db.fauna.com", done))`,
        `answer((done) => http.request("http://db.fauna.com/b", { hostname: "127.0.0.1", port: ${host.split(":")[1]} }, done).end())`,
        `fetched("https://${lookalike}")`,
        `answer((done) => https.get("https://${lookalike}", done))`,
        `overHttp2("https://${lookalike}")`,
      ],
      { alsoAllow: [host] },
    );
    expect(results).toEqual(["other", "other", "other", ...Array(3).fill(`Fenced off: ${lookalike}:443`)]);
    expect(seen).toEqual([
      `PUT ${host}/db.fauna.com`,
      `GET ${host}/a?to=https://db.fauna.com`,
      `GET ${host}/b`,
    ]);
  }));

test.each([undefined, "localhost:8443", "http://127.0.0.1:8443/graphql"])(
  "the app does not start when REWILD_URL is %s",
  async (setting) => {
    expect(await runApp(["1"], { env: { REWILD_URL: setting } })).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining(
        "rewild/redirect needs REWILD_URL to be a scheme, a host and a port, such as http://127.0.0.1:8443.",
      ),
    });
  },
);
