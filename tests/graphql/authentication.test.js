const { send } = require("../support/http");
const { ROOT_SECRET, useServer } = require("../support/server");

const SDL = "type Note { text: String }";
const server = useServer(SDL);

const basic = (credentials) => `Basic ${Buffer.from(credentials).toString("base64")}`;

async function post(path, authorization, body) {
  const headers = authorization === undefined ? {} : { authorization };
  const response = await send("HTTP/1.1", server.url + path, { headers, body });
  return { status: response.status, type: response.headers["content-type"], text: response.text };
}

describe.each([
  ["no header", undefined, "Missing authorization header."],
  ["an empty header", "", "Invalid authorization header."],
  ["a secret without a scheme", ROOT_SECRET, "Invalid authorization header."],
  ["a scheme without a secret", "Bearer", "Invalid authorization header."],
  ["an unknown scheme", `Digest ${ROOT_SECRET}`, "Invalid authorization header."],
  ["Basic that is not base64", "Basic not base64!", "Invalid authorization header."],
  ["an unknown Bearer secret", "Bearer unknown", "Invalid database secret."],
  ["the secret with more after it", `Bearer ${ROOT_SECRET}x`, "Invalid database secret."],
  ["an unknown Basic secret", basic("unknown:"), "Invalid database secret."],
  ["the secret as a password", basic(`:${ROOT_SECRET}`), "Invalid database secret."],
])("%s", (_name, authorization, message) => {
  test("/graphql answers 200 with the error alone, before it looks at the body", async () => {
    for (const body of ['{"query":"{ __typename }"}', "", "not JSON"]) {
      expect(await post("/graphql", authorization, body)).toEqual({
        status: 200,
        type: "application/json;charset=utf-8",
        text: JSON.stringify({ errors: [{ message }] }),
      });
    }
  });

  test("/import answers 401 in plain text, and imports nothing", async () => {
    for (const path of ["/import?mode=override", "/import?mode=unknown"]) {
      expect(await post(path, authorization, "type Other { n: Int }")).toEqual({
        status: 401,
        type: "text/plain; charset=utf-8",
        text: message,
      });
    }
    expect(
      await server.data('{ note: __type(name: "Note") { name } other: __type(name: "Other") { name } }'),
    ).toEqual({ note: { name: "Note" }, other: null });
  });
});

test.each([
  ["Bearer", `Bearer ${ROOT_SECRET}`],
  ["a scheme in lower case", `bearer ${ROOT_SECRET}`],
  ["Basic", basic(`${ROOT_SECRET}:`)],
  ["Basic without the colon", basic(ROOT_SECRET)],
])("%s opens both routes", async (_name, authorization) => {
  expect(await post("/graphql", authorization, '{"query":"{ __typename }"}')).toEqual({
    status: 200,
    type: "application/json;charset=utf-8",
    text: '{"data":{"__typename":"Query"}}',
  });
  expect(await post("/import", authorization, SDL)).toEqual({
    status: 200,
    type: "text/plain; charset=utf-8",
    text:
      "Schema imported successfully.\n" +
      "Use the following HTTP header to connect to the FaunaDB GraphQL API:\n" +
      `{ "Authorization": "Bearer ${ROOT_SECRET}" } `,
  });
});

test("Basic keeps the colons of a scoped secret", async () => {
  await server.fqlResponse({ create_database: { object: { name: "child" } } });
  const { text } = await post("/graphql", basic(`${ROOT_SECRET}:child:admin:`), '{"query":"{ __typename }"}');
  expect(JSON.parse(text)).toEqual({ errors: [{ message: "No schema has been imported." }] });
});
