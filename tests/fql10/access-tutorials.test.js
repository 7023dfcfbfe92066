const fs = require("node:fs");
const path = require("node:path");
const { describeShared, SHARED } = require("../support/corpus");
const { fql, useFql10Server } = require("../support/driver10");

/** The first passage of a tutorial that fits `pattern`. */
function passage(name, pattern) {
  return fs.readFileSync(path.join(SHARED, "tutorials", `${name}.txt`), "utf8").match(pattern)[0];
}

describeShared("the FQL v10 pages on access", () => {
  const server = useFql10Server();
  const isAllowed = async (client, query) => (await client.wire(query)).status === 200;

  test("keys: create, change the role, expire", async () => {
    const { id, secret, role } = await server.query(passage("v10-keys", /^Key\.create\([^]*?^}\)/m));
    expect([role, await isAllowed(server.as(secret), 'Role.create({ name: "a" })')]).toEqual(["admin", true]);
    const update = passage("v10-keys", /^Key\.byId\([^]*?^}\)/m).replace("<KEY_DOCUMENT_ID>", id);
    expect(await server.query(`(${update}) { role, secret }`)).toEqual({ role: "server", secret: null });
    expect(await isAllowed(server.as(secret), 'Role.create({ name: "b" })')).toBe(false);

    const key = await server.query(passage("v10-keys", /^Key\.create\({\s+role:[^]*?^}\)/m));
    expect(Math.round((key.ttl.toDate() - key.ts.toDate()) / 1000)).toBe(86_400);
    await server.query(fql`${key}.update({ ttl: Time.now() })`);
    expect((await server.as(key.secret).wire("1")).status).toBe(401);
  });

  test("keys: scopes", async () => {
    const secret = await server.query(`
      Database.create({ name: "childDB" })
      Collection.create({ name: "Customer" })
      Role.create({ name: "customer", privileges: { resource: "Customer", actions: { read: true } } })
      Key.create({ role: "admin" }).secret`);
    await server.query("Customer.create({ id: 12345 })");
    const scoped = (pattern) => server.as(passage("v10-keys", pattern).replace("fn...", secret));
    expect(await scoped(/^fn\.\.\.:childDB.*/m).query("Collection.all().count()")).toBe(0);
    expect(await scoped(/^fn\.\.\.:@doc.*/m).query("Query.identity().id")).toBe("12345");
    expect(await scoped(/^fn\.\.\.:@role.*/m).query("[Customer.all().count(), Query.identity()]")).toEqual([
      1,
      null,
    ]);
  });

  test("tokens and role membership", async () => {
    const page = (pattern) => passage("v10-tokens-and-membership", pattern);
    const signup =
      "(name, email, password) => Credentials.create({ document: People.create({ name: name, email: email }), password: password })";
    const login =
      "(email, password) => Credentials.byDocument(People.firstWhere(.email == email)).login(password)";
    await server.query(fql`
      Collection.create({ name: "People" })
      Role.create({ name: "humanResources", privileges: { resource: "People", actions: { read: true } } })
      Function.create({ name: "Signup", body: ${signup} })
      Function.create({ name: "loginUser", body: ${login} })`);
    await server.query('People.create({ name: "other" })');

    const credential = await server.query(page(/Signup\(".*\)/));
    const token = await server.query(page(/loginUser\(".*\)/));
    const { coll, id, ts, document } = credential;
    expect(credential).toEqual({ coll, id, ts, document });
    expect([coll.name, document.coll.name]).toEqual(["Credential", "People"]);
    const user = server.as(token.secret);
    expect(await user.query("Query.token()")).toEqual({
      ...token,
      secret: undefined,
      document: credential.document,
    });
    expect(await user.query("People.all().map(.id).toArray()")).toEqual([credential.document.id]);

    await server.query(page(/Role\.byName\("humanResources"\)[^]*?}\)/));
    expect(await user.query("People.all().count()")).toBe(2);
    expect(await isAllowed(user, 'People.create({ employment: "active" })')).toBe(true);
    expect(await isAllowed(user, 'People.create({ employment: "former" })')).toBe(false);
  });

  test("role definition", async () => {
    const example = (field) =>
      passage("v10-role-definition", new RegExp(`^${field}: \\[[^]*?^]`, "m")).replace("...", "");
    await server.query(`
      Role.create({ name: "manager", ${example("membership")}, ${example("privileges")} })
      ["Users", "Managers", "Store", "Product"].map(name => Collection.create({ name: name }))`);
    const secrets = await server.query(`
      [Users.create({ isAdmin: true }), Users.create({}), Managers.create({})]
        .map(document => Token.create({ document: document }).secret)`);
    const query = "Store.create({}).update({ a: 1 }).delete(); Product.create({})";
    expect(await Promise.all(secrets.map((secret) => isAllowed(server.as(secret), query)))).toEqual([
      true,
      false,
      true,
    ]);
  });

  test("role definition, the older page's call predicate", async () => {
    await server.query(`
      Function.create({ name: "f", body: "(a, b) => a + b" })
      Role.create({ name: "r", privileges: { resource: "f", actions: { ${passage("v10-role-definition-older", /call: '.*'/)} } } })`);
    const key = server.as(`${server.secret}:@role/r`);
    expect([await isAllowed(key, "f(1, 2)"), await isAllowed(key, "f(2, 1)")]).toEqual([true, false]);
  });
});
