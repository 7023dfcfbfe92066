const dns = require("node:dns");
const { isPublicAddress, jwksUriFault } = require("../../dist/auth/secrets/jwks-address");
const { useCli } = require("../support/cli");
const { clientOf } = require("../support/server");
const { useIdentityProvider } = require("./identity-provider");
const { UNAUTHORIZED, caller, invalid, ok, q, useRoot } = require("./support");

/** Only text is classified here. The one address that a server is ever led to is this file's own provider. */

const guarded = useRoot({ logLevel: "error" });
const permissive = useRoot({ logLevel: "error", allowPrivateJwks: true });
const provider = useIdentityProvider();
const cli = useCli();

const refusal = (uri, what) => `\`${uri}\` is ${what}. The server's --allow-private-jwks permits that.`;

test.each([
  ...[
    "0.0.0.0",
    "10.1.2.3",
    "100.64.0.1",
    "127.0.0.1",
    "127.255.0.1",
    "169.254.1.1",
    "172.16.0.1",
    "172.31.255.255",
  ],
  ...["192.0.0.1", "192.168.1.1", "198.18.0.1", "224.0.0.1", "240.0.0.1", "255.255.255.255"],
  ...["::", "::1", "fc00::1", "fd00::1", "fe80::1", "fe80::1%eth0", "fec0::1", "ff02::1", "2001:db8::1"],
  ...[
    "::ffff:127.0.0.1",
    "::ffff:a00:1",
    "::7f00:1",
    "64:ff9b::a00:1",
    "64:ff9b:1::1",
    "2002:7f00:1::",
    "2001::1",
  ],
])("%s is not public", (address) => {
  expect(isPublicAddress(address)).toBe(false);
});

test.each(["11.0.0.1", "172.32.0.1", "100.128.0.1", "2600::1", "::ffff:11.0.0.1"])(
  "%s is public",
  (address) => {
    expect(isPublicAddress(address)).toBe(true);
  },
);

test.each([
  "2130706433",
  "0x7f.1",
  "017700000001",
  "127.1",
  "[::ffff:7f00:1]",
  "LOCALHOST.",
  "a.localhost",
  "keys.invalid@127.0.0.1",
])("the host %s is seen to be private", (host) => {
  const uri = `https://${host}/`;
  expect([jwksUriFault(uri, false), jwksUriFault(uri, true)]).toEqual([
    refusal(uri, "a private address"),
    undefined,
  ]);
});

test("a provider is not saved with a private address or plain http", async () => {
  const admin = await guarded.newDatabase();
  const fields = { name: "idp", issuer: "i" };
  await admin.run(
    q.CreateAccessProvider({ ...fields, name: "saved", issuer: "j", jwks_uri: "https://keys.invalid/" }),
  );
  for (const [jwks_uri, what] of [
    [`https://127.0.0.1:${provider.port}/`, "a private address"],
    [`https://localhost:${provider.port}/`, "a private address"],
    ["http://keys.invalid/", "not https"],
  ]) {
    const failure = [["jwks_uri"], "invalid uri", refusal(jwks_uri, what)];
    expect(await admin.answer(q.CreateAccessProvider({ ...fields, jwks_uri }))).toEqual(
      invalid(["create_access_provider"], ...failure),
    );
    expect(await admin.answer(q.Update(q.AccessProvider("saved"), { jwks_uri }))).toEqual(
      invalid([], ...failure),
    );
  }
});

describe("a name that leads to loopback", () => {
  afterEach(() => jest.restoreAllMocks());

  test.each([
    ["is not connected to", guarded, 0],
    ["is connected to where that is allowed", permissive, 1],
  ])("%s", async (_name, root, connections) => {
    const admin = await root.newDatabase();
    await admin.run(q.CreateRole({ name: "r" }));
    const idp = await provider.register(admin, {
      roles: "r",
      jwks_uri: `https://keys.invalid:${provider.port}/`,
    });
    const lookup = jest.spyOn(dns, "lookup").mockImplementation((_host, { all }, answer) => {
      const found = all ? [[{ address: "127.0.0.1", family: 4 }]] : ["127.0.0.1", 4];
      setImmediate(answer, null, ...found);
    });
    const before = provider.connections;
    // The provider speaks no TLS, so the fetch fails either way.
    expect(await root.as(idp.sign()).answer(1)).toEqual(UNAUTHORIZED);
    expect(lookup.mock.calls.map(([host]) => host)).toEqual(["keys.invalid"]);
    expect(provider.connections - before).toBe(connections);
  });
});

test("the flag or its variable allows a private provider, and without them a stored one is not fetched", async () => {
  const args = ["--data", cli.scratchFolder(), "--port", "0", "--readers", "0"];
  const flagged = await cli.serve([...args, "--allow-private-jwks"]);
  const admin = caller(clientOf(flagged.url, flagged.secret));
  await admin.run(q.CreateRole({ name: "r" }));
  const idp = await provider.register(admin, { roles: "r" });
  await flagged.stop();
  for (const [value, answer, statuses] of [
    ["false", UNAUTHORIZED, []],
    ["true", ok(1), [200]],
  ]) {
    const server = await cli.serve(args, { env: { REWILD_ALLOW_PRIVATE_JWKS: value } });
    expect([await caller(clientOf(server.url, idp.sign())).answer(1), idp.statuses]).toEqual([
      answer,
      statuses,
    ]);
    await server.stop();
  }
});
