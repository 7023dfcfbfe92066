const { q, useFqlServer, values } = require("../support/driver");
const { collection, createAll, field, index, range, ref, refusal } = require("../storage/support");

const server = useFqlServer();
const [A, B] = [collection("a"), collection("b")];
const a = (id) => ref("a", id);

beforeEach(() => server.query([q.CreateCollection({ name: "a" }), q.CreateCollection({ name: "b" })]));

const createIndex = (definition) => q.CreateIndex({ name: "i", source: A, ...definition });
const rows = (...terms) => q.Select("data", q.Paginate(q.Match("i", terms)));
const bound = (body, source = A) => ({ collection: source, fields: { f: q.Query(q.Lambda("doc", body)) } });
const dataAt = (key) => q.Select(["data", key], q.Var("doc"));

describe("the entries of an index", () => {
  const time = new values.FaunaTime("1970-01-01T00:00:00Z");
  const date = new values.FaunaDate("1970-01-01");
  const bytes = new values.Bytes("AQID");
  const ascending = [-1, 1.5, 2, bytes, "a", "A", "b", A, time, date, false, true];
  const mixed = [5, 11, 2, 8, 0, 9, 3, 6, 10, 1, 7, 4].map((n) => ({ v: ascending[n] }));

  /** The definition, the documents, and each list of terms with its rows. */
  test.each([
    ["are refs if it has no values", {}, [{}, {}], [[[], [a(1), a(2)]]]],
    ["sort by type, and then within it", { values: [field("v")] }, mixed, [[[], ascending]]],
    [
      "sort the other way under reverse",
      { values: field("v", { reverse: true }) },
      mixed,
      [[[], ascending.toReversed()]],
    ],
    [
      "are arrays if it has several values, of which reverse flips one, nulls included",
      { values: [field("v"), field("w", { reverse: true }), { field: "ref" }] },
      [{ v: 1, w: 1 }, { v: 1, w: 2 }, { w: 1 }, { v: 1 }, { v: 1, w: 1 }],
      [
        [
          [],
          [
            [1, null, a(4)],
            [1, 2, a(2)],
            [1, 1, a(1)],
            [1, 1, a(5)],
            [null, 1, a(3)],
          ],
        ],
      ],
    ],
    [
      "match all their terms, exactly",
      { terms: [field("t"), field("u")] },
      [{ t: "x", u: 1 }, { t: "X", u: 1 }, { t: "x" }],
      [
        [["x", 1], [a(1)]],
        [["x", null], [a(3)]],
        [["x"], []],
        [["x", 1, 1], []],
        [[], []],
      ],
    ],
    [
      "are not made where all terms, or all values, are null",
      { terms: [field("t")], values: [field("v")] },
      [
        { v: 1 },
        { t: [], v: 2 },
        { t: { deep: 1 }, v: 3 },
        { t: 1 },
        { t: 1, v: { deep: 1 } },
        { t: 1, v: 6 },
      ],
      [
        [[null], []],
        [[1], [6]],
      ],
    ],
    [
      "fan out over arrays, nested ones too, each entry once",
      { terms: [field("t")], values: [field("v")] },
      [
        { t: [1, 42, 1], v: 2 },
        { t: 1, v: [[4, 5], 3, 3] },
      ],
      [
        [[1], [2, 3, 4, 5]],
        [[42], [2]],
      ],
    ],
    [
      "pair every element of one array with every one of another",
      { values: [field("v"), field("w")] },
      [{ v: [2, 1], w: ["a", "b"] }],
      [
        [
          [],
          [
            [1, "a"],
            [1, "b"],
            [2, "a"],
            [2, "b"],
          ],
        ],
      ],
    ],
    [
      "follow a path through an array of objects, or to one position",
      { terms: [{ field: ["data", "t", "x"] }], values: [{ field: ["data", "t", 1, "x"] }] },
      [{ t: [{ x: 1 }, { x: 2 }] }],
      [
        [[1], [2]],
        [[2], [2]],
      ],
    ],
    [
      "keep arrays and objects whole without mva",
      { terms: [field("t", { mva: false })], values: [field("v", { mva: false })] },
      [
        { t: [1, 2], v: { x: 1 } },
        { t: [1, 2], v: [3, 4] },
      ],
      [
        [[[1, 2]], [[3, 4], { x: 1 }]],
        [[1], []],
      ],
    ],
    [
      "fold the case of text, and pass other types through",
      { terms: [field("t", { transform: "casefold" })] },
      [{ t: 1 }, { t: "Snow" }, { t: ["SNOW", "Straße", 1] }],
      [
        [["snow"], [a(2), a(3)]],
        [["strasse"], [a(3)]],
        [["Snow"], []],
        [[1], [a(1), a(3)]],
      ],
    ],
    [
      "reach the parts of a ref",
      { terms: [{ field: ["ref", "collection"] }], values: [{ field: ["ref", "id"] }, { field: "class" }] },
      [{}],
      [[[A], [["1", A]]]],
    ],
    [
      "are computed by a binding, whose failure counts as null",
      { source: bound(q.Multiply(dataAt("v"), 2)), values: [{ binding: "f" }, field("v")] },
      [{ v: 2 }, { v: "two" }, {}],
      [
        [
          [],
          [
            [4, 2],
            [null, "two"],
          ],
        ],
      ],
    ],
    [
      "fan out over a binding's outer array only, and are not transformed there",
      { source: bound(dataAt("v")), values: [{ binding: "f", transform: "casefold", mva: false }] },
      [{ v: ["B", 1, [2], { x: 3 }] }],
      [[[], [1, "B"]]],
    ],
    [
      "may have long terms, and values far longer than a stored key",
      { terms: [field("t")], values: [field("v")] },
      [
        { t: "t".repeat(9000), v: `${"v".repeat(300_000)}b` },
        { t: "t".repeat(9000), v: `${"v".repeat(300_000)}a` },
      ],
      [
        [["t".repeat(9000)], ["a", "b"].map((end) => "v".repeat(300_000) + end)],
        [["t".repeat(9001)], []],
      ],
    ],
  ])("%s", async (_name, definition, documents, expected) => {
    // One index is kept up by the writes, and the other is built from what they left.
    await server.query(createIndex(definition));
    await server.query(createAll("a", documents));
    await server.query(createIndex({ ...definition, name: "built" }));
    for (const name of ["i", "built"]) {
      const pages = await server.query(expected.map(([terms]) => q.Paginate(q.Match(name, terms))));
      expect(pages).toEqual(expected.map(([, data]) => ({ data })));
    }
  });

  describe.each([
    ["a field", { field: "ts" }, A],
    ["a binding", { binding: "f" }, bound(q.Select("ts", q.Var("doc")))],
  ])("with ts as %s", (_name, column, source) => {
    test("have it as a value", async () => {
      await server.query(createIndex({ source, values: [column] }));
      await server.query(q.Create(a(1), {}));
      const { ts } = await server.query(q.Update(a(1), {}));
      expect(await server.query(rows())).toEqual([ts]);
    });

    test("have null for it as a term", async () => {
      await server.query(createIndex({ source, terms: [column] }));
      const { ts } = await server.query(q.Create(a(1), {}));
      expect(await server.query([rows(null), rows(ts)])).toEqual([[a(1)], []]);
    });
  });

  test("keep a term that merely equals the document's ts", async () => {
    await server.query(createIndex({ source: bound(dataAt("at")), terms: [field("at"), { binding: "f" }] }));
    const { ts } = await server.query(q.Create(a(1), { data: { at: q.ToMicros(q.Now()) } }));
    expect(await server.query(rows(ts, ts))).toEqual([a(1)]);
  });

  test("follow each write, within its own transaction too", async () => {
    await server.query(createIndex({ values: [field("v")] }));
    const writes = [
      q.Create(a(1), { data: { v: 1 } }),
      q.Update(a(1), { data: { v: [2, 3] } }),
      q.Replace(a(1), {}),
      q.Update(a(1), { data: { v: 4 } }),
      q.Delete(a(1)),
    ];
    expect(await server.query(writes.map((write) => q.Do(write, rows())))).toEqual([
      [1],
      [2, 3],
      [],
      [4],
      [],
    ]);
  });

  test.each([
    [{ v: range(400), w: range(400) }, "A document may have at most 100000 entries in one index."],
    [{ v: "v".repeat(1_100_000) }, "The values of an index entry may take at most 1048576 bytes."],
  ])("are refused if too many or too large, on writing and on building (%#)", async (data, description) => {
    const definition = { values: [field("v"), field("w")] };
    const refused = { status: 400, errors: [{ code: "bad request", description }] };
    expect(await server.failure([createIndex(definition), q.Create(a(1), { data })])).toEqual(refused);
    expect(await server.failure([q.Create(a(1), { data }), createIndex(definition)])).toEqual(refused);
  });
});

