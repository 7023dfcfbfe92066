const { q } = require("../support/driver");
const { fauna, useFql10Server } = require("../support/driver10");

const server = useFql10Server();

const DENIED = { code: "permission_denied", message: "Insufficient privileges to perform the action." };
const PROVIDER = 'name: "idp", issuer: "https://idp.example", jwks_uri: "https://idp.example/keys"';

const refused = (message, ...failures) => ({
  code: "constraint_failure",
  message,
  constraint_failures: failures.map(([path, text]) => ({ paths: path ? [path] : [], message: text })),
});

/** A document as the simple format shows it. */
const shown = async (query) => (await server.wire(query)).body.data;
const ts = expect.any(String);

describe("Collection", () => {
  test("create, update, replace and delete", async () => {
    expect(await shown('Collection.create({ name: "Book", alias: "Tome", data: { a: 1 } })')).toEqual({
      name: "Book",
      coll: "Collection",
      ts,
      history_days: 0,
      alias: "Tome",
      data: { a: 1 },
    });
    await server.query('Tome.create({ id: 1, title: "Emma" })');
    await server.query('Book.definition.update({ name: "Novel", history_days: 3, data: { b: 2 } })');
    expect(await server.query("[Novel(1).title, Novel.definition { history_days, data }]")).toEqual([
      "Emma",
      { history_days: 3, data: { a: 1, b: 2 } },
    ]);
    expect(await shown('Collection.byName("Novel").replace({ name: "Novel", ttl_days: 2 })')).toEqual({
      name: "Novel",
      coll: "Collection",
      ts,
      history_days: 0,
      ttl_days: 2,
    });
    const deleted = await server.query("Novel.definition.delete()");
    expect([deleted.ref.name, deleted.cause]).toEqual(["Novel", "deleted"]);
    expect(await server.query("Collection.all().count()")).toBe(0);
  });

  test("is not used in the query that creates it", async () => {
    const { body } = await server.wire('Collection.create({ name: "Book" }); Collection("Book")');
    expect(body.error).toEqual({
      code: "invalid_argument",
      message: "invalid argument `collection`: No such user collection `Book`.",
    });
    expect(body.summary).toContain("hint: A collection cannot be created and used in the same query.");
  });

  test("an alias reaches one whose name is no identifier", async () => {
    await server.v4(q.CreateCollection({ name: "old-books" }));
    await server.query('Collection.byName("old-books").update({ name: "old-books", alias: "Books" })');
    await server.v4(q.Replace(q.Collection("old-books"), { name: "old-books", alias: "Other" }));
    expect(
      await server.query('[Books == Collection("old-books"), FQL.Schema.defForIdentifier("Books").name]'),
    ).toEqual([true, "old-books"]);
    expect(await server.query('FQL.Schema.defForIdentifier("Other")')).toBeNull();
  });

  test("a protected database keeps it and its history", async () => {
    await server.query('Database.create({ name: "prod", protected: true, typechecked: false })');
    const prod = server.as(`${server.secret}:prod:admin`);
    expect(await prod.query("[Query.isEnvProtected(), Query.isEnvTypechecked()]")).toEqual([true, false]);
    await prod.query('Collection.create({ name: "Book", history_days: 5 })');
    const reason = "destructive change forbidden because database is in protected mode.";
    expect(await prod.failure("Book.definition.delete()")).toEqual(
      refused("Failed to delete Collection `Book`.", [null, `Cannot delete collection: ${reason}`]),
    );
    expect(await prod.failure("Book.definition.update({ history_days: 4 })")).toEqual(
      refused("Failed to update Collection `Book`.", [
        null,
        `Cannot decrease \`history_days\` field: ${reason}`,
      ]),
    );
    expect(await prod.query("Book.definition.update({ history_days: 6 }).history_days")).toBe(6);
  });
});

