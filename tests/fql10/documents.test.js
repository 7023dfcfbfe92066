const { q } = require("../support/driver");
const { fql, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ collections: ["User"] });

const ts = expect.stringMatching(/^\d{4}-.*Z$/);
const simple = async (query, client = server) => {
  const { body } = await client.wire(query);
  return body.error ?? body.data;
};
const user = (id, fields) => ({ id, coll: "User", ts, ...fields });
const v4Ref = (id) => q.Ref(q.Collection("User"), id);

describe("writing", () => {
  test("create drops null members, and keeps nulls in arrays", async () => {
    const created = await simple("User.create({ a: null, b: [1, null, { c: null }], d: { e: null } })");
    expect(created).toEqual(user(expect.stringMatching(/^\d+$/), { b: [1, null, {}], d: {} }));
    expect(await simple(`[User.byId('${created.id}'), User(${created.id})]`)).toEqual([created, created]);
  });

  test("update merges, and replace starts afresh", async () => {
    await server.query(
      "User.create({ id: 1, a: { b: 1, c: 2 }, d: [1], ttl: Time('2999-01-01T00:00:00Z') })",
    );
    expect(await simple("User(1).update({ a: { b: null, e: 3 }, d: [null] })")).toEqual(
      user("1", { ttl: "2999-01-01T00:00:00Z", a: { c: 2, e: 3 }, d: [null] }),
    );
    expect(await simple("User(1).replace({ f: 1 })")).toEqual(user("1", { f: 1 }));
  });

  test("a variable sees later writes, and a ts is the transaction's time", async () => {
    const query =
      "let u = User.create({ n: 1 }); let n = u.n; u.update({ n: 2 }); [n, u.n, u.ts == Time.now()]";
    expect(await simple(query)).toEqual([1, 2, true]);
  });

  test("names that are taken show under data, and reading data gives every field", async () => {
    await server.v4(q.Create(v4Ref("1"), { data: { id: "mine", name: "Ann", update: 1 } }));
    expect(await simple("User(1)")).toEqual(user("1", { name: "Ann", data: { id: "mine", update: 1 } }));
    expect(await simple("User(1).updateData({ ttl: 5, update: null }).data")).toEqual({
      id: "mine",
      name: "Ann",
      ttl: 5,
    });
    expect(await simple("User(1).replaceData({ coll: 1 })")).toEqual(user("1", { data: { coll: 1 } }));
    expect(await simple("User.createData({ id: 7, a: 1 }) { a, data }")).toEqual({
      a: 1,
      data: { id: 7, a: 1 },
    });
  });

  test("v4 reads what v10 wrote", async () => {
    await server.query("User.create({ id: 1, self: User(1), n: 1.0, list: [null] })");
    const data = q.Select("data", q.Get(v4Ref("1")));
    const parts = [
      q.Equals(q.Select("self", data), v4Ref("1")),
      q.IsDouble(q.Select("n", data)),
      q.Select("list", data),
    ];
    expect(await server.v4(parts)).toEqual([true, true, [null]]);
  });

  test.each([
    ["{ ts: 1 }", "ts", "Is a reserved field and cannot be used"],
    ["{ ttl: 'soon' }", "ttl", "Expected Time | Null, provided String"],
    ["{ id: -1 }", "id", "id must be nonnegative"],
    ["{ id: { x: 1 } }", "id", "Expected ID | String | Long, provided { x: Int }"],
  ])("create refuses %s", async (fields, field, message) => {
    expect(await server.failure(`User.create(${fields})`)).toEqual({
      code: "constraint_failure",
      message: "Failed to create document in collection `User`.",
      constraint_failures: [{ paths: [[field]], message }],
    });
  });

  test.each([
    [
      "User.create({ id: 1 })",
      "document_id_exists",
      "Collection `User` already contains document with id 1.",
    ],
    [
      "User.create({ a: [User.all()] })",
      "invalid_type",
      "Value at `a[0]` has type Set<Any>, which cannot be persisted.",
    ],
    [
      "User.create({ a: x => x })",
      "invalid_type",
      "Anonymous functions cannot be stored. Use a string of FQL instead.",
    ],
    ["User(2).update({})", "document_not_found", "Collection `User` does not contain document with id 2."],
    [
      "User.all().map(.delete())",
      "invalid_effect",
      "`delete` performs a write, which is not allowed in set functions.",
    ],
    [
      "at (Time.now().subtract(1, 'second')) User.create({})",
      "invalid_write",
      "Cannot write at a snapshot time in the past.",
    ],
  ])("%s fails, and undoes the query", async (query, code, message) => {
    expect(await server.failure(`User.create({ id: 1 }); ${query}`)).toEqual({ code, message });
    expect(await server.query("User.all().count()")).toBe(0);
  });

  test("a unique index of v4 holds", async () => {
    await server.v4(
      q.CreateIndex({
        name: "byName",
        source: q.Collection("User"),
        terms: [{ field: ["data", "name"] }],
        unique: true,
      }),
    );
    const failure = await server.failure("[1, 2].map(_ => User.create({ name: 'Ann' }))");
    expect(failure).toMatchObject({ code: "constraint_failure", message: "Failed unique constraint." });
  });
});

