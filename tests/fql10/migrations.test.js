const { constraintFailure, invalidSchema } = require("../support/definitions");
const { q } = require("../support/driver");
const { useFql10Server } = require("../support/driver10");

const server = useFql10Server({ shared: true });

const add = (field) => ({ add: { field } });
const drop = (field) => ({ drop: { field } });
const backfill = (field, value) => ({ backfill: { field, value } });
const move = (field, to) => ({ move: { field, to } });
const split = (field, ...to) => ({ split: { field, to } });
const moveConflicts = { move_conflicts: { into: ".rest" } };
const moveWildcard = { move_wildcard: { into: ".rest" } };
const rest = "{ *: Any }?";

/** `types` maps each field to its signature, or to that and its default. The key `*` is the wildcard. */
function definitionOf(name, { "*": wildcard, ...types }, more) {
  const fields = Object.entries(types).map(([key, type]) => {
    const [signature, given] = [type].flat();
    return [key, { signature, default: given }];
  });
  return JSON.stringify({ name, fields: Object.fromEntries(fields), wildcard, ...more });
}

let count = 0;
async function collectionWith(types, documents, more) {
  const name = `C${count++}`;
  await server.query(`Collection.create(${definitionOf(name, types, more)})`);
  await server.query(`${JSON.stringify(documents)}.forEach(${name}.create)`);
  return name;
}

const change = (name, types, migrations, more) =>
  `${name}.definition.replace(${definitionOf(name, types, { migrations, ...more })})`;

const stored = (name) =>
  server.v4(
    q.Select(
      "data",
      q.Map(q.Paginate(q.Documents(q.Collection(name))), (ref) => q.Select("data", q.Get(ref), {})),
    ),
  );

test.each([
  ["a wider type", { a: "Int" }, [{ a: 1 }], { a: "Number?" }, [], [{ a: 1 }]],
  [
    "add",
    { a: "Int" },
    [{ a: 1 }],
    { a: "Int", b: ["Int", "2"], c: "Int", d: "Int?" },
    [add(".b"), add("c"), backfill(".c", "3"), add(".d")],
    [{ a: 1, b: 2, c: 3 }],
  ],
  [
    "add within a new object",
    { a: "Int" },
    [{ a: 1 }],
    { a: "Int", b: "{ c: Int = 2 }" },
    [add(".b.c")],
    [{ a: 1, b: { c: 2 } }],
  ],
  [
    "drop",
    { a: "Int", b: "{ c: Int, d: Int }" },
    [{ a: 1, b: { c: 2, d: 3 } }],
    { b: "{ c: Int }" },
    [drop(".a"), drop(".b.d")],
    [{ b: { c: 2 } }],
  ],
  ["move", { a: "Int?" }, [{ a: 1 }, {}], { b: "Int?" }, [move(".a", ".b")], [{ b: 1 }, {}]],
  [
    "split",
    { a: "Int | String | Boolean" },
    [{ a: 1 }, { a: "x" }, { a: true }],
    { a: "Int", b: "String?" },
    [split(".a", ".a", ".b", ".c"), backfill(".a", "0"), drop(".c")],
    [{ a: 1 }, { a: 0, b: "x" }, { a: 0 }],
  ],
  [
    "move_conflicts",
    {},
    [
      { a: 1, b: 1 },
      { a: "x", rest: 5 },
    ],
    { a: "Int?", rest, "*": "Any" },
    [add(".rest"), add(".a"), moveConflicts],
    [{ a: 1, b: 1 }, { rest: { rest: 5, a: "x" } }],
  ],
  [
    "move_wildcard",
    { rest, "*": "Any" },
    [{ a: 1, _a: 2, rest: { a: 0 } }, {}],
    { rest },
    [moveWildcard],
    [{ rest: { a: 0, _a: 1, __a: 2 } }, {}],
  ],
  [
    "dropping the wildcard's fields",
    { a: "Int", "*": "Any" },
    [{ a: 1, b: 2 }],
    { a: "Int" },
    [add(".rest"), moveWildcard, drop(".rest")],
    [{ a: 1 }],
  ],
  ["add_wildcard", { a: "Int" }, [{ a: 1 }], { a: "Int", "*": "Any" }, [{ add_wildcard: {} }], [{ a: 1 }]],
  ["no documents", { a: "Int" }, [], { b: "String" }, [], []],
])("%s", async (_title, live, documents, submitted, migrations, expected) => {
  const name = await collectionWith(live, documents);
  await server.query(change(name, submitted, migrations));
  expect(await stored(name)).toEqual(expected);
});

