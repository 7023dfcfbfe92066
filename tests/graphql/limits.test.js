const { create, failed, invalid } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Hub { text: String, numbers: [Int], spokes: [Spoke] @relation, box: Box }
  type Spoke { hub: Hub }
  type Box @embedded { box: Box, n: Int }
  type Query { hub: Hub, hubs(text: String): [Hub] }
`);

const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join(" ");
const spokes = (count) => ({ spokes: { create: Array(count).fill({}) } });
const messagesOf = ({ errors }) => errors.map(({ message }) => message.split(" (line ")[0]);

async function post(query, variables) {
  const { status, text } = await server.post("/graphql", JSON.stringify({ query, variables }));
  return { status, body: JSON.parse(text) };
}

describe("a query's text", () => {
  test("may nest 100 levels", async () => {
    const query = (depth) => `{ hub { ${"box { ".repeat(depth - 2)} n ${"} ".repeat(depth - 2)} } }`;
    expect(await server.graphql(query(100))).toEqual({ data: { hub: null } });
    expect(messagesOf(await server.graphql(query(101)))).toEqual(["The query nests deeper than 100 levels."]);
  });

  test("may not nest further through fragments", async () => {
    const chain = repeat(5000, (n) => `fragment F${n} on Query { ...F${n + 1} }`);
    expect(messagesOf(await server.graphql(`{ ...F0 } ${chain}`))).toEqual([
      "The query nests deeper than 100 levels.",
    ]);
  });

  test.each([
    ["selections", `{ hub ${"{ box ".repeat(50_000)}`],
    ["values", `{ hubs(text: ${"[".repeat(50_000)}`],
  ])("fails cleanly if its %s are too deep to parse", async (_name, query) => {
    expect(await server.graphql(query)).toEqual(failed("stack overflow", "The request nests too deeply."));
  });

  const doubling = (type, last) =>
    `${repeat(60, (n) => `fragment F${n} on ${type} { ...F${n + 1} ...F${n + 1} }`)} fragment F60 on ${type} { ${last} }`;

  test.each([
    ["double at each step", doubling("Query", "__typename")],
    [
      "all spread each other",
      repeat(20, (n) => `fragment F${n} on Query { ${repeat(20, (m) => `...F${m}`)} }`),
    ],
  ])("is refused if its fragments %s", async (_name, fragments) => {
    expect(await server.graphql(`{ ...F0 } ${fragments}`)).toEqual(
      invalid({ message: "The query has more than 100000 fields once its fragments are expanded." }),
    );
  });

  test("does not expand fragments that nothing uses", async () => {
    const query = `{ __typename } fragment Q on Query { __schema { ...F0 } } ${doubling("__Schema", "description")}`;
    expect(messagesOf(await server.graphql(query))[0]).toBe("Fragment 'Q' is never used.");
  });

  test("may have thousands of aliases, and hundreds of repeats", async () => {
    await create(server, "Hub", { text: "a" });
    const hub = Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`a${n}`, "a"]));
    expect(await server.graphql(`{ hub { ${repeat(5000, (n) => `a${n}: text`)} } }`)).toEqual({
      data: { hub },
    });
    expect(await server.graphql(`{ ${"hub { text } ".repeat(200)} }`)).toEqual({
      data: { hub: { text: "a" } },
    });
  });

  test("is refused if comparing its repeats would take quadratic time", async () => {
    expect(await server.graphql(`{ hub { ${"text ".repeat(20_000)} } }`)).toEqual(
      invalid({ message: "The query repeats its fields or fragments too often to be validated." }),
    );
  });

  test.each([
    ["tokens", `mutation { createHub(data: { numbers: [${"1 ".repeat(500_000)}] }) { _id } }`],
    ["comments", `${"#\n".repeat(500_001)}{ __typename }`],
  ])("may have half a million %s", async (what, query) => {
    expect(messagesOf(await server.graphql(query))).toEqual([
      expect.stringMatching(`more tha[nt] 500000 ${what}`),
    ]);
  });

  test("may have names of 1000 characters", async () => {
    const name = "n".repeat(1000);
    expect(await server.graphql(`{ ${name}: __typename }`)).toEqual({ data: { [name]: "Query" } });
    expect(await server.graphql(`{ ${name}n: __typename }`)).toEqual(
      invalid({ message: "The query has a name of more than 1000 characters." }),
    );
  });
});

describe("errors stay few and short", () => {
  const PADDING = " ".repeat(1_000_000);

  function expectShort(body, messages) {
    expect(messagesOf(body)).toEqual(messages);
    expect(Math.max(...body.errors.map(({ message }) => message.length))).toBeLessThan(10_000);
  }
  const twenty = (make) => Array.from({ length: 20 }, (_, n) => make(n));

  test("for thousands of unknown fields on one long line", async () => {
    const body = await server.graphql(`${PADDING}{ ${repeat(5000, (n) => `unknown${n}`)} }`);
    expectShort(body, [
      ...twenty((n) => `Cannot query field 'unknown${n}' on type 'Query'.`),
      "Too many validation errors, error limit reached. Validation aborted.",
    ]);
    expect(body.errors[0].locations).toEqual([{ line: 1, column: PADDING.length + 3 }]);
  });

  test("for one mistake in thousands of places", async () => {
    const body = await server.graphql(`${PADDING}{ hubs(${'text: "a" '.repeat(5000)}) { after } }`);
    expectShort(body, ["There can be only one argument named 'text'."]);
    expect(body.errors[0].locations).toHaveLength(10);
  });

  test("for thousands of missing variables", async () => {
    const query = `${PADDING}mutation (${repeat(5000, (n) => `$v${n}: Int!`)}) { createHub(data: { numbers: [${repeat(5000, (n) => `$v${n}`)}] }) { _id } }`;
    expectShort(
      await server.graphql(query),
      twenty((n) => `Variable '$v${n}' expected value of type 'Int!' but value is undefined.`),
    );
  });

  test("for a huge value of the wrong type", async () => {
    const huge = "x".repeat(1_000_000);
    expectShort(await server.graphql(`{ hubs(_size: "${huge}") { after } }`), [
      expect.stringMatching(/^Int cannot represent non-integer value: 'x+\.\.\.$/),
    ]);
    expectShort(
      await server.graphql("query ($n: Int) { hubs(_size: $n) { after } }", { n: [[huge], huge] }),
      [
        `Variable '$n' expected value of type 'Int' but got: [["${"x".repeat(997)}.... Reason: Int value expected`,
      ],
    );
  });

  test("for a hundred thousand values that do not fit the schema", async () => {
    await create(server, "Hub", { numbers: Array(100_000).fill(1) });
    await server.import("type Hub { numbers: [String] }");
    const { data, errors } = await server.graphql(`${PADDING}{ hub { numbers } }`);
    expect(data).toEqual({ hub: { numbers: Array(100_000).fill(null) } });
    expect(errors.map(({ path }) => path)).toEqual(
      Array.from({ length: 1000 }, (_, n) => ["hub", "numbers", n]),
    );
  });
});

