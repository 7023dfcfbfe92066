const { useIdentityProvider } = require("./identity-provider");
const {
  GRAPHQL_DENIED,
  UNAUTHORIZED,
  allow,
  defineFunction,
  denied,
  inCall,
  ok,
  q,
  ref,
  useRoot,
} = require("./support");

const root = useRoot({ allowPrivateJwks: true });
const provider = useIdentityProvider();

const [USERS, NOTES] = [q.Collection("User"), q.Collection("Note")];
const note = (id) => `Ref(Collection("Note"), "${id}")`;
const ownerOf = (document) => q.Select(["data", "owner"], document);
let admin, asAnn, jwt;

/** The first note is Ann's, the next twelve are another's, and the last has no owner. */
beforeAll(async () => {
  admin = await root.newDatabase();
  await admin.import("type User { name: String } type Note { owner: User } type Query { notes: [Note] }");
  const owners = [1, ...Array(12).fill(2)].map((id) => ({ owner: ref("User", id) }));
  await admin.run([
    q.Create(ref("User", 1), { data: { staff: false } }),
    ...[...owners, {}].map((data, index) => q.Create(ref("Note", index + 1), { data })),
  ]);
  const read = q.Query((each) => q.Equals(ownerOf(q.Get(each)), q.CurrentIdentity()));
  await admin.run(q.CreateRole({ name: "lent", privileges: allow(NOTES, { read }) }));
  await admin.run([
    defineFunction("first", q.Get(ref("Note", 1)), q.Role("lent")),
    defineFunction("login", 1),
  ]);
  await admin.run([
    q.CreateRole({
      name: "member",
      membership: { resource: USERS },
      privileges: [
        allow(NOTES, { read, delete: q.Query((each) => ownerOf(q.Get(each))) }),
        allow(USERS, { create: q.Query((params) => q.Abort(q.Select(["credentials", "password"], params))) }),
        allow(q.Index("notes"), { read: true }),
        allow(q.Keys(), { create: true }),
        allow(q.Function("first"), { call: true }),
        allow(q.Function("login"), { call: q.Query((args) => q.Abort(q.Select(1, args))) }),
      ],
    }),
    q.CreateRole({
      name: "staff",
      membership: { resource: USERS, predicate: q.Query((user) => q.Select(["data", "staff"], q.Get(user))) },
    }),
  ]);
  asAnn = admin.scoped("@doc/User/1").explained();
  jwt = admin.as((await provider.register(admin, { roles: "member" })).sign());
});

const ANN = {
  identity: 'Ref(Collection("User"), "1")',
  roles: ["member"],
  notMemberOf: [{ role: "staff", returned: false }],
  omitted: 0,
};
const annWas = (...denials) => ({ ...ANN, denials });

function denial(action, resource, documents, ...said) {
  const reason =
    said.length > 0
      ? `No predicate for ${action} on ${resource} returned true.`
      : `No role grants ${action} on ${resource}.`;
  return {
    action,
    resource,
    roles: ["member"],
    reason,
    predicates: said.map((each) => ({ role: "member", ...each })),
    documents,
  };
}
const onNotes = (action, ids, ...said) => denial(action, 'Collection("Note")', ids.map(note), ...said);

test("names the roles and the missing privilege, in FQL and in GraphQL", async () => {
  const explanation = annWas(onNotes("write", [1]));
  expect(await asAnn.answer(q.Update(ref("Note", 1), {}))).toEqual({ ...denied(), explanation });
  expect(await asAnn.graphqlAnswer("mutation { updateNote(id: 1, data: {}) { _id } }")).toEqual({
    ...GRAPHQL_DENIED,
    extensions: { explanation },
  });
  expect(await asAnn.answer(1)).toEqual({ ...ok(1), explanation: annWas() });
});

test("accounts for rows that were silently left out", async () => {
  const explanation = {
    ...annWas(
      onNotes("read", [2, 3, 4, 5, 6, 7, 8, 9, 10, 11], { returned: false }),
      onNotes("read", [14], {
        threw: "value not found at [expr,equals,0,from]: Value not found at path [data,owner].",
      }),
    ),
    omitted: 2,
  };
  expect(await asAnn.answer(q.Paginate(q.Match(q.Index("notes"))))).toEqual({
    ...ok({ data: ["Note/1"] }),
    explanation,
  });
  expect(await asAnn.graphqlAnswer("{ notes { data { _id owner { name } } } }")).toEqual({
    status: 200,
    data: { notes: { data: [{ _id: "1", owner: null }] } },
    extensions: {
      explanation: {
        ...explanation,
        denials: [
          ...explanation.denials,
          denial("read", 'Collection("User")', ['Ref(Collection("User"), "1")']),
        ],
      },
    },
  });
  expect(await asAnn.answer(q.Count(q.Documents(USERS)))).toEqual({
    ...ok(0),
    explanation: annWas(denial("read", 'Collection("User")', [])),
  });
});

test("shows other results of a predicate by their type", async () => {
  expect(await asAnn.answer(q.Delete(ref("Note", 1)))).toEqual({
    ...denied(),
    explanation: annWas(onNotes("delete", [1], { returned: "a value of type Ref" })),
  });
});

