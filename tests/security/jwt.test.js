const jsonwebtoken = require("jsonwebtoken");
const { ISSUER, newKey, useIdentityProvider } = require("./identity-provider");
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

const root = useRoot({ allowPrivateJwks: true, logLevel: "error" });
const provider = useIdentityProvider();
const clock = useClock();

const OTHER_KEY = newKey("second");
const NOTE = ref("notes", 1);
const PREFIX = "https://db.fauna.com/db/";
const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;
const part = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");
const whoIs = (jwt) => root.as(jwt).answer(q.CurrentIdentity());
const ACCEPTED = ok("idp|1");

async function app(fields) {
  const admin = await root.newDatabase("notes");
  await admin.run([
    q.Create(NOTE, { data: { owner: "idp|1" } }),
    q.CreateRole({ name: "reader", privileges: allow(q.Collection("notes"), { read: true }) }),
    q.CreateRole({ name: "writer", privileges: allow(q.Collection("notes"), { write: true }) }),
  ]);
  return { admin, idp: await provider.register(admin, { roles: [q.Role("reader")], ...fields }) };
}

describe("a JWT", () => {
  let admin, idp;
  beforeAll(async () => ({ admin, idp } = await app()));

  test.each(["RS256", "RS384", "RS512"])(
    "signed with %s is its subject, in its provider's roles",
    async (algorithm) => {
      const claims = { exp: inSeconds(60), nbf: inSeconds(0), iat: inSeconds(30), scope: "@role/writer" };
      const user = root.as(idp.sign(claims, { algorithm }));
      expect(
        await user.answer([
          q.CurrentIdentity(),
          q.CurrentToken(),
          q.Exists(NOTE),
          q.Logout(false),
          q.Logout(true),
        ]),
      ).toEqual(ok(["idp|1", { ...idp.claims, ...claims }, true, false, false]));
      expect(await user.answer(q.Update(NOTE, {}))).toEqual(denied());
    },
  );

  test("may have other audiences, and needs no kid if there is one key", async () => {
    expect(await whoIs(idp.sign({ aud: [`${ISSUER}userinfo`, idp.audience] }))).toEqual(ACCEPTED);
    expect(await whoIs(idp.sign({}, { key: { ...provider.key, kid: undefined } }))).toEqual(ACCEPTED);
  });

  const hs256 = (secret) => jsonwebtoken.sign(idp.claims, secret, { algorithm: "HS256", keyid: "first" });
  const splice = (position, json) => idp.sign().split(".").with(position, part(json)).join(".");
  const UNKNOWN = expect.stringMatching(/^No key or token has this secret, and no access provider/);
  const [BAD_ALG, BAD_SIGNATURE] = [
    "The JWT's alg is not RS256, RS384 or RS512.",
    "The JWT is not valid: invalid signature.",
  ];

  test.each([
    ["signed by another key", () => idp.sign({}, { key: { ...OTHER_KEY, kid: "first" } }), BAD_SIGNATURE],
    ["with changed claims", () => splice(1, { ...idp.claims, sub: "idp|2" }), BAD_SIGNATURE],
    ["with a changed alg", () => splice(0, { alg: "RS384", kid: "first" }), BAD_SIGNATURE],
    [
      "without its signature",
      () => idp.sign().replace(/[^.]*$/, ""),
      "The JWT is not valid: jwt signature is required.",
    ],
    ["with alg none", () => `${part({ alg: "none" })}.${part(idp.claims)}.`, BAD_ALG],
    ["with HS256 under the public key", () => hs256(Buffer.from(provider.key.jwk.n)), BAD_ALG],
    ["with PS256", () => idp.sign({}, { algorithm: "PS256" }), BAD_ALG],
    ["that has expired", () => idp.sign({ exp: inSeconds(0) }), "The JWT is not valid: jwt expired."],
    ["whose exp is text", () => idp.sign({ exp: "never" }), "The JWT is not valid: invalid exp value."],
    [
      "that is not yet valid",
      () => idp.sign({ nbf: inSeconds(50) }),
      "The JWT is not valid: jwt not active.",
    ],
    ["issued in the future", () => idp.sign({ iat: inSeconds(300) }), "The JWT's iat lies in the future."],
    ["with no sub", () => idp.sign({ sub: undefined }), "The JWT has no sub."],
    ["whose sub is a ref", () => idp.sign({ sub: { "@ref": "collections/notes/1" } }), "The JWT has no sub."],
    ["with no audience", () => idp.sign({ aud: undefined }), UNKNOWN],
    ["for another audience", () => idp.sign({ aud: `${PREFIX}yyyyyyyyyyyyy` }), UNKNOWN],
    ["for two databases", () => idp.sign({ aud: [idp.audience, `${PREFIX}other`] }), UNKNOWN],
    ["with no issuer", () => idp.sign({ iss: undefined }), UNKNOWN],
    ["from another issuer", () => idp.sign({ iss: ISSUER.slice(0, -1) }), UNKNOWN],
    ["with a scope after it", () => `${idp.sign()}:admin`, "The JWT is not valid: invalid token."],
    ["that is not JSON", () => "eyJ.eyJ.x", "The JWT is malformed."],
  ])("%s is refused, and only an admin is told why", async (_name, make, unauthorized) => {
    const jwt = make();
    expect(await root.as(jwt).explained().answer(1)).toEqual(UNAUTHORIZED);
    expect(await root.as(jwt).explained(admin.secret).answer(1)).toEqual({
      ...UNAUTHORIZED,
      explanation: { unauthorized, identity: null, roles: [], notMemberOf: [], denials: [], omitted: 0 },
    });
  });

  test("of one database is not signed for another that shares the issuer", async () => {
    const other = await app();
    other.idp.keys = [{ ...OTHER_KEY, jwk: { ...OTHER_KEY.jwk, kid: "first" } }];
    const options = { key: { ...OTHER_KEY, kid: "first" } };
    expect(await whoIs(other.idp.sign({}, options))).toEqual(ACCEPTED);
    expect(await whoIs(idp.sign({}, options))).toEqual(UNAUTHORIZED);
  });

  test("tells KeyFromSecret its database, for a caller who may read that", async () => {
    expect(await root.answer(q.KeyFromSecret(idp.sign()))).toEqual(
      ok({ database: `databases/${admin.name}` }),
    );
    for (const caller of [admin, root.scoped("server")])
      expect(await caller.answer(q.KeyFromSecret(idp.sign()))).toEqual(denied());
    const expired = idp.sign({ exp: 1 });
    expect(await root.answer(q.KeyFromSecret(expired))).toEqual(
      failed(400, "instance not found", `No key found for secret ${expired}.`),
    );
  });
});

