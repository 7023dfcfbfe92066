const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { q, startFqlServer, useFqlServer } = require("../support/driver");
const { runText } = require("../support/fql-text");
const { failed, fieldError } = require("../support/graphql");

const SDL = `
  enum Mood { CALM WILD }
  type Keeper { name: String! @unique, animals: [Animal!] @relation }
  type Animal { name: String!, born: Date, weight: Float, keeper: Keeper }
  type Summary @embedded { count: Int, data: String, keeper: Keeper }
  type Names @embedded { data: [String!] }
  type Scalars @embedded { id: ID, int: Int, long: Long, float: Float, flag: Boolean, date: Date, time: Time, mood: Mood }
  input Filter { name: String, mood: Mood = CALM, inner: Filter, create: [ID!] }
  type Query {
    none: Boolean @resolver(name: "record")
    one(only: String): Boolean @resolver(name: "record")
    several(first: String, second: Int = 2, third: String): Boolean @resolver(name: "record")
    typed(id: ID, long: Long, float: Float, date: Date, time: Time, mood: Mood, list: [Int], filter: Filter): Boolean
      @resolver(name: "record")
    scalars: Scalars @resolver(name: "give")
    mood: Mood @resolver(name: "give")
    animal: Animal @resolver(name: "give")
    animals: [Animal] @resolver(name: "give")
    summary: Summary @resolver(name: "give")
    names: Names @resolver(name: "give")
    grid: [[Int!]] @resolver(name: "give")
  }
  type Mutation { act: Keeper @resolver(name: "give") }
`;

const server = useFqlServer();
const run = async (text) => (await runText(server, text)).at(-1);
const give = (expression, pattern = "[]") =>
  run(`Update(Function("give"), { body: Query(Lambda(${pattern}, ${expression})) })`);

const ANN = 'Ref(Collection("Keeper"), 1)';
const FOX = 'Ref(Collection("Animal"), 2)';

beforeEach(async () => {
  await server.import(SDL);
  await run(`[
    Create(${ANN}, { data: { name: "Ann" } }),
    Create(${FOX}, { data: { name: "Fox", keeper: ${ANN} } })
  ]`);
});

describe("a function gets one array of arguments", () => {
  /** A stored lambda keeps nulls, which a document's data would lose. */
  async function argumentsOf(query, variables) {
    await run(`Update(Function("record"), { body: Query(Lambda("all",
      Do(Update(${ANN}, { data: { got: Query(Lambda("_", Var("all"))) } }), true))) })`);
    await server.data(query, variables);
    const { text } = await server.post(
      "/",
      JSON.stringify(q.Select(["data", "got"], q.Get(q.Ref(q.Collection("Keeper"), 1)))),
    );
    return /"let":\{"all":(.*)\},"in"/.exec(text)[1];
  }

  test.each([
    ["{ none }", "[]"],
    ['{ one(only: "a") }', '["a"]'],
    ["{ one }", "[null]"],
    ['{ several(third: "c", first: "a") }', '["a",2,"c"]'],
    ["{ several(second: null) }", "[null,null,null]"],
    ["query ($unset: Int) { several(second: $unset) }", "[null,2,null]"],
  ])("%s gives %s", async (query, expected) => {
    expect(await argumentsOf(query)).toBe(expected);
  });

  test("as FQL values, from literals and from variables", async () => {
    const expected =
      '["7",9007199254740993,1.0,{"@date":"2020-01-02"},{"@ts":"2020-01-02T02:04:05.000006Z"},"WILD",[1],' +
      '{"object":{"mood":"CALM","inner":{"object":{"name":null,"mood":"CALM"}},"create":["1"]}}]';
    const literals = `{ typed(id: 7, long: 9007199254740993, float: 1, date: "2020-01-02",
      time: "2020-01-02T03:04:05.000006+01:00", mood: WILD, list: 1, filter: { inner: { name: null }, create: [1] }) }`;
    expect(await argumentsOf(literals)).toBe(expected);

    const query = `query ($id: ID, $long: Long, $float: Float, $date: Date, $time: Time, $mood: Mood, $list: [Int], $filter: Filter) {
      typed(id: $id, long: $long, float: $float, date: $date, time: $time, mood: $mood, list: $list, filter: $filter) }`;
    const variables = {
      id: 7,
      long: "9007199254740993",
      float: 1,
      date: "2020-01-02",
      time: "2020-01-02T03:04:05.000006+01:00",
      mood: "WILD",
      list: 1,
      filter: { inner: { name: null }, create: [1] },
    };
    expect(await argumentsOf(query, variables)).toBe(expected);
  });
});

