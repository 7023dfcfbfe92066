const {
  allow,
  defineFunction,
  denied,
  inCall,
  invalid,
  ok,
  predicate,
  q,
  ref,
  useRoot,
} = require("./support");

const root = useRoot();

const [USERS, NOTES, VAULT] = ["users", "notes", "vault"].map((name) => q.Collection(name));
const [CLERK, BOSS, PLAIN] = [1, 2, 3].map((id) => ref("users", id));
const MANAGE = { read: true, create: true, write: true, delete: true };
const DEFINITIONS = [
  q.Keys(),
  q.Roles(),
  q.Functions(),
  q.Indexes(),
  q.AccessProviders(),
  q.Tokens(),
  q.Credentials(),
  q.Databases(),
  q.Collections(),
];
const EVERYTHING = DEFINITIONS.map((set) =>
  q.Map(q.Paginate(q.Events(set)), (event) => q.Paginate(q.Events(q.Select("document", event)))),
);
const provider = (roles) =>
  q.CreateAccessProvider({ name: "p", issuer: "i", jwks_uri: "https://keys.invalid/", roles });
const role = (privileges, membership) => q.CreateRole({ name: "new", privileges, membership });
const only = (user) => ({ resource: USERS, predicate: q.Query((each) => q.Equals(each, user)) });

/** The clerk may write every kind of definition, and read notes but not the vault. */
async function office() {
  const admin = await root.newDatabase("users", "notes", "vault");
  const isSudo = predicate("_", q.Select(["data", "sudo"], q.Get(q.CurrentToken())));
  await admin.run([
    ...[CLERK, BOSS, PLAIN].map((each) => q.Create(each)),
    q.Create(ref("vault", 1), { data: { gold: 7 } }),
    q.CreateDatabase({ name: "child" }),
    q.CreateRole({ name: "reader", privileges: allow(NOTES, { read: true }) }),
    q.CreateRole({
      name: "boss",
      membership: [only(BOSS), { resource: USERS, predicate: isSudo }],
      privileges: allow(VAULT, { read: true }),
    }),
    q.CreateRole({
      name: "own",
      membership: only(CLERK),
      privileges: allow(VAULT, { read: predicate("_", false) }),
    }),
    q.CreateRole({
      name: "clerk",
      membership: only(CLERK),
      privileges: [allow(NOTES, { read: true }), ...DEFINITIONS.map((each) => allow(each, MANAGE))],
    }),
    defineFunction("mighty", 1, "admin"),
    q.Create(q.Ref(q.Keys(), "1"), { role: "admin" }),
    q.Create(q.Ref(q.Tokens(), "1"), { instance: PLAIN }),
  ]);
  return { admin, clerk: await admin.withToken(CLERK), server: admin.scoped("server") };
}