describe("a response is refused while it grows", () => {
  const TOO_LARGE = {
    status: 413,
    body: failed(
      "request too large",
      "A response may hold at most 1000000 list elements and 134217728 characters. Ask for smaller pages.",
    ),
  };

  test("through a cycle of relations, and its writes are undone", async () => {
    const cycle = `${"spokes { data { hub { ".repeat(10)} text ${"} } } ".repeat(10)}`;
    expect(
      await post(`mutation ($data: HubInput!) { createHub(data: $data) { ${cycle} } }`, { data: spokes(50) }),
    ).toEqual(TOO_LARGE);
    expect(await server.data("{ hub { _id } }")).toEqual({ hub: null });
  });

  test("through pages whose rows are not selected", async () => {
    await create(server, "Hub", spokes(500));
    const pages = repeat(1000, (n) => `p${n}: spokes(_size: 500) { after }`);
    expect(await post(`{ hub { spokes(_size: 500) { data { hub { ${pages} } } } } }`)).toEqual(TOO_LARGE);
  });

  test.each([
    ["text", { text: "x".repeat(1_000_000) }],
    ["numbers", { numbers: Array(100_000).fill(1) }],
  ])("through one document's %s, shown many times", async (field, data) => {
    await create(server, "Hub", { ...data, ...spokes(200) });
    expect(await post(`{ hub { spokes(_size: 200) { data { hub { ${field} } } } } }`)).toEqual(TOO_LARGE);
  });

  test("through introspection", async () => {
    const cycle = `${"fields { type { ofType { ofType { ofType { ".repeat(15)} name ${"} } } } } ".repeat(15)}`;
    await server.import(`type Knot @embedded { ${repeat(10, (n) => `f${n}: [Knot!]!`)} }`);
    expect(await post(`{ __type(name: "Knot") { ${cycle} } }`)).toEqual(TOO_LARGE);
  });
});

describe("variables", () => {
  const CREATE = "mutation ($data: HubInput!) { createHub(data: $data) { _id } }";
  const refused = (message) => ({ status: 413, body: { errors: [{ message }] } });
  const nested = (depth) => Array.from({ length: depth }).reduce((box) => ({ box }), { n: 1 });

  test("may nest almost 1000 levels, and the document can still be read and changed", async () => {
    const id = await create(server, "Hub", nested(900));
    expect(await server.data(`mutation { updateHub(id: ${id}, data: { text: "a" }) { text } }`)).toEqual({
      updateHub: { text: "a" },
    });
    expect(await post(CREATE, { data: nested(1000) })).toEqual(
      refused("The request's nesting is deeper than 1000 levels."),
    );
  });

  test("may have a million objects and arrays", async () => {
    expect(await post(CREATE, { data: { numbers: Array(1_000_000).fill([]) } })).toEqual(
      refused("The request's objects and arrays number more than 1000000."),
    );
  });

  test("may make a document of 8 MB", async () => {
    expect(await post(CREATE, { data: { text: "x".repeat(8 * 1024 * 1024) } })).toEqual({
      status: 413,
      body: failed("request too large", "A document may take at most 8388608 bytes."),
    });
  });

  test.each([
    [
      "claims millions of elements at each of many levels",
      `d833${"9a00a00000".repeat(64)}${"00".repeat(100_000)}`,
    ],
    ["has a million elements", `d8339a000f4240${"00".repeat(1_000_000)}`],
    ["nests without end", `d833${"81".repeat(100_000)}00`],
  ])("may not hold a cursor that %s", async (_name, hex) => {
    const cursor = Buffer.from(hex, "hex").toString("base64");
    expect(
      await server.graphql("query ($cursor: String) { hubs(_cursor: $cursor) { before } }", { cursor }),
    ).toEqual(failed("invalid argument", "Invalid cursor."));
  });
});