describe("a provider", () => {
  test("gives roles by predicates on the claims, and a JWT with none is refused", async () => {
    const has = (scope) => q.Query((claims) => q.ContainsValue(scope, q.Select("permissions", claims)));
    const { admin, idp } = await app({
      roles: [
        { role: q.Role("reader"), predicate: has("read") },
        { role: "writer", predicate: has("write") },
      ],
    });
    const as = (names) => root.as(idp.sign({ permissions: names?.split(" ") }));
    const write = q.Do(q.Update(NOTE, {}), q.Exists(NOTE));
    expect(await as("read").answer(write)).toEqual(denied("do", 0));
    expect([await as("write").answer(write), await as("read write").answer(write)]).toEqual([
      ok(false),
      ok(true),
    ]);
    expect(await as(undefined).answer(1)).toEqual(UNAUTHORIZED);
    expect(await as("other").explained(admin.secret).answer(1)).toEqual({
      ...UNAUTHORIZED,
      explanation: {
        unauthorized: "The access provider gives this JWT no role.",
        identity: "idp|1",
        roles: [],
        notMemberOf: ["reader", "writer"].map((role) => ({ role, returned: false })),
        denials: [],
        omitted: 0,
      },
    });
  });

  test("shows the subject to the predicates of a function's role", async () => {
    const { admin, idp } = await app();
    const read = q.Query((note) => q.Equals(q.Select(["data", "owner"], q.Get(note)), q.CurrentIdentity()));
    await admin.run(q.CreateRole({ name: "lent", privileges: allow(q.Collection("notes"), { read }) }));
    await admin.run(defineFunction("f", q.Exists(NOTE), q.Role("lent")));
    await admin.run(q.Update(q.Role("reader"), { privileges: allow(q.Function("f"), { call: true }) }));
    const answers = await Promise.all(
      ["idp|1", "idp|2"].map((sub) => root.as(idp.sign({ sub })).answer(q.Call("f"))),
    );
    expect(answers).toEqual([ok(true), ok(false)]);
  });

  test.each([
    ["it is deleted", ({ admin }) => admin.run(q.Delete(q.AccessProvider("idp")))],
    ["its role is deleted", ({ admin }) => admin.run(q.Delete(q.Role("reader")))],
    ["its database is deleted", ({ admin }) => root.run(q.Delete(q.Database(admin.name)))],
  ])("stops counting as soon as %s", async (_name, change) => {
    const made = await app();
    expect(await whoIs(made.idp.sign())).toEqual(ACCEPTED);
    await change(made);
    expect(await whoIs(made.idp.sign())).toEqual(UNAUTHORIZED);
  });

  const create = (fields) =>
    q.CreateAccessProvider({ name: "new", issuer: "new", jwks_uri: "https://keys.invalid/", ...fields });

  test("has its database's audience, or a chosen one that no other database has", async () => {
    const audience = `${PREFIX}ytabcdefgyyyy`;
    const [chosen, usual] = [await app({ audience }), await app()];
    expect(await whoIs(chosen.idp.sign({ aud: audience }))).toEqual(ACCEPTED);
    const own = PREFIX + (await root.run(q.Select("global_id", q.Get(q.Database(chosen.admin.name)))));
    expect(await whoIs(chosen.idp.sign({ aud: own }))).toEqual(UNAUTHORIZED);
    for (const taken of [audience, own]) {
      expect(await usual.admin.answer(create({ audience: taken }))).toEqual(
        invalid(
          ["create_access_provider"],
          ["audience"],
          "duplicate value",
          "Another database has this audience.",
        ),
      );
    }
    expect(await chosen.admin.answer(create())).toEqual(
      created({
        ref: "access_providers/new",
        ts: TS,
        name: "new",
        issuer: "new",
        jwks_uri: "https://keys.invalid/",
        audience: own,
      }),
    );
  });

  test.each([
    [{ issuer: ISSUER }, ["issuer"], "duplicate value", "Value is not unique."],
    [{ roles: ["admin"] }, ["roles"], "validation failure", "Builtin role `admin` not allowed."],
    [
      { roles: { role: "server", predicate: predicate("_", true) } },
      ["roles"],
      "validation failure",
      "Builtin role `server` not allowed.",
    ],
    [
      { jwks_uri: "file:///keys.json" },
      ["jwks_uri"],
      "invalid uri",
      "`file:///keys.json` is a not valid URI",
    ],
    [{ audience: "mine" }, ["audience"], "invalid uri", `An audience is ${PREFIX} followed by an id.`],
  ])("is not saved with %j", async (fields, ...failure) => {
    expect(await (await app()).admin.answer(create(fields))).toEqual(
      invalid(["create_access_provider"], ...failure),
    );
  });
});