describe("a write that is refused", () => {
  const SETUP = `Collection.create({ name: "Book", alias: "Tome" })
    Function.create({ name: "f", alias: "g", body: "() => 1" })
    Role.create({ name: "reader" })`;
  const READ_ONLY = "Failed to update field because it is readonly";

  test.each([
    ["Collection", "", ["name"], "Missing required field of type String"],
    ["Collection", "name: 1", ["name"], "Expected String, provided Int"],
    ["Collection", 'name: "a b"', ["name"], "Invalid identifier."],
    ["Collection", 'name: "Math"', ["name"], "The identifier `Math` is reserved."],
    ["Collection", 'name: "Book"', ["name"], "A Collection already exists with the name `Book`"],
    ["Collection", 'name: "f"', ["name"], "A Function already exists with the name `f`"],
    ["Collection", 'name: "A", alias: "g"', ["alias"], "A Function already exists with the alias `g`"],
    ["Collection", 'name: "A", history_days: -1', ["history_days"], "Non-negative value required."],
    ["Collection", 'name: "A", toString: 1', ["toString"], "Unexpected field provided"],
    [
      "Function",
      'name: "Tome", body: "() => 1"',
      ["name"],
      "A Collection already exists with the alias `Tome`",
    ],
    [
      "Function",
      'name: "h", body: "() => 1", role: "x"',
      ["role"],
      "Field refers to an unknown role name `x`.",
    ],
    [
      "Function",
      'name: "h", body: "(.x)"',
      ["body"],
      "Unable to parse FQL source code.\nerror: Short form lambdas are not allowed here\nat *body*:1:2\n  |\n1 | (.x)\n  |  ^^\n  |",
    ],
    [
      "Function",
      'name: "h", body: "x => x", signature: "Int <"',
      ["signature"],
      expect.stringMatching(/^Failed parsing user-provided signature\.\nerror: /),
    ],
    ["Role", 'name: "server"', ["name"], "The identifier `server` is reserved."],
    [
      "Role",
      'name: "r", privileges: [{ resource: "Book", actions: { write: "a => true" } }]',
      ["privileges", 0, "actions", "write"],
      "Invalid function arity. Expected 2 or 3 arguments, but the function was defined with 1 arguments",
    ],
    [
      "Role",
      'name: "r", privileges: { resource: "Book", actions: { raed: true } }',
      ["privileges", "actions", "raed"],
      "Unexpected field provided",
    ],
    ["Key", 'role: "x"', ["role"], "Field refers to an unknown role name `x`."],
    ["Key", 'role: "admin", database: "x"', ["database"], "Field refers to an unknown database name `x`."],
    ["Key", 'role: "admin", secret: "x"', ["secret"], READ_ONLY],
    ["Key", 'role: "admin", hashed_secret: "x"', ["hashed_secret"], "Unexpected field provided"],
    ["Token", "document: Key(1)", ["document"], "Expected document from a user-defined collection."],
    ["Database", 'name: "d", global_id: "x"', ["global_id"], READ_ONLY],
    ["AccessProvider", `${PROVIDER}, audience: "x"`, ["audience"], READ_ONLY],
    ["AccessProvider", `${PROVIDER}, roles: ["admin"]`, ["roles"], "Builtin role `admin` not allowed."],
    [
      "AccessProvider",
      `${PROVIDER}, roles: ["reader", { role: "reader", predicate: "_ => true" }]`,
      ["roles"],
      "The role `reader` is present more than once, there can only be one entry per role.",
    ],
    [
      "AccessProvider",
      'name: "p", issuer: "i", jwks_uri: "ftp://idp.example"',
      ["jwks_uri"],
      "`ftp://idp.example` must be a valid https URI.",
    ],
  ])("%s.create({ %s })", async (collection, members, path, message) => {
    await server.query(SETUP);
    const count = () => server.query(`${collection}.all().count()`);
    const before = await count();
    expect(await server.failure(`${collection}.create({ ${members} })`)).toEqual(
      refused(`Failed to create ${collection}.`, [path, message]),
    );
    expect(await count()).toBe(before);
  });

  test.each(["Role", "Database"])("a second %s of the same name", async (collection) => {
    await server.query(`${collection}.create({ name: "x" })`);
    expect(await server.failure(`${collection}.create({ name: "x" })`)).toEqual(
      refused("Failed unique constraint.", [["name"], "Failed unique constraint"]),
    );
  });
});

