const {
  TS,
  UNAUTHORIZED,
  allow,
  caller,
  created,
  defineFunction,
  denied,
  failed,
  inCall,
  invalid,
  ok,
  q,
  ref,
  useClock,
  useRoot,
} = require("./support");

const root = useRoot();
const clock = useClock();

const KEY = expect.stringMatching(/^keys\/\d{18}$/);
const HASH = expect.stringMatching(/^\$sha256\$[\w-]{43}$/);
const KEY_SECRET = expect.stringMatching(/^fn[A-D][\w-]{37}$/);
const notFound = (secret) => failed(400, "instance not found", `No key found for secret ${secret}.`);

describe("keys", () => {
  test("the secret is shown once, and a deleted key is refused", async () => {
    const admin = await root.newDatabase();
    const answer = await admin.answer(q.CreateKey({ role: "server", priority: 5, data: { for: "ci" } }));
    const stored = {
      ref: KEY,
      ts: TS,
      role: "server",
      priority: 5,
      data: { for: "ci" },
      hashed_secret: HASH,
    };
    expect(answer).toEqual(created({ ...stored, secret: KEY_SECRET }));
    const server = admin.as(answer.resource.secret);
    expect(await server.answer(q.CurrentToken())).toEqual(ok(answer.resource.ref));
    expect(await admin.answer(q.Get(q.Ref(answer.resource.ref)))).toEqual(ok(stored));
    await admin.run(q.Delete(q.Ref(answer.resource.ref)));
    expect(await server.answer(1)).toEqual(UNAUTHORIZED);
  });

  test("a secret that is wrong in any one character is refused", async () => {
    const { secret } = await root.newDatabase();
    for (let at = 0; at < secret.length; at++) {
      const forged = secret.slice(0, at) + (secret[at] === "A" ? "B" : "A") + secret.slice(at + 1);
      expect(await root.as(forged).answer(1)).toEqual(UNAUTHORIZED);
    }
    for (const forged of [`${secret}=`, secret.slice(0, -1), "a.b.c", "ey.", ":admin"])
      expect(await root.as(forged).answer(1)).toEqual(UNAUTHORIZED);
  });

  test("a ttl ends a key, and can be moved", async () => {
    const admin = await root.newDatabase();
    const ttl = q.TimeAdd(q.Now(), 1, "hour");
    const [brief, renewed] = [await admin.withKey("server", { ttl }), await admin.withKey("server", { ttl })];
    await admin.run(q.Update(q.Ref(await renewed.run(q.CurrentToken())), { ttl: null }));
    clock.advance(59 * 60_000);
    expect(await brief.answer(1)).toEqual(ok(1));
    clock.advance(2 * 60_000);
    expect([await brief.answer(1), await renewed.answer(1)]).toEqual([UNAUTHORIZED, ok(1)]);
  });

  test("user roles add up, by ref or by name, and a deleted one grants nothing", async () => {
    const admin = await root.newDatabase("a", "b");
    await admin.run([
      ...["a", "b"].map((name) => q.Create(ref(name, 1))),
      ...["a", "b"].map((name) =>
        q.CreateRole({ name, privileges: allow(q.Collection(name), { read: true }) }),
      ),
    ]);
    const key = await admin.withKey([q.Role("a"), "b"]);
    const both = [q.Exists(ref("a", 1)), q.Exists(ref("b", 1))];
    expect(await key.answer(both)).toEqual(ok([true, true]));
    await admin.run(q.Delete(q.Role("a")));
    expect(await key.answer(both)).toEqual(ok([false, true]));
    await admin.run(q.Delete(q.Role("b")));
    expect(await key.answer(both)).toEqual(ok([false, false]));
  });

  test.each([
    [{}, ["role"], "value required", "Required value not found."],
    [{ role: "nobody" }, ["role"], "validation failure", "Role `nobody` does not exist."],
    [{ role: ["admin"] }, ["role"], "validation failure", "Builtin role `admin` not allowed."],
    [{ role: q.Role("nobody") }, ["role"], "invalid reference", "Cannot read reference."],
    [
      { role: "server", database: "x" },
      ["database"],
      "invalid type",
      "Invalid type String, expected type Database Ref.",
    ],
    [
      { role: "server", hashed_secret: "x" },
      ["hashed_secret"],
      "invalid secret",
      "The hash of a secret cannot be chosen.",
    ],
    [
      { role: "server", secret: "x" },
      ["secret"],
      "invalid secret",
      "The secret is not that of a key with this id.",
    ],
  ])("%j is not a key", async (params, ...failure) => {
    const position = failure[2] === "Cannot read reference." ? [] : ["create_key"];
    expect(await root.answer(q.CreateKey(params))).toEqual(invalid(position, ...failure));
  });

  test("the hash cannot be written", async () => {
    const admin = await root.newDatabase();
    const server = await admin.withKey("server");
    const key = q.Ref(await server.run(q.CurrentToken()));
    const { hashed_secret } = await admin.run(q.Get(key));
    for (const write of [q.Update, q.Replace]) {
      expect(await admin.answer(write(key, { role: "server", hashed_secret: "taco" }))).toEqual(
        ok({ ref: KEY, ts: TS, role: "server", hashed_secret }),
      );
    }
    expect(await server.answer(1)).toEqual(ok(1));
    await admin.run(q.Insert(key, q.Now(), "create", { role: "admin", hashed_secret }));
    expect(await admin.answer(q.Update(key, {}))).toEqual(ok({ ref: KEY, ts: TS, role: "admin" }));
    expect(await server.answer(1)).toEqual(UNAUTHORIZED);
  });

  test("a deleted key cannot be brought back by rewriting history", async () => {
    const admin = await root.newDatabase();
    const key = q.Ref(await (await admin.withKey("server")).run(q.CurrentToken()));
    const ts = await admin.run(q.Do(q.Delete(key), q.ToMicros(q.Now())));
    expect(await admin.answer(q.Remove(key, ts, "delete"))).toEqual(
      failed(400, "invalid argument", "Cannot remove event for specified ref."),
    );
  });

  test("an admin can restore a key with its old secret, unless another key has it", async () => {
    const [old, next] = [await root.newDatabase(), await root.newDatabase("moved")];
    const { ref: path, secret } = await old.run(q.CreateKey({ role: "server" }));
    const restore = q.Create(q.Ref(path), { role: "server", secret });
    expect(await next.answer(restore)).toEqual(
      invalid(["create"], ["secret"], "invalid secret", "Another key has this secret."),
    );
    await old.run(q.Delete(q.Ref(path)));
    expect(await next.answer(restore)).toEqual(
      created({ ref: path, ts: TS, role: "server", secret, hashed_secret: HASH }),
    );
    expect(await root.as(secret).answer(q.Paginate(q.Collections()))).toEqual(
      ok({ data: ["collections/moved"] }),
    );
  });

  test("built-in roles reach the built-in collections as documented", async () => {
    const admin = await root.newDatabase();
    const adminOnly = [q.Databases(), q.Keys(), q.Roles(), q.AccessProviders()];
    const open = [q.Collections(), q.Indexes(), q.Functions(), q.Tokens(), q.Credentials()];
    for (const [role, readable] of [
      ["admin", [...adminOnly, ...open]],
      ["server", open],
      ["server-readonly", open],
      ["client", []],
    ]) {
      for (const set of [...adminOnly, ...open]) {
        expect(await admin.scoped(role).answer(q.Paginate(set))).toEqual(
          readable.includes(set) ? ok({ data: [] }) : denied("paginate"),
        );
      }
    }
    for (const role of ["server", "server-readonly", "client"]) {
      const answers = await admin
        .scoped(role)
        .answer([
          q.CreateKey({ role: "client" }),
          q.CreateRole({ name: "r" }),
          q.CreateDatabase({ name: "d" }),
          q.CreateAccessProvider({ name: "p", issuer: "i", jwks_uri: "https://keys.invalid/" }),
        ]);
      const forms = ["create_key", "create_role", "create_database", "create_access_provider"];
      expect(answers).toEqual({ status: 403, errors: forms.flatMap((form, at) => denied(at, form).errors) });
    }
  });

  test("KeyFromSecret finds what the caller may read, and nothing else", async () => {
    const [admin, peer] = [await root.newDatabase("users"), await root.newDatabase()];
    await admin.run(q.Create(ref("users", 1)));
    const [server, token] = [await admin.withKey("server"), await admin.withToken(ref("users", 1))];
    const find = (who, { secret }) => who.answer(q.KeyFromSecret(secret));
    expect(await find(admin, server)).toEqual(ok({ ref: KEY, ts: TS, role: "server", hashed_secret: HASH }));
    const tokenDocument = {
      ref: await token.run(q.CurrentToken()),
      ts: TS,
      instance: "users/1",
      hashed_secret: HASH,
    };
    expect([await find(server, token), await find(token, token)]).toEqual([
      ok(tokenDocument),
      ok(tokenDocument),
    ]);
    for (const [who, whose] of [
      [server, server],
      [admin, admin],
      [peer, server],
      [peer, token],
      [admin.scoped("client"), token],
      [root, root],
    ]) {
      expect(await find(who, whose)).toEqual(notFound(whose.secret));
    }
  });
});