describe("reading", () => {
  beforeEach(() => server.query("[3, 1, 2].forEach(n => User.create({ id: n, n: n, next: User(n + 1) }))"));

  test.each([
    ["User.all().map(.n)", { data: [1, 2, 3] }],
    ["User.all({ from: 2 }).reverse().map(.n)", { data: [3, 2] }],
    ["User.all({ from: '1', to: User(2) }).map(.n)", { data: [1, 2] }],
    ["User.where(.n > 1) { id }", { data: [{ id: "2" }, { id: "3" }] }],
    ["User.firstWhere(.n > 1)", user("2", { n: 2, next: { id: "3", coll: "User" } })],
    ["[User(1).next.next.n, User(1)['n'], User(1).none, Collection('User')(1).n]", [3, 1, null, 1]],
    [
      "[User(1) == User(1), User(1) == User(2), User(1) == null, User(1) isa User]",
      [true, false, false, true],
    ],
    [
      "[User.definition.name, User.toString(), Object.keys(User(1))]",
      ["User", "User", ["id", "coll", "ts", "n", "next"]],
    ],
    [
      "let u = User(9); [u, u.id, u.coll, u.exists(), u == null, u?.n, u ?? 1, u { n }]",
      [null, "9", "User", false, true, null, 1, null],
    ],
  ])("%s", async (query, data) => {
    expect(await simple(query)).toEqual(data);
  });

  test.each(["User(9).n", "User(9)!", "User(9)?.n!", "User(9).delete()"])(
    "%s names the missing document",
    async (query) => {
      expect(await server.failure(query)).toEqual({
        code: "document_not_found",
        message: "Collection `User` does not contain document with id 9.",
      });
    },
  );

  test("a null-document tells the driver its cause", async () => {
    await server.v4(q.CreateCollection({ name: "Gone" }));
    await server.query("User(1).update({ gone: Gone.create({}) })");
    await server.v4(q.Delete(q.Collection("Gone")));
    const results = await server.query("[User(9), User(2).delete(), User(1).gone]");
    expect(results.map(({ cause }) => cause)).toEqual(["not found", "deleted", "collection deleted"]);
  });

  test("documents and sets keep the time of their at", async () => {
    const before = await server.query("Time.now()");
    await server.query("User(2).update({ n: 20 }); User(3).delete()");
    const query = fql`let old = at (${before}) [User(1), User.all()]
      [old[0].next.n, old[1].map(.n).toArray(), User.all().map(.n).toArray()]`;
    expect(await server.query(query)).toEqual([2, [1, 2, 3], [1, 20]]);
  });

  test("the future cannot be read, nor the past before the kept history", async () => {
    expect(await server.failure("at (Time.now().add(1, 'day')) 1")).toEqual({
      code: "invalid_argument",
      message: "invalid argument `at_time`: cannot evaluate `at` in the future",
    });
    expect(await server.wire("at (Time.epoch(0, 'days')) User(1)")).toEqual({
      status: 400,
      body: {
        error: {
          code: "invalid_request",
          message: expect.stringMatching(/^Requested timestamp 1970.* less than/),
        },
      },
    });
  });

  describe("under a role", () => {
    const DENIED = { code: "permission_denied", message: "Insufficient privileges to perform the action." };
    const holding = async (actions) => {
      await server.v4(
        q.CreateRole({ name: "tested", privileges: [{ resource: q.Collection("User"), actions }] }),
      );
      return server.as(`${server.secret}:@role/tested`);
    };

    test("what may not be read is dropped from sets, and is null elsewhere", async () => {
      const client = await holding({ read: q.Query((ref) => q.Not(q.Equals(ref, v4Ref("2")))) });
      expect(await client.query("User.all().map(.n).toArray()")).toEqual([1, 3]);
      expect((await client.query("User(1).next")).cause).toBe("permission denied");
      expect(await client.failure("User(1).next.n")).toEqual(DENIED);
    });

    test.each([
      "User.create({})",
      "User(1).update({})",
      "User(1).replaceData({})",
      "User(1).delete()",
      "Query.isEnvProtected()",
    ])("reading does not allow %s", async (query) => {
      expect(await (await holding({ read: true })).failure(query)).toEqual(DENIED);
    });

    test.each([{ create: true }, { create_with_id: true }])("%j cannot choose an id", async (actions) => {
      expect(await (await holding(actions)).failure("User.create({ id: 7 })")).toEqual(DENIED);
    });

    test.each([
      [{ read: true, unrestricted_read: true }, [false, 0]],
      [{ read: true, history_read: true }, [true, 3]],
    ])("the past under %j", async (actions, data) => {
      const before = await server.query("Time.now()");
      const client = await holding(actions);
      expect(await client.query(fql`at (${before}) [User(1).exists(), User.all().count()]`)).toEqual(data);
    });

    test("a token knows its identity, and sees no hash", async () => {
      const { secret } = await server.v4(q.Create(q.Tokens(), { instance: v4Ref("1") }));
      expect(await simple("[Query.identity().n, Query.token(), Key.all()]", server.as(secret))).toEqual([
        1,
        { id: expect.any(String), coll: "Token", ts, document: { id: "1", coll: "User" } },
        { data: [] },
      ]);
    });

    test("an admin is told why", async () => {
      const { body } = await (
        await holding({ read: true })
      ).wire("User.create({})", { "x-rewild-explain": "true" });
      expect(body.explanation.denials).toEqual([
        {
          action: "create",
          documents: [],
          resource: 'Collection("User")',
          roles: ["tested"],
          reason: 'No role grants create on Collection("User").',
          predicates: [],
        },
      ]);
    });
  });
});