test.each([
  [{ a: "String" }, [], "Field `.a` of type `String` does not match the live type `Int`"],
  [{ b: "Int?" }, [add(".b")], "Field `.a` is missing from the submitted schema"],
  [{ a: "Int", b: "Int?" }, [], "Field `.b` is not present in the live schema"],
  [
    { a: "Int", b: "Int" },
    [add(".b")],
    "Cannot declare non-nullable field `.b`: it has no default and no backfill value",
  ],
  [{ a: "Int?" }, [add(".a")], "Field `.a` is in the live schema, so it cannot be added or backfilled"],
  [{ a: "Int" }, [drop(".a")], "Cannot drop field `.a`. Dropped fields must be removed from schema"],
  [{ a: "Int" }, [drop(".b")], "Field `.b` was dropped but it doesn't exist in the live schema"],
  [{ a: "Int" }, [move(".a", ".a")], "Cannot move a field to itself"],
  [
    { a: "Int", b: "Int" },
    [backfill(".b", "1")],
    "Field `.b` is backfilled without being declared by an `add` or `split` migration",
  ],
  [
    { a: "Int", b: "Int" },
    [add(".b"), backfill(".b", "''")],
    "Failed to convert backfill value. b: Expected Int, provided String",
  ],
  [{ a: "Int", "*": "Any" }, [], "Wildcard was not present in the live schema"],
  [{ a: "Itn" }, [], "Unknown type `Itn`"],
])("from { a: Int } to %j by %j is refused", async (submitted, migrations, error) => {
  const name = await collectionWith({ a: "Int" }, [{ a: 1 }]);
  expect(await server.failure(change(name, submitted, migrations))).toEqual(invalidSchema(name, error));
  expect(await stored(name)).toEqual([{ a: 1 }]);
});

test("a wildcard's values must be accounted for, and are never overwritten", async () => {
  const name = await collectionWith({ a: "Int", "*": "Any" }, [
    { id: 1, a: 1 },
    { id: 2, a: 1, b: 2 },
  ]);
  for (const [submitted, migrations, error] of [
    [{ a: "Int" }, [], "Missing wildcard definition"],
    [
      { a: "Int", b: "Int?", "*": "Any" },
      [add(".b")],
      "Cannot add field, as `.b` conflicts with the wildcard",
    ],
    [
      { b: "Int", "*": "Any" },
      [move(".a", ".b")],
      "Cannot migrate document 2: it already has a value at `.b`",
    ],
  ])
    expect(await server.failure(change(name, submitted, migrations))).toEqual(invalidSchema(name, error));
  expect(await stored(name)).toEqual([{ a: 1 }, { a: 1, b: 2 }]);
});

test("values are not sorted by a type that is only named later in the query", async () => {
  const name = await collectionWith({ a: "Any" }, [{}]);
  await server.query(`${name}.all().forEach(doc => doc.update({ a: doc }))`);
  const before = await stored(name);
  const migrate = change(name, { a: "Ref<Later>?" }, [split("a", "a", "b"), drop("b")]);
  expect(await server.failure(`${migrate}\n${name}.definition.update({ alias: "Later" })`)).toEqual(
    invalidSchema(name, "Unknown type `Later`"),
  );
  expect(await stored(name)).toEqual(before);
});

test.each([
  [{ b: "Int?" }, move("a", "b")],
  [{ a: "Int?", b: "Int?" }, split("a", "a", "b")],
])("%j by %j does not take in a wildcard's value of another type", async (submitted, entry) => {
  const name = await collectionWith({ a: "Int?", "*": "Any" }, [
    { id: 1, b: 2 },
    { id: 2, b: "x" },
  ]);
  expect(await server.failure(change(name, { ...submitted, "*": "Any" }, [entry]))).toEqual(
    invalidSchema(name, "Cannot migrate document 2: it already has a value at `.b`"),
  );
});

test("entries that have run do not run again, and may be left out", async () => {
  const name = await collectionWith({ a: "Int" }, [{ a: 1 }]);
  const reset = [drop(".a"), add(".a"), backfill(".a", "0 + 0")];
  await server.query(change(name, { a: "Int" }, reset));
  await server.query(`${name}.all().first().update({ a: 5 })`);
  await server.query(change(name, { b: "Int" }, [drop("a"), add("a"), backfill("a", "0+0"), move("a", "b")]));
  await server.query(change(name, { c: "Int" }, [move("a", "b"), move("b", "c")]));
  expect(await stored(name)).toEqual([{ c: 5 }]);
});

test("indexes follow the documents, over many batches", async () => {
  const on = (field) => ({ terms: [{ field }] });
  const name = await collectionWith({ a: "Int" }, Array(100).fill({ a: 1 }), { indexes: { byA: on("a") } });
  const more = { indexes: { byA: on("a"), byB: on("b") }, constraints: [{ unique: ["b"] }] };
  await server.query(change(name, { a: ["Int", "2"], b: "Int" }, [move("a", "b")], more));
  expect(await server.query(`[${name}.byA(1), ${name}.byA(2), ${name}.byB(1)].map(.count())`)).toEqual([
    0, 100, 100,
  ]);
});

test("a collection with v4 indexes cannot be migrated", async () => {
  const name = await collectionWith({ a: "Int" }, [{ a: 1 }]);
  await server.v4(q.CreateIndex({ name: "all", source: q.Collection(name) }));
  expect(await server.failure(change(name, { b: "Int" }, [move("a", "b")]))).toEqual(
    constraintFailure(`Failed to update Collection \`${name}\`.`, [
      "Cannot create migrations on a collection with v4 indexes",
    ]),
  );
});
