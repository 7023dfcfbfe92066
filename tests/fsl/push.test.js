const fs = require("node:fs");
const { q } = require("../support/driver");
const { fql } = require("../support/driver10");
const { faultsIn, ok, refused, useSchemaServer } = require("./support");

const LIBRARY = fs.readFileSync(`${__dirname}/library.fsl`, "utf8");
const NAMES = "[Collection, Function, Role, AccessProvider].flatMap(.all().map(.name).toArray())";

const { server, schema } = useSchemaServer();

const definition = async (query) => {
  const { ts, coll, ...fields } = (await server.wire(query)).body.data;
  expect([ts, coll]).toEqual([expect.any(String), expect.any(String)]);
  return fields;
};

/** The push must be refused in the same words by `diff`, by staging and by `update`, and change nothing. */
async function faultsOf(files) {
  const state = async () => [await schema.get("status"), await schema.pull(), await server.query(NAMES)];
  const before = await state();
  const response = await schema.post("update", files);
  expect(response).toEqual(refused(400, expect.any(String)));
  expect(await schema.post("diff", files)).toEqual(response);
  expect(await schema.post("update?staged=true", files)).toEqual(response);
  expect(await state()).toEqual(before);
  return faultsIn(response.body.error.message);
}

describe("a push", () => {
  test("writes the documents that FQL v10 shows, whatever the order of the items", async () => {
    await schema.push({ "library.fsl": LIBRARY });
    expect(await definition("Book.definition")).toEqual({
      name: "Book",
      alias: "Volume",
      history_days: 3,
      ttl_days: 3650,
      document_ttls: true,
      wildcard: "Any",
      fields: {
        isbn: { signature: "String" },
        index: { signature: "Int", default: "0" },
        tags: { signature: 'Array<"new" | "rare">?' },
        shelf: { signature: '{ room: String = "Café", row: (Int | Double)? }' },
        borrower: { signature: "Ref<Member>?" },
      },
      computed_fields: {
        label: { body: 'book => "#{book.isbn}/#{book.index}"', signature: "String" },
        isLent: { body: "(.borrower != null)" },
      },
      indexes: {
        byIsbn: {
          terms: [{ field: ".isbn", mva: false }],
          values: [
            { field: ".index", order: "desc", mva: false },
            { field: ".tags", order: "asc", mva: true },
            { field: ".shelf.room", order: "asc", mva: false },
          ],
          queryable: true,
          status: "complete",
        },
      },
      constraints: [
        {
          unique: [
            { field: ".isbn", mva: false },
            { field: ".tags", mva: true },
          ],
          status: "active",
        },
        { check: { name: "isShelved", body: "(.index >= 0)" } },
      ],
    });
    expect(await definition("borrow.definition")).toEqual({
      name: "borrow",
      alias: "lend",
      role: "server",
      signature: "(isbn: String, notes: ...String) => Ref<Book>?",
      body: "(isbn, ...notes) => {\n  // The first copy will do.\n  Book.byIsbn(isbn).first()\n}",
    });
    expect(await definition('Role.byName("reader")')).toEqual({
      name: "reader",
      membership: [{ resource: "Member", predicate: "member => member.isActive" }],
      privileges: [
        { resource: "Book", actions: { read: true, write: "(before, after) => before.isbn == after.isbn" } },
        { resource: "borrow", actions: { call: true } },
      ],
    });
    expect(await definition('AccessProvider.byName("campus")')).toEqual({
      name: "campus",
      issuer: "https://login.example.edu/",
      jwks_uri: "https://login.example.edu/keys",
      audience: expect.any(String),
      roles: [{ role: "reader", predicate: 'jwt => jwt.scope == "library"' }],
    });
    await server.query('Volume.create({ isbn: "1", tags: ["new"], shelf: {} })');
    expect(await server.query('lend("1")! { label, shelf }')).toEqual({
      label: "1/0",
      shelf: { room: "Café" },
    });
    expect(await schema.pull()).toEqual({ "library.fsl": LIBRARY });
    for (const format of ["semantic", "summary", "textual"])
      expect(await schema.diff({ "library.fsl": LIBRARY }, `format=${format}`)).toBe("");
  });

  test("keeps each item's data and documents, and deletes the v10 items that it omits", async () => {
    await schema.push({
      "a.fsl": "collection A {}\ncollection B {}\nfunction f() { 1 }\nrole r {}\nrole s {}",
    });
    await server.query(`
      let doc = A.create({ id: "1" })
      Collection.create({ name: "C" })
      [Function.byName("f"), Role.byName("r")].forEach(.update({ data: { doc: doc } }))`);
    await server.query("A.definition.update({ data: { note: 1 } })");
    await schema.push({
      "b.fsl": "collection A { ttl_days 1 }\nfunction f() { 2 }\nrole r { membership A }",
    });
    expect(await server.query(NAMES)).toEqual(["A", "f", "r"]);
    expect(
      await server.query(
        '[A.definition.data, f.definition.data.doc.id, Role.byName("r")!.data.doc.id, f(), A.all().count()]',
      ),
    ).toEqual([{ note: 1 }, "1", "1", 2, 1]);
    expect(Object.keys(await schema.pull())).toEqual(["b.fsl"]);
    await schema.push({});
    expect([await server.query(NAMES), await schema.pull()]).toEqual([[], {}]);
  });

  test("leaves alone what GraphQL or FQL v4 made, even once it has been declared", async () => {
    await server.import("type Todo { title: String } type Query { hello: String @resolver }");
    await server.v4(q.CreateCollection({ name: "old-notes", history_days: null }));
    await server.v4(q.CreateRole({ name: "empty", privileges: [] }));
    await server.v4(
      q.CreateFunction({ name: "double", body: q.Query(q.Lambda("x", q.Add(q.Var("x"), q.Var("x")))) }),
    );
    const main =
      "collection Todo {\n  history_days 30\n}\n\n" +
      'collection "old-notes" {\n  history_days 9223372036854775807\n}\n';
    expect(await schema.pull()).toEqual({ "main.fsl": main });
    expect(await schema.diff({ "main.fsl": main })).toBe("");

    await schema.push({
      "a.fsl": 'collection Todo { history_days 30; ttl_days 9 }\nfunction hello() { "#{double(2)}" }',
    });
    expect(await server.data("{ hello }")).toEqual({ hello: "4" });
    expect(await schema.diff({})).toBe("");
    await schema.push({});
    expect(await server.query(NAMES)).toEqual(["Todo", "old-notes", "hello", "double", "empty"]);
  });

  test("can swap aliases, and give a name to an item of another kind", async () => {
    await schema.push({
      "a.fsl": "@alias(X) collection A {}\n@alias(Y) collection B {}\nfunction C() { 1 }",
    });
    await schema.push({ "a.fsl": "@alias(Y) collection A {}\n@alias(X) collection B {}\ncollection C {}" });
    expect(await server.query("[X, Y, C].map(.definition.name)")).toEqual(["B", "A", "C"]);
  });

  test("migrates documents, towards a collection that is new as well", async () => {
    await schema.push({ "a.fsl": "collection A { a: Int; b: Int }" });
    await server.query("A.create({ a: 1, b: 2 })");
    const files = {
      "a.fsl":
        "collection A {\n  c: Int\n  d: Ref<B>?\n  migrations { move .a -> .c; drop .b; add .d }\n}\ncollection B {}",
    };
    expect(await schema.diff(files, "format=summary")).toBe(
      "* Modifying collection `A` at a.fsl:1:1\n  ! This deletes the field .b from every document.\n" +
        "* Adding collection `B` to a.fsl:6:1\n",
    );
    expect(await server.query("A.all().first()! { a, b, c }")).toEqual({ a: 1, b: 2, c: null });
    await schema.push(files);
    expect(await server.query("A.all().first()! { a, b, c }")).toEqual({ a: null, b: null, c: 1 });
    expect([await schema.pull(), await schema.diff(files)]).toEqual([files, ""]);
  });

  test("runs no migration again, and warns of none, that was pulled or whose forerunners are left out", async () => {
    await schema.push({ "a.fsl": "collection A { a: String; b: Int }" });
    await server.query('A.create({ a: "", b: 1 })');
    await server.query(`A.definition.update({
      fields: { a: { signature: "Int" }, b: null },
      migrations: [
        { drop: { field: "b" } },
        { drop: { field: "a" } },
        { add: { field: "a" } },
        { backfill: { field: "a", value: "let one = 1; one" } }
      ]
    })`);
    await server.query("A.all().first()!.update({ a: 5 })");
    const files = { "a.fsl": (await schema.pull())["a.fsl"].replace("drop .b", "") };
    expect(await schema.diff(files, "format=summary")).toBe("* Modifying collection `A` at a.fsl:1:1\n");
    await schema.push(files);
    expect(await server.query("A.all().first()!.a")).toBe(5);
  });

  test("splits off the references to a collection that gets its alias in the same push", async () => {
    await schema.push({ "a.fsl": "collection A { a: Any }\ncollection B {}" });
    await server.query('A.create({ a: B.create({ id: "7" }) })');
    await schema.push({
      "a.fsl":
        "collection A { a: Ref<X>?; migrations { split .a -> .a, .b; drop .b } }\n@alias(X) collection B {}",
    });
    expect(await server.query("A.all().first()!.a?.id")).toBe("7");
  });

  test("with override=false replaces only the files that it names", async () => {
    await schema.push({ "a.fsl": "collection A {}", "b.fsl": "collection B {}" });
    await server.query('["C", "D"].forEach(name => Collection.create({ name: name }))');
    await schema.push({ "b.fsl": "collection C {}" }, "override=false");
    expect(await schema.pull()).toEqual({
      "a.fsl": "collection A {}",
      "b.fsl": "collection C {}",
      "main.fsl": "collection D {}\n",
    });
  });
});

