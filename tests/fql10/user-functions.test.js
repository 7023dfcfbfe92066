const { q } = require("../support/driver");
const { fql, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ collections: ["Secret"] });

const DENIED = { code: "permission_denied", message: "Insufficient privileges to perform the action." };

const define = (name, body, more = {}) => server.query(fql`Function.create(${{ name, body, ...more }})`);

/** A client that may call these functions and do nothing else. */
async function callerOf(names, call = true) {
  const privileges = names.map((resource) => ({ resource, actions: { call } }));
  return server.as(
    await server.query(
      fql`Role.create({ name: "caller", privileges: ${privileges} }); Key.create({ role: "caller" }).secret`,
    ),
  );
}

test("a function is a value, under its name or its alias", async () => {
  await define("twice", "x => x * 2", { alias: "double", signature: "Number => Number" });
  expect(
    await server.query(
      '[twice(1), double(2), Function("twice")(3), [4].map(twice), twice.definition.signature, twice isa Function]',
    ),
  ).toEqual([2, 4, 6, [8], "Number => Number", true]);
  const { after } = await server.query("Set.sequence(0, 3).map(twice).paginate(2)");
  expect(await server.query(fql`Set.paginate(${after})`)).toEqual({ data: [4] });
  expect(await server.failure("twice()")).toEqual({
    code: "invalid_function_invocation",
    message: "callee function expects exactly 1 argument, but 0 were provided.",
  });
  expect(await server.failure('Function("nope")')).toEqual({
    code: "invalid_argument",
    message: "invalid argument `function`: No such user function `nope`.",
  });
});

test("recursion has a limit", async () => {
  await define("count", "n => if (n == 0) 0 else 1 + count(n - 1)");
  expect(await server.query("count(200)")).toBe(200);
  expect(await server.failure("count(-1)")).toEqual({
    code: "stack_overflow",
    message: "number of stack frames exceeded limit of 2048",
  });
});

test("a stack trace shows the function's source only to those who could read it", async () => {
  await define("fail", '() => abort("no")');
  const inQuery = "at *query*:1:5\n  |\n1 | fail()\n  |     ^^\n  |";
  expect((await server.wire("fail()")).body.summary).toBe(
    `error: Query aborted.\nat *udf:fail*:1:12\n  |\n1 | () => abort("no")\n  |            ^^^^^^\n  |\n${inQuery}`,
  );
  expect((await (await callerOf(["fail"])).wire("fail()")).body.summary).toBe(
    `error: Query aborted.\n${inQuery}`,
  );
});

test("a function's role replaces the caller's for the call alone", async () => {
  await define("plain", "() => Secret.create({}).id");
  await define("lent", "() => plain()", { role: "server" });
  await define("other", "() => 1");
  const caller = await callerOf(["plain", "lent"]);
  for (const query of ["plain()", "other()", "lent(); Secret.create({})"])
    expect(await caller.failure(query)).toEqual(DENIED);
  await caller.query("lent()");
  expect(await server.query("Secret.all().count()")).toBe(1);
});

test("a server key cannot give a function the admin role", async () => {
  const key = server.as(`${server.secret}:server`);
  const refused = (message, reason) => ({
    code: "constraint_failure",
    message,
    constraint_failures: [
      { paths: [["role"]], message: `Cannot ${reason} admin permissions using the server role.` },
    ],
  });
  expect(await key.failure('Function.create({ name: "f", body: "() => 1", role: "admin" })')).toEqual(
    refused("Failed to create Function.", "create a function with"),
  );
  await key.query('Function.create({ name: "f", body: "() => 1", role: "server" })');
  expect(await key.failure('f.definition.update({ role: "admin" })')).toEqual(
    refused("Failed to update Function `f`.", "grant a function"),
  );
  await server.query('f.definition.update({ role: "admin" })');
  expect(await key.failure("f.definition.update({ body: \"() => Key.create({ role: 'admin' })\" })")).toEqual(
    DENIED,
  );
});