describe("the Authorization header", () => {
  const base64 = (text) => Buffer.from(text).toString("base64");

  test("takes Basic in the forms that drivers send", async () => {
    const { secret } = await root.newDatabase();
    const send = (authorization) => caller(root, { authorization }).answer(q.Paginate(q.Keys()));
    for (const form of [base64(`${secret}:`), base64(secret), `${base64(secret)}:`])
      expect(await send(`Basic ${form}`)).toEqual(ok({ data: [] }));
    expect(await send(`Basic ${base64(`${secret}:server:`)}`)).toEqual(denied("paginate"));
    expect(await send("Basic non-base64")).toEqual(UNAUTHORIZED);
  });
});

describe("scoped secrets", () => {
  let admin;
  beforeAll(async () => {
    admin = await root.newDatabase("users");
    await admin.run([
      q.Create(ref("users", 1)),
      q.CreateRole({ name: "r" }),
      q.CreateDatabase({ name: "a" }),
    ]);
    await admin.scoped("a:admin").run(q.CreateDatabase({ name: "b" }));
    const deep = admin.scoped("a/b:admin");
    await deep.run(q.CreateCollection({ name: "deep" }));
    const [resource, read] = [q.Collection("deep"), { read: true }];
    await deep.run([
      q.Create(ref("deep", 1)),
      q.CreateRole({ name: "reader", membership: { resource }, privileges: allow(resource, read) }),
    ]);
  });

  test.each(["server-readonly", "@role/reader", "@doc/deep/1", "collections/deep/1", "classes/deep/1"])(
    "a path of databases leads to %s",
    async (target) => {
      for (const scoped of [admin.scoped(`a/b:${target}`), root.scoped(`${admin.name}/a/b:${target}`)]) {
        expect(await scoped.answer(q.Exists(ref("deep", 1)))).toEqual(ok(true));
        expect(await scoped.answer(q.Delete(ref("deep", 1)))).toEqual(denied());
      }
    },
  );

  test("an empty path is the key's own database", async () => {
    expect(await admin.scoped(":admin").answer(q.Paginate(q.Roles()))).toEqual(ok({ data: ["roles/r"] }));
  });

  test.each([
    ...["", "typo", "a", "Admin", "a:", "a:b:admin", "a/:admin", "/a:admin", "..:admin", "nowhere:admin"],
    ...["@role/", "@role/none", "a:@role/r", "@doc/users", "@doc/users/2", "@doc/users/x", "@doc/keys/1"],
  ])("the scope %j is refused, not ignored", async (scope) => {
    expect(await admin.scoped(scope).answer(1)).toEqual(UNAUTHORIZED);
  });

  test("only an admin may take a scope, and a server key a document of its own database", async () => {
    const scopes = ["admin", "server", "server-readonly", "client", "@role/r", "a:admin", "a/b:@doc/deep/1"];
    for (const role of ["server", "server-readonly", "client", q.Role("r")]) {
      const key = await admin.withKey(role);
      for (const scope of scopes) expect(await key.scoped(scope).answer(1)).toEqual(UNAUTHORIZED);
      expect(await key.scoped("@doc/users/1").answer(q.CurrentIdentity())).toEqual(
        role === "server" ? ok("users/1") : UNAUTHORIZED,
      );
    }
  });

  test("a scope after a token gives it nothing", async () => {
    const token = await admin.withToken(ref("users", 1));
    expect(await token.scoped("admin").answer(q.Paginate(q.Keys()))).toEqual(denied("paginate"));
  });

  test("a key has no identity, and is a token only where it is stored", async () => {
    expect(await admin.answer(q.CurrentIdentity())).toEqual(
      failed(400, "missing identity", "Authentication does not contain an identity"),
    );
    expect(await admin.answer(q.CurrentToken())).toEqual(
      failed(400, "invalid token", "Token metadata is not accessible."),
    );
    const has = [q.HasCurrentIdentity(), q.HasCurrentToken(), q.Logout(false), q.Logout(true)];
    expect(await admin.answer(has)).toEqual(ok([false, false, false, false]));
    expect(await (await admin.withKey("client")).answer(has)).toEqual(ok([false, true, false, false]));
  });

  test("only the unscoped root secret ignores the role of a function", async () => {
    await root.run(defineFunction("asClient", q.Count(q.Roles()), "client"));
    expect(await root.answer(q.Call("asClient"))).toEqual(ok(0));
    expect(await root.scoped("admin").answer(q.Call("asClient"))).toEqual(inCall(denied("expr", "count")));
  });
});