describe("a faulty push", () => {
  beforeEach(() => schema.push({ "a.fsl": "collection A {}\nrole r { privileges A { read } }" }));

  test("underlines the fault", async () => {
    expect(await schema.post("update", { "dir/b.fsl": "\nrole s { membership Nobody }" })).toEqual(
      refused(
        400,
        "error: Resource `Nobody` does not exist\nat dir/b.fsl:2:21\n  |\n" +
          "2 | role s { membership Nobody }\n  |                     ^^^^^^\n  |",
      ),
    );
  });

  test.each([
    ["collection B { a }", ["a.fsl:1:16 Invalid field or member `a`"]],
    ["role r {\n  privileges A { read }\n}", ["a.fsl:2:14 Resource `A` does not exist"]],
    ["@role(nobody)\nfunction f() { 1 }", ["a.fsl:1:7 Role `nobody` does not exist"]],
    [
      "collection Key {}\ncollection B {\n  ttl_days -1\n}",
      [
        "a.fsl:1:12 Invalid collection `Key`: The identifier `Key` is reserved.",
        "a.fsl:3:3 Invalid collection `B`: Non-negative value required.",
      ],
    ],
    [
      "collection A {}\nrole r {\n  privileges A {\n    write { predicate (x => true) }\n  }\n}",
      [expect.stringMatching(/^a\.fsl:4:5 Invalid role `r`: Invalid function arity/)],
    ],
    ["collection A {\n  a: Int\n  b: Ref<Nothing>\n}", [expect.stringMatching(/^a\.fsl:3:3 .*`Nothing`/)]],
    ["collection A {\n  a: Int = 'one'\n}", [expect.stringMatching(/^a\.fsl:2:3 /)]],
    ["collection A {\n  index i { terms [.ts] }\n}", [expect.stringMatching(/^a\.fsl:2:\d+ /)]],
  ])("%j changes nothing", async (text, faults) => expect(await faultsOf({ "a.fsl": text })).toEqual(faults));

  test("is found out where only the documents make it so", async () => {
    await server.query("A.create({ a: 1 })");
    expect(await faultsOf({ "a.fsl": "collection A {\n  b: Int\n  *: Any\n}" })).toEqual([
      expect.stringMatching(/^a\.fsl:2:3 /),
    ]);
  });

  test("names the function that nests too deeply only once it is a lambda", async () => {
    await schema.push({ "a.fsl": "function f() { 1 }" });
    expect(await faultsOf({ "a.fsl": `function f() { ${"[".repeat(498)}1${"]".repeat(498)} }` })).toEqual([
      "Invalid function `f`: Nesting is deeper than 500 levels",
    ]);
  });

  test("names the key that still has a role", async () => {
    const id = await server.query('Key.create({ role: "r" }).id');
    expect(await faultsOf({})).toEqual([`Role \`r\` does not exist, but the key ${id} still refers to it`]);
  });
});

