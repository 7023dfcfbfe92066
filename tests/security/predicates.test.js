const {
  TS,
  allow,
  created,
  defineFunction,
  denied,
  failed,
  inCall,
  invalid,
  ok,
  predicate,
  q,
  ref,
  useRoot,
} = require("./support");

const root = useRoot();

const [USERS, NOTES] = [q.Collection("users"), q.Collection("notes")];
const [ANN, BO, NOTE] = [ref("users", 1), ref("users", 2), ref("notes", 1)];
const STORED = { ref: "notes/1", ts: TS, data: { owner: "users/1", text: "hi" } };
const field = (name, document) => q.Select(["data", name], document);

/** Ann and Bo are members of one role, whose privileges `grant` replaces. */
async function app() {
  const admin = await root.newDatabase("users", "notes");
  await admin.run([
    q.Create(ANN, { data: { staff: true } }),
    q.Create(BO, { data: { staff: false } }),
    q.Create(NOTE, { data: { owner: ANN, text: "hi" } }),
    q.CreateIndex({ name: "byOwner", source: NOTES, terms: [{ field: ["data", "owner"] }] }),
    q.CreateRole({ name: "member", membership: { resource: USERS } }),
    defineFunction("echo", q.Var("x")),
  ]);
  const grant = (...privileges) => admin.run(q.Update(q.Role("member"), { privileges }));
  return { admin, grant, ann: await admin.withToken(ANN), bo: await admin.withToken(BO) };
}

describe("a predicate is given", () => {
  const params = { data: { text: "new" } };
  const old = { data: { owner: ANN, text: "hi" } };
  const merged = { data: { owner: ANN, text: "new" } };
  const past = q.Epoch(Date.now() - 1000, "millisecond");
  const withPassword = { credentials: { password: "pw" } };
  const byOwner = q.Count(q.Match(q.Index("byOwner"), ANN));

  test.each([
    ["read", "the ref", NOTES, q.Get(NOTE), "x", NOTE],
    ["read", "the terms", q.Index("byOwner"), byOwner, "x", [ANN]],
    ["unrestricted_read", "the terms", q.Index("byOwner"), byOwner, "x", [ANN]],
    [
      "unrestricted_read",
      "null",
      NOTES,
      q.If(q.Equals(q.Count(q.Documents(NOTES)), 1), 1, q.Get(NOTE)),
      "x",
      null,
    ],
    ["history_read", "the ref", NOTES, q.Paginate(q.Events(NOTE)), "x", NOTE],
    ["create", "the params", NOTES, q.Create(NOTES, withPassword), "x", withPassword],
    ["create_with_id", "the params", NOTES, q.Create(ref("notes", 2), params), "x", params],
    [
      "create_with_id",
      "them and the ref",
      NOTES,
      q.Create(ref("notes", 2), params),
      ["x", "y"],
      [params, ref("notes", 2)],
    ],
    ["write", "the old and the merged fields", NOTES, q.Update(NOTE, params), ["x", "y"], [old, merged]],
    ["write", "them and the ref", NOTES, q.Update(NOTE, params), ["x", "y", "z"], [old, merged, NOTE]],
    ["write", "just what a Replace leaves", NOTES, q.Replace(NOTE, params), ["x", "y"], [old, params]],
    ["delete", "the ref", NOTES, q.Delete(NOTE), "x", NOTE],
    [
      "history_write",
      "the event",
      NOTES,
      q.Insert(NOTE, past, "update", params),
      ["w", "x", "y", "z"],
      [NOTE, past, "update", params],
    ],
    ["call", "the argument", q.Function("echo"), q.Call("echo", 1, 2), "x", [1, 2]],
  ])("for %s, %s", async (action, _what, resource, query, parameters, expected) => {
    const { grant, ann } = await app();
    const given = Array.isArray(parameters) ? parameters.map((each) => q.Var(each)) : q.Var(parameters);
    const fits = q.Equals([given], [expected]);
    await grant(allow(resource, { [action]: predicate(parameters, q.Not(fits)) }));
    expect((await ann.answer(query)).status).toBe(403);
    await grant(allow(resource, { [action]: predicate(parameters, fits) }));
    expect(await ann.answer(q.Do(query, "allowed"))).toEqual(ok("allowed"));
  });
});