describe("the sources of an index", () => {
  const fill = [createAll("a", [{ v: 1 }, { v: 3 }]), createAll("b", [{ v: 2, w: 7 }])];

  test.each([
    ["a list", [A, B]],
    ["a list in one object", { collection: [A, B] }],
    ["the wildcard", "_"],
    ["the wildcard in an object", { collection: "_" }],
  ])("may be %s, and lose the rows of a deleted collection", async (_name, source) => {
    await server.query([fill, createIndex({ source })]);
    expect(await server.query(rows())).toEqual([a(1), ref("b", 1), a(2)]);
    await server.query(q.Delete(B));
    expect(await server.query(rows())).toEqual([a(1), a(2)]);
  });

  test("have bindings of their own, and the wildcard covers the others, later ones too", async () => {
    await server.query([
      fill,
      createIndex({ source: [bound(dataAt("w"), B), bound(dataAt("v"), "_")], values: [{ binding: "f" }] }),
    ]);
    await server.query([q.CreateCollection({ name: "c" }), createAll("c", [{ v: 5 }])]);
    expect(await server.query(rows())).toEqual([1, 3, 5, 7]);
  });

  test("may be a built-in collection", async () => {
    await server.query(createIndex({ source: q.Collections(), values: [{ field: "name", reverse: true }] }));
    await server.query(q.CreateCollection({ name: "c" }));
    expect(await server.query(rows())).toEqual(["c", "b", "a"]);
  });

  test("take the index with them if it has no other", async () => {
    await server.query([createIndex({}), createIndex({ name: "both", source: [A, B] }), q.Delete(A)]);
    expect(await server.query(q.Paginate(q.Indexes()))).toEqual({ data: [index("both")] });
  });
});

