const { q } = require("../support/driver");
const { usePush } = require("./support");

const { server, push, faults, v10 } = usePush();

const SDL = `type Post { title: String! @unique }
type Query { allPosts: [Post!] greet: String! @resolver }`;
const GREET = 'CreateFunction({ name: "greet", body: Query(Lambda([], "hello")) })';
const names = (set) => server.query(q.Map(q.Select("data", q.Paginate(set)), (ref) => q.Select("id", ref)));

describe("the SDL", () => {
  test("may lie in several files, beside a client's operations", async () => {
    const files = {
      "schema/post.graphql": "type Post { title: String! } # no line end",
      "schema/query.gql": "type Query { allPosts: [Post!] }",
      "src/posts.graphql": '#import "./post.graphql"\nquery { allPosts { data { ...Post } } }',
      "src/half-typed.graphql": "mutation Add { createPost(data: ) }",
      "empty.gql": "",
    };
    expect(await push(files)).toEqual({
      changes: ["create the GraphQL schema", "create collection `Post`", "create index `allPosts`"],
    });
    expect(await server.data("{ allPosts { data { title } } }")).toEqual({ allPosts: { data: [] } });
  });

  test("a resolver is a stub until a script gives it a body, which keeps its mark", async () => {
    expect((await push({ "schema.gql": SDL })).warnings).toEqual([
      "The resolver `greet` is still a stub: no file gives it a body.",
    ]);
    expect(await push({ "schema.gql": SDL, "greet.fql": GREET })).toEqual({
      changes: ["update function `greet`: body"],
    });
    expect(await server.data("{ greet }")).toEqual({ greet: "hello" });
    expect(await server.query(q.ContainsPath(["data", "gql"], q.Get(q.Function("greet"))))).toBe(true);
  });

  test("a type that it drops keeps its collection", async () => {
    await push({ "schema.gql": "type A { n: Int } type B { n: Int }" });
    expect(await push({ "schema.gql": "type A { n: Int }" })).toEqual({
      changes: ["update the GraphQL schema"],
    });
    expect(await names(q.Collections())).toEqual(["A", "B"]);
  });

  test("a query that gains an argument gets a new index", async () => {
    await push({ "schema.gql": "type A { n: Int } type Query { all: [A] }" });
    await server.data("mutation { one: createA(data: {n: 1}) { n } two: createA(data: {n: 2}) { n } }");
    expect(await push({ "schema.gql": "type A { n: Int } type Query { all(n: Int): [A] }" })).toEqual({
      changes: ["update the GraphQL schema", "rebuild index `all`"],
    });
    expect(await server.data("{ all(n: 2) { data { n } } }")).toEqual({ all: { data: [{ n: 2 }] } });
  });
});

