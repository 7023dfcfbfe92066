const { generateKeyPairSync } = require("node:crypto");
const { once } = require("node:events");
const http = require("node:http");
const { setTimeout: sleep } = require("node:timers/promises");
const jsonwebtoken = require("jsonwebtoken");
const { q } = require("../support/driver");
const { BALLAST, STORES, follow, openRaw, useStreamServer } = require("../support/streams");

const AUTHORIZATION_LOST = {
  code: "permission denied",
  description: "Authorization lost during stream evaluation.",
};
const lost = (txn = expect.any(Number)) => [{ type: "error", txn, event: AUTHORIZATION_LOST }, "end"];

const isPublic = q.Query((ref) => q.Select(["data", "public"], q.Get(ref), false));
const timesOf = (events) => events.map(({ txn }) => txn);

describe.each(STORES)("%s", (store) => {
  const db = useStreamServer(store, { allowPrivateJwks: true });
  let roles = 0;

  async function role(privileges, membership) {
    const all = privileges.map(([resource, actions]) => ({ resource, actions }));
    return (await db.query(q.CreateRole({ name: `role${++roles}`, privileges: all, membership }))).ref;
  }

  async function keyWith(...privileges) {
    const key = await db.query(q.CreateKey({ role: await role(privileges) }));
    return { ...db.as(key.secret), key };
  }

  /** A token of a user who may read notes while `active`. */
  async function member(ttl) {
    const { ref: users } = await db.query(q.CreateCollection({ name: "users" }));
    const predicate = q.Query((ref) => q.Select(["data", "active"], q.Get(ref)));
    const reader = await role([[db.notes, { read: true }]], { resource: users, predicate });
    const { ref: user } = await db.query(q.Create(users, { data: { active: true } }));
    const token = await db.query(q.Create(q.Tokens(), { instance: user, ttl }));
    return { ...db.as(token.secret), users, user, token, reader };
  }

  describe("events that may not be read are skipped", () => {
    test("a version takes `read`, and a rewrite `history_read`", async () => {
      const { ref, ts } = await db.note({});
      const reads = await follow(await keyWith([db.notes, { read: true }]), ref);
      const readsHistory = await follow(await keyWith([db.notes, { history_read: true }]), ref);
      const first = await db.write(q.Update(ref, {}));
      const second = await db.write(q.Insert(ref, first, "update", { data: { n: 1 } }));
      const third = await db.write(q.Update(ref, {}));
      const fourth = await db.write(q.Remove(ref, ts, "create"));
      expect(timesOf(await reads.take(2))).toEqual([first, third]);
      expect(timesOf(await readsHistory.take(2))).toEqual([second, fourth]);
    });

    test("a secret with no rights learns nothing", async () => {
      const { ref } = await db.note({});
      const nobody = await keyWith();
      const streams = [await follow(nobody, ref), await follow(nobody, q.Documents(db.notes))];
      const admin = await follow(db, q.Documents(db.notes));
      await db.write(q.Delete(ref));
      await admin.take(1);
      await db.write(q.Delete(nobody.key.ref));
      for (const { take } of streams) expect(await take(2)).toEqual(lost());
    });

    async function keyWithV10Predicate() {
      const query = `Role.create({
        name: "reader", privileges: { resource: "notes", actions: { read: "doc => doc.public == true" } } })`;
      expect((await db.post("/query/1", JSON.stringify({ query }))).status).toBe(200);
      return db.as((await db.query(q.CreateKey({ role: q.Role("reader") }))).secret);
    }

    test.each([
      ["v4", () => keyWith([db.notes, { read: isPublic }])],
      ["v10", keyWithV10Predicate],
    ])("a predicate in %s judges each version as it was, however late it is read", async (_name, reader) => {
      const { ref } = await db.note({});
      const stream = await openRaw("HTTP/2", await reader(), ref);
      await stream.take(1);
      const put = (data) => db.write(q.Replace(ref, { data }));
      const seen = [await put({ public: true, ballast: BALLAST["HTTP/2"] })];
      await put({ secret: 1 });
      seen.push(await put({ public: true }));
      const undone = await put({ secret: 2 });
      await db.write(q.Remove(ref, undone, "update"));
      await put({ secret: 3 });
      seen.push(await put({ public: true }));
      expect(timesOf(await stream.take(3))).toEqual(seen);
      stream.close();
    });

    test("Documents takes `read` on each document, or `unrestricted_read`", async () => {
      const filtered = await follow(await keyWith([db.notes, { read: isPublic }]), q.Documents(db.notes));
      const whole = await follow(
        await keyWith([db.notes, { unrestricted_read: true }]),
        q.Documents(db.notes),
      );
      const notes = [await db.note({}), await db.note({ public: true })].map(({ ts }) => ts);
      expect(timesOf(await filtered.take(1))).toEqual([notes[1]]);
      expect(timesOf(await whole.take(2))).toEqual(notes);
    });

    test("a match takes `read` on its terms and on each document, or `unrestricted_read`", async () => {
      const { ref: index } = await db.query(
        q.CreateIndex({ name: "by_tag", source: db.notes, terms: [{ field: ["data", "tag"] }] }),
      );
      const isA = q.Query((terms) => q.Equals(terms, ["a"]));
      const reader = await keyWith([index, { read: isA }], [db.notes, { read: isPublic }]);
      const unrestricted = await keyWith([index, { unrestricted_read: isA }]);
      const [readsA, readsB, wholeA, wholeB] = await Promise.all(
        [reader, unrestricted].flatMap((client) =>
          ["a", "b"].map((tag) => follow(client, q.Match(index, tag))),
        ),
      );
      await db.note({ tag: "b", public: true });
      const notes = [await db.note({ tag: "a" }), await db.note({ tag: "a", public: true })].map(
        ({ ts }) => ts,
      );
      expect(timesOf(await readsA.take(1))).toEqual([notes[1]]);
      expect(timesOf(await wholeA.take(2))).toEqual(notes);
      await db.write([q.Delete(reader.key.ref), q.Delete(unrestricted.key.ref)]);
      for (const { take } of [readsB, wholeB]) expect(await take(2)).toEqual(lost());
    });

    test("a predicate knows who is listening", async () => {
      const { users, user, reader, ...client } = await member();
      const isOwn = q.Query((ref) => q.Equals(q.CurrentIdentity(), q.Select(["data", "owner"], q.Get(ref))));
      await db.write(q.Update(reader, { privileges: { resource: db.notes, actions: { read: isOwn } } }));
      const { take } = await follow(client, q.Documents(db.notes));
      await db.note({ owner: q.Ref(users, "1") });
      const { ts } = await db.note({ owner: user });
      expect(timesOf(await take(1))).toEqual([ts]);
    });
  });

  describe("the stream ends at once, without a write to its document, when", () => {
    test.each([
      ["its token is deleted", ({ token }) => q.Delete(token.ref)],
      [
        "its token gets another ttl",
        ({ token }) => q.Update(token.ref, { ttl: q.TimeAdd(q.Now(), 1, "day") }),
      ],
      ["its identity is deleted", ({ user }) => q.Delete(user)],
      ["its identity stops being a member", ({ user }) => q.Update(user, { data: { active: false } })],
      ["its role changes", ({ reader }) => q.Update(reader, { privileges: [] })],
      ["its role is deleted", ({ reader }) => q.Delete(reader)],
    ])("%s", async (_name, change) => {
      const client = await member();
      const { take } = await follow(client, q.Documents(db.notes));
      const txn = await db.write(change(client));
      expect(await take(2)).toEqual(lost(txn));
    });

    test.each([
      ["its key, which the parent holds, is deleted", () => q.Delete(db.key.ref)],
      ["its key gets another role", () => q.Update(db.key.ref, { role: "server" })],
      ["its database is deleted", () => q.Delete(db.ref)],
    ])("%s", async (_name, change) => {
      const { take } = await follow(db, q.Documents(db.notes));
      await db.root.query(change());
      expect(await take(2)).toEqual(lost());
    });

    test("the name in its scope comes to mean another database", async () => {
      const { take } = await follow(db.as(`${db.root.secret}:${db.ref.id}:admin`), q.Documents(db.notes));
      await db.root.query([
        q.Update(db.ref, { name: `old-${db.ref.id}` }),
        q.CreateDatabase({ name: db.ref.id }),
      ]);
      expect(await take(2)).toEqual(lost());
    });
  });

  test("what leaves its rights as they were does not end it", async () => {
    const { users, user, token, ...client } = await member();
    const { take } = await follow(client, q.Documents(db.notes));
    await db.write([q.Update(user, { data: { name: "a" } }), q.Update(token.ref, { data: { n: 1 } })]);
    await role([], { resource: users });
    await db.write(q.Delete(q.Select("ref", q.Create(q.Tokens(), { instance: user }))));
    const { ts } = await db.note({});
    expect(timesOf(await take(1))).toEqual([ts]);
  });

  describe("no event comes after the expiry of", () => {
    async function expectEndAt(expiry, client) {
      const { take } = await follow(client, q.Documents(db.notes));
      const { ts } = await db.note({});
      expect(timesOf(await take(1))).toEqual([ts]);
      await sleep(expiry - Date.now() + 5);
      await db.note({});
      expect(await take(2)).toEqual(lost());
    }

    test("a token", async () => {
      const expiry = Date.now() + 2000;
      await expectEndAt(expiry, await member(q.Epoch(expiry, "millisecond")));
    });

    test("a JWT", async () => {
      const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
      const jwks = JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "k" }] });
      const provider = http.createServer((_req, res) => res.setHeader("connection", "close").end(jwks));
      await once(provider.listen(0, "127.0.0.1"), "listening");
      const issuer = `http://127.0.0.1:${provider.address().port}/`;
      const roles = [await role([[db.notes, { read: true }]])];
      const { audience } = await db.query(
        q.CreateAccessProvider({ name: "p", issuer, jwks_uri: issuer, roles }),
      );
      const exp = Math.ceil(Date.now() / 1000) + 2;
      const options = { algorithm: "RS256", keyid: "k", issuer, audience, subject: "someone" };
      const jwt = jsonwebtoken.sign({ exp }, privateKey.export({ format: "pem", type: "pkcs8" }), options);
      await expectEndAt(exp * 1000, db.as(jwt)).finally(() => provider.close());
    });
  });
});
