const { q, useFqlServer } = require("../support/driver");
const { badSyntax, builtIn, documentRef, named, problem, ts } = require("./wire");

const server = useFqlServer({ shared: true });

const things = q.Collection("things");
const thing = q.Ref(things, 1);
const source = q.Select("source", q.Get(q.Index("bound")));
const binding = { one: q.Query(q.Lambda("x", 1)) };

beforeAll(async () => {
  await server.query([
    q.CreateCollection({ name: "things" }),
    q.CreateIndex({
      name: "bound",
      source: { collection: things, fields: binding },
      terms: [{ binding: "one" }],
    }),
    q.Create(thing),
  ]);
  await server.query(q.Update(thing, {}));
});

/** `null` sends no version. */
const answer = async (expression, version) => (await server.fqlResponse(expression, version)).body;
const FIELDS = { one: { "@query": { api_version: "4", lambda: "x", expr: 1 } } };
const firstEvent = q.Select(0, q.Paginate(q.Events(thing)));

describe.each([null, "2.1"])("version %s", (version) => {
  test("speaks of classes and instances", async () => {
    const collection = { "@ref": { id: "things", class: builtIn("classes") } };
    const ref = { "@ref": { id: "1", class: collection } };
    expect(
      await answer([q.Get(thing), q.Select("id", q.Collections()), firstEvent, source], version),
    ).toEqual({
      resource: [
        { ref, ts },
        "classes",
        { ts, action: "create", instance: ref, data: null },
        { class: collection, fields: FIELDS },
      ],
    });
    expect(await answer([q.Get(q.Collection("x")), q.Create(thing)], version)).toEqual({
      errors: [
        problem("invalid ref", "Ref refers to undefined class 'x'", 0, "get"),
        problem("instance already exists", "Instance already exists.", 1, "create"),
      ],
    });
  });
});

describe.each(["2.7", "2.12", "3", "4", "5"])("version %s", (version) => {
  test("speaks of collections and documents", async () => {
    const ref = documentRef("things", "1");
    expect(await answer([q.Get(thing), { classes: null }, firstEvent, source], version)).toEqual({
      resource: [
        { ref, ts },
        builtIn("collections"),
        { ts, action: "create", document: ref, data: null },
        { collection: named("collections", "things"), fields: FIELDS },
      ],
    });
  });
});

test("version 2.0 writes refs as paths, and gives a document its class", async () => {
  expect(await answer(q.Get(thing), "2.0")).toEqual({
    resource: { ref: { "@ref": "classes/things/1" }, class: { "@ref": "classes/things" }, ts },
  });
});

test.each([
  [{ contains_path: [], in: 1 }, "2.12", "3", true],
  [{ first: [1] }, "3", "4", 1],
  [{ has_current_identity: null }, "3", "4", false],
  [{ access_providers: null }, "3", "4", builtIn("access_providers")],
])("%j is unknown to version %s and known to %s", async (call, without, since, resource) => {
  const keys = Object.keys(call).join(", ");
  expect(await answer(call, without)).toEqual({
    errors: [badSyntax(`No form/function found, or invalid argument keys: { ${keys} }.`)],
  });
  expect(await answer(call, since)).toEqual({ resource });
});

test("a function behaves as under the version that wrote it, whoever calls", async () => {
  const body = q.Query(q.Lambda("_", q.Select(0, [1], q.Abort("eager"))));
  await answer(q.CreateFunction({ name: "old", body }), "2.7");
  await answer(q.CreateFunction({ name: "new", body }), "3");
  for (const version of ["2.7", "4"]) {
    expect(await answer(q.Call("new"), version)).toEqual({ resource: 1 });
    expect(await answer(q.Call("old"), version)).toEqual({
      errors: [
        {
          ...problem("call error", "Calling the function resulted in an error."),
          cause: [problem("transaction aborted", "eager", "expr", "default")],
        },
      ],
    });
  }
});

test("a lambda shows its version once it or the request is of version 3", async () => {
  const lambda = { lambda: "x", expr: 1 };
  const tagged = (api_version) => ({ "@query": { api_version, ...lambda } });
  const both = [{ "@query": lambda }, { query: lambda }, tagged("4")];
  expect(await answer(both, "2.7")).toEqual({ resource: [tagged(), tagged(), tagged("4")] });
  expect(await answer(both, "3")).toEqual({ resource: [tagged("2.12"), tagged("3"), tagged("4")] });
});

test("until version 5, an update's action also equals 'create'", async () => {
  const action = q.Select([1, "action"], q.Paginate(q.Events(thing)));
  const comparisons = ["create", "update", "delete"].map((name) => q.Equals(action, name));
  expect(await answer(comparisons, "4")).toEqual({ resource: [true, true, false] });
  expect(await answer(comparisons, "5")).toEqual({ resource: [false, true, false] });
});