describe("FQL v4", () => {
  const STATEMENTS = [
    `CreateAccessProvider({ name: "campus", issuer: "https://a.example/", jwks_uri: "https://a.example/k", roles: [Role("reader")] })`,
    `CreateRole({ name: "reader", privileges: [
      { resource: Function("count"), actions: { call: true } },
      { resource: Index("byTag"), actions: { read: true } },
      { resource: Collection("notes"), actions: { read: true } }] })`,
    `CreateFunction({ name: "count", role: Role("reader"), body: Query(tag => Count(Match(Index("byTag"), tag))) })`,
    `CreateIndex({ name: "byTag", source: Collection("notes"), terms: [{ field: ["data", "tag"] }] })`,
    `CreateCollection({ name: "notes" })`,
  ];
  const rotations = STATEMENTS.map((_, at) => [...STATEMENTS.slice(at), ...STATEMENTS.slice(0, at)]);
  const reader = () => server.as(`${server.secret}:@role/reader`);

  test.each([...rotations.map((each) => each.join("\n")), `Do(${STATEMENTS.join(",")})`])(
    "definitions go in by what they refer to, and a second push changes nothing (order %#)",
    async (text) => {
      const { changes } = await push({ "setup.fql": text });
      expect(changes).toEqual([
        "create collection `notes`",
        "create index `byTag`",
        "create function `count`",
        "create role `reader`",
        "create access provider `campus`",
      ]);
      expect(await reader().query(q.Call("count", "a"))).toBe(0);
      const stamp = q.Select("ts", q.Get(q.Role("reader")));
      const before = await server.query(stamp);
      expect(await push({ "setup.fql": text })).toEqual({});
      expect(await server.query(stamp)).toBe(before);
    },
  );

  test("an index with new terms is rebuilt, and roles that no file mentions keep it", async () => {
    await push({ "setup.fql": STATEMENTS.join("\n") });
    await server.query(q.Create("notes", { data: { label: "a" } }));
    expect(await push({ "index.fql": STATEMENTS[3].replace('"tag"', '"label"') })).toEqual({
      changes: ["rebuild index `byTag`", "update role `reader`: privileges"],
    });
    expect(await reader().query(q.Call("count", "a"))).toBe(1);
  });

  test("what a statement no longer says is taken away", async () => {
    const index = (more) =>
      `CreateIndex({ name: "i", source: Collection("c"), terms: [{ field: "ts" }] ${more} })`;
    const func = (more) => `CreateFunction({ name: "f", body: Query(x => x) ${more} })`;
    await push({
      "a.fql": `CreateCollection({ name: "c" })\n${index(", unique: true")}\n${func(', role: "admin"')}`,
    });
    expect(await push({ "a.fql": `${index("")}\n${func("")}` })).toEqual({
      changes: ["update index `i`: unique", "update function `f`: role"],
    });
  });

  test("scripts that guard themselves, or compute names, work as written", async () => {
    const files = {
      "1-roles.fql": `If(Exists(Role("r")), Update(Role("r"), { privileges: [] }), CreateRole({ name: "r", privileges: [] }))
        CreateRole({ name: "s", privileges: [{ resource: Function("g"), actions: { call: true } }] })`,
      "2-functions.fql": `Foreach([{ name: "f" }, { name: "g" }], each =>
        CreateFunction(Merge(each, { role: Role("r"), body: Query(x => x) })))`,
    };
    expect((await push(files)).changes).toHaveLength(4);
    expect(await push(files)).toEqual({});
  });

  test("a deletion can be repeated, and what the SDL needs comes back after one", async () => {
    await push({ "a.fql": GREET });
    const files = { "a.fql": 'Delete(Function("greet"))' };
    expect([await push(files), await push(files)]).toEqual([{ changes: ["delete function `greet`"] }, {}]);
    await push({
      "schema.gql": SDL,
      "reset.fql": 'Delete(Collection("Post"))\nCreateCollection({ name: "Post" })',
    });
    expect(await server.data("{ allPosts { data { title } } }")).toEqual({ allPosts: { data: [] } });
  });

  test("a cycle that a guard would leave half made is a fault", async () => {
    const text = `If(Exists(Role("r")), null, CreateRole({ name: "r", privileges: [{ resource: Function("f"), actions: { call: true } }] }))
CreateFunction({ name: "f", role: Role("r"), body: Query(x => x) })`;
    expect(await faults({ "a.fql": text })).toEqual([
      expect.stringMatching(/^error: This and the role `r` refer to each other/),
      "at a.fql:2:1",
    ]);
  });

  test("statements without effect, and rival ones, are pointed out", async () => {
    const files = {
      "a.fql": `Query(x => x)\n${GREET}`,
      "b.fql": GREET.replace("hello", "hi"),
      "c.fsl": "function greet() { 1 }",
    };
    expect((await push(files)).warnings).toEqual([
      "a.fql:1:1: This statement writes nothing.",
      "c.fsl:1:1: The function `greet` is also created by a script.",
      "b.fql:1:1: The function `greet` is also created at a.fql:2:1.",
    ]);
  });
});