describe("a unique index", () => {
  const create = (id, data, name = "a") => q.Create(ref(name, id), { data });
  const notUnique = (...position) => refusal(position, "instance not unique", "document is not unique.");
  const long = "v".repeat(5000);

  beforeEach(() =>
    server.query([
      createIndex({ source: "_", unique: true, terms: [field("t")], values: [field("v")] }),
      create(1, { t: "x", v: [1, `${long}a`] }),
      create(2, { t: "y", v: 1 }),
    ]),
  );

  test.each([
    ["a create", create(3, { t: "x", v: 1 }), notUnique("create")],
    ["a create in another source", create(3, { t: "x", v: 1 }, "b"), notUnique("create")],
    ["one element of an array", create(3, { t: ["z", "x"], v: 1 }), notUnique("create")],
    ["a long value", create(3, { t: "x", v: `${long}a` }), notUnique("create")],
    ["an update", q.Update(a(2), { data: { t: "x" } }), notUnique()],
    [
      "two writes of one transaction",
      q.Do(create(3, { t: "z", v: 1 }), create(4, { t: "z", v: 1 })),
      notUnique("do", 1, "create"),
    ],
  ])("refuses %s", async (_name, write, expected) => {
    expect(await server.failure(write)).toEqual(expected);
    expect(await server.query([rows("x"), rows("y"), rows("z")])).toEqual([[1, `${long}a`], [1], []]);
  });

  test.each([
    [
      "the same terms with other values",
      create(3, { t: "x", v: [2, `${long}b`] }),
      [1, 2, `${long}a`, `${long}b`],
    ],
    ["documents without an entry", [create(3, { t: "x" }), create(4, { t: "x" })], [1, `${long}a`]],
    ["a document to keep its own entry", q.Update(a(1), { data: { v: 1 } }), [1]],
    ["an entry that a deletion freed", [q.Delete(a(1)), create(3, { t: "x", v: 1 })], [1]],
    ["an entry that expiry freed", [q.Update(a(1), { ttl: q.Now() }), create(3, { t: "x", v: 1 })], [1]],
    [
      "a duplicate that Insert writes",
      q.Insert(a(3), q.Now(), "create", { data: { t: "x", v: 1 } }),
      [1, 1, `${long}a`],
    ],
  ])("allows %s", async (_name, write, expected) => {
    await server.query(write);
    expect(await server.query(rows("x"))).toEqual(expected);
  });

  test("is built over duplicates, and holds from then on", async () => {
    await server.query(createIndex({ name: "by_v", unique: true, terms: [field("v")] }));
    await server.query(q.Update(a(2), { data: { other: true } }));
    expect(await server.query(q.Paginate(q.Match("by_v", 1)))).toEqual({ data: [a(1), a(2)] });
    expect(await server.failure(create(3, { v: 1 }))).toEqual(notUnique("create"));
  });
});

