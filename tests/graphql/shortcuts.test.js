const { Database } = require("../../dist/db/database");
const { Runner } = require("../../dist/engine/runner");
const { useServer } = require("../support/server");

const server = useServer(`
  type User { posts: [Post] @relation }
  type Post { text: String, author: User }
  type Query { posts: [Post] }`);

afterEach(() => jest.restoreAllMocks());

const CREATE = "mutation A { createPost(data: {}) { text } }";
const LIST = "query B { posts(_size: 1) { before } }";
const [CREATED, LISTED] = [{ createPost: { text: null } }, { posts: { before: null } }];

test.each([
  ["a mutation", { query: CREATE }, CREATED, "write"],
  ["a mutation chosen by name", { query: `${CREATE} ${LIST}`, operationName: "A" }, CREATED, "write"],
  ["a query beside a mutation", { query: `${CREATE} ${LIST}`, operationName: "B" }, LISTED, "read"],
  [
    "a query with a variable that mentions one",
    { variables: { query: CREATE }, query: LIST },
    LISTED,
    "read",
  ],
])("%s runs once, and only where it belongs", async (_, request, data, place) => {
  const places = ["read", "write"].map((name) => [name, jest.spyOn(Runner.prototype, name)]);
  const { text } = await server.post("/graphql", JSON.stringify(request));
  expect(JSON.parse(text)).toEqual({ data });
  expect(places.flatMap(([name, spy]) => spy.mock.calls.map(() => name))).toEqual([place]);
});

test("a document that many rows lead to is fetched once", async () => {
  const create = Array.from({ length: 40 }, (_, n) => ({ text: "x".repeat(n === 0 ? 50_000 : 1) }));
  await server.data(
    "mutation ($create: [PostInput]) { createUser(data: { posts: { create: $create } }) { _id } }",
    { create },
  );
  const reads = jest.spyOn(Database.prototype, "getMany");
  await server.data("{ posts { data { author { posts(_size: 1) { data { _id } } } } } }");
  const { bytesRead } = reads.mock.contexts.at(-1).transaction.usage;
  expect(Math.floor(bytesRead / 50_000)).toBe(1);
});