describe("FQL v10 and FSL", () => {
  test("a script creates or updates, over a stub too, and may name what a later file makes", async () => {
    const files = (greeting) => ({
      "schema.gql": SDL,
      "a.fql": 'Role.create({ name: "guest", privileges: [{ resource: "Tag", actions: { read: true } }] })',
      "b.fql": `Collection.create({ name: "Tag", indexes: { byName: { terms: [{ field: ".name" }] } } })
        Function.create({ name: "greet", role: "guest", body: "() => '${greeting}'" })`,
    });
    expect((await push(files("hi"))).warnings).toBeUndefined();
    expect(await push(files("hi"))).toEqual({});
    expect(await push(files("ho"))).toEqual({ changes: ["update function `greet`: body"] });
    expect(await server.data("{ greet }")).toEqual({ greet: "ho" });
  });

  const MIXED = {
    "schema.gql": "type Post { title: String }",
    "main.fsl": `collection Like { post: Ref<Post> }
      @role(old) function likes() { Like.all().count() }
      role new { privileges Post { read }; privileges legacy { call }; privileges Tag { read } }`,
    "v4.fql": `CreateRole({ name: "old", privileges: [{ resource: Collection("Like"), actions: { read: true } }] })
      CreateFunction({ name: "legacy", role: Role("new"), body: Query(x => x) })`,
    "v10.fql": '["Tag"].forEach(name => Collection.create({ name: name }))',
  };

  test("all four kinds of file may refer to each other, and FSL leaves what a script defines", async () => {
    expect((await push(MIXED)).changes).toHaveLength(8);
    expect(await push(MIXED)).toEqual({});
    expect(await v10("likes()")).toBe(0);
  });

  test("what the .fsl files drop is deleted, but only if there are any, and only if they had declared it", async () => {
    await v10('Function.create({ name: "byHand", body: "() => 0" })');
    await push({ "main.fsl": "function a() { 1 }\nfunction b() { 2 }" });
    expect(await push({ "main.fsl": "function a() { 1 }" })).toEqual({ changes: ["delete function `b`"] });
    expect(await push({ "c.fql": GREET })).toEqual({ changes: ["create function `greet`"] });
  });

  test("an alias may pass from a function that goes to one that comes", async () => {
    await push({ "main.fsl": "@alias(f) function a() { 1 }" });
    expect(await push({ "main.fsl": "@alias(f) function b() { 2 }" })).toEqual({
      changes: ["create function `b`", "delete function `a`"],
    });
  });

  test("a collection in both a script of v4 and an .fsl file stays one of v4", async () => {
    const files = {
      "definitions.fql": 'CreateCollection({ name: "Old", history_days: 5, data: { note: 1 } })',
      "main.fsl": "collection Old { history_days 5; index byN { terms [.n] } }",
    };
    await push(files);
    expect(await push(files)).toEqual({});
    expect(await push({ "main.fsl": "collection New {}" })).toEqual({ changes: ["create collection `New`"] });
    expect(await v10("[Old.definition.data, Old.byN(1).count()]")).toEqual([{ note: 1 }, 0]);
  });
});

describe("faults", () => {
  test("those of syntax are reported for all files together", async () => {
    const lines = await faults({
      "a.gql": "type A {\n  n: Int",
      "b.gql": "type B { n: Int }",
      "c.fql": '\nCreateCollection({ name: "c" ]',
      "d.fql": "Collection.all().map(x => )",
      "e.fsl": "collection {}",
      "f.fql": Buffer.from("1f8b0800", "hex"),
    });
    expect(lines.filter((line) => /^at |Cannot read/.test(line))).toEqual([
      expect.stringMatching(/^at a\.gql:\d:\d$/),
      "at c.fql:2:30",
      "at d.fql:1:27",
      "error: Cannot read `f.fql`. The file is a gzip archive. Unpack it and send the text inside.",
      "at e.fsl:1:12",
    ]);
  });

  test.each([
    ["z.gql", "\ntype B { c: Missing }", "at z.gql:2:13"],
    ["z.fql", 'Do(\n  CreateCollection({ name: "c" }),\n  Add(1, "x"))', "at z.fql:3:10"],
    ["z.fql", 'Collection.create({ name: "C" })\nabort("no")', "at z.fql:2:6"],
    ["z.fql", 'Role.create({ name: "r", membership: [{ resource: "Nobody" }] })', "at z.fql:1:12"],
    ["z.fsl", "role s { membership Nobody }", "at z.fsl:1:21"],
  ])("one in %s undoes everything: %j", async (name, text, place) => {
    expect(await faults({ "a.gql": "type A { n: Int }\n", "a.fql": GREET, [name]: text })).toContain(place);
    expect([await names(q.Collections()), await names(q.Functions())]).toEqual([[], []]);
  });

  test("a name that leads nowhere is spelled out", async () => {
    expect(await faults({ "a.fql": 'CreateIndex({ name: "i", source: Collection("nope") })' })).toEqual([
      "error: validation failed: document data is not valid.",
      "  source: Cannot read reference.",
      "at a.fql:1:1",
      "hint: There is no collection `nope`.",
    ]);
  });

  test("files as Windows saves them read like clean ones", async () => {
    const files = { "schema.gql": SDL, "a.fql": `// é\n${GREET}`, "ä/b.FSL": 'function f() {\n  "é"\n}\n' };
    await push(files);
    const saved = (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
    expect(
      await push(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, saved(text)]))),
    ).toEqual({});
  });
});