describe("nobody but an admin hands out more than they hold", () => {
  let callers;
  beforeAll(async () => (callers = await office()));

  test.each([
    ["clerk", "an admin key", q.CreateKey({ role: "admin" }), "create_key"],
    ["clerk", "a server-readonly key", q.CreateKey({ role: "server-readonly" }), "create_key"],
    ["clerk", "a key with a wider role", q.CreateKey({ role: ["reader", "boss"] }), "create_key"],
    [
      "clerk",
      "a key for a child",
      q.CreateKey({ role: "client", database: q.Database("child") }),
      "create_key",
    ],
    ["clerk", "a change to an admin key", q.Update(q.Ref(q.Keys(), "1"), { ttl: null })],
    ["clerk", "a wider role", role(allow(VAULT, { read: true })), "create_role"],
    ["clerk", "another action", role(allow(NOTES, { write: true })), "create_role"],
    ["clerk", "a privilege's predicate", role(allow(NOTES, { read: predicate("_", true) })), "create_role"],
    ["clerk", "a membership's predicate", role([], only(CLERK)), "create_role"],
    ["clerk", "membership of a wider role", q.Update(q.Role("boss"), { membership: [{ resource: USERS }] })],
    ["clerk", "a provider with a wider role", provider("boss"), "create_access_provider"],
    ["clerk", "a provider with a role held on conditions", provider("own"), "create_access_provider"],
    [
      "clerk",
      "a provider's predicate",
      provider({ role: "reader", predicate: predicate("_", true) }),
      "create_access_provider",
    ],
    ["clerk", "a function with a role", defineFunction("f", 1, "reader"), "create_function"],
    [
      "clerk",
      "the body of a function with a role",
      q.Update(q.Function("mighty"), { body: predicate("_", 2) }),
    ],
    ["clerk", "a token of a wider identity", q.Create(q.Tokens(), { instance: BOSS }), "create"],
    [
      "clerk",
      "a token whose data widens it",
      q.Create(q.Tokens(), { instance: PLAIN, data: { sudo: true } }),
      "create",
    ],
    ["clerk", "such data later", q.Update(q.Ref(q.Tokens(), "1"), { data: { sudo: true } })],
    [
      "clerk",
      "a password of a wider identity",
      q.Create(q.Credentials(), { instance: BOSS, password: "x" }),
      "create",
    ],
    ["server", "a function with the admin role", defineFunction("f", 1, "admin"), "create_function"],
    ["server", "a function with a role that writes keys", defineFunction("f", 1, "clerk"), "create_function"],
    [
      "server",
      "the body of an admin's function",
      q.Update(q.Function("mighty"), { body: predicate("_", 2) }),
    ],
    ["server", "an index of keys", q.CreateIndex({ name: "i", source: q.Keys() }), "create_index"],
  ])("%s may not write %s", async (who, _what, query, ...position) => {
    const before = await callers.admin.run(EVERYTHING);
    expect(await callers[who].answer(query)).toEqual(denied(...position));
    expect(await callers.admin.run(EVERYTHING)).toEqual(before);
    expect(await callers.admin.answer(q.Do(query, q.Abort("allowed")))).toMatchObject({
      errors: [{ description: "allowed" }],
    });
  });

  test.each([
    [
      "clerk",
      "keys within its rights",
      ["client", "reader", "own"].map((each) => q.CreateKey({ role: each })),
    ],
    ["clerk", "a role within its rights", role(allow(NOTES, { read: true }), { resource: USERS })],
    ["clerk", "a provider within its rights", provider("reader")],
    [
      "clerk",
      "tokens of itself and of lesser identities",
      [CLERK, PLAIN].map((instance) => q.Create(q.Tokens(), { instance })),
    ],
    ["clerk", "a function with no role", defineFunction("f", 1)],
    [
      "server",
      "functions within its rights",
      [defineFunction("f", 1, "server"), defineFunction("g", 1, "boss")],
    ],
    ["server", "the data of an admin's function", q.Update(q.Function("mighty"), { data: { note: 1 } })],
    ["server", "an index of tokens", q.CreateIndex({ name: "i", source: q.Tokens() })],
  ])("%s may write %s", async (who, _what, query) => {
    expect(await (await office())[who].answer(q.Do(query, "allowed"))).toEqual(ok("allowed"));
  });

  test("a server key cannot reorder the steps of an admin's function", async () => {
    const { admin, server } = await office();
    const steps = [
      ["check", q.Abort("no")],
      ["act", 1],
    ];
    const body = (entries) => ({ body: predicate("_", q.Let(Object.fromEntries(entries), 1)) });
    await admin.run(q.Update(q.Function("mighty"), body(steps)));
    expect(await server.answer(q.Update(q.Function("mighty"), body(steps.toReversed())))).toEqual(denied());
  });

  test("a server key cannot refer to a role", async () => {
    expect(await callers.server.answer(defineFunction("f", 1, q.Role("reader")))).toEqual(
      invalid(["create_function"], ["role"], "invalid reference", "Cannot read reference."),
    );
  });

  test("a predicate on create does not vouch for a token with a chosen id", async () => {
    const { admin } = await office();
    await admin.run(role(allow(q.Tokens(), { create: predicate("_", false), create_with_id: true })));
    expect(
      await admin.scoped("@role/new").answer(q.Create(q.Ref(q.Tokens(), "2"), { instance: BOSS })),
    ).toEqual(denied("create"));
  });
});