describe("a function's result", () => {
  const ts = expect.any(Number);
  const fox = { _id: "2", _ts: ts, name: "Fox", keeper: { name: "Ann" } };
  const ANIMAL = "{ animal { _id _ts name keeper { name } } }";
  const SUMMARY = "{ summary { count data keeper { name animals { data { name } } } } }";
  const summary = { count: 1, data: "top", keeper: { name: "Ann", animals: { data: [{ name: "Fox" }] } } };

  test.each([
    ["an enum", '"WILD"', "{ mood }", "WILD"],
    ["a document", `Get(${FOX})`, ANIMAL, fox],
    ["a bare ref", FOX, ANIMAL, fox],
    ["a ref to nothing", 'Ref(Collection("Animal"), 404)', ANIMAL, null],
    ["null", "null", ANIMAL, null],
    [
      "a merged document",
      `Merge(Get(${FOX}), { data: { name: "Vixen" } })`,
      ANIMAL,
      { ...fox, name: "Vixen", keeper: null },
    ],
    ["an object with data", '{ data: { name: "Unicorn" } }', "{ animal { name } }", { name: "Unicorn" }],
    ["an embedded object with a ref", `{ count: 1, data: "top", keeper: ${ANN} }`, SUMMARY, summary],
    [
      "an embedded object with a document",
      `{ count: 1, data: "top", keeper: Get(${ANN}) }`,
      SUMMARY,
      summary,
    ],
    [
      "a page for an embedded type",
      'Map(Paginate(Collections()), Lambda("c", Select("id", Var("c"))))',
      "{ names { data } }",
      { data: ["Keeper", "Animal"] },
    ],
    [
      "an array",
      `[Get(${FOX}), null, ${FOX}]`,
      "{ animals { name } }",
      [{ name: "Fox" }, null, { name: "Fox" }],
    ],
    [
      "a page for a list",
      'Paginate(Documents(Collection("Animal")))',
      "{ animals { name } }",
      [{ name: "Fox" }],
    ],
    ["nested arrays", "[[1, 2], [], null]", "{ grid }", [[1, 2], [], null]],
    [
      "scalars",
      '{ id: 1, int: 2, long: 3, float: 4, flag: false, date: Date("2020-01-02"), time: Epoch(1, "microsecond"), mood: "CALM" }',
      "{ scalars { id int long float flag date time mood } }",
      {
        id: "1",
        int: 2,
        long: 3,
        float: 4,
        flag: false,
        date: "2020-01-02",
        time: "1970-01-01T00:00:00.000001Z",
        mood: "CALM",
      },
    ],
  ])("may be %s", async (_kind, expression, query, expected) => {
    await give(expression);
    expect(await server.graphql(query)).toEqual({ data: { [/\w+/.exec(query)[0]]: expected } });
  });

  test("of another type is an error of that field", async () => {
    await give("1");
    const query = "{ mood animal { name } }";
    expect(await server.graphql(query)).toEqual({
      data: { mood: null, animal: null },
      errors: [
        fieldError("Can't convert a value of type Long to Mood.", ["mood"], query, "mood"),
        fieldError("Can't convert a value of type Long to Animal.", ["animal"], query, "animal"),
      ],
    });
  });

  test("that is a bare ref is read with the caller's rights, not the function's", async () => {
    const { secret } = await run(`
      Update(Function("give"), { role: "server" })
      CreateRole({ name: "caller", privileges: { resource: Function("give"), actions: { call: true } } })
      CreateKey({ role: Role("caller") })`);
    await give(`[${FOX}, Get(${FOX})]`);
    expect(await server.as(secret).data("{ animals { name keeper { name } } }")).toEqual({
      animals: [null, { name: "Fox", keeper: null }],
    });
  });
});