test("only true grants, and a failure tells the caller nothing", async () => {
  const { admin, grant, ann } = await app();
  await admin.run([
    defineFunction("writes", q.Do(q.Delete(BO), true), "admin"),
    defineFunction("loops", q.Call("loops")),
  ]);
  const refusing = [
    ...[false, null, 1, "true", [true]],
    q.Abort("detail"),
    q.Do(q.NewId(), true),
    q.Do(q.Delete(BO), true),
    q.Call("writes"),
    q.Call("loops"),
    q.At(0, q.Exists(NOTE)),
    ...[q.Keys(), q.Roles(), q.Databases(), q.AccessProviders(), q.Events(NOTE)].map((set) =>
      q.Do(q.Paginate(set), true),
    ),
  ];
  for (const body of refusing) {
    await grant(allow(NOTES, { delete: predicate("_", body) }));
    expect(await ann.answer(q.Delete(NOTE))).toEqual(denied());
  }
  expect(await admin.answer([q.Exists(BO), q.Exists(NOTE)])).toEqual(ok([true, true]));
});

test("predicates read any document and index, call functions, and see the caller", async () => {
  const { grant, ann, bo } = await app();
  const owns = q.And(
    q.Exists(q.Match(q.Index("byOwner"), q.CurrentIdentity())),
    q.Equals(
      q.Call("echo", field("owner", q.Get(q.Var("note")))),
      q.Select("instance", q.Get(q.CurrentToken())),
    ),
  );
  await grant(allow(NOTES, { read: predicate("note", owns) }));
  expect([await ann.answer(q.Get(NOTE)), await bo.answer(q.Get(NOTE))]).toEqual([ok(STORED), denied()]);
});

test("predicates read the present: under At, and after the query's own writes", async () => {
  const { admin, grant, ann, bo } = await app();
  const read = q.Query((note) => q.Equals(field("owner", q.Get(note)), q.CurrentIdentity()));
  await grant(allow(NOTES, { read, write: true, history_write: true }));
  const given = { data: { owner: BO } };
  for (const write of [q.Update(NOTE, given), q.Insert(NOTE, q.Now(), "update", given)])
    expect(await ann.answer(q.Do(q.Get(NOTE), write, q.Get(NOTE)))).toEqual(denied("do", 2));
  const { ts } = await admin.run(q.Update(NOTE, given));
  expect([await ann.answer(q.Get(NOTE, ts - 1)), await bo.answer(q.Get(NOTE, ts - 1))]).toEqual([
    denied(),
    ok(STORED),
  ]);
});

test("grants add up, and false takes nothing away", async () => {
  const { admin, grant, ann } = await app();
  await grant(allow(NOTES, { read: false }), allow(NOTES, { read: predicate("_", q.Abort("no")) }));
  await admin.run(
    q.CreateRole({
      name: "other",
      membership: { resource: USERS },
      privileges: allow(NOTES, { read: predicate("_", true) }),
    }),
  );
  expect(await ann.answer(q.Get(NOTE))).toEqual(ok(STORED));
});

test("membership is decided once, before the query", async () => {
  const { admin, ann, bo } = await app();
  const membership = { resource: USERS, predicate: q.Query((user) => field("staff", q.Get(user))) };
  await admin.run(
    q.CreateRole({
      name: "staff",
      membership,
      privileges: [allow(USERS, { write: true }), allow(NOTES, { read: true })],
    }),
  );
  expect(await bo.answer(q.Get(NOTE))).toEqual(denied());
  expect(await ann.answer(q.Do(q.Update(ANN, { data: { staff: false } }), q.Get(NOTE)))).toEqual(ok(STORED));
  expect(await ann.answer(q.Get(NOTE))).toEqual(denied());
});

test("a write reports a missing document before a missing right, and Get the other way round", async () => {
  const { ann } = await app();
  const missing = ref("notes", 9);
  const notFound = (...position) => failed(404, "instance not found", "Document not found.", position);
  expect(await ann.answer(q.Update(missing, {}))).toEqual(notFound("update"));
  expect(await ann.answer(q.Delete(missing))).toEqual(notFound());
  expect([await ann.answer(q.Get(missing)), await ann.answer(q.Create(NOTE))]).toEqual([
    denied(),
    denied("create"),
  ]);
});

