const { q, useFqlServer } = require("../support/driver");
const { send, VERSIONS } = require("../support/http");
const { badSyntax, created, named, ok, refused, ts } = require("./wire");

const server = useFqlServer({ shared: true });

const count = expect.stringMatching(/^\d+$/);
const COMMON_HEADERS = {
  "content-type": "application/json;charset=utf-8",
  "x-txn-time": expect.stringMatching(/^\d{16}$/),
  "x-faunadb-build": "rewild",
  traceparent: expect.stringMatching(/^00-[\da-f]{32}-[\da-f]{16}-00$/),
};
const metrics = (bytesIn, text) => ({
  ...COMMON_HEADERS,
  "x-compute-ops": count,
  "x-byte-read-ops": count,
  "x-byte-write-ops": count,
  "x-query-time": count,
  "x-txn-retries": "0",
  "x-query-bytes-in": String(bytesIn),
  "x-query-bytes-out": String(Buffer.byteLength(text)),
  "x-storage-bytes-read": count,
  "x-storage-bytes-write": count,
});

const requestError = (status, code, description) => refused(status, { code, description });

describe.each(VERSIONS)("over %s", (version) => {
  const request = (path, { headers, ...options }) =>
    send(version, server.url + path, {
      ...options,
      headers: { authorization: `Bearer ${server.secret}`, "x-faunadb-api-version": "4", ...headers },
    });
  const answer = async (path, options = {}) => {
    const { status, text } = await request(path, options);
    return { status, ...JSON.parse(text) };
  };
  const get = (expression) => answer(`/?q=${encodeURIComponent(JSON.stringify(expression))}`);

  test.each([
    ['"é"', 200, '{"resource":"é"}'],
    ['{"abort":"é"}', 400, '{"errors":[{"position":[],"code":"transaction aborted","description":"é"}]}'],
  ])("the answer to %s carries the metrics", async (body, status, text) => {
    expect(await request("/", { body })).toEqual({
      status,
      text,
      headers: metrics(Buffer.byteLength(body), text),
    });
  });

  test("an unknown caller gets no metrics", async () => {
    expect(await request("/", { body: "1", headers: { authorization: "Bearer wrong" } })).toEqual({
      status: 401,
      headers: { ...COMMON_HEADERS, "www-authenticate": 'Basic realm="Unauthorized"' },
      text: '{"errors":[{"code":"unauthorized","description":"Unauthorized"}]}',
    });
  });

  test("GET reads and may not write, not even in a function", async () => {
    const name = `writer${VERSIONS.indexOf(version)}`;
    await server.query(q.CreateFunction({ name, body: q.Query(q.Lambda("_", q.NewId())) }));
    const description = "Call performs a write, which is not allowed in get requests.";
    expect(await get(["2+2 & =", q.Exists(q.Function(name))])).toEqual(ok(["2+2 & =", true]));
    expect(await get([q.Delete(q.Function(name))])).toEqual(refused(400, badSyntax(description, 0)));
    expect(await get(q.Call(name))).toEqual(
      refused(400, {
        position: [],
        code: "call error",
        description: "Calling the function resulted in an error.",
        cause: [badSyntax(description, "expr")],
      }),
    );
  });

  test("/linearized is as /", async () => {
    const name = `linear${VERSIONS.indexOf(version)}`;
    expect(await answer("/linearized", { body: JSON.stringify(q.CreateCollection({ name })) })).toEqual(
      created({ ref: named("collections", name), ts, history_days: 30, name }),
    );
  });

  test("what is no query gets an error in the envelope", async () => {
    const syntax = (description) => refused(400, badSyntax(description));
    expect(await answer("/")).toEqual(syntax("No query provided."));
    expect(await answer("/", { body: "" })).toEqual(syntax("No query provided."));
    expect(await answer("/", { body: "[1" })).toEqual(syntax("Request body is not valid JSON."));
    expect(await answer("/", { body: "[".repeat(1001) })).toEqual(
      syntax("Request body JSON exceeds nesting limit."),
    );
    expect(await answer("/", { body: Buffer.of(0x22, 0xff, 0x22) })).toEqual(
      requestError(400, "bad request", "Request body is not valid UTF-8."),
    );
    expect(await answer("/classes/things/1")).toEqual(requestError(404, "not found", "Not Found"));
    expect(await answer("/", { method: "PUT", body: "1" })).toEqual(
      requestError(405, "method not allowed", "Allowed methods are GET, POST."),
    );
    expect(await answer("/linearized")).toEqual(
      requestError(405, "method not allowed", "Allowed methods are POST."),
    );
    expect(await answer("/", { body: Buffer.alloc(16 * 1024 * 1024 + 1) })).toEqual(
      requestError(413, "request too large", "The request body is larger than the limit of 16 MB."),
    );
  });

  test.each([
    ["x-faunadb-api-version", "6", "Unsupported or invalid API version '6'."],
    ["x-query-timeout", "soon", "Invalid number 'soon'."],
    ["x-query-timeout", "0", "Must be greater than 0."],
    ["x-query-timeout", "600001", "Must be less than or equal to 600000."],
    ["x-fauna-tags", "a=b,,", "invalid tags"],
    ["x-fauna-tags", "a=b,a=c", "duplicate key"],
    ["x-fauna-tags", `${"k".repeat(41)}=v`, "invalid key"],
    ["x-fauna-tags", `k=${"v".repeat(81)}`, "invalid value"],
    ["x-fauna-tags", Array.from({ length: 26 }, (_, key) => `${key}=v`).join(), "too many tags"],
    ["x-fauna-tags", "k".repeat(3001), "header is too long"],
  ])("a bad %s is refused (%#)", async (name, value, reason) => {
    const text = JSON.stringify({
      errors: [{ code: "bad request", description: `Invalid header '${name}': ${reason}` }],
    });
    expect(await request("/", { body: "1", headers: { [name]: value } })).toEqual({
      status: 400,
      text,
      headers: metrics(1, text),
    });
  });
});

