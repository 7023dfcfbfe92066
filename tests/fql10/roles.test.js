const { useIdentityProvider } = require("../security/identity-provider");
const { q } = require("../support/driver");
const { fql, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ collections: ["User", "Log"], allowPrivateJwks: true });

const DENIED = { code: "permission_denied", message: "Insufficient privileges to perform the action." };

/** A key with a new role that has these actions on each resource. */
async function keyWith(grants, name = "tested") {
  const privileges = Object.entries(grants).map(([resource, actions]) => ({ resource, actions }));
  return server.as(
    await server.query(fql`Role.create(${{ name, privileges }}); Key.create({ role: ${name} }).secret`),
  );
}

describe("a role in FQL v10", () => {
  let ann;
  beforeEach(async () => {
    await server.import("type Note { text: String!, owner: String! } type Query { allNotes: [Note!] }");
    const secret = await server.query(`
      Role.create({
        name: "author",
        membership: { resource: "User", predicate: "(.isActive)" },
        privileges: { resource: "Note", actions: {
          read: "note => note.owner == Query.identity().name",
          create: "note => note.owner == Query.identity().name && note.coll == Note",
          write: "(old, new) => old.owner == new.owner && old.id == new.id",
          delete: "(.text == 'done')"
        } }
      })
      Note.create({ id: 1, owner: "ann", text: "mine" })
      Note.create({ id: 2, owner: "bob", text: "his" })
      Token.create({ document: User.create({ id: 1, name: "ann", isActive: true }) }).secret`);
    ann = server.as(secret);
  });

  test("governs FQL v10", async () => {
    expect(await ann.query("Note.all().map(.text).toArray()")).toEqual(["mine"]);
    for (const query of [
      'Note.create({ owner: "bob" })',
      'Note.create({ id: 9, owner: "ann" })',
      'Note(1).update({ owner: "bob" })',
      'Note(1).replace({ text: "ownerless" })',
      "Note(1).delete()",
    ])
      expect(await ann.failure(query)).toEqual(DENIED);
    await ann.query('Note.create({ owner: "ann", text: "new" }); Note(1).update({ text: "done" }).delete()');
    expect(await server.query("Note.all().map(.text).toArray()")).toEqual(["his", "new"]);
    await server.query("User(1).update({ isActive: false })");
    expect(await ann.query("Note.all().count()")).toBe(0);
  });

  test("governs FQL v4", async () => {
    const note = (id) => q.Ref(q.Collection("Note"), id);
    const statuses = [];
    for (const expression of [
      q.Get(note("1")),
      q.Get(note("2")),
      q.Create("Note", { data: { owner: "ann" } }),
      q.Create("Note", { data: { owner: "bob" } }),
      q.Update(note("1"), { data: { text: "x" } }),
      q.Update(note("1"), { data: { owner: "bob" } }),
    ])
      statuses.push((await ann.fqlResponse(expression)).status);
    expect(statuses).toEqual([200, 403, 201, 403, 200, 403]);
  });

  test("governs GraphQL", async () => {
    const create = (owner) =>
      ann.graphql(`mutation { createNote(data: { text: "t", owner: "${owner}" }) { owner } }`);
    expect(await create("ann")).toEqual({ data: { createNote: { owner: "ann" } } });
    expect(await create("bob")).toEqual({
      errors: [{ message: DENIED.message, extensions: { code: "permission denied" } }],
    });
    expect(await ann.data("{ a: findNoteByID(id: 1) { text } b: findNoteByID(id: 2) { text } }")).toEqual({
      a: { text: "mine" },
      b: null,
    });
  });

  test("survives an update in FQL v4, which cannot write one", async () => {
    const { membership } = await server.v4(q.Update(q.Role("author"), { data: { a: 1 } }));
    expect(membership).toEqual({ resource: "User", predicate: "(.isActive)" });
    expect(await ann.query("Note.all().count()")).toBe(1);
    const { body } = await server.fqlResponse(q.Update(q.Role("author"), { membership: [membership] }));
    expect(body.errors[0].failures.map(({ field }) => field.at(-1))).toEqual(["resource", "predicate"]);
  });

  test("keeps its other grants when FQL v4 deletes a collection that it names", async () => {
    const key = await keyWith({ Log: { read: true }, Note: { read: true } });
    await server.v4(q.Delete(q.Collection("Log")));
    expect(await key.query("Note.all().count()")).toBe(2);
  });
});

test("a role in FQL v4 gets its own arguments from a query in FQL v10", async () => {
  await server.query('Function.create({ name: "f", body: "x => x" })');
  const equals = (pattern, value, expected) => q.Query(q.Lambda(pattern, q.Equals(value, expected)));
  await server.v4(
    q.CreateRole({
      name: "old",
      privileges: [
        {
          resource: q.Collection("Log"),
          actions: { create: equals("p", q.Select(["data", "n"], q.Var("p")), 1) },
        },
        { resource: q.Function("f"), actions: { call: equals("x", q.Var("x"), 3) } },
        { resource: q.Keys(), actions: { read: false } },
      ],
    }),
  );
  const key = server.as(`${server.secret}:@role/old`);
  expect(await key.query("Log.create({ n: 1 }); f(3)")).toBe(3);
  for (const query of ["Log.create({ n: 2 })", "f(4)", "f(Log.all)"])
    expect(await key.failure(query)).toEqual(DENIED);
  expect(await server.query('Role.byName("old").privileges[2].resource')).toBe("Key");
});

