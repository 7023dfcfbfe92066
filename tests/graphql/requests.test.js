const { create, invalid } = require("../support/graphql");
const { ROOT_SECRET, useServer } = require("../support/server");

const SDL = "type Note { text: String } type Query { notes: [Note] }";
const ECHO = 'query ($name: String = "Note") { __type(name: $name) { name } }';
const echoed = (name) => ({ status: 200, body: { data: { __type: { name } } } });
const refused = (status, message) => ({ status, body: { errors: [{ message }] } });
const NO_QUERY = refused(
  200,
  "No usable value for query\nDid not find value which can be converted into java.lang.String",
);
const authorization = `Bearer ${ROOT_SECRET}`;

describe("with a schema", () => {
  const server = useServer(SDL);

  async function post(body, headers) {
    const isRaw = typeof body === "string" || Buffer.isBuffer(body);
    const { status, text } = await server.post("/graphql", isRaw ? body : JSON.stringify(body), headers);
    return { status, body: JSON.parse(text) };
  }

  const get = (params) =>
    fetch(`${server.url}/graphql?${new URLSearchParams(params)}`, { headers: { authorization } });
  const read = async (response) => ({ status: response.status, body: await response.json() });

  test.each([
    "application/json",
    "text/plain",
    "application/octet-stream",
    "application/x-www-form-urlencoded",
  ])("the content type %s is ignored", async (type) => {
    expect(await post({ query: ECHO }, { "content-type": type })).toEqual(echoed("Note"));
  });

  test("a byte-order mark and unknown members are ignored", async () => {
    expect(await post(`\ufeff${JSON.stringify({ query: ECHO, extensions: { id: 1 } })}`)).toEqual(
      echoed("Note"),
    );
  });

  test.each([
    [{ name: "Query" }, "Query"],
    ['{"name":"Query"}', "Query"],
    [{ undeclared: 1 }, "Note"],
    [null, "Note"],
    ["null", "Note"],
    ["", "Note"],
  ])("variables may be %j", async (variables, name) => {
    expect(await post({ query: ECHO, variables })).toEqual(echoed(name));
  });

  test.each([
    [[], "The variables must be a JSON object."],
    [1, "The variables must be a JSON object."],
    ["[]", "The variables must be a JSON object."],
    ["{name", `The variables' text is not valid JSON: unexpected "n" at position 1.`],
  ])("variables may not be %j", async (variables, message) => {
    expect(await post({ query: ECHO, variables })).toEqual(refused(400, message));
  });

  test("operationName chooses among several operations", async () => {
    const query = "query A { a: __typename } query B { b: __typename }";
    const bodyFor = async (operationName) => (await post({ query, operationName })).body;
    expect(await bodyFor("B")).toEqual({ data: { b: "Query" } });
    expect(await bodyFor("A")).toEqual({ data: { a: "Query" } });
    expect(await bodyFor("C")).toEqual(invalid({ message: "Unknown operation name 'C'" }));
    expect(await bodyFor(null)).toEqual(
      invalid({ message: "Must provide operation name if query contains multiple operations" }),
    );
    expect(await post({ query, operationName: 1 })).toEqual(
      refused(400, "The operationName must be a string."),
    );
  });

  test.each([null, ""])("an operationName of %j is none", async (operationName) => {
    expect(await post({ query: ECHO, operationName })).toEqual(echoed("Note"));
  });

  test.each(["", " \n", "{}", "null", '"text"', '{"query":null}', '{"query":1}'])(
    "the body %j has no query",
    async (body) => {
      expect(await post(body)).toEqual(NO_QUERY);
    },
  );

  test.each([
    ["{ __typename }", 'Request body is not valid JSON: unexpected "_" at position 2.'],
    ['{"query":"{ __typename }"', "Request body is not valid JSON: unexpected end."],
    ['[{"query":"{ __typename }"}]', "Request body is an array. Send one operation with each request."],
    [Buffer.from('{"query":"caf\xe9"}', "latin1"), "Request body is not valid UTF-8."],
  ])("the body %s is refused", async (body, message) => {
    expect(await post(body)).toEqual(refused(400, message));
  });

  test("GET takes the same three names from the URL", async () => {
    const query = `query A { __typename } ${ECHO.replace("query", "query B")}`;
    expect(await read(await get({ query, operationName: "B", variables: '{"name":"Query"}' }))).toEqual(
      echoed("Query"),
    );
    expect(await read(await get({}))).toEqual(NO_QUERY);
  });

  test("GET refuses a mutation, also one that POST has run", async () => {
    const query = 'mutation { createNote(data: { text: "once" }) { text } }';
    await server.data(query);
    const response = await get({ query });
    expect(response.headers.get("allow")).toBe("POST");
    expect(await read(response)).toEqual(refused(405, "A mutation must be sent with POST."));
    expect(await server.data("{ notes { data { text } } }")).toEqual({ notes: { data: [{ text: "once" }] } });
  });

  test("a known preview code is accepted and an unknown one fails the request", async () => {
    const withCodes = (codes) => post({ query: ECHO }, { "x-schema-preview": codes });
    expect(await withCodes("partial-update-mutation")).toEqual(echoed("Note"));
    expect(await withCodes("partial-update-mutation, time-travel")).toEqual(
      refused(200, "Invalid schema preview code: time-travel."),
    );
  });

  test("an operation that ran reports its transaction's time, whether or not it failed", async () => {
    const id = await create(server, "Note");
    const { _ts } = (await server.data(`{ findNoteByID(id: "${id}") { _ts } }`)).findNoteByID;
    for (const query of ["{ __typename }", '{ findNoteByID(id: "x") { _id } }']) {
      const { headers } = await get({ query });
      expect(Number(headers.get("x-txn-time"))).toBeGreaterThanOrEqual(_ts);
      expect(headers.get("x-query-time")).toMatch(/^\d+$/);
    }
  });
});

describe("without a schema", () => {
  const server = useServer();

  test("a query is told so, until one is imported", async () => {
    expect(await server.graphql("{ __typename }")).toEqual({
      errors: [{ message: "No schema has been imported." }],
    });
    await server.import(SDL);
    expect(await server.graphql("{ __typename }")).toEqual({ data: { __typename: "Query" } });
  });

  test("an empty body is still told that it has no query", async () => {
    const { status, text } = await server.post("/graphql", "");
    expect({ status, body: JSON.parse(text) }).toEqual(NO_QUERY);
  });
});
