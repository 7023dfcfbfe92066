const fs = require("node:fs");
const path = require("node:path");
const { useCli } = require("../support/cli");
const { describeShared } = require("../support/corpus");
const { q, useFqlServer } = require("../support/driver");
const { runText } = require("../support/fql-text");
const { printedIn } = require("./printed");

const printed = printedIn("v4-cognito-tokens");

const EMAIL = "viewer@example.com";
const UNAUTHORIZED = { status: 401, errors: [{ code: "unauthorized", description: "Unauthorized" }] };

describeShared("the tutorial on Cognito", () => {
  const server = useFqlServer();
  const { scratchFolder } = useCli();

  /** The printed parts of the Lambda function, put together. It resolves to the claims that Cognito would add. */
  async function deployLambda() {
    const file = path.join(scratchFolder(), "lambda.js");
    fs.writeFileSync(
      file,
      `module.exports = (q, serverClient, console) => {
        ${[printed(89, 96), printed(100, 106), printed(110, 132)].join("\n")}
        return async (event, context) => {
          let userId, fauna_access_token, fauna_refresh_token;
          ${[printed(141), printed(143, 150), printed(152, 161), printed(163, 173)].join("\n")}
        };
      };`,
    );
    const key = await server.query(q.CreateKey({ role: "server" }));
    const handler = require(file)(q, server.as(key.secret).driver, { log() {} });
    return async () => {
      const event = await handler({ request: { userAttributes: { email: EMAIL } } }, { done() {} });
      return event.response.claimsOverrideDetails.claimsToAddOrOverride;
    };
  }

  test("it cannot work as printed: the collection is created as Account and used as accounts", async () => {
    await runText(server, `${printed(44, 45)}\n${printed(49, 60)}`);
    const signIn = await deployLambda();
    await expect(signIn()).rejects.toMatchObject({
      message: "invalid ref",
      description: "Ref refers to undefined collection 'accounts'",
    });
  });

  describe("with the collections named as its code names them", () => {
    const listMovies = (secret) => runText(server.as(secret), printed(221, 224).replaceAll("q.", ""));
    const movies = () => [printed(62, 66), printed(67, 71)].map((text) => JSON.parse(text));
    let signIn;

    beforeEach(async () => {
      await runText(server, `${printed(44, 45)}\n${printed(49, 60)}`.replaceAll("'Account'", "'accounts'"));
      await server.query(q.CreateCollection({ name: "movies" }));
      await server.query(movies().map((data) => q.Create(q.Collection("movies"), { data })));
      await server.query(
        q.CreateRole({
          name: "viewer",
          membership: [{ resource: q.Collection("accounts") }],
          privileges: [
            {
              resource: q.Collection("movies"),
              actions: { read: true, write: true, create: true, delete: true },
            },
          ],
        }),
      );
      signIn = await deployLambda();
    });

    test("the first sign-in registers the account, and each one gets two tokens that expire", async () => {
      const first = await signIn();
      const second = await signIn();
      expect(new Set([first, second].flatMap(Object.values)).size).toBe(4);

      const { data: accounts } = await server.query(
        q.Map(q.Paginate(q.Documents(q.Collection("accounts"))), (ref) => q.Get(ref)),
      );
      expect(accounts.map(({ data }) => data)).toEqual([{ email: EMAIL }]);

      const describe = async (secret) => {
        const { instance, data, ttl } = await server.query(q.KeyFromSecret(secret));
        return { instance, data, seconds: (ttl.date - Date.now()) / 1000 };
      };
      expect(await describe(second.fauna_refresh_token)).toEqual({
        instance: accounts[0].ref,
        data: { type: "refresh" },
        seconds: expect.closeTo(3600, -2),
      });
      expect(await describe(second.fauna_access_token)).toEqual({
        instance: accounts[0].ref,
        data: { type: "access", refresh: second.fauna_refresh_token },
        seconds: expect.closeTo(600, -2),
      });
    });

    test("the access token lists and edits movies, and reaches nothing else", async () => {
      const { fauna_access_token: secret } = await signIn();
      const [page] = await listMovies(secret);
      expect(page.data.map(({ data }) => data)).toEqual(movies());

      const viewer = server.as(secret);
      const { ref } = await viewer.query(q.Create(q.Collection("movies"), { data: { title: "Draft" } }));
      await viewer.query(q.Update(ref, { data: { title: "Final" } }));
      expect((await viewer.query(q.Delete(ref))).data).toEqual({ title: "Final" });

      for (const query of [
        q.Get(q.Match(q.Index("accounts_by_email"), EMAIL)),
        q.Create(q.Tokens(), { instance: q.CurrentIdentity() }),
      ]) {
        expect(await viewer.failure(query)).toMatchObject({
          status: 403,
          errors: [{ code: "permission denied" }],
        });
      }
    });

    test("an expired access token is Unauthorized, and signing in again gives one that works", async () => {
      const { fauna_access_token: secret } = await signIn();
      await server.query(q.Update(q.Select("ref", q.KeyFromSecret(secret)), { ttl: q.Now() }));
      await expect(server.as(secret).query(q.Now())).rejects.toMatchObject({ name: "Unauthorized" });
      await expect(listMovies(secret)).rejects.toMatchObject(UNAUTHORIZED);

      const [page] = await listMovies((await signIn()).fauna_access_token);
      expect(page.data.map(({ data }) => data)).toEqual(movies());
    });
  });
});