describe("a function runs in the request's transaction", () => {
  const keepers = () =>
    run(
      'Map(Select("data", Paginate(Documents(Collection("Keeper")))), k => Select(["data", "name"], Get(k)))',
    );
  const BOTH = 'mutation { createKeeper(data: { name: "Bob" }) { name } act { name } }';

  test("it sees earlier mutations, and later ones see it", async () => {
    await give(
      'Update(Select("ref", Get(Match(Index("unique_Keeper_name"), "Bob"))), { data: { name: "Cy" } })',
    );
    expect(
      await server.data(BOTH.replace(/}$/, 'again: createKeeper(data: { name: "Bob" }) { name } }')),
    ).toEqual({
      createKeeper: { name: "Bob" },
      act: { name: "Cy" },
      again: { name: "Bob" },
    });
    expect(await keepers()).toEqual(["Ann", "Cy", "Bob"]);
  });

  test("behind a Query field it may write, and does so once", async () => {
    await give('Create(Collection("Animal"), { data: { name: "Owl" } })');
    expect(await server.data("{ animal { name } }")).toEqual({ animal: { name: "Owl" } });
    expect(await run('Count(Documents(Collection("Animal")))')).toBe(2);
  });

  test.each([
    ['Abort("no way")', "transaction aborted", "no way"],
    [
      'Create(Collection("Keeper"), { data: { name: "Ann" } })',
      "instance not unique",
      "Instance is not unique.",
    ],
    ['Get(Ref(Collection("Keeper"), 404))', "instance not found", "Instance not found."],
    ['Get(Match(Index("unique_Keeper_name"), "x"))', "instance not found", "Set not found."],
    [`Create(${ANN})`, "instance already exists", "Instance already exists."],
    ['Select(["data", "x"], {})', "value not found", "Value not found at path [data,x]."],
    ['Match(Index("x"))', "invalid ref", "Ref refers to undefined index 'x'"],
    ['Collection("x")', "invalid ref", "Ref refers to undefined class 'x'"],
    [`Update(${ANN}, { data: 1 })`, "validation failed", "Instance data is not valid."],
    ['Call("give", 1, 2)', "invalid argument", "Lambda expects an array with 0 elements. Array contains 2."],
    ['Call("give")', "stack overflow", "Call stack reached the maximum limit of 200."],
    ['Paginate(Filter(Collections(), c => Abort("lazily")))', "transaction aborted", "lazily"],
  ])("%s undoes the request, and reports its cause", async (expression, code, message) => {
    await give(expression);
    expect(await server.graphql(BOTH)).toEqual(failed(code, message));
    expect(await keepers()).toEqual(["Ann"]);
  });

  test("a deleted function is an unknown name, until it is made again", async () => {
    await run('Delete(Function("give"))');
    expect(await server.graphql("{ mood }")).toEqual(
      failed("invalid ref", "Ref refers to undefined function 'give'"),
    );
    await run('CreateFunction({ name: "give", body: Query(Lambda("_", "CALM")) })');
    expect(await server.data("{ mood }")).toEqual({ mood: "CALM" });
  });
});

test("FQL reads what GraphQL writes, and the reverse", async () => {
  const { createAnimal } = await server.data(`mutation {
    createAnimal(data: { name: "Elk", born: "2020-01-02", weight: 300, keeper: { connect: 1 } }) { _id _ts }
  }`);
  const elk = q.Ref(q.Collection("Animal"), createAnimal._id);
  const data = {
    name: "Elk",
    born: q.Date("2020-01-02"),
    weight: q.ToDouble(300),
    keeper: q.Ref(q.Collection("Keeper"), 1),
  };
  expect(
    await server.query([q.Equals(q.Select("data", q.Get(elk)), data), q.Select("ts", q.Get(elk))]),
  ).toEqual([true, createAnimal._ts]);

  const { ts } = await server.query(q.Update(elk, { data: { born: q.Date("2021-03-04"), weight: null } }));
  expect(
    await server.data("{ findKeeperByID(id: 1) { animals { data { name born weight _ts } } } }"),
  ).toEqual({
    findKeeperByID: {
      animals: {
        data: [
          { name: "Fox", born: null, weight: null, _ts: expect.any(Number) },
          { name: "Elk", born: "2021-03-04", weight: null, _ts: ts },
        ],
      },
    },
  });
});

test("a new body takes effect at once on every worker, and outlives an import", async () => {
  const data = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-"));
  const pooled = await startFqlServer({ data });
  try {
    const sdl = "type Query { edition: Int @resolver }";
    const editions = () => Promise.all(Array.from({ length: 12 }, () => pooled.graphql("{ edition }")));
    await pooled.import(sdl);
    const stub =
      "Function edition was not implemented yet. Please access your database and provide an implementation for the edition function.";
    expect(await editions()).toEqual(Array(12).fill(failed("transaction aborted", stub)));
    for (const edition of [1, 2, 3]) {
      await pooled.query(q.Update(q.Function("edition"), { body: q.Query(q.Lambda([], edition)) }));
      if (edition === 3) await pooled.import(sdl, "replace");
      expect(await editions()).toEqual(Array(12).fill({ data: { edition } }));
    }
  } finally {
    await pooled.close();
    fs.rmSync(data, { recursive: true });
  }
});