describe("code that a caller hands in keeps the caller's rights", () => {
  beforeEach(() => server.query("Secret.create({ pin: 1234 })"));

  test("inside a function with a role", async () => {
    await define("total", "items => items.map(x => x).count()", { role: "server" });
    const caller = await callerOf(["total"]);
    expect(await caller.query("total([1, 2].toSet())")).toBe(2);
    expect(await caller.query("total(Secret.all())")).toBe(0);
    expect(await caller.query("total({ map: _ => { count: () => Secret.all().count() } })")).toBe(0);
    expect(await caller.failure("total({ map: _ => Secret.create({}) })")).toEqual(DENIED);
  });

  test("after a trip in a cursor", async () => {
    await define("second", "f => Set.paginate([1, 2].toSet().map(f).paginate(1).after).data", {
      role: "server",
    });
    expect(await (await callerOf(["second"])).query("second(_ => Secret.all().count())")).toEqual([0]);
  });

  test("inside a predicate", async () => {
    await define("f", "_ => 1");
    const caller = await callerOf(["f"], "items => items.includes(1)");
    expect(await caller.query("f([1])")).toBe(1);
    expect(await caller.failure("f({ includes: _ => Secret.all().nonEmpty() })")).toEqual(DENIED);
  });
});

describe("between FQL v4 and FQL v10", () => {
  const defineV4 = (name, pattern, expr, more) =>
    server.v4(q.CreateFunction({ name, body: q.Query(q.Lambda(pattern, expr)), ...more }));
  const v4Error = async (expression) => (await server.fqlResponse(expression)).body.errors;

  test("v4 calls v10", async () => {
    await define("none", "() => [1, 2]");
    await define("make", "(id, pin) => { let doc = Secret.create({ id: id, pin: pin }); [doc, doc.id] }");
    await define("pinOf", "doc => doc.pin");
    const ref = q.Ref(q.Collection("Secret"), "7");
    expect(
      await server.v4([
        q.Call("none", []),
        q.Equals(q.Call("make", 7, 42), [ref, 7]),
        q.Call("pinOf", ref),
        q.Call("pinOf", q.Get(ref)),
      ]),
    ).toEqual([[1, 2], true, 42, 42]);
  });

  test.each([
    ['_ => abort("no")', "transaction aborted", "no"],
    ["_ => abort({ code: 1 })", "transaction aborted", "{ code: 1 }"],
    [
      "(a, b) => 1",
      "transaction aborted",
      "callee function expects exactly 2 arguments, but 1 was provided.",
    ],
    [
      "_ => Secret.all()",
      "invalid argument",
      "v10 value has type Set<Any>, which cannot be represented in v4.",
    ],
    [
      "_ => Key.create({ role: 'x' })",
      "transaction aborted",
      "Failed to create Key. (role: Field refers to an unknown role name `x`.)",
    ],
  ])("v4 calls %s, and nothing is written", async (body, code, description) => {
    await define("f", body);
    expect(await v4Error(q.Do(q.Create("Secret", {}), q.Call("f", 1)))).toEqual([
      { position: ["do", 1], code, description },
    ]);
    expect(await server.query("Secret.all().count() + Key.all().count()")).toBe(0);
  });

  test("v10 calls v4", async () => {
    await defineV4("echo", "x", q.Var("x"));
    await defineV4("get", ["ref"], q.Get(q.Var("ref")));
    await defineV4("list", [], q.Paginate(q.Documents(q.Collection("Secret")), { size: 1 }));
    await defineV4("mint", [], q.CreateKey({ role: "client" }));
    await server.query("[1, 2].map(id => Secret.create({ id: id, pin: id * 10 }))");
    expect(
      await server.query(
        "[echo(1), echo(1, 2), echo(ID(5)), get(Secret(2)).pin, list().data.map(.pin), list().after[0].pin, mint().secret.length]",
      ),
    ).toEqual([1, [1, 2], 5, 20, [10], 20, 40]);
    expect(await server.failure("get(Secret(3))")).toEqual({
      code: "eval_error",
      message: "Document not found.",
    });
    expect(await server.failure("echo(Math)")).toEqual({
      code: "invalid_argument",
      message: "Invalid argument for `x`. FQL v4 does not support `Math` values.",
    });
    await defineV4("stop", [], q.Abort("no"));
    expect(await server.failure("stop()")).toEqual({ code: "abort", message: "Query aborted.", abort: "no" });
  });

  test("both read the caller's time", async () => {
    const { isoString } = await server.query("Secret.create({ id: 1, pin: 1 }).ts");
    await server.query("Secret(1).update({ pin: 2 })");
    await define("in10", "() => Secret(1).pin");
    await defineV4("in4", [], q.Select(["data", "pin"], q.Get(q.Ref(q.Collection("Secret"), "1"))));
    expect(await server.v4(q.At(q.Time(isoString), q.Call("in10", [])))).toBe(1);
    expect(await server.query(fql`at (Time(${isoString})) in4()`)).toBe(1);
  });

  test("they share one limit on depth", async () => {
    await define("ping", "() => pong()");
    await defineV4("pong", [], q.Call("ping", []));
    expect((await server.failure("ping()")).code).toBe("stack_overflow");
    expect((await v4Error(q.Call("pong", []))).map(({ code }) => code)).toEqual(["stack overflow"]);
  });

  test("a set's callback cannot write through v4", async () => {
    await defineV4("write", "_", q.Create("Secret", {}));
    expect(await server.failure("[1].toSet().map(write).toArray()")).toEqual({
      code: "eval_error",
      message: "Call performs a write, which is not allowed in set functions.",
    });
  });

  test("v4 shows a v10 function, and keeps what it cannot write", async () => {
    await define("f", "x => x", { alias: "g", signature: "A => A" });
    expect(await server.v4(q.Update(q.Function("f"), { alias: "h", data: { a: 1 } }))).toEqual({
      ref: expect.any(Object),
      ts: expect.any(Number),
      name: "f",
      alias: "g",
      body: "x => x",
      signature: "A => A",
      data: { a: 1 },
    });
    expect(await v4Error(q.Update(q.Function("f"), { body: "x => 1" }))).toMatchObject([
      { failures: [{ field: ["body"] }] },
    ]);
    await server.v4(q.Replace(q.Function("f"), { name: "f", body: q.Query(q.Lambda("_", 4)) }));
    expect(await server.query("g(1)")).toBe(4);
  });
});

