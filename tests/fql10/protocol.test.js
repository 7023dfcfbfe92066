const { q } = require("../support/driver");
const { ENVELOPE, fauna, fql, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ shared: true, collections: ["User"] });
beforeAll(() => server.query("User.create({ id: 1, friend: User(2) })"));

const refusal = (status, code, message) => ({ status, body: { error: { code, message } } });
const invalid = (message) => refusal(400, "invalid_request", message);
const TAGGED = { "x-format": "tagged" };

describe("formats", () => {
  const User = { "@mod": "User" };

  test.each([
    ["1", { "@int": "1" }, 1, "1"],
    ["3000000000", { "@long": "3000000000" }, 3e9, "3000000000"],
    ["1.0", { "@double": "1.0" }, 1, "1.0"],
    ["-Math.Infinity", { "@double": "-Infinity" }, "-Infinity", "-Math.Infinity"],
    ["ID(1)", "1", "1", '"1"'],
    ["Date('2020-01-02')", { "@date": "2020-01-02" }, "2020-01-02", 'Date("2020-01-02")'],
    ["Bytes('aGk=')", { "@bytes": "aGk=" }, "aGk=", 'Bytes("aGk=")'],
    ["User", User, "User", "User"],
    ["{ '@a': [] }", { "@object": { "@a": [] } }, { "@a": [] }, '{\n  "@a": []\n}'],
    [String.raw`['a\nEND']`, ["a\nEND"], ["a\nEND"], "[\n  <<-END0\n    a\n    END\n  END0\n]"],
    ["Set.single(true)", { "@set": { data: [true] } }, { data: [true] }, "{\n  data: [\n    true\n  ]\n}"],
    [
      "User(2)",
      { "@ref": { id: "2", coll: User, exists: false, cause: "not found" } },
      null,
      'User("2") /* not found */',
    ],
    [
      "Role.byName('a')",
      { "@ref": { name: "a", coll: { "@mod": "Role" }, exists: false, cause: "not found" } },
      null,
      'Role.byName("a") /* not found */',
    ],
    [
      "User(1)",
      {
        "@doc": {
          id: "1",
          coll: User,
          ts: { "@time": expect.any(String) },
          friend: { "@ref": { id: "2", coll: User } },
        },
      },
      { id: "1", coll: "User", ts: expect.any(String), friend: { id: "2", coll: "User" } },
      expect.stringMatching(
        /^\{\n {2}id: "1",\n {2}coll: User,\n {2}ts: Time\(".+"\),\n {2}friend: User\("2"\)\n\}$/,
      ),
    ],
  ])("%s", async (query, tagged, simple, decorated) => {
    for (const [format, data] of Object.entries({ tagged, simple, decorated }))
      expect(await server.wire(query, { "x-format": format })).toEqual({
        status: 200,
        body: { ...ENVELOPE, data },
      });
  });

  test("abort gives its value in the format of the response", async () => {
    expect(await server.failure("abort({ n: 1, day: Date('2020-01-02') })")).toEqual({
      code: "abort",
      message: "Query aborted.",
      abort: { n: 1, day: fauna.DateStub.from("2020-01-02") },
    });
  });
});

describe("templates and arguments", () => {
  test("values make the round trip, and never become source", async () => {
    const value = {
      text: '" + abort(1) + "#{1}',
      "@key": [1, 2.5, 2 ** 40, null],
      module: new fauna.Module("User"),
    };
    expect(await server.query(fql`${value}`)).toEqual(value);
  });

  test("fragments share variables, and may stand inside arrays and objects", async () => {
    const query = fql`let a = ${1}; ${fql`let b =`} 2; ${{ "#{k}": [fql`a + b`, 4], c: [5] }}`;
    expect(await server.query(query)).toEqual({ "#{k}": [3, 4], c: [5] });
  });

  test("a document can be sent back", async () => {
    const [user, definition] = await server.query("[User(1), User.definition]");
    expect(await server.query(fql`[${user} == User(1), ${definition}.name]`)).toEqual([true, "User"]);
  });

  test("arguments are read in the format of the response", async () => {
    expect(await server.query("a + b", { arguments: { a: 1, b: 2 } })).toBe(3);
    expect(await server.query("a + b", { arguments: { b: "x", a: "y" } })).toBe("yx");
    const { body } = await server.wire({ query: "[a + 1, b]", arguments: { a: 1, b: { "@int": "1" } } });
    expect(body.data).toEqual([2, { "@int": "1" }]);
  });

  test.each([
    [1, "numbers must be tagged"],
    [{ "@int": "1", a: null }, "too many keys in tagged value"],
    [{ "@int": "3000000000" }, "invalid integer"],
    [{ "@time": true }, "@time requires a string value"],
    [{ "@set": "a" }, "invalid tag '@set'"],
    [{ "@mod": "None" }, "no such module 'None'"],
    [{ "@ref": "User:a" }, "invalid document id 'a'"],
    [{ "@doc": { coll: { "@mod": "User" } } }, "@doc field 'id' is required"],
  ])("%j is refused", async (value, reason) => {
    expect(await server.wire({ query: "a", arguments: { a: value } }, TAGGED)).toEqual(
      invalid(`Invalid argument 'a': ${reason}`),
    );
    expect(await server.wire({ query: { fql: ["1 + ", { value }] } })).toEqual({
      status: 400,
      body: {
        ...ENVELOPE,
        error: { code: "invalid_query", message: "The query failed 1 validation check" },
        summary: `error: ${reason}\nat *query*:1:5\n  |\n1 | 1 + <value>\n  |     ^^^^^^^\n  |`,
      },
    });
  });
});

