const bcrypt = require("bcrypt");
const {
  TS,
  UNAUTHORIZED,
  allow,
  created,
  defineFunction,
  denied,
  failed,
  invalid,
  ok,
  predicate,
  q,
  ref,
  useClock,
  useRoot,
} = require("./support");

const root = useRoot();
const clock = useClock();

const [ANN, BO] = [ref("users", 1), ref("users", 2)];
const BY_EMAIL = q.Index("byEmail");
const WRONG = failed(
  400,
  "authentication failed",
  "The document was not found or provided password was incorrect.",
);
const TOKEN = {
  ref: expect.stringMatching(/^tokens\/\d{18}$/),
  ts: TS,
  secret: expect.stringMatching(/^fn[E-H][\w-]{48}$/),
};
const CREDENTIALS = q.Select("ref", q.Get(q.Credentials()));
const range = (length) => Array.from({ length }, (_, index) => index);

/** The cheapest kind of hash, which keeps these tests quick. */
const cheap = (password) => ({ hashed_password: bcrypt.hashSync(password, 4) });

/** Ann has the password "right", and Bo has none. */
async function app() {
  const admin = await root.newDatabase("users");
  const server = admin.scoped("server");
  await server.run([
    q.CreateIndex({ name: "byEmail", source: q.Collection("users"), terms: [{ field: ["data", "email"] }] }),
    q.Create(ANN, { data: { email: "ann" }, credentials: cheap("right") }),
    q.Create(BO, { data: { email: "bo" } }),
  ]);
  const login = (more) => admin.withSecretOf(q.Login(ANN, { password: "right", ...more }));
  return { admin, server, client: admin.scoped("client"), login };
}

describe("Login and Identify", () => {
  test("need no privilege", async () => {
    const { client } = await app();
    const answer = await client.answer(
      q.Login(ANN, { password: "right", data: { device: "phone" }, instance: BO }),
    );
    expect(answer).toEqual(created({ ...TOKEN, instance: "users/1", data: { device: "phone" } }));
    expect(await client.as(answer.resource.secret).answer([q.CurrentIdentity(), q.CurrentToken()])).toEqual(
      ok(["users/1", answer.resource.ref]),
    );
    expect(await client.answer(q.Identify(ANN, "right"))).toEqual(ok(true));
  });

  test("fail alike for a wrong password, no credentials, no document and an empty set", async () => {
    const { server } = await app();
    for (const [who, password] of [
      [ANN, "wrong"],
      [ANN, ""],
      [BO, ""],
      [ref("users", 9), "right"],
      [q.Match(BY_EMAIL, "x"), "right"],
    ]) {
      expect(await server.answer(q.Login(who, { password }))).toEqual(WRONG);
      expect(await server.answer(q.Identify(who, password))).toEqual(ok(false));
    }
    expect(await server.answer(q.Login(ANN, {}))).toEqual(WRONG);
    expect(await server.answer(q.Count(q.Tokens()))).toEqual(ok(0));
  });

  test("with a set need read on the index, and not on the document", async () => {
    const { admin, client } = await app();
    await admin.run(q.CreateRole({ name: "guest", privileges: allow(BY_EMAIL, { read: true }) }));
    const login = q.Login(q.Match(BY_EMAIL, "ann"), { password: "right" });
    expect(await client.answer(login)).toEqual(denied("login"));
    expect(await admin.scoped("@role/guest").answer(login)).toEqual(
      created({ ...TOKEN, instance: "users/1" }),
    );
  });

  test("use the present password, whatever the time of the query", async () => {
    const { server } = await app();
    const before = await server.run(q.ToMicros(q.Now()));
    await server.run(q.Update(ANN, { credentials: cheap("new") }));
    expect(await server.answer(q.At(before, [q.Identify(ANN, "right"), q.Identify(ANN, "new")]))).toEqual(
      ok([false, true]),
    );
  });

  test("do not reach into a child database", async () => {
    const { admin } = await app();
    const scoped = q.Ref(q.Collection("users", q.Database(admin.name)), "1");
    expect(await root.answer(q.Login(scoped, { password: "right" }))).toEqual(WRONG);
  });
});