describe("as a GraphQL resolver", () => {
  beforeEach(async () => {
    await server.import(`
      type Book { title: String! }
      type Stats @embedded { id: String!, titles: [String!]! }
      type Query {
        book(title: String!): Book @resolver
        books: [Book!]! @resolver
        stats: Stats @resolver
        after(title: String!): [Book!] @resolver(paginated: true)
      }`);
    await server.query('["a", "b", "c", "d"].entries().map(e => Book.create({ id: e[0], title: e[1] }))');
  });
  const implement = (name, body) => server.query(fql`Function.byName(${name}).update({ body: ${body} })`);

  test("its body outlives another import", async () => {
    await implement("book", "_ => Book(2)");
    await server.import(
      "type Book { title: String!, year: Int } type Query { book(title: String): Book @resolver }",
    );
    expect(await server.data("{ book { title year } }")).toEqual({ book: { title: "c", year: null } });
  });

  test("it may return documents, sets and projections", async () => {
    await implement("book", "title => Book.firstWhere(.title == title)");
    await implement("books", "() => Book.all().drop(3)");
    await implement("stats", "() => { id: Book(1).id, titles: Book.all().take(2).map(.title) }");
    expect(
      await server.data(
        '{ b: book(title: "b") { _id } z: book(title: "z") { _id } books { title } stats { id titles } }',
      ),
    ).toEqual({ b: { _id: "1" }, z: null, books: [{ title: "d" }], stats: { id: "1", titles: ["a", "b"] } });
  });

  test.each([
    "title => Book.where(.title > title)",
    "title => Book.where(.title > title).order(.title)",
    "title => Book.where(.title > title).paginate(2)",
    "(title, size, after, before) => Book.where(.title > title)",
    "(title, size, after, before) => if (after == null) Book.where(.title > title).paginate(size) else Set.paginate(after, size)",
  ])("%s is paged", async (body) => {
    await implement("after", body);
    const page = async (cursor) =>
      (
        await server.data(
          'query($cursor: String) { after(title: "a", _size: 2, _cursor: $cursor) { data { title } after } }',
          { cursor },
        )
      ).after;
    const first = await page(null);
    expect(first).toEqual({ data: [{ title: "b" }, { title: "c" }], after: expect.any(String) });
    expect(await page(first.after)).toEqual({ data: [{ title: "d" }], after: null });
  });

  test.each([
    ['_ => abort("No such book.")', "transaction aborted", "No such book."],
    ["_ => Book(9)!", "instance not found", "Collection `Book` does not contain document with id 9."],
    ["_ => Book.create({})", "permission denied", DENIED.message],
  ])("%s fails with the code that v4 has for it", async (body, code, message) => {
    await implement("book", body);
    await server.query('book.definition.update({ role: "server-readonly" })');
    const caller = await callerOf(["book"]);
    expect(await caller.graphql('{ book(title: "a") { title } }')).toEqual({
      errors: [{ message, extensions: { code } }],
    });
  });
});