describe("the rest of a query does not run on a write that was refused", () => {
  const loot = q.Abort(q.ToString(q.Count(q.Keys())));

  test.each([
    ["an array", (first, second) => [first, second], [0]],
    ["an object", (first, second) => q.Object({ first, second }), ["object", "first"]],
  ])("in %s", async (_name, both, position) => {
    const { server } = await office();
    const query = both(q.Update(q.Function("mighty"), { body: predicate("_", loot) }), q.Call("mighty"));
    expect(await server.answer(query)).toEqual(denied(...position));
  });

  test("nor on what a function wrote before it aborted", async () => {
    const { admin } = await office();
    const pass = ref("notes", 1);
    await admin.run(defineFunction("enrol", q.Do(q.Create(pass), q.Abort("not invited")), "server"));
    await admin.run(
      role([
        allow(q.Function("enrol"), { call: true }),
        allow(VAULT, { read: predicate("_", q.Exists(pass)) }),
      ]),
    );
    const peek = q.Abort(q.ToString(q.Select(["data", "gold"], q.Get(ref("vault", 1)))));
    const { errors } = await admin.scoped("@role/new").answer([q.Call("enrol"), peek]);
    expect(errors.map(({ code }) => code)).toEqual(["call error"]);
  });
});

describe("a function that is lent rights by its caller", () => {
  const COUNT_KEYS = q.Count(q.Keys());
  const rewrite = (body) => q.Update(q.Function("helper"), { body: predicate("x", body) });
  const OUTER = q.Call("outer");
  const refusedInHelper = inCall({
    errors: inCall(denied("expr", "count")).errors.map((each) => ({ ...each, position: ["expr"] })),
  });

  async function withHelper(outerRole = "admin") {
    const callers = await office();
    await callers.admin.run([
      defineFunction("helper", COUNT_KEYS),
      defineFunction("outer", q.Call("helper"), outerRole),
    ]);
    return callers;
  }

  test.each([
    ["rewrites it", [rewrite(q.Count(q.Roles()))]],
    ["replaces it", [q.Delete(q.Function("helper")), defineFunction("helper", COUNT_KEYS)]],
    [
      "renames another to its name",
      [q.Update(q.Function("helper"), { name: "old" }), q.Update(q.Function("old"), { name: "helper" })],
    ],
  ])("gets no admin's rights once a server key %s", async (_name, steps) => {
    const { admin, server } = await withHelper();
    expect(await server.answer(OUTER)).toEqual(ok(1));
    for (const step of steps) await server.run(step);
    expect(await server.answer(OUTER)).toEqual(refusedInHelper);
    await admin.run(q.Update(q.Function("helper"), { data: { seen: true } }));
    expect(await server.answer(OUTER)).toEqual(refusedInHelper);
    await admin.run(rewrite(COUNT_KEYS));
    expect(await server.answer(OUTER)).toEqual(ok(1));
  });

  test("keeps them when a server key saves it unchanged", async () => {
    const { server } = await withHelper();
    await server.run([rewrite(COUNT_KEYS), q.Update(q.Function("helper"), { data: { deployed: 2 } })]);
    expect(await server.answer(OUTER)).toEqual(ok(1));
  });

  test("keeps what a server key may do, and of a user role no more than the role grants", async () => {
    const { admin, server } = await withHelper();
    await server.run(
      rewrite([q.Exists(ref("vault", 1)), q.Exists(q.Role("boss")), q.Exists(q.Function("outer"))]),
    );
    expect(await server.answer(OUTER)).toEqual(ok([true, false, true]));
    await admin.run(
      role([
        allow(q.Function("helper"), { call: true }),
        allow(q.Roles(), { read: true }),
        allow(q.Functions(), { read: true }),
      ]),
    );
    await admin.run(q.Update(q.Function("outer"), { role: "new" }));
    expect(await server.answer(OUTER)).toEqual(ok([false, false, true]));
  });

  test("is not called at all once a user role has written it", async () => {
    const { admin, clerk } = await withHelper("server");
    await clerk.run(rewrite(true));
    await admin.run(role(allow(VAULT, { read: predicate("_", q.Call("helper")) })));
    expect(await admin.answer(OUTER)).toEqual(inCall(denied("expr")));
    expect(await admin.scoped("@role/new").answer(q.Get(ref("vault", 1)))).toEqual(denied());
    expect(await admin.answer(q.Call("helper"))).toEqual(ok(true));
  });
});