describe("tokens", () => {
  test("Logout ends one, or all those of the identity", async () => {
    const { admin, login } = await app();
    const tokens = [await login(), await login(), await login(), await admin.withToken(BO)];
    const states = () => Promise.all(tokens.map((each) => each.answer(1)));
    expect(await tokens[0].answer([q.Logout(false), q.Logout(false)])).toEqual(ok([true, true]));
    expect(await states()).toEqual([UNAUTHORIZED, ok(1), ok(1), ok(1)]);
    expect(await tokens[1].answer(q.Logout(true))).toEqual(ok(true));
    expect(await states()).toEqual([UNAUTHORIZED, UNAUTHORIZED, UNAUTHORIZED, ok(1)]);
  });

  test("Create(Tokens()) needs its privilege, and an identity that exists", async () => {
    const { server, client } = await app();
    const create = (instance) => q.Create(q.Tokens(), { instance });
    expect(await server.answer(create(BO))).toEqual(created({ ...TOKEN, instance: "users/2" }));
    expect(await client.answer(create(BO))).toEqual(denied("create"));
    expect(await server.answer(create(ref("users", 9)))).toEqual(
      invalid(["create"], ["instance"], "invalid reference", "Reference was not found."),
    );
  });

  test("end with their ttl, or with that of their identity", async () => {
    const { admin, login } = await app();
    const ttl = q.TimeAdd(q.Now(), 1, "hour");
    await admin.run(q.Update(BO, { ttl }));
    const tokens = [await login({ ttl }), await admin.withToken(BO), await login()];
    clock.advance(59 * 60_000);
    expect(await Promise.all(tokens.map((each) => each.answer(1)))).toEqual([ok(1), ok(1), ok(1)]);
    clock.advance(2 * 60_000);
    expect(await Promise.all(tokens.map((each) => each.answer(1)))).toEqual([
      UNAUTHORIZED,
      UNAUTHORIZED,
      ok(1),
    ]);
  });

  test("read their own credentials and read and delete their own tokens, but write none", async () => {
    const { admin, login } = await app();
    const [ann, again, bo] = [await login(), await login(), await admin.withToken(BO)];
    const [own, second, other] = await Promise.all(
      [ann, again, bo].map((each) => each.run(q.CurrentToken())),
    );
    expect(await ann.answer(q.Paginate(q.Tokens()))).toEqual(ok({ data: [own, second] }));
    expect([await ann.run(q.Count(q.Credentials())), await bo.run(q.Count(q.Credentials()))]).toEqual([1, 0]);
    for (const query of [
      q.Get(q.Ref(other)),
      q.Delete(q.Ref(other)),
      q.Update(q.Ref(own), { instance: BO }),
      q.Update(CREDENTIALS, { password: "x", current_password: "right" }),
    ]) {
      expect(await ann.answer(query)).toEqual(denied());
    }
    await ann.run(q.Delete(q.Ref(second)));
    expect(await again.answer(1)).toEqual(UNAUTHORIZED);
  });

  test("read their identity only while they have no role, and never write it", async () => {
    const { admin, login } = await app();
    const ann = await login();
    expect(await ann.answer(q.Get(ANN))).toEqual(ok({ ref: "users/1", ts: TS, data: { email: "ann" } }));
    for (const query of [q.Get(BO), q.Update(ANN, {}), q.Delete(ANN)])
      expect(await ann.answer(query)).toEqual(denied());
    await admin.run(q.CreateRole({ name: "r", membership: { resource: q.Collection("users") } }));
    expect(await ann.answer(q.Get(ANN))).toEqual(denied());
  });

  test("cannot be handed to another identity", async () => {
    const { admin, login } = await app();
    const token = q.Ref(await (await login()).run(q.CurrentToken()));
    expect(await admin.answer(q.Update(token, { instance: BO }))).toEqual(
      invalid([], ["instance"], "invalid field", "The instance cannot be changed."),
    );
  });

  test("name themselves, their credentials and their identity as self", async () => {
    const { admin, login } = await app();
    const ann = await login();
    const selves = ["tokens/self", "credentials/self", "collections/users/self"].map((path) => q.Ref(path));
    expect(await ann.answer(selves)).toEqual(ok(await ann.run([q.CurrentToken(), CREDENTIALS, ANN])));
    for (const self of [...selves, q.Ref("keys/self")])
      expect(await admin.answer(self)).toEqual(failed(400, "invalid expression", "Invalid ref."));
  });

  describe("are not revived with their identity's id, nor is its password", () => {
    const lastEvent = q.Select(["data", 0], q.Paginate(q.Events(ANN), { before: null, size: 1 }));
    test.each([
      ["Delete, then Create", [q.Delete(ANN), q.Create(ANN)]],
      ["both in one query", [q.Do(q.Delete(ANN), q.Create(ANN))]],
      ["expiry, then Create", [q.Update(ANN, { ttl: q.Now() }), q.Create(ANN)]],
      [
        "an inserted deletion, then Insert",
        ["delete", "create"].map((action) => q.Insert(ANN, q.Now(), action, {})),
      ],
      [
        "an inserted deletion, then Remove",
        [q.Insert(ANN, q.Now(), "delete", {}), q.Remove(ANN, q.Select("ts", lastEvent), "delete")],
      ],
    ])("%s", async (_name, steps) => {
      const { admin, login } = await app();
      const ann = await login();
      for (const step of steps) await admin.run(step);
      expect(await admin.answer([q.Exists(ANN), q.Count(q.Credentials()), q.Count(q.Tokens())])).toEqual(
        ok([true, 0, 0]),
      );
      expect(await ann.answer(1)).toEqual(UNAUTHORIZED);
    });
  });
});