describe("through the driver", () => {
  async function responseHeaders(expression, options) {
    let headers;
    await server.driver.query(expression, {
      ...options,
      observer: (result) => (headers = result.responseHeaders),
    });
    return headers;
  }

  test("tags come back last to first, and the trace goes on", async () => {
    const trace = "750efa5fb6a131eb2cf4db39f28366cb";
    const headers = await responseHeaders(1, {
      tags: { a: "1", b_2: "c" },
      traceparent: `00-${trace}-5669e71839eca76b-01`,
    });
    expect(headers["x-fauna-tags"]).toBe("b_2=c,a=1");
    expect(headers.traceparent).toMatch(new RegExp(`^00-${trace}-[\\da-f]{16}-00$`));
  });

  test("a time last seen may lie ahead of the server's", async () => {
    const { driver } = server.as(server.secret);
    driver.syncLastTxnTime((Date.now() + 1000) * 1000);
    expect(await driver.query(1)).toBe(1);
  });

  test("a query that outlasts its timeout is ended and undone", async () => {
    const items = q.Var("items");
    const loop = (body) => q.Foreach(items, q.Lambda("_", body));
    const endless = q.Let(
      { items: Array(1000).fill(0) },
      q.Do(q.CreateCollection({ name: "late" }), loop(loop(loop(loop(1))))),
    );
    const { requestResult } = await server.driver
      .query(endless, { queryTimeout: 50 })
      .catch((error) => error);
    expect({ status: requestResult.statusCode, ...JSON.parse(requestResult.responseRaw) }).toEqual(
      requestError(503, "time out", "The request took longer than its limit of 50 ms."),
    );
    expect(await server.query(q.Exists(q.Collection("late")))).toBe(false);
  });
});