describe("the envelope", () => {
  test("it has the time, the tags, the version of the schema and the work done", async () => {
    const { ts } = await server.v4(q.CreateCollection({ name: "Later" }));
    const response = await server.driver.query(fql`Later.create({}).ts.toMicros()`, {
      query_tags: { a: "b", c: "d" },
    });
    const count = expect.any(Number);
    expect(response).toEqual({
      data: response.txn_ts,
      summary: "",
      txn_ts: count,
      schema_version: ts,
      query_tags: { a: "b", c: "d" },
      stats: {
        attempts: 1,
        compute_ops: count,
        read_ops: count,
        write_ops: 1,
        query_time_ms: count,
        contention_retries: 0,
        storage_bytes_read: count,
        storage_bytes_write: count,
        rate_limits_hit: [],
      },
    });
  });
});

describe("protocol errors", () => {
  test("a wrong secret", async () => {
    expect(await server.as("wrong").wire("1")).toEqual(refusal(401, "unauthorized", "Access token required"));
  });

  test("a wrong method", async () => {
    const response = await fetch(`${server.url}/query/1`);
    expect({ status: response.status, body: await response.json() }).toEqual(
      refusal(405, "method_not_allowed", "Allowed methods are POST."),
    );
  });

  test("a body that is too large", async () => {
    expect(await server.wire(" ".repeat(17 * 1024 * 1024))).toEqual(
      refusal(413, "request_size_exceeded", expect.any(String)),
    );
  });

  test.each([
    ["x-format", "xml", "Invalid format xml"],
    ["x-typecheck", "maybe", "Must be a boolean value."],
    ["x-query-timeout-ms", "0", "Must be greater than 0."],
    ["x-max-contention-retries", "8", "Must be between 0 and 7."],
    ["x-last-txn-ts", "now", "Invalid timestamp 'now'."],
    ["x-query-tags", "a", "invalid tags"],
  ])("%s: %s", async (name, value, reason) => {
    expect(await server.wire("1", { [name]: value })).toEqual(invalid(`Invalid header '${name}': ${reason}`));
  });

  test.each([
    ["", "No request body provided"],
    ["{", "Invalid request body: unexpected end"],
    ["{}", "Invalid request body: an object with the field 'query' is expected"],
    ['{"query":"1","arguments":[]}', "Invalid request body: 'arguments' must be an object"],
    ['{"query":"\\u0000value>"}', "Invalid request body: FQL strings cannot contain NUL characters"],
    [
      '{"query":{"fql":[1]}}',
      "Invalid request body: a query must be a string, or an object with a single key 'fql', 'value', 'array', or 'object'",
    ],
  ])("the body %j", async (body, message) => {
    const { status, text } = await server.post("/query/1", body);
    expect({ status, body: JSON.parse(text) }).toEqual(invalid(message));
  });
});

describe("a deadline", () => {
  const server = useFql10Server({ collections: ["Note"] });
  afterEach(() => jest.restoreAllMocks());

  test("undoes a short query that ends after it", async () => {
    // The server is in this thread, so each look at the clock finds it later.
    let now = Date.now();
    jest.spyOn(Date, "now").mockImplementation(() => (now += 10));
    const message = "Client set aggressive deadline. The request took longer than its limit of 5 ms.";
    expect(await server.wire("Note.create({})", { "x-query-timeout-ms": "5" })).toEqual({
      status: 440,
      body: { error: { code: "time_out", message } },
    });
    expect(await server.query("Note.all().count()")).toBe(0);
  });
});
