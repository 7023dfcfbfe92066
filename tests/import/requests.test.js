const { execFile } = require("node:child_process");
const path = require("node:path");
const { promisify } = require("node:util");
const { ROOT_SECRET, useServer } = require("../support/server");

const EXAMPLE = path.join(__dirname, "../../examples/todo/schema.gql");
const SDL = "type Note { text: String }";
const SUCCESS = {
  status: 200,
  text: `Schema imported successfully.\nUse the following HTTP header to connect to the FaunaDB GraphQL API:\n{ "Authorization": "Bearer ${ROOT_SECRET}" } `,
};
const NO_SCHEMA = { errors: [{ message: "No schema has been imported." }] };

const server = useServer();

async function curl(...args) {
  const common = [
    "-q",
    "-sS",
    "--noproxy",
    "*",
    "-w",
    "%{http_code}",
    "-u",
    `${ROOT_SECRET}:`,
    `${server.url}/import`,
  ];
  const { stdout } = await promisify(execFile)("curl", [...common, ...args]);
  return { status: Number(stdout.slice(-3)), text: stdout.slice(0, -3) };
}

test.each(["", "?mode=", "?mode=merge", "?mode=replace", "?mode=override"])(
  "/import%s answers with Fauna's three lines",
  async (search) => {
    expect(await server.post(`/import${search}`, SDL)).toEqual(SUCCESS);
    expect(await server.data("mutation { createNote(data: {}) { text } }")).toEqual({
      createNote: { text: null },
    });
  },
);

test.each(["application/json", "application/octet-stream", "multipart/form-data"])(
  "the content type %s is ignored",
  async (type) => {
    expect(await server.post("/import", SDL, { "content-type": type })).toEqual(SUCCESS);
  },
);

test("curl --data-binary imports a file", async () => {
  expect(await curl("--data-binary", `@${EXAMPLE}`)).toEqual(SUCCESS);
});

test.each([`schema=@${EXAMPLE}`, `schema=<${EXAMPLE}`])(
  "curl -F is told what to send instead (%#)",
  async (form) => {
    expect(await curl("-F", form)).toEqual({
      status: 400,
      text: "The schema came as a multipart form. Send the SDL itself as the body of the request: with curl, use --data-binary @schema.gql instead of -F.",
    });
    expect(await server.graphql("{ __typename }")).toEqual(NO_SCHEMA);
  },
);

test.each([
  [
    "an unknown mode",
    "/import?mode=overwrite",
    SDL,
    {},
    "Unknown import mode 'overwrite'. Use merge, replace or override.",
  ],
  [
    "an unknown preview code",
    "/import",
    SDL,
    { "x-schema-preview": "time-travel" },
    "Invalid schema preview code: time-travel.",
  ],
  [
    "an empty body",
    "/import",
    "",
    {},
    "The schema is empty. Send the SDL as the body of the request. (line 1, column 1)",
  ],
])("%s is refused", async (_name, url, body, headers, text) => {
  expect(await server.post(url, body, headers)).toEqual({ status: 400, text });
  expect(await server.graphql("{ __typename }")).toEqual(NO_SCHEMA);
});
