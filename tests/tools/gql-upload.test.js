/** The kinds of request that fauna-gql-upload makes: one transaction for each kind of resource, on every run. */
const { q, useFqlServer } = require("../support/driver");

const SDL = `
  type User { email: String! @unique  name: String }
  type Query {
    allUsers: [User!]
    userByEmail(email: String!): User
    me: User @resolver
  }
  type Mutation { login(email: String!, password: String!): String! @resolver }
`;

const BY_NAME = { name: "by_name", source: q.Collection("User"), terms: [{ field: ["data", "name"] }] };
const BY_LOWER_EMAIL = {
  name: "by_lower_email",
  source: [
    {
      collection: q.Collection("User"),
      fields: { lower: q.Query((user) => q.LowerCase(q.Select(["data", "email"], user))) },
    },
  ],
  terms: [{ binding: "lower" }],
  unique: true,
};
const ROLES = [
  {
    name: "doorman",
    privileges: [
      { resource: q.Index("by_lower_email"), actions: { read: true } },
      { resource: q.Collection("User"), actions: { read: true } },
      { resource: q.Tokens(), actions: { create: true } },
    ],
  },
  {
    name: "member",
    membership: [{ resource: q.Collection("User") }],
    privileges: [
      {
        resource: q.Collection("User"),
        actions: { read: q.Query((ref) => q.Equals(ref, q.CurrentIdentity())) },
      },
      { resource: q.Function("me"), actions: { call: true } },
    ],
  },
];
const FUNCTIONS = [
  { name: "me", body: q.Query(q.Lambda([], q.Get(q.CurrentIdentity()))) },
  {
    name: "login",
    role: q.Role("doorman"),
    body: q.Query((email, password) =>
      q.Select("secret", q.Login(q.Match(q.Index("by_lower_email"), email), { password })),
    ),
  },
];

const server = useFqlServer();

/** Names are computed, and lambdas reach their definitions through a variable. */
const upsert = (refOf, create, definitions) =>
  q.Foreach(definitions, (definition) =>
    q.Let(
      { ref: refOf(q.Select("name", definition)) },
      q.If(q.Exists(q.Var("ref")), q.Update(q.Var("ref"), definition), create(definition)),
    ),
  );

const upsertIndexes = (indexes) => upsert(q.Index, q.CreateIndex, indexes);

/** The collection and the index are plain strings, and a user without a password gets a stray `password: null`. */
function seed(data, password) {
  const match = q.Match("userByEmail", data.email);
  const params = q.Merge({ data }, password ? { credentials: { password } } : { password: null });
  return q.If(q.Exists(match), q.Update(q.Select("ref", q.Get(match)), params), q.Create("User", params));
}

async function upload() {
  await server.import(SDL, "merge");
  await server.query(upsertIndexes([BY_NAME, BY_LOWER_EMAIL]));
  await server.query(upsert(q.Role, q.CreateRole, ROLES));
  await server.query(upsert(q.Function, q.CreateFunction, FUNCTIONS));
  await server.query([
    seed({ email: "A@example.com", name: "a" }, "sesame"),
    seed({ email: "b@example.com" }),
  ]);
}

test("a second upload leaves one copy of the data, and resolvers and roles that work", async () => {
  await upload();
  await upload();

  expect(await server.data("{ allUsers { data { email name } } }")).toEqual({
    allUsers: {
      data: [
        { email: "A@example.com", name: "a" },
        { email: "b@example.com", name: null },
      ],
    },
  });
  expect(await server.query(q.Count(q.Credentials()))).toBe(1);
  // The root secret would ignore the function's role.
  const app = server.as(await server.query(q.Select("secret", q.CreateKey({ role: "server" }))));
  const { login } = await app.data('mutation { login(email: "a@example.com", password: "sesame") }');
  expect(await server.as(login).data("{ me { email } }")).toEqual({ me: { email: "A@example.com" } });
});

test("importing the schema again keeps the uploaded resolvers", async () => {
  await upload();
  const bodies = q.Map(["me", "login"], (name) => q.Select("body", q.Get(q.Function(name))));
  const uploaded = await server.query(bodies);

  for (const mode of ["merge", "replace"]) {
    await server.import(SDL, mode);
    expect(await server.query(bodies)).toEqual(uploaded);
  }
});

test("a changed index is refused in the words that make the tool delete and recreate it", async () => {
  await upload();
  const changed = upsertIndexes([{ ...BY_NAME, values: [{ field: ["data", "email"] }] }]);

  expect(JSON.stringify(await server.failure(changed))).toContain(
    "Index sources, terms, values, and partition count may not be updated.",
  );
  await server.query(q.Delete(q.Index("by_name")));
  await server.query(changed);
  expect(await server.query(q.Paginate(q.Match("by_name", "a")))).toEqual({ data: ["A@example.com"] });
});
