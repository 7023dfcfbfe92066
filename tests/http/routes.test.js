const { Client } = require("faunadb");
const { startServer } = require("../../dist");
const { VERSIONS, send } = require("../support/http");
const { ROOT_SECRET, clientOf } = require("../support/server");

const JSON_TYPE = { "content-type": "application/json;charset=utf-8" };
const TEXT_TYPE = { "content-type": "text/plain; charset=utf-8", "x-content-type-options": "nosniff" };
const authorization = `Bearer ${ROOT_SECRET}`;
const SDL = "type Note { text: String! } type Query { allNotes: [Note!] }";
const TYPENAME = JSON.stringify({ query: "{ __typename }" });

let server;
beforeAll(async () => {
  server = await startServer({ data: ":memory:", ports: [0, 0], rootSecret: ROOT_SECRET });
  await clientOf(server.url).import(SDL);
});
afterAll(() => server.close());

describe.each(VERSIONS)("%s", (version) => {
  const request = (path, options) => send(version, server.url + path, options);

  test.each([0, 1])("port %i serves every route", async (index) => {
    const at = (path, body) => send(version, server.urls[index] + path, { body, headers: { authorization } });
    const typename = { status: 200, text: '{"data":{"__typename":"Query"}}' };

    expect(await at("/import?mode=merge", SDL)).toMatchObject({
      status: 200,
      text: expect.stringMatching(/^Schema imported successfully\./),
    });
    expect(await at("/graphql", TYPENAME)).toMatchObject(typename);
    expect(await at("/graphql/", TYPENAME)).toMatchObject(typename);
    expect(await at("/graphql?query=%7B__typename%7D")).toMatchObject(typename);
    expect(await at("/ping/")).toMatchObject({ status: 200, text: '{"resource":"Scope write is OK"}' });
  });

  test("long text outside ASCII survives both directions", async () => {
    const text = "añ€😀".repeat(50_000);
    const query = "mutation ($text: String!) { createNote(data: {text: $text}) { text } }";
    const body = JSON.stringify({ query, variables: { text } });
    const response = await request("/graphql", { body, headers: { authorization } });
    expect(JSON.parse(response.text)).toEqual({ data: { createNote: { text } } });
  });

  test.each([
    ["", "write"],
    ["?scope=write&timeout=100", "write"],
    ["?scope=global", "write"],
    ["?scope=read", "read"],
    ["?scope=local", "read"],
    ["?scope=all", "all"],
    ["?scope=node", "node"],
    ["?scope=constructor", "node"],
  ])("/ping%s reports scope %s", async (search, scope) => {
    expect(await request(`/ping${search}`)).toEqual({
      status: 200,
      headers: JSON_TYPE,
      text: `{"resource":"Scope ${scope} is OK"}`,
    });
  });

  test("HEAD is GET without the body", async () => {
    expect(await request("/ping", { method: "HEAD" })).toEqual({ status: 200, headers: JSON_TYPE, text: "" });
  });

  test.each(["/nowhere", "/graphql/more", "/%zz"])("%s is not found", async (path) => {
    expect(await request(path, { body: "unread" })).toEqual({
      status: 404,
      headers: JSON_TYPE,
      text: '{"errors":[{"code":"not found","description":"Not Found"}]}',
    });
  });

  test("a wrong method is refused in the route's own format", async () => {
    expect(await request("/ping", { method: "POST" })).toEqual({
      status: 405,
      headers: { ...JSON_TYPE, allow: "GET" },
      text: '{"errors":[{"code":"method not allowed","description":"Allowed methods are GET."}]}',
    });
    expect(await request("/graphql", { method: "PUT", body: TYPENAME })).toEqual({
      status: 405,
      headers: { ...JSON_TYPE, allow: "GET, POST" },
      text: '{"errors":[{"message":"Allowed methods are GET, POST."}]}',
    });
    expect(await request("/import")).toEqual({
      status: 405,
      headers: { ...TEXT_TYPE, allow: "POST" },
      text: "Allowed methods are POST.",
    });
  });

  describe("CORS", () => {
    const origin = "http://localhost:3000";
    const allowed = { "access-control-allow-origin": origin, "access-control-allow-credentials": "true" };

    test("a preflight allows the origin and whatever headers it asks for", async () => {
      const headers = {
        origin,
        "access-control-request-method": "POST",
        "access-control-request-headers": "authorization,x-apollo-tracing",
      };
      expect(await request("/graphql", { method: "OPTIONS", headers })).toEqual({
        status: 200,
        headers: {
          ...allowed,
          "access-control-allow-headers": "authorization,x-apollo-tracing",
          "access-control-allow-methods": "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS",
          "access-control-max-age": "86400",
          vary: "origin, access-control-request-headers",
        },
        text: "",
      });
    });

    test("a page may read the answer and its metrics", async () => {
      const { headers } = await request("/graphql", { body: TYPENAME, headers: { origin, authorization } });
      expect(headers).toMatchObject({ ...allowed, vary: "origin" });
      expect(headers["access-control-expose-headers"].split(", ")).toEqual(
        expect.arrayContaining(["x-query-time", "x-txn-time"]),
      );
    });

    test.each([
      ["/import", 401],
      ["/nowhere", 404],
      ["/ping", 405],
    ])("a page may read the refusal at %s", async (path, status) => {
      expect(await request(path, { body: SDL, headers: { origin } })).toMatchObject({
        status,
        headers: allowed,
      });
    });
  });
});

test("a method named after a property of every object is only a wrong method", async () => {
  expect((await send("HTTP/2", `${server.url}/ping`, { method: "constructor" })).status).toBe(405);
});

test("the official v4 driver can ping", async () => {
  const client = new Client({ secret: ROOT_SECRET, endpoint: server.url, checkNewVersion: false });
  try {
    expect(await client.ping("node")).toBe("Scope node is OK");
  } finally {
    await client.close();
  }
});