describe("passwords", () => {
  test("are hashed at cost 10, each with its own salt, and never come back", async () => {
    const admin = await root.newDatabase("users");
    const signUp = (user) => q.Create(user, { credentials: { password: "same", address: "dropped" } });
    expect(await admin.answer([signUp(ANN), signUp(BO)])).toEqual(
      ok([
        { ref: "users/1", ts: TS },
        { ref: "users/2", ts: TS },
      ]),
    );
    const { data } = await admin.run(q.Map(q.Paginate(q.Credentials()), (each) => q.Get(each)));
    const stored = {
      ref: expect.any(String),
      ts: TS,
      hashed_password: expect.stringMatching(/^\$2b\$10\$.{53}$/),
    };
    expect(data).toEqual([
      { ...stored, instance: "users/1" },
      { ...stored, instance: "users/2" },
    ]);
    expect(data[0].hashed_password).not.toBe(data[1].hashed_password);
  });

  test("are reset by whoever may write the document, which revokes no token", async () => {
    const { admin, login } = await app();
    const users = q.Collection("users");
    await admin.run(
      q.CreateRole({ name: "r", membership: { resource: users }, privileges: allow(users, { write: true }) }),
    );
    const ann = await login();
    await ann.run(q.Update(ANN, { credentials: { password: "new" } }));
    await ann.run(q.Replace(ANN, { data: {} }));
    expect(await ann.answer([q.Identify(ANN, "right"), q.Identify(ANN, "new")])).toEqual(ok([false, true]));
  });

  test("need the old one to be changed directly, except for a server key", async () => {
    const { admin, server } = await app();
    const refused = invalid(
      [],
      ["current_password"],
      "invalid password",
      "Invalid password at `current_password`.",
    );
    for (const old of [{}, { current_password: "wrong" }])
      expect(await admin.answer(q.Update(CREDENTIALS, { password: "x", ...old }))).toEqual(refused);
    await admin.run(q.Update(CREDENTIALS, { password: "second", current_password: "right" }));
    expect(await admin.run(q.Identify(ANN, "second"))).toBe(true);
    await server.run(q.Update(CREDENTIALS, { password: "third" }));
    expect(await admin.run(q.Identify(ANN, "third"))).toBe(true);
  });

  test("are one to an identity", async () => {
    const { server } = await app();
    expect(await server.answer(q.Create(q.Credentials(), { instance: ANN, ...cheap("x") }))).toEqual(
      failed(400, "instance not unique", "document is not unique.", ["create"]),
    );
  });

  // It is a published test vector of bcrypt.
  test.each(["$2a$", "$2b$", "$2y$"])("are imported as %s hashes of any cost", async (prefix) => {
    const { server } = await app();
    const hashed_password = `${prefix}05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW`;
    await server.run(q.Create(q.Credentials(), { instance: BO, hashed_password }));
    expect(await server.answer([q.Identify(BO, "U*U"), q.Identify(BO, "U*V")])).toEqual(ok([true, false]));
  });

  test("are imported only by a server key, and only as bcrypt", async () => {
    const { admin, server } = await app();
    const field = ["credentials", "hashed_password"];
    expect(await admin.answer(q.Update(BO, { credentials: cheap("x") }))).toEqual(
      invalid(
        [],
        field,
        "invalid field",
        "Only a server key, or an admin key scoped to `server`, may import a password's hash.",
      ),
    );
    for (const hashed_password of ["pending", "$1$md5", `$2b$99$${".".repeat(53)}`]) {
      expect(await server.answer(q.Update(BO, { credentials: { hashed_password } }))).toEqual(
        invalid([], field, "invalid password", "A bcrypt hash is expected."),
      );
    }
  });

  test("count up to their 72nd byte, in any script", async () => {
    const { server } = await app();
    const start = "x".repeat(71);
    await server.run([
      q.Update(ANN, { credentials: cheap(`${start}🌱`) }),
      q.Update(BO, { credentials: cheap("pä\0ss") }),
    ]);
    const tries = [
      [ANN, `${start}🌱${"y".repeat(300)}`],
      [ANN, start],
      [BO, "pä\0ss"],
      [BO, "pä"],
    ];
    expect(await server.answer(tries.map((each) => q.Identify(...each)))).toEqual(
      ok([true, false, true, false]),
    );
  });
});

