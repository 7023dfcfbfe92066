const fs = require("node:fs");
const path = require("node:path");
const { useCli } = require("../support/cli");
const { clientOf } = require("../support/server");
const { useIdentityProvider } = require("./identity-provider");
const { UNAUTHORIZED, allow, caller, denied, ok, predicate, q, ref } = require("./support");

/** A real process, with its store in a file and its requests spread over worker threads. */

const cli = useCli();
const provider = useIdentityProvider();

const ROOT_SECRET = "root-secret-from-the-environment";
const [USERS, ANN] = [q.Collection("users"), ref("users", 1)];
const times = (length, each) => Promise.all(Array.from({ length }, each));

async function serve(...flags) {
  const folder = cli.scratchFolder();
  const server = await cli.serve(["--data", folder, "--port", "0", ...flags], {
    env: { REWILD_ROOT_SECRET: ROOT_SECRET },
  });
  const root = caller(clientOf(server.url, ROOT_SECRET));
  await root.run(q.CreateCollection({ name: "users" }));
  return { folder, server, root };
}

test("no secret or password is stored, kept in history or logged", async () => {
  const { folder, server, root } = await serve("--log-level", "trace", "--allow-private-jwks");
  const passwords = [
    "at-sign-up",
    "by-update",
    "by-graphql",
    "directly",
    "by-insert",
    "in-token",
    "mistyped",
  ].map((each) => `password-${each}`);
  const [signUp, update, graphql, direct, insert, inToken, mistyped] = passwords;
  await root.import(
    "type Query { ping: Int @resolver } type Mutation { reset(password: String): Boolean @resolver }",
  );
  await root.run([
    q.Create(ANN, { data: { name: "marker-in-clear" }, credentials: { password: signUp } }),
    q.Update(q.Function("reset"), {
      body: predicate(
        ["password"],
        q.Do(q.Update(ANN, { credentials: { password: q.Var("password") } }), true),
      ),
    }),
    q.CreateRole({ name: "r" }),
  ]);
  const token = await root.withSecretOf(q.Login(ANN, { password: signUp }));
  await root.run(q.Replace(ANN, { credentials: { password: update }, password: update }));
  await root.data(`mutation { reset(password: "${graphql}") }`);
  await root.run([
    q.Update(q.Select("ref", q.Get(q.Credentials())), { password: direct, current_password: graphql }),
    q.Insert(ANN, q.Now(), "update", { credentials: { password: insert } }),
  ]);
  expect((await root.answer(q.Login(ANN, { password: mistyped }))).status).toBe(400);
  const [issued, key] = [await root.withToken(ANN, { password: inToken }), await root.withKey("admin")];
  await key.run(q.Update(q.CurrentToken(), { secret: key.secret }));
  await issued.run(q.Logout(false));
  const idp = await provider.register(root, { roles: "r" });
  idp.respond = (response) => response.writeHead(500).end();
  const jwt = idp.sign();
  for (const secret of [jwt, `${key.secret}:typo`, issued.secret])
    expect(await root.as(secret).explained(token.secret).answer(1)).toEqual(UNAUTHORIZED);

  // A kill leaves the write-ahead log, with every page that was ever written.
  const { stdout, stderr } = await server.stop("SIGKILL");
  const files = fs.readdirSync(folder).map((name) => fs.readFileSync(path.join(folder, name)));
  const everything = Buffer.concat([...files, Buffer.from(stdout + stderr)]);
  const secrets = [token.secret, issued.secret, key.secret];
  const hidden = [
    ...[ROOT_SECRET, jwt.slice(-40), ...passwords],
    ...secrets.flatMap((secret) => [secret.slice(-24), Buffer.from(secret, "base64url").subarray(-20)]),
  ];
  expect(hidden.filter((each) => everything.includes(each))).toEqual([]);
  expect([
    everything.includes("marker-in-clear"),
    stderr.includes("fetching a provider's keys failed"),
  ]).toEqual([true, true]);
});

test("a change takes effect on the very next request, on every worker", async () => {
  const { root } = await serve();
  await root.run([q.Create(ANN), q.CreateRole({ name: "r", membership: { resource: USERS } })]);
  const setRole = (allowed) =>
    root.run(q.Update(q.Role("r"), { privileges: allow(USERS, { read: allowed, write: allowed }) }));

  /** Enough at once to reach every reader, and the writer. */
  async function expectEverywhere(callers, expected) {
    const queries = [q.IsDoc(q.Get(ANN)), q.Do(q.NewId(), q.IsDoc(q.Get(ANN)))];
    const answers = await times(48, (_, index) => callers[index % 2].answer(queries[Number(index % 8 > 5)]));
    expect(answers.map(({ status }) => status)).toEqual(Array(48).fill(expected.status));
  }

  for (let round = 0; round < 3; round++) {
    const callers = [await root.withToken(ANN), await root.withKey(q.Role("r"))];
    await setRole(true);
    await expectEverywhere(callers, ok(true));
    await setRole(false);
    await expectEverywhere(callers, denied());
    await root.run([q.Tokens(), q.Keys()].map((set) => q.Delete(q.Select("ref", q.Get(set)))));
    await expectEverywhere(callers, UNAUTHORIZED);
  }
});

test("reads and writes keep flowing while 50 logins run", async () => {
  const { root } = await serve();
  await root.run(q.Create(ANN, { credentials: { password: "right" } }));
  let loggedIn = 0;
  const logins = Array.from({ length: 50 }, () =>
    root.run(q.Select("instance", q.Login(ANN, { password: "right" }))).finally(() => loggedIn++),
  );
  await Promise.race(logins);
  for (let count = 0; count < 3; count++) {
    await root.run(q.Update(ANN, { data: { count } }));
    expect(await root.run(q.Select(["data", "count"], q.Get(ANN)))).toBe(count);
  }
  // They were all sent later than the logins, so any shared queue would put them last.
  expect(loggedIn).toBeLessThan(50);
  expect(await Promise.all(logins)).toEqual(Array(50).fill("users/1"));
  expect(await root.run(q.Count(q.Tokens()))).toBe(50);
});
