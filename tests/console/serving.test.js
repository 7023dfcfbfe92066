const fs = require("node:fs");
const path = require("node:path");
const { VERSIONS, send } = require("../support/http");
const { startTestServer } = require("../support/server");

const BUILT = path.join(__dirname, "../../dist/console");
const PAGE = fs.readFileSync(path.join(BUILT, "index.html"), "utf8");
const BROWSER = { accept: "text/html,application/xhtml+xml,*/*;q=0.8" };

let server;
beforeAll(async () => {
  server = await startTestServer({ data: ":memory:" });
  await server.import("type Note { text: String }");
});
afterAll(() => server.close());

describe.each(VERSIONS)("over %s", (version) => {
  const request = (target, options) => send(version, server.url + target, options);

  test.each(["/console", "/console/", "/console?from=here"])(
    "%s is the page, under a strict policy",
    async (target) => {
      expect(await request(target)).toMatchObject({
        status: 200,
        text: PAGE,
        headers: {
          "content-type": "text/html; charset=utf-8",
          "content-security-policy":
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; " +
            "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
          "x-content-type-options": "nosniff",
          "referrer-policy": "no-referrer",
          "cache-control": expect.stringContaining("no-cache"),
        },
      });
    },
  );

  test("a file that the browser has is not sent again, and HEAD sends none", async () => {
    const head = await request("/console", { method: "HEAD" });
    expect(head).toMatchObject({ status: 200, text: "" });
    const again = (etag) => request("/console", { headers: { "if-none-match": etag } });
    expect(await again(`"other", ${head.headers.etag}`)).toMatchObject({ status: 304, text: "" });
    expect(await again('"other"')).toMatchObject({ status: 200, text: PAGE });
  });

  test.each([
    ["gzip, br", "gzip"],
    ["br, gzip;q=0.5", "gzip"],
    ["gzip;q=0", undefined],
    ["identity", undefined],
  ])("Accept-Encoding: %s", async (accepted, used) => {
    const { headers } = await request("/console", { headers: { "accept-encoding": accepted } });
    expect([headers["content-encoding"], headers.vary]).toEqual([used, "accept-encoding"]);
  });

  test.each(["/console/nothing.js", "/console/..%2Findex.js", "/console/.tsbuildinfo", "/console/assets"])(
    "%s is not found",
    async (target) => expect(await request(target)).toMatchObject({ status: 404, text: "Not Found" }),
  );

  test("it takes no POST", async () => {
    expect(await request("/console", { body: "{}" })).toMatchObject({
      status: 405,
      headers: { allow: "GET, HEAD" },
    });
  });

  test.each(["/", "/graphql"])("a browser that opens %s is sent there", async (target) => {
    expect(await request(target, { headers: BROWSER })).toMatchObject({
      status: 302,
      headers: { location: "/console" },
    });
  });

  test("calls to the API are left alone, even if they ask for HTML", async () => {
    const headers = { ...BROWSER, authorization: `Bearer ${server.secret}` };
    expect((await request("/graphql?query={__typename}", { headers })).text).toBe(
      '{"data":{"__typename":"Query"}}',
    );
    for (const [target, options] of [
      ["/", { headers }],
      ["/", {}],
      ["/graphql?query={a}", { headers: BROWSER }],
    ])
      expect((await request(target, options)).headers["content-type"]).toMatch(/^application\/json/);
  });
});

test("every file arrives byte for byte", async () => {
  for (const name of fs.readdirSync(path.join(BUILT, "assets"))) {
    const response = await fetch(`${server.url}/console/assets/${name}`);
    const bytes = Buffer.from(await response.arrayBuffer());
    expect([name, bytes.equals(fs.readFileSync(path.join(BUILT, "assets", name)))]).toEqual([name, true]);
  }
});