describe("a request that is run again for its passwords", () => {
  const signUp = (password) =>
    q.Select("ref", q.Create(q.Collection("users"), { credentials: { password } }));

  test("signs up and logs in, and writes once", async () => {
    const admin = await root.newDatabase("users");
    await admin.run(
      defineFunction("signUp", q.Login(signUp(q.Var("x")), { password: q.Var("x") }), "server"),
    );
    await admin.run(q.CreateRole({ name: "guest", privileges: allow(q.Function("signUp"), { call: true }) }));
    const user = await admin.scoped("@role/guest").withSecretOf(q.Call("signUp", "chosen"));
    expect(await user.answer(q.Identify(q.CurrentIdentity(), "chosen"))).toEqual(ok(true));
    const everything = [q.Documents(q.Collection("users")), q.Credentials(), q.Tokens()];
    expect(await admin.answer(everything.map((set) => q.Count(q.Events(set))))).toEqual(ok([1, 1, 1]));
  });

  test("leaves nothing if the login is with another password", async () => {
    const admin = await root.newDatabase("users");
    expect(await admin.answer(q.Login(signUp("one"), { password: "other" }))).toEqual(WRONG);
    expect(await admin.answer(q.Count(q.Documents(q.Collection("users"))))).toEqual(ok(0));
  });

  test("keeps a password that came from NewId()", async () => {
    const admin = await root.newDatabase("users");
    const [password, user] = await admin.run(
      q.Let({ password: q.NewId() }, [q.Var("password"), signUp(q.Var("password"))]),
    );
    expect(await admin.answer(q.Identify(ref(...user.split("/")), password))).toEqual(ok(true));
  });

  test("keeps nothing of a branch that it took before it knew", async () => {
    const { server } = await app();
    const query = q.If(q.Identify(ANN, "right"), "in", q.Do(q.Delete(BO), q.Abort("out")));
    expect([await server.answer(query), await server.answer(q.Exists(BO))]).toEqual([ok("in"), ok(true)]);
  });

  test("gives a predicate the true answer", async () => {
    const { admin } = await app();
    await admin.run(defineFunction("f", "called"));
    const call = predicate("password", q.Not(q.Identify(ANN, q.Var("password"))));
    await admin.run(q.CreateRole({ name: "r", privileges: allow(q.Function("f"), { call }) }));
    const answers = await Promise.all(
      ["right", "wrong"].map((each) => admin.scoped("@role/r").answer(q.Call("f", each))),
    );
    expect(answers).toEqual([denied(), ok("called")]);
  });

  test("sets and checks many passwords", async () => {
    const { server } = await app();
    const tokens = await server.run(
      q.Map(["a", "b", "c", "d"], (password) => q.Login(signUp(password), { password })),
    );
    expect(tokens).toEqual(range(4).map(() => ({ ...TOKEN, instance: expect.any(String) })));
    const guesses = [...range(99).map(String), "right", "right"];
    expect(await server.answer(q.Filter(guesses, (guess) => q.Identify(ANN, guess)))).toEqual(
      ok(["right", "right"]),
    );
  });

  test("has limits, and says which", async () => {
    const { server } = await app();
    const tooMany = (description) => ({ status: 413, errors: [{ code: "request too large", description }] });
    expect(await server.answer(q.Map(range(101), (guess) => q.Identify(ANN, q.ToString(guess))))).toEqual(
      tooMany("A request may check at most 100 passwords."),
    );
    expect(await server.answer(q.Map(range(1001), q.Lambda("_", signUp("x"))))).toEqual(
      tooMany("A request may set at most 1000 passwords."),
    );
    expect(await server.answer(q.Do(q.NewId(), q.Identify(ANN, q.ToString(q.Now()))))).toEqual({
      status: 400,
      errors: [
        {
          code: "bad request",
          description: "The request has too many passwords that depend on each other or on the time.",
        },
      ],
    });
    expect(await server.answer(q.Count(q.Credentials()))).toEqual(ok(1));
  });
});