describe("names that definitions refer to", () => {
  const SCHEMA = `
    AccessProvider.create({ ${PROVIDER}, roles: [{ role: "reader", predicate: "_ => true" }] })
    Function.create({ name: "f", body: "() => 1", role: "reader" })
    Key.create({ id: 1, role: "reader" })
    Role.create({
      name: "reader",
      membership: { resource: "Book" },
      privileges: [{ resource: "Book", actions: { read: true } }, { resource: "f", actions: { call: true } }]
    })
    Collection.create({ name: "Book" })`;

  test("may come in any order, and follow a rename", async () => {
    await server.query(SCHEMA);
    await server.query(
      'Book.definition.update({ name: "Novel" }); Role.byName("reader").update({ name: "fan" })',
    );
    await server.v4(q.Update(q.Function("f"), { name: "g" }));
    expect(
      await server.query(`let role = Role.byName("fan")
        [role.membership.resource, role.privileges.map(.resource), g.definition.role, Key(1).role,
         AccessProvider.byName("idp").roles[0].role]`),
    ).toEqual(["Novel", ["Novel", "g"], "fan", "fan", "fan"]);
  });

  test("keep their meaning when FQL v4 gives a name that is taken here", async () => {
    await server.query(SCHEMA);
    const reader = server.as(
      await server.query('Book.create({ id: 1 }); Key.create({ role: "reader" }).secret'),
    );
    await server.v4(
      q.Do(q.Update(q.Collection("Book"), { name: "Key" }), q.Update(q.Role("reader"), { name: "admin" })),
    );
    expect(await reader.query('[Key.all().count(), Collection("Key").all().count()]')).toEqual([0, 1]);
  });

  test("must all lead somewhere by the end of the query", async () => {
    await server.query(SCHEMA);
    const invalid = (...errors) => ({
      code: "invalid_schema",
      message: `Invalid database schema update.${errors.map(([text, where]) => `\n    error: ${text}\n    in ${where}`).join("")}`,
    });
    expect(
      await server.failure('Role.create({ name: "r", membership: [{ resource: "f" }, { resource: "X" }] })'),
    ).toEqual(
      invalid(["Resource `f` does not exist", "Role `r`"], ["Resource `X` does not exist", "Role `r`"]),
    );
    expect(await server.failure("f.definition.delete()")).toEqual(
      invalid(["Resource `f` does not exist", "Role `reader`"]),
    );
    const deletion = 'Role.byName("reader").delete()';
    const stillUsed = (holder) =>
      refused("Failed to delete Role `reader`.", [
        ["name"],
        `The ${holder} refers to this document by its previous identifier \`reader\`.`,
      ]);
    expect(await server.failure(deletion)).toEqual(stillUsed("function `f`"));
    expect(await server.failure(`${deletion}; f.definition.delete()`)).toEqual(stillUsed("key `1`"));
    const all = `${deletion}; f.definition.delete(); Key(1).delete()`;
    expect(await server.failure(all)).toEqual(
      invalid(["Role `reader` does not exist", "AccessProvider `idp`"]),
    );
    await server.query(`${all}; AccessProvider.byName("idp").update({ roles: null })`);
    expect(await server.query("Role.all().count()")).toBe(0);
  });
});

describe("Database, Key and AccessProvider", () => {
  test("a key names its database, and goes with it", async () => {
    expect(
      await shown('Database.create({ name: "a", priority: null, typechecked: null, protected: null })'),
    ).toEqual({
      name: "a",
      coll: "Database",
      ts,
      global_id: expect.any(String),
    });
    const key = await shown('Key.create({ role: "server", database: "a" })');
    const stored = { id: expect.any(String), coll: "Key", ts, role: "server", database: "a" };
    expect(key).toEqual({ ...stored, secret: expect.any(String) });
    await server.as(key.secret).query('Collection.create({ name: "Inner" })');
    expect(await server.query("Collection.all().count()")).toBe(0);
    await server.query('Database.byName("a").update({ name: "b" })');
    expect(await shown("Key.all().first()")).toEqual({ ...stored, database: "b" });
    await server.query('Database.byName("b").delete()');
    expect(await server.query("Key.all().count()")).toBe(0);
  });

  test("a replaced key keeps its secret", async () => {
    const key = server.as(await server.query('Key.create({ id: 1, role: "client", data: { a: 1 } }).secret'));
    expect(await key.failure('Collection.create({ name: "A" })')).toEqual(DENIED);
    expect(await shown('Key(1).replace({ role: "server" })')).toEqual({
      id: "1",
      coll: "Key",
      ts,
      role: "server",
    });
    expect(await key.query('Collection.create({ name: "A" }).name')).toBe("A");
    expect(await key.failure('Key.create({ role: "client" })')).toEqual(DENIED);
  });

  test("a replaced provider keeps its audience and loses its roles", async () => {
    const { roles, ...rest } = await shown(
      `Role.create({ name: "r" }); AccessProvider.create({ ${PROVIDER}, roles: "r" })`,
    );
    expect([roles, rest.audience]).toEqual(["r", expect.stringMatching(/\/db\/\w+$/)]);
    expect(await shown(`AccessProvider.byName("idp").replace({ ${PROVIDER} })`)).toEqual({ ...rest, ts });
  });
});