test("a right on Collections() governs definitions, and not their documents", async () => {
  const { grant, ann } = await app();
  const isMine = (definition) => q.Equals(q.Select("name", definition), "mine");
  const byRef = q.Query((each) => isMine(q.Get(each)));
  await grant(
    allow(q.Collections(), { create: q.Query((params) => isMine(params)), read: byRef, delete: byRef }),
  );
  const definition = { ref: "collections/mine", ts: TS, name: "mine", history_days: 30 };
  expect(await ann.answer(q.CreateCollection({ name: "mine" }))).toEqual(created(definition));
  expect(await ann.answer(q.Paginate(q.Collections()))).toEqual(ok({ data: ["collections/mine"] }));
  expect(await ann.answer(q.CreateCollection({ name: "theirs" }))).toEqual(denied("create_collection"));
  expect(await ann.answer(q.Create(q.Collection("mine")))).toEqual(denied("create"));
  expect(await ann.answer(q.Delete(NOTES))).toEqual(denied());
  expect(await ann.answer(q.Delete(q.Collection("mine")))).toEqual(ok(definition));
});

describe("a function's role", () => {
  test("replaces the caller's, in nested calls too, and keeps the identity", async () => {
    const { admin, grant, ann } = await app();
    const sees = [q.Exists(NOTE), q.Exists(BO)];
    await admin.run(defineFunction("inner", [q.CurrentIdentity(), ...sees]));
    await admin.run(
      q.CreateRole({
        name: "lent",
        privileges: [allow(NOTES, { read: true }), allow(q.Function("inner"), { call: true })],
      }),
    );
    await admin.run(defineFunction("outer", q.Call("inner"), q.Role("lent")));
    await grant(allow(USERS, { read: true }), allow(q.Function("outer"), { call: true }));
    expect(await ann.answer([q.Call("outer"), sees])).toEqual(
      ok([
        ["users/1", true, false],
        [false, true],
      ]),
    );
    await admin.run(q.Delete(q.Role("lent")));
    expect(await ann.answer(q.Call("outer"))).toEqual(inCall(denied("expr")));
  });

  test("has predicates that see the token but not the identity", async () => {
    const { admin, grant, ann } = await app();
    const privileges = [
      allow(NOTES, { read: predicate("_", q.HasCurrentToken()) }),
      allow(USERS, { read: predicate("_", q.HasCurrentIdentity()) }),
    ];
    await admin.run(q.CreateRole({ name: "lent", privileges }));
    await admin.run(defineFunction("f", [q.Exists(NOTE), q.Exists(BO)], q.Role("lent")));
    await grant(allow(q.Function("f"), { call: true }));
    expect(await ann.answer(q.Call("f"))).toEqual(ok([true, false]));
  });

  test("that its own predicate calls ends in an error, not a crash", async () => {
    const { admin } = await app();
    await admin.run(
      q.CreateRole({ name: "lent", privileges: allow(NOTES, { read: predicate("_", q.Call("f")) }) }),
    );
    await admin.run(defineFunction("f", q.Exists(NOTE), q.Role("lent")));
    expect(await admin.answer(q.Call("f"))).toEqual(
      failed(400, "stack overflow", "The request nests too deeply."),
    );
  });
});

describe("a role is not saved", () => {
  test.each([
    [
      { privileges: allow(NOTES, { write: predicate("x", true) }) },
      ["privileges", "actions", "write"],
      "invalid arity",
      "Found lambda with arity 1 expected 2",
    ],
    [
      { privileges: [allow(NOTES, { read: "yes" })] },
      ["privileges", "0", "actions", "read"],
      "invalid type",
      "Invalid type String, expected type Query.",
    ],
    [
      { privileges: allow("notes", {}) },
      ["privileges", "resource"],
      "invalid type",
      "Invalid type String, expected type Ref.",
    ],
    [
      { membership: { resource: ANN } },
      ["membership", "resource"],
      "invalid type",
      "Invalid type Ref, expected type Class Ref.",
    ],
  ])("with %j", async (fields, ...failure) => {
    const { admin } = await app();
    expect(await admin.answer(q.CreateRole({ name: "bad", ...fields }))).toEqual(
      invalid(["create_role"], ...failure),
    );
  });

  test("as the 65th for one collection", async () => {
    const { admin } = await app();
    const create = (name) => q.CreateRole({ name, membership: { resource: USERS } });
    await admin.run(Array.from({ length: 63 }, (_, index) => create(`r${index}`)));
    expect(await admin.answer(create("last"))).toEqual(
      invalid(
        ["create_role"],
        ["membership"],
        "resources exceeded",
        "Maximum number of roles per membership class exceeded. Maximum allowed: 64.",
      ),
    );
  });
});