describe("the definition of an index", () => {
  const base = {
    ref: index("i"),
    ts: expect.any(Number),
    active: true,
    serialized: true,
    name: "i",
    source: A,
  };

  test.each([
    [{}, { partitions: 8 }],
    [
      { terms: [field("t", { other: 1 })], unique: true, extra: 1 },
      { terms: [field("t")], unique: true, partitions: 1 },
    ],
    [{ terms: { field: "class" } }, { terms: { field: "class" }, partitions: 8 }],
    [
      { source: { class: A }, active: false, partitions: 3, data: { x: 1 } },
      { source: { collection: A }, partitions: 3, data: { x: 1 } },
    ],
  ])("is completed and tidied (%#)", async (given, expected) => {
    expect(await server.query([createIndex(given), q.Get(index("i"))])).toEqual(
      Array(2).fill({ ...base, ...expected }),
    );
  });

  const invalid = (position, field, code, description) => ({
    status: 400,
    errors: [
      {
        position,
        code: "validation failed",
        description: "document data is not valid.",
        failures: [{ field, code, description }],
      },
    ],
  });
  const wrongType = (field, given, expected) => [
    field,
    "invalid type",
    `Invalid type ${given}, expected type ${expected}.`,
  ];
  const BINDING = ["source", "0", "fields", "0", "f"];

  test.each([
    ["no source", { source: null }, ["source"], "value required", "Required value not found."],
    ["a name as its source", { source: ["a"] }, ...wrongType(["source"], "String", "SourceClass")],
    [
      "a source without a collection",
      { source: { fields: {} } },
      ["class"],
      "value required",
      "Required value not found.",
    ],
    [
      "Databases() as its source",
      { source: q.Databases() },
      ["source"],
      "invalid reference",
      "Cannot read reference.",
    ],
    [
      "a collection twice",
      { source: [A, A] },
      ["source"],
      "multiple bindings",
      "A collection ref may only match one binding.",
    ],
    [
      "a wildcard beside a collection",
      { source: ["_", A] },
      ["source"],
      "mixed wildcards",
      "Cannot mix collection refs and wildcards without providing bindings.",
    ],
    ["a term that is no object", { terms: ["data"] }, ...wrongType(["terms"], "String", "Term")],
    [
      "a value without a field",
      { values: [{ reverse: true }] },
      ["field"],
      "value required",
      "Must provide one of the following: field, binding",
    ],
    [
      "a path with a boolean",
      { terms: [{ field: ["data", true] }] },
      ...wrongType(["field"], "Boolean", "Long or String"),
    ],
    [
      "reverse as text",
      { values: [field("v", { reverse: "yes" })] },
      ...wrongType(["reverse"], "String", "Boolean"),
    ],
    [
      "an unknown transform",
      { terms: [field("t", { transform: "upper" })] },
      ["transform"],
      "invalid value",
      "Invalid value `upper` at `transform`",
    ],
    ["unique as a number", { unique: 1 }, ...wrongType(["unique"], "Long", "Boolean")],
    [
      "too many partitions",
      { partitions: 9 },
      ["partitions"],
      "bounds error",
      "Value 9 is not in expected range 1 to 8.",
    ],
    [
      "an unused binding",
      { source: bound(1) },
      BINDING,
      "unused binding",
      "Source binding is not used as a term or value.",
    ],
    [
      "a binding that reads",
      { source: bound(q.Get(A)), terms: [{ binding: "f" }] },
      BINDING,
      "invalid binding",
      "Field binding must be a pure unary function.",
    ],
  ])("is refused with %s", async (_name, definition, ...failure) => {
    expect(await server.failure(createIndex(definition))).toEqual(invalid(["create_index"], ...failure));
  });

  test("is refused with an unknown collection", async () => {
    expect(await server.failure(createIndex({ source: collection("none") }))).toEqual(
      invalid([], ["source"], "invalid reference", "Cannot read reference."),
    );
  });

  test.each([{ source: B }, { terms: [field("t")] }, { values: null }, { partitions: 2 }])(
    "cannot change its shape (%#)",
    async (change) => {
      await server.query(createIndex({ values: [field("v")] }));
      expect(await server.failure(q.Update(index("i"), change))).toEqual(
        invalid(
          [],
          [],
          "invalid index",
          "Index sources, terms, values, and partition count may not be updated.",
        ),
      );
    },
  );

  test("can be renamed and deleted, and its name used again", async () => {
    await server.query([createAll("a", [{ v: 1 }]), createIndex({ values: [field("v")] })]);
    expect(await server.failure(createIndex({}))).toEqual(
      refusal(["create_index"], "instance already exists", "Index already exists."),
    );
    await server.query(q.Update(index("i"), { name: "j" }));
    expect(await server.query(q.Paginate(q.Match("j")))).toEqual({ data: [1] });
    expect(await server.failure(q.Get(index("i")))).toEqual(
      refusal(["get"], "invalid ref", "Ref refers to undefined index 'i'"),
    );
    await server.query([q.Delete(index("j")), createIndex({ name: "j" })]);
    expect(await server.query(q.Paginate(q.Match("j")))).toEqual({ data: [a(1)] });
  });
});