describe("the files", () => {
  test("show what queries change, and keep their comments", async () => {
    await schema.push({
      "a.fsl":
        "// People.\ncollection A {\n  history_days 0 // None.\n  // By name.\n  unique [.name]\n  ttl_days 1\n}\n" +
        "collection B {}\n// One.\nfunction f() { 1 }\n",
    });
    await server.query(`
      A.definition.update({ history_days: 2, ttl_days: null, indexes: { byAge: { terms: [{ field: "age" }] } } })
      B.definition.delete()
      f.definition.update({ body: "x => x // Itself.", signature: "Int => Int" })
      Role.create({ name: "r", privileges: { resource: "f", actions: { call: "x => x > 0", read: false } } })`);
    const files = {
      "a.fsl":
        "// People.\ncollection A {\n  history_days 2 // None.\n  // By name.\n  unique [.name]\n" +
        "  index byAge {\n    terms [.age]\n  }\n}\n// One.\nfunction f(x: Int): Int {\n  x\n}\n",
      "main.fsl": "role r {\n  privileges f {\n    call {\n      predicate (x => x > 0)\n    }\n  }\n}\n",
    };
    expect(await schema.pull()).toEqual(files);
    expect(await schema.diff(files)).toBe("");
  });

  test("never show a role of the user's as the built-in one of its name", async () => {
    await server.v4(q.CreateRole({ name: "admin", privileges: [] }));
    await server.query('Function.create({ name: "f", body: "() => 1" })');
    await server.v4(q.Update(q.Function("f"), { role: q.Role("admin") }));
    expect(await schema.pull()).toEqual({});
    await schema.push({});
    expect(await server.query(NAMES)).toEqual(["f", "admin"]);
  });

  test.each([
    ["() => {\n  // \r1 }\rrole intruder {}\rfunction g() {\n  'kept'\n}", "kept"],
    ["() => {\r\n  'a\r\nb\rc'\r\n}", "a\r\nb\rc"],
    ["() => { 'a\rb' }", "a\rb"],
  ])("keep the carriage returns of %j within the code", async (body, result) => {
    await schema.push({ "a.fsl": "function f() { 1 }" });
    await server.query(fql`f.definition.update({ body: ${body} })`);
    const files = await schema.pull();
    expect(await schema.diff(files)).toBe("");
    await schema.push(files);
    expect([await server.query(NAMES), await server.query("f()")]).toEqual([["f"], result]);
  });

  test("are read however they were saved", async () => {
    await schema.push({
      "née/ü.fsl": Buffer.from('\uFEFFfunction f() {\r\n  "é"\r\n}\r\n', "utf16le"),
      "mac.fsl": "// Old.\rrole r {}\r",
      "dir\\b.fsl": Buffer.from('function g() { "é" }', "latin1"),
    });
    expect(await schema.pull()).toEqual({
      "née/ü.fsl": 'function f() {\n  "é"\n}\n',
      "mac.fsl": "// Old.\nrole r {}\n",
      "dir\\b.fsl": 'function g() { "é" }',
    });
  });
});

