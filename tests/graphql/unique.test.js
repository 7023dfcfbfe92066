const { NOT_UNIQUE, create, createAll } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type User { email: String @unique, badge: Int @unique(index: "badges"), handles: [String] @unique, name: String, team: Team }
  type Team { email: String @unique, members: [User] @relation }
  type Query { users: [User], byBadge(badge: Int): User @index(name: "badges") }
`);

const emails = async () =>
  (await server.data("{ users { data { email } } }")).users.data.map(({ email }) => email);
const tryCreate = (data) =>
  server.graphql("mutation ($data: UserInput!) { createUser(data: $data) { email } }", { data });

test("a second document with the same value is refused", async () => {
  await create(server, "User", { email: "a", badge: 1, handles: ["x", "y"] });
  for (const data of [{ email: "a" }, { email: "b", badge: 1 }, { email: "b", handles: ["z", "y"] }]) {
    expect(await tryCreate(data)).toEqual(NOT_UNIQUE);
  }
  expect(await emails()).toEqual(["a"]);
});

test("absent values, other cases, other types and a list's own repeats do not collide", async () => {
  await create(server, "Team", { email: "a" });
  await createAll(server, "User", [{}, { email: null }, { email: "a" }, { email: "A", handles: ["x", "x"] }]);
  expect(await emails()).toEqual([null, null, "a", "A"]);
});

test.each(["updateUser", "partialUpdateUser"])(
  "%s may keep its own value but not take another's",
  async (mutation) => {
    const [, id] = await createAll(server, "User", [{ email: "a" }, { email: "b" }]);
    const update = (email) =>
      server.graphql(
        `mutation { user: ${mutation}(id: ${id}, data: { email: "${email}", name: "Bo" }) { name } }`,
      );
    expect(await update("a")).toEqual(NOT_UNIQUE);
    expect(await update("b")).toEqual({ data: { user: { name: "Bo" } } });
    expect(await emails()).toEqual(["a", "b"]);
  },
);

test("a value is free as soon as it is changed, removed or deleted", async () => {
  const [a, b, c] = await createAll(server, "User", [{ email: "a" }, { email: "b" }, { email: "c" }]);
  await server.data(`mutation {
    changed: updateUser(id: ${a}, data: { email: "z" }) { _id }
    removed: updateUser(id: ${b}, data: { email: null }) { _id }
    deleteUser(id: ${c}) { _id }
    createTeam(data: { members: { create: [{ email: "a" }, { email: "b" }, { email: "c" }] } }) { _id }
  }`);
  expect(await emails()).toEqual(["z", null, "a", "b", "c"]);
});

test("documents of one request collide with each other", async () => {
  const query =
    'mutation { createTeam(data: { members: { create: [{ email: "a" }, { email: "a" }] } }) { _id } }';
  expect(await server.graphql(query)).toEqual(NOT_UNIQUE);
  expect(await emails()).toEqual([]);
});

test("a query may share the index of a constraint", async () => {
  await createAll(server, "User", [
    { email: "a", badge: 1 },
    { email: "b", badge: 2 },
  ]);
  expect(await server.graphql("{ byBadge(badge: 2) { email } }")).toEqual({
    data: { byBadge: { email: "b" } },
  });
});