test("a call predicate gets the arguments spread, from either language", async () => {
  await server.query('Function.create({ name: "add", body: "(a, b) => a + b" })');
  const key = await keyWith({ add: { call: "(a, b) => a < b" } });
  expect([await key.query("add(1, 2)"), await key.v4(q.Call("add", 1, 2))]).toEqual([3, 3]);
  expect(await key.failure("add(2, 1)")).toEqual(DENIED);
  expect((await key.fqlResponse(q.Call("add", 2, 1))).status).toBe(403);
});

test("a predicate cannot write, through any chain of functions and languages", async () => {
  const body = (expr) => q.Query(q.Lambda("write", expr));
  const logIf = q.Do(q.If(q.Var("write"), q.Create("Log", {}), null), true);
  await server.v4(q.CreateFunction({ name: "in4", role: "admin", body: body(logIf) }));
  await server.query(`
    Function.create({ name: "in10", role: "admin", body: "write => { if (write) Log.create({}); true }" })
    Function.create({ name: "via10", role: "admin", body: "write => in4(write)" })`);
  await server.v4(
    q.CreateFunction({ name: "via4", role: "admin", body: body(q.Call("in10", q.Var("write"))) }),
  );
  for (const name of ["in4", "in10", "via4", "via10"]) {
    const create = q.Query(q.Lambda("p", q.Call(name, q.Select(["data", "write"], q.Var("p")))));
    await server.v4(
      q.CreateRole({
        name: `old_${name}`,
        privileges: { resource: q.Collection("User"), actions: { create } },
      }),
    );
    const keys = [
      server.as(`${server.secret}:@role/old_${name}`),
      await keyWith({ User: { create: `user => ${name}(user.write)` } }, `new_${name}`),
    ];
    for (const key of keys) {
      await key.query("User.create({ write: false }); null");
      expect(await key.failure("User.create({ write: true })")).toEqual(DENIED);
    }
  }
  expect(await server.query("[User.all().count(), Log.all().count()]")).toEqual([8, 0]);
});

test("X-Rewild-Explain tells what a predicate said, without the passwords it saw", async () => {
  await server.query('Function.create({ name: "signIn", body: "password => 1" })');
  await keyWith({ signIn: { call: "password => abort('not ' + password)" } });
  const { body } = await server
    .as(`${server.secret}:@role/tested`)
    .wire('signIn("hunter2")', { "x-rewild-explain": "true" });
  expect(body.explanation.denials).toEqual([
    {
      action: "call",
      resource: 'Function("signIn")',
      roles: ["tested"],
      reason: 'No predicate for call on Function("signIn") returned true.',
      predicates: [{ role: "tested", threw: "abort at [1:18]: not ***" }],
      documents: [],
    },
  ]);
});

describe("an access provider", () => {
  const provider = useIdentityProvider();

  test("gives a role to the JWTs that its predicate accepts", async () => {
    const idp = await provider.register({ run: server.v4 });
    await server.query(`
      AccessProvider.byName("idp").update({ roles: { role: "staff", predicate: "jwt => jwt.groups.includes('staff')" } })
      Role.create({ name: "staff", privileges: { resource: "Log", actions: { read: "(.by == Query.token().sub)" } } })
      ["idp|1", "idp|2"].map(by => Log.create({ by: by }))`);
    const staff = server.as(idp.sign({ groups: ["staff"] }));
    expect(await staff.query("[Log.all().map(.by).toArray(), Query.identity()]")).toEqual([["idp|1"], null]);
    for (const claims of [{ groups: [] }, {}])
      expect((await server.as(idp.sign(claims)).wire("1")).status).toBe(401);
  });
});

describe("nobody hands out more than they hold", () => {
  const ALL = { create: true, read: true, write: true, delete: true };

  test("through a role or a key", async () => {
    const key = await keyWith({ Role: ALL, Key: ALL, Log: { read: true } });
    const role = (resource, read) =>
      `Role.create({ name: "r", privileges: { resource: "${resource}", actions: { read: ${read} } } })`;
    for (const query of [
      role("User", true),
      role("Later", true),
      role("Log", '"_ => User.all().nonEmpty()"'),
      'Role.create({ name: "r", membership: [{ resource: "User", predicate: "_ => true" }] })',
      'Key.create({ role: "server" })',
      'Key.create({ role: "later" })',
    ])
      expect(await key.failure(query)).toEqual(DENIED);
    expect(await key.query(`${role("Log", true)}; Key.create({ role: "r" }).role`)).toBe("r");
  });

  test("by moving a name that a role grants on", async () => {
    await server.query('Log.definition.update({ alias: "Open" }); User.create({})');
    const key = await keyWith({ Collection: ALL, Open: { read: true } });
    expect(
      await key.failure(
        'Log.definition.update({ alias: null }); User.definition.update({ alias: "Open" }); User.all().count()',
      ),
    ).toEqual(DENIED);
    expect(await key.query('Log.definition.update({ name: "Diary" }).name')).toBe("Diary");
  });

  test("through a token or a password", async () => {
    await server.query(`
      Role.create({ name: "boss", membership: { resource: "User", predicate: "(.isBoss)" }, privileges: { resource: "Log", actions: { read: true } } })
      [1, 2].map(id => Credential.create({ id: id, document: User.create({ id: id, isBoss: id == 1 }), password: "old" }))`);
    const key = await keyWith({ Token: ALL, Credential: ALL });
    for (const query of [
      "Token.create({ document: User(1) })",
      "Token.create({ document: User(2) }).update({ document: User(1) })",
      'Credential(1).update({ password: "new" })',
    ])
      expect(await key.failure(query)).toEqual(DENIED);
    expect(await key.query('Credential(2).update({ password: "new" }).verify("new")')).toBe(true);
  });
});