test("a diff tells what is added, changed and lost", async () => {
  await server.v4(q.CreateFunction({ name: "f", body: q.Query(q.Lambda("x", 1)) }));
  await schema.push({ "a.fsl": "collection A {\n  history_days 9\n}\ncollection B {}\n" });
  const files = { "a.fsl": "collection A {\n  unique [.a]\n}\n", "b.fsl": "role r {}\nfunction f() { 1 }\n" };
  expect(await schema.post("validate", files)).toEqual(
    ok({
      diff: [
        "* Modifying collection `A` at a.fsl:1:1",
        "  ! This deletes history older than 0 days.",
        "  +   unique [.a]",
        "  -   history_days 9",
        "",
        "* Replacing the FQL v4 function `f` from b.fsl:2:1",
        "  + function f() { 1 }",
        "",
        "* Adding role `r` to b.fsl:1:1",
        "  + role r {}",
        "",
        "* Removing collection `B`",
        "  ! This deletes all of its documents.",
        "  - collection B {}",
        "",
      ].join("\n"),
    }),
  );
  expect(await schema.diff(files, "diff=textual")).toBe(
    "--- a.fsl\n+++ a.fsl\n@@ -1,4 +1,3 @@\n collection A {\n-  history_days 9\n+  unique [.a]\n }\n-collection B {}\n" +
      "--- /dev/null\n+++ b.fsl\n@@ -0,0 +1,2 @@\n+role r {}\n+function f() { 1 }\n",
  );
});