describe("Credential and Token", () => {
  beforeEach(async () => {
    await server.query('Collection.create({ name: "User" })');
    await server.query(
      'User.create({ id: 2 }); Credentials.create({ document: User.create({ id: 1 }), password: "one" })',
    );
  });
  const document = { id: "1", coll: "User" };

  test("byDocument, verify and a change of password", async () => {
    expect(await shown("Credential.byDocument(User(1))")).toEqual({
      id: expect.any(String),
      coll: "Credential",
      ts,
      document,
    });
    expect(await server.query("Credential.byDocument(User(2))")).toBeInstanceOf(fauna.NullDocument);
    await server.query('Credential.byDocument(User(1)).update({ password: "two" })');
    expect(await server.query('["one", "two"].map(p => Credential.byDocument(User(1)).verify(p))')).toEqual([
      false,
      true,
    ]);
    expect(await server.failure("Credential.create({ document: User(1) })")).toEqual(
      refused("Failed unique constraint.", [["document"], "Failed unique constraint"]),
    );
  });

  test("login", async () => {
    expect(await server.failure('Credential.byDocument(User(1)).login("no")')).toEqual({
      code: "invalid_secret",
      message: "Provided secret did not match.",
    });
    const { secret, ...token } = await shown(
      'Credential.byDocument(User(1)).login("one", Time("2999-01-01T00:00:00Z"))',
    );
    expect(token).toEqual({
      id: expect.any(String),
      coll: "Token",
      ts,
      ttl: "2999-01-01T00:00:00Z",
      document,
    });
    expect(await shown("[1, 2].map(id => Token.byDocument(User(id)).toArray())")).toEqual([[token], []]);
    const user = server.as(secret);
    expect(await user.failure("Query.token().update({ document: User(2) })")).toEqual(DENIED);
    await server.query("Token.all().first().update({ document: User(2) })");
    expect(await user.query("Query.identity().id")).toBe("2");
    expect((await user.query("Credential.byDocument(User(1))")).cause).toBe("permission denied");
    await user.query("Query.token().delete()");
    expect((await user.wire("1")).status).toBe(401);
  });
});

test.each([
  ["Collection", "byName", "name", 'name: "Other"'],
  ["Function", "byName", "name", 'name: "one", body: "() => 1"'],
  ["Role", "byName", "name", 'name: "reader"'],
  ["Database", "byName", "name", 'name: "child"'],
  ["AccessProvider", "byName", "name", PROVIDER],
  ["Key", "byId", "id", 'role: "server"'],
  ["Token", "byId", "id", "document: User.create({})"],
  ["Credential", "byId", "id", 'document: User.create({}), password: "a password"'],
])("%s finds a document with where, firstWhere and %s", async (kind, lookUp, key, fields) => {
  await server.query('Collection.create({ name: "User" })');
  await server.query(`${kind}.create({ ${fields}, data: { mark: 1 } })`);
  expect(
    await server.query(`
      let found = ${kind}.firstWhere(.data?.mark == 1)
      [found.data, ${kind}.${lookUp}(found.${key}).data, ${kind}.where(.data?.mark == 1).count(), ${kind}.firstWhere(.data?.mark == 2)]`),
  ).toEqual([{ mark: 1 }, { mark: 1 }, 1, null]);
});

test("FQL.evalV4 is off", async () => {
  expect(await server.failure("FQL.evalV4({ now: null })")).toEqual({
    code: "invalid_function_invocation",
    message: "The function `evalV4` does not exist on `FQL`",
  });
});