test("names the function whose role was in force", async () => {
  expect(await asAnn.answer(q.Call("first"))).toEqual({
    ...inCall(denied("expr")),
    explanation: annWas({
      ...onNotes("read", [1]),
      function: 'Function("first")',
      roles: ["lent"],
      reason: `No predicate for read on Collection("Note") returned true. The predicates of a function's own role do not see the caller's identity.`,
      predicates: [
        {
          role: "lent",
          threw: "missing identity at [expr,equals,1]: Authentication does not contain an identity",
        },
      ],
    }),
  });
});

test("gives the rule when a privilege is not enough", async () => {
  expect(await asAnn.answer(q.CreateKey({ role: "admin" }))).toEqual({
    ...denied("create_key"),
    explanation: annWas({
      ...denial("create", "Keys()", []),
      reason: "The key's role grants more than its writer holds.",
    }),
  });
});

test("says when a function was lent less because a server key wrote it", async () => {
  const own = await root.newDatabase();
  await own.run(defineFunction("outer", q.Call("helper"), "admin"));
  await own.scoped("server").run(defineFunction("helper", q.Count(q.Documents(q.Keys()))));
  const reason =
    "No role grants read on Keys(). A server key wrote a function that was called, so it is lent no more than a server key may do.";
  expect(await own.explained().answer(q.Call("outer"))).toEqual({
    ...ok(0),
    explanation: {
      ...annWas({
        ...denial("read", "Keys()", []),
        function: 'Function("outer")',
        roles: ["server"],
        reason,
      }),
      identity: null,
      roles: ["admin"],
      notMemberOf: [],
    },
  });
});

test("holds no password or secret, even if a predicate quotes it", async () => {
  const threw = "transaction aborted at [expr]: ***";
  expect(await asAnn.answer(q.Create(USERS, { credentials: { password: "hunter2" } }))).toEqual({
    ...denied("create"),
    explanation: annWas(denial("create", 'Collection("User")', [], { threw })),
  });
  expect(await asAnn.answer(q.Call("login", "ann", "hunter2"))).toEqual({
    ...denied(),
    explanation: annWas(denial("call", 'Function("login")', [], { threw })),
  });
  const own = await root.newDatabase("notes");
  const create = q.Query((params) => q.Abort(q.Select(["data", "key"], params)));
  await own.run(q.CreateRole({ name: "member", privileges: allow(q.Collection("notes"), { create }) }));
  const { explanation } = await own
    .scoped("@role/member")
    .explained()
    .answer(q.Create(q.Collection("notes"), { data: { key: own.secret } }));
  expect(explanation.denials).toEqual([
    denial("create", 'Collection("notes")', [], { threw: "transaction aborted at [expr]: ***" }),
  ]);
});

test.each([
  ["@doc/User/9", "The scope names a document that does not exist."],
  ["@role/none", "The scope names a role that does not exist."],
  ["nowhere:admin", "The scope names a database that does not exist."],
  [
    "typo",
    "A scope is an optional path of databases and a colon, then a built-in role, @role/<name> or @doc/<collection>/<id>.",
  ],
])("tells an admin what is wrong with the scope %s", async (scope, unauthorized) => {
  expect(await admin.scoped(scope).explained().answer(1)).toEqual({
    ...UNAUTHORIZED,
    explanation: { unauthorized, identity: null, roles: [], notMemberOf: [], denials: [], omitted: 0 },
  });
});

describe("who gets one", () => {
  const WRITE = q.Update(ref("Note", 1), {});

  test("no ordinary caller does, whatever secret of theirs they put in the header", async () => {
    const server = await admin.withKey("server");
    const peer = await root.newDatabase();
    await admin.run(q.CreateDatabase({ name: "child" }));
    const child = await admin.withKey("admin", { database: q.Database("child") });
    const token = await admin.withToken(ref("User", 1));
    const callers = [
      token,
      token.scoped("admin"),
      server.scoped("@doc/User/1"),
      jwt,
      await admin.withKey("member"),
      await admin.withKey("client"),
    ];
    for (const caller of callers) {
      for (const header of [
        "true",
        caller.secret,
        server.secret,
        peer.secret,
        child.secret,
        `${admin.secret}:server`,
        "guess",
      ])
        expect(await caller.explained(header).answer(WRITE)).toEqual(denied());
      expect(await caller.explained().graphqlAnswer("mutation { createNote(data: {}) { _id } }")).toEqual(
        GRAPHQL_DENIED,
      );
    }
    expect(await admin.scoped("@doc/User/1").answer(WRITE)).toEqual(denied());
  });

  test("an admin's secret in the header explains a token or a JWT, in its database or below", async () => {
    const token = await admin.withToken(ref("User", 1));
    const explanation = annWas(onNotes("write", [1]));
    for (const { secret } of [admin, root]) {
      expect(await token.explained(secret).answer(WRITE)).toEqual({ ...denied(), explanation });
      expect(await jwt.explained(secret).answer(WRITE)).toEqual({
        ...denied(),
        explanation: { ...explanation, identity: "idp|1", notMemberOf: [] },
      });
    }
  });

  test("the admin of another database learns nothing from a refused secret", async () => {
    const peer = await root.newDatabase();
    const ask = (secret) => root.as(secret).explained(peer.secret).answer(1);
    const unknown = await ask("guess");
    expect(unknown.explanation.unauthorized).toMatch(/^No key or token has this secret/);
    expect([await ask(`${admin.secret}:@role/none`), await ask(`${jwt.secret}x`)]).toEqual([
      unknown,
      unknown,
    ]);
  });
});
