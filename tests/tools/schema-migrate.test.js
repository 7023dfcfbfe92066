/** The kinds of request that fauna-schema-migrate makes: a whole migration is one `Let`. */
const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer();

const refOf = (creation) => q.Select("ref", creation);
const names = (set) => q.Map(q.Select("data", q.Paginate(set)), (ref) => q.Select("id", ref));
const STATE = {
  collections: names(q.Collections()),
  indexes: names(q.Indexes()),
  roles: names(q.Roles()),
  functions: names(q.Functions()),
  steps: q.Count(q.Documents(q.Collection("migrations"))),
};
const UNMIGRATED = { collections: ["migrations"], indexes: [], roles: [], functions: [], steps: 0 };

/** Later definitions name earlier ones by variable, even inside the lambdas that are stored. */
const BINDINGS = [
  { users: refOf(q.CreateCollection({ name: "users" })) },
  {
    byEmail: refOf(
      q.CreateIndex({ name: "by_email", source: q.Var("users"), terms: [{ field: ["data", "email"] }] }),
    ),
  },
  {
    role: refOf(
      q.CreateRole({
        name: "registrar",
        privileges: [
          {
            resource: q.Var("users"),
            actions: {
              create: q.Query((user) =>
                q.IsEmpty(q.Match(q.Var("byEmail"), q.Select(["data", "email"], user))),
              ),
            },
          },
          { resource: q.Var("byEmail"), actions: { unrestricted_read: true } },
        ],
      }),
    ),
  },
  {
    register: refOf(
      q.CreateFunction({
        name: "register",
        role: q.Var("role"),
        body: q.Query((email) => q.Select("data", q.Create(q.Var("users"), { data: { email } }))),
      }),
    ),
  },
];
const migration = (bindings) =>
  q.Let(bindings, q.Create(q.Collection("migrations"), { data: { migration: "first" } }));

const init = () => server.query(q.CreateCollection({ name: "migrations" }));

test("functions and predicates keep the variables of the migration that made them", async () => {
  await init();
  await server.query(migration(BINDINGS));
  // The root secret would ignore the function's role.
  const app = server.as(await server.query(q.Select("secret", q.CreateKey({ role: "server" }))));

  expect(await app.query(q.Call("register", "a@example.com"))).toEqual({ email: "a@example.com" });
  const { errors } = await app.failure(q.Call("register", "a@example.com"));
  expect(errors[0].cause.map(({ code }) => code)).toEqual(["permission denied"]);
});

test("a migration that is rolled back can be applied again at once", async () => {
  await init();
  await server.query(migration(BINDINGS));
  await server.query(q.Call("register", "a@example.com"));

  const made = [q.Collection("users"), q.Index("by_email"), q.Role("registrar"), q.Function("register")];
  const steps = q.Paginate(q.Documents(q.Collection("migrations")), { size: 100_000 });
  await server.query(
    q.Do(
      ...made.map((ref) => q.Delete(ref)).reverse(),
      q.Foreach(steps, (step) => q.Delete(step)),
    ),
  );
  expect(await server.query(STATE)).toEqual(UNMIGRATED);

  await server.query(migration(BINDINGS));
  expect(await server.query(STATE)).toEqual({
    collections: ["migrations", "users"],
    indexes: ["by_email"],
    roles: ["registrar"],
    functions: ["register"],
    steps: 1,
  });
  expect(await server.query(q.Count(q.Documents(q.Collection("users"))))).toBe(0);
});

test("a migration whose last step fails leaves nothing behind", async () => {
  await init();
  const { status } = await server.failure(
    migration([...BINDINGS, { last: q.CreateIndex({ name: "no_source" }) }]),
  );

  expect(status).toBe(400);
  expect(await server.query(STATE)).toEqual(UNMIGRATED);
});

test("a missing migrations collection is reported in the words that make the tool ask for init", async () => {
  const { errors } = await server.failure(q.Paginate(q.Documents(q.Collection("migrations"))));

  expect(errors.map(({ code, description }) => ({ code, description }))).toEqual([
    { code: "invalid ref", description: "Ref refers to undefined collection 'migrations'" },
  ]);
});
