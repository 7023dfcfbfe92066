const bcrypt = require("bcrypt");
const { allow, defineFunction, denied, failed, ok, predicate, q, ref, useRoot } = require("./support");

/** What the holder of a public key or of a token could learn by indirect means. */

const root = useRoot();

const [ME, RIVAL] = [ref("users", 1), ref("users", 2)];
const SALARIES = q.Match(q.Index("salaries"));
let admin, me;

beforeAll(async () => {
  admin = await root.newDatabase("users");
  await admin.import(
    "type Item { n: Int } type Query { items: [Item], peek: [Item] @resolver(paginated: true) }",
  );
  await admin.scoped("server").run([
    q.Create(ME, { data: { salary: 900 }, credentials: { hashed_password: bcrypt.hashSync("mine", 4) } }),
    q.Create(RIVAL, { data: { salary: 500 } }),
    q.CreateIndex({
      name: "salaries",
      source: q.Collection("users"),
      values: [{ field: ["data", "salary"] }],
    }),
    defineFunction("count", q.Count(q.Var("x")), "server"),
    defineFunction("guarded", "called"),
  ]);
  await admin.run(
    q.CreateRole({
      name: "member",
      membership: { resource: q.Collection("users") },
      privileges: [
        allow(q.Collection("users"), { read: q.Query((user) => q.Equals(user, q.CurrentIdentity())) }),
        allow(q.Index("salaries"), { read: true }),
        allow(q.Function("count"), { call: true }),
        allow(q.Function("guarded"), { call: q.Query((list) => q.GT(q.Count(list), 0)) }),
      ],
    }),
  );
  me = await admin.withToken(ME);
});

describe("a lambda inside a set that is passed on", () => {
  test("is shown no hidden row by a function with a role", async () => {
    const tell = (salary) => q.If(q.Equals(salary, 900), true, q.Abort(q.ToString(salary)));
    expect(
      await me.answer(
        q.Call(
          "count",
          q.Filter(SALARIES, (each) => tell(each)),
        ),
      ),
    ).toEqual(ok(1));
    const join = q.Join(SALARIES, (each) => q.Do(tell(each), q.Documents(q.Collection("users"))));
    expect(await me.answer(q.Call("count", join))).toEqual(ok(1));
  });

  test("reads with its author's rights, in a function or a predicate", async () => {
    const ifReadable = (user) => q.Filter(SALARIES, q.Lambda("_", q.Exists(user)));
    expect(await me.answer([q.Call("count", ifReadable(RIVAL)), q.Call("count", ifReadable(ME))])).toEqual(
      ok([0, 1]),
    );
    expect(await me.answer(q.Call("guarded", ifReadable(RIVAL)))).toEqual(denied());
    expect(await me.answer(q.Call("guarded", ifReadable(ME)))).toEqual(ok("called"));
  });
});

test("a range does not tell where hidden values lie", async () => {
  for (const from of [0, 600]) {
    const range = q.Range(SALARIES, from, []);
    expect(
      await me.answer([q.Select("ref", q.Get(range)), q.IsEmpty(range), q.Identify(range, "mine")]),
    ).toEqual(ok(["users/1", false, true]));
  }
  expect(await me.answer(q.Get(q.Range(SALARIES, 500, 500)))).toEqual(
    failed(404, "instance not found", "Set not found."),
  );
});

test("the counts of reads are shown only to those who may read everything", async () => {
  const counts = async ({ url, secret }, query) => {
    const headers = { authorization: `Bearer ${secret}` };
    const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(query) });
    await response.text();
    return ["x-byte-read-ops", "x-storage-bytes-read"].map((name) => Number(response.headers.get(name)));
  };
  for (const caller of [me, admin.scoped("client")]) {
    for (const query of [q.Exists(RIVAL), q.Get(RIVAL)]) expect(await counts(caller, query)).toEqual([0, 0]);
  }
  expect(await counts(admin, q.Exists(RIVAL))).not.toContain(0);
});

test("definitions are closed to a client key and a token", async () => {
  for (const caller of [me, admin.scoped("client")]) {
    for (const definition of [
      q.Index("salaries"),
      q.Function("count"),
      q.Collection("users"),
      q.Role("member"),
    ]) {
      expect([await caller.answer(q.Get(definition)), await caller.answer(q.Exists(definition))]).toEqual([
        denied(),
        ok(false),
      ]);
      expect(await caller.answer(q.Paginate(q.Events(definition)))).toEqual(denied("paginate"));
    }
  }
});

describe("the server's own records", () => {
  test("have no name or number in FQL", async () => {
    expect(await admin.answer(q.Ref("settings/1"))).toEqual(
      failed(400, "invalid expression", "Invalid ref."),
    );
    expect(await admin.answer(q.Ref(q.Collections(), "10"))).toEqual(
      failed(400, "invalid argument", "Regular Class Ref expected, Schema Class Ref provided.", ["ref"]),
    );
    expect(await admin.answer(q.Exists(q.Ref("collections/10/1")))).toEqual(ok(false));
  });

  test("are not covered by an index of every collection", async () => {
    await admin.run(q.CreateIndex({ name: "all", source: "_" }));
    expect(await admin.answer(q.Paginate(q.Match(q.Index("all"))))).toEqual(
      ok({ data: ["users/1", "users/2"] }),
    );
  });
});

describe("a ref forged in a cursor", () => {
  const [SETTINGS, COLLECTIONS, DATABASES] = [10, 2, 1];

  /** The answer of a resolver that applies `use` to the ref of a cursor, which names its collection by number. */
  async function peek(collection, id, use) {
    const body = predicate(["size", "after", "before"], { data: [use(q.Select(0, q.Var("after")))] });
    await admin.run(q.Update(q.Function("peek"), { body }));
    const cursor = Buffer.from([0xd8, 51, 0x81, 0xd8, 53, 0x60 + id.length, ...Buffer.from(id), collection]);
    return admin.graphql(`{ peek(_cursor: "${cursor.toString("base64")}") { data { _id } } }`);
  }
  const error = (code, message) => ({ errors: [{ message, extensions: { code } }] });
  const NO = error("permission denied", "Insufficient privileges to perform the action.");

  test("does not open the server's own records", async () => {
    expect(await peek(SETTINGS, "1", q.Get)).toEqual(error("invalid argument", "Invalid cursor."));
    expect(await peek(COLLECTIONS, "10", (settings) => q.Get(q.Ref(settings, "1")))).toEqual(NO);
    expect(await peek(COLLECTIONS, "10", (settings) => q.Create(settings))).toEqual(NO);
    expect(await peek(COLLECTIONS, "10", (settings) => q.Get(settings))).toEqual(
      error("instance not found", "Class not found."),
    );
  });

  test("does not lead to the root database", async () => {
    expect(await peek(DATABASES, "1", (parent) => q.Get(q.Keys(parent)))).toEqual(
      error("instance not found", "Class not found."),
    );
  });
});
