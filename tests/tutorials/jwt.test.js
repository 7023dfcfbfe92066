const { useIdentityProvider } = require("../security/identity-provider");
const { describeShared } = require("../support/corpus");
const { q, useFqlServer } = require("../support/driver");
const { printedIn } = require("./printed");

const printed = printedIn("jwt");

const UNAUTHORIZED = { status: 401, errors: [{ code: "unauthorized", description: "Unauthorized" }] };

/** The printed issuer and audiences are only compared as text. The signing key is served on loopback. */
describeShared("the page on JWTs", () => {
  const server = useFqlServer({ shared: true, allowPrivateJwks: true });
  const provider = useIdentityProvider();
  let printedClaims, claims, signer;

  const bearer = (payload, algorithm, key) =>
    server.as(
      signer.sign({ iss: undefined, sub: undefined, aud: undefined, ...payload }, { algorithm, key }),
    );

  beforeAll(async () => {
    // The example has trailing commas, which JSON does not allow.
    printedClaims = JSON.parse(printed(6, 17).replace(/,(\s*[\]}])/g, "$1"));
    const iat = Math.floor(Date.now() / 1000);
    claims = { ...printedClaims, iat, exp: iat + printedClaims.exp - printedClaims.iat };

    await server.query(q.CreateDatabase({ name: "app" }));
    const app = server.as(`${server.secret}:app:admin`);
    await app.import("type Note { owner: String! }  type Query { notes: [Note] }");
    await app.query(
      [claims.sub, "somebody else"].map((owner) => q.Create(q.Collection("Note"), { data: { owner } })),
    );
    const isOwn = q.Query((ref) => q.Equals(q.Select(["data", "owner"], q.Get(ref)), q.CurrentIdentity()));
    const privileges = [
      { resource: q.Collection("Note"), actions: { read: isOwn } },
      { resource: q.Index("notes"), actions: { read: true } },
    ];
    await app.query(q.CreateRole({ name: "reader", privileges }));
    signer = await provider.register(
      { run: app.query },
      { issuer: claims.iss, audience: claims.aud[1], roles: [q.Role("reader")] },
    );
  });

  test.each(["RS256", "RS384", "RS512"])(
    "the claims, issued now and signed with %s, act as their subject",
    async (algorithm) => {
      const user = bearer(claims, algorithm);
      expect(await user.query([q.CurrentIdentity(), q.CurrentToken()])).toEqual([claims.sub, claims]);
      expect(await user.data("{ notes { data { owner } } }")).toEqual({
        notes: { data: [{ owner: claims.sub }] },
      });
    },
  );

  test("no other algorithm is accepted", async () => {
    const { kid, publicKey } = provider.key;
    const publicAsShared = { kid, privateKey: publicKey.export({ type: "spki", format: "pem" }) };
    for (const user of [bearer(claims, "PS256"), bearer(claims, "HS256", publicAsShared)]) {
      expect(await user.failure(q.Now())).toEqual(UNAUTHORIZED);
    }
  });

  test("it is accepted from iat until exp, which for the printed times is long past", async () => {
    expect(await bearer(printedClaims).failure(q.Now())).toEqual(UNAUTHORIZED);
    expect(await bearer({ ...claims, iat: claims.iat + 3600 }).failure(q.Now())).toEqual(UNAUTHORIZED);
  });

  test("iss, sub and aud are enough, and each is needed", async () => {
    const { iss, sub, aud } = claims;
    expect(await bearer({ iss, sub, aud }).query(q.CurrentIdentity())).toBe(sub);
    for (const payload of [
      { sub, aud },
      { iss, aud },
      { iss, sub },
      { iss, sub, aud: aud[0] },
    ]) {
      expect(await bearer(payload).failure(q.Now())).toEqual(UNAUTHORIZED);
    }
  });
});