describe("a key set", () => {
  const many = (jwt) => Promise.all(Array.from({ length: 20 }, (_, index) => whoIs(jwt(index))));

  test("is fetched once, and after five minutes asked for with its ETag", async () => {
    const { idp } = await app();
    expect(await many(() => idp.sign())).toEqual(Array(20).fill(ACCEPTED));
    clock.advance(4 * 60_000);
    expect([await whoIs(idp.sign()), idp.statuses]).toEqual([ACCEPTED, [200]]);
    clock.advance(2 * 60_000);
    expect([await whoIs(idp.sign()), idp.statuses]).toEqual([ACCEPTED, [200, 304]]);
  });

  test("is fetched again for a new key, and a withdrawn key ends within five minutes", async () => {
    const { idp } = await app();
    expect(await whoIs(idp.sign())).toEqual(ACCEPTED);
    idp.keys = [OTHER_KEY];
    expect([await whoIs(idp.sign({}, { key: OTHER_KEY })), idp.statuses]).toEqual([ACCEPTED, [200, 200]]);
    clock.advance(5 * 60_000);
    expect(await whoIs(idp.sign())).toEqual(UNAUTHORIZED);
  });

  test("is not fetched for each unknown kid", async () => {
    const { idp } = await app();
    const jwts = Array.from({ length: 20 }, (_, index) =>
      idp.sign({}, { key: { ...provider.key, kid: `k${index}` } }),
    );
    expect(await many((index) => jwts[index])).toEqual(Array(20).fill(UNAUTHORIZED));
    expect(idp.statuses.length).toBeLessThan(5);
  });

  test("with several keys needs a kid", async () => {
    const { idp } = await app();
    idp.keys = [provider.key, OTHER_KEY];
    expect(await whoIs(idp.sign({}, { key: { ...provider.key, kid: undefined } }))).toEqual(UNAUTHORIZED);
  });

  test("counts no key that is short, or not for signing", async () => {
    for (const key of [newKey("short", 1024), { ...OTHER_KEY, jwk: { ...OTHER_KEY.jwk, use: "enc" } }]) {
      const { idp } = await app();
      idp.keys = [key];
      expect(await whoIs(idp.sign({}, { key }))).toEqual(UNAUTHORIZED);
    }
  });

  const valid = (more) => JSON.stringify({ keys: [provider.key.jwk], ...more });
  test.each([
    ["an error", (response) => response.writeHead(500).end(valid())],
    ["a redirect", (response) => response.writeHead(302, { location: "/0/jwks.json" }).end()],
    ["not JSON", (response) => response.end("<html>")],
    ["no key set", (response) => response.end("null")],
    ["too large", (response) => response.end(valid({ padding: "x".repeat(1024 * 1024) }))],
    ["cut short", (response) => response.destroy()],
  ])("that is %s refuses the JWT", async (_name, respond) => {
    const { idp } = await app();
    idp.respond = respond;
    expect(await whoIs(idp.sign())).toEqual(UNAUTHORIZED);
  });

  test("that could not be fetched is tried again", async () => {
    const { idp } = await app();
    idp.respond = (response) => response.writeHead(503).end();
    expect(await whoIs(idp.sign())).toEqual(UNAUTHORIZED);
    delete idp.respond;
    expect([await whoIs(idp.sign()), idp.statuses]).toEqual([ACCEPTED, [503, 200]]);
  });
});
