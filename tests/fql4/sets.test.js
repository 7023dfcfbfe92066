const { q, useFqlServer } = require("../support/driver");
const { collection, createAll, field, index, pagesOf, ref, refusal } = require("../storage/support");

const server = useFqlServer({ shared: true });
const ITEMS = collection("items");
const item = (id) => ref("items", id);
const items = (...ids) => ids.map(item);

beforeAll(() => {
  const byTag = (name, values) => q.CreateIndex({ name, source: ITEMS, terms: [field("tag")], values });
  const tagged = (tag, numbers) => numbers.map((n) => ({ tag, n }));
  return server.query([
    q.CreateCollection({ name: "items" }),
    byTag("refs", []),
    byTag("links", [field("link")]),
    byTag("n", [field("n")]),
    byTag("n_down", [field("n", { reverse: true })]),
    byTag("n_and_ref", [field("n"), { field: "ref" }]),
    q.CreateIndex({ name: "tag_by_n", source: ITEMS, terms: [field("n")], values: [field("tag")] }),
    q.CreateIndex({ name: "by_n", source: ITEMS, terms: [field("n")] }),
    createAll("items", [
      ...tagged("x", [1, 2, 2, 3, 3, 3]),
      ...tagged("y", [1, 2, 2, 2, 3, 3]),
      { tag: "z", n: 2, link: item(13) },
      { tag: "z", n: 4, link: item(13) },
      { tag: "z", n: 5, link: item(1) },
    ]),
  ]);
});

const [X, Y, Z] = ["x", "y", "z"].map((tag) => q.Match("n", tag));
const NOTHING = q.Match("n", "none");
const isOdd = q.Lambda("n", q.Equals(q.Modulo(q.Var("n"), 2), 1));

describe("the rows of a set", () => {
  test.each([
    ["Match by ref", q.Match(index("n"), "z"), [2, 4, 5]],
    ["Singleton", q.Singleton(item(1)), items(1)],
    ["Singleton of a missing document", q.Singleton(item(99)), []],
    ["a ref", item(1), items(1)],
    ["a built-in collection", q.Collections(), [ITEMS]],
    ["Union, with each value as often as its most", q.Union(X, Y), [1, 2, 2, 2, 3, 3, 3]],
    ["Union of one set", q.Union(X), [1, 2, 2, 3, 3, 3]],
    [
      "Union of refs",
      q.Union(q.Match("by_n", 1), q.Match("refs", "z"), q.Singleton(item(7))),
      items(1, 7, 13, 14, 15),
    ],
    [
      "Union of bare refs and refs as values",
      q.Union(q.Match("links", "z"), q.Match("refs", "z")),
      items(1, 13, 13, 14, 15),
    ],
    [
      "Union of a Reverse and a reversed index",
      q.Union(q.Reverse(X), q.Match("n_down", "y")),
      [3, 3, 3, 2, 2, 2, 1],
    ],
    ["Union of a Distinct and its source", q.Union(q.Distinct(Y), X), [1, 2, 2, 3, 3, 3]],
    ["Intersection, with each value as often as its least", q.Intersection(X, Y), [1, 2, 2, 3, 3]],
    ["Intersection of three", q.Intersection(X, Y, Z), [2]],
    ["Intersection with nothing", q.Intersection(X, NOTHING), []],
    [
      "Intersection of bare refs and refs as values",
      q.Intersection(q.Match("refs", "x"), q.Match("links", "z")),
      items(1),
    ],
    [
      "Intersection of reversed sets",
      q.Intersection(q.Reverse(q.Match("refs", "x")), q.Reverse(q.Match("by_n", 3))),
      items(6, 5, 4),
    ],
    ["Difference, which drops a value altogether", q.Difference(X, Z), [1, 3, 3, 3]],
    ["Difference of three", q.Difference(Z, X, q.Range(Z, 5, 5)), [4]],
    ["Distinct", q.Distinct(X), [1, 2, 3]],
    [
      "Distinct where the ref is a value",
      q.Distinct(q.Match("n_and_ref", "x")),
      [1, 2, 2, 3, 3, 3].map((n, at) => [n, item(at + 1)]),
    ],
    ["Reverse", q.Reverse(Z), [5, 4, 2]],
    ["Reverse of refs", q.Reverse(q.Match("refs", "z")), items(15, 14, 13)],
    ["Reverse twice", q.Reverse(q.Reverse(q.Match("refs", "z"))), items(13, 14, 15)],
    ["Range, with both ends", q.Range(X, 1, 2), [1, 2, 2]],
    ["Range with an open start", q.Range(Z, [], 4), [2, 4]],
    ["Range with an open end", q.Range(Z, 2.5, []), [4, 5]],
    ["Range that ends before it starts", q.Range(X, 3, 1), []],
    ["Range of a Range", q.Range(q.Range(X, 2, 9), 0, 2), [2, 2]],
    ["Range of refs", q.Range(q.Documents(ITEMS), item(5), item(7)), items(5, 6, 7)],
    [
      "Range by a prefix",
      q.Range(q.Match("n_and_ref", "x"), 2, [3, item(4)]),
      [
        [2, item(2)],
        [2, item(3)],
        [3, item(4)],
      ],
    ],
    ["Range down to the document", q.Range(X, [2, item(3)], [3, item(5)]), [2, 3, 3]],
    ["Range of a reversed index", q.Range(q.Match("n_down", "z"), 4, 2), [4, 2]],
    ["Range of a Reverse", q.Range(q.Reverse(Z), 4, 2), [4, 2]],
    ["Reverse of a Range", q.Reverse(q.Range(Z, 2, 4)), [4, 2]],
    ["Filter", q.Filter(X, isOdd), [1, 3, 3, 3]],
    [
      "Filter that reads",
      q.Filter(q.Match("refs", "z"), (each) => q.ContainsPath(["data", "n"], q.Get(each))),
      items(13, 14, 15),
    ],
    ["Join with an index", q.Join(q.Range(Z, 4, 5), index("by_n")), items(14, 15)],
    ["Join, with each value once", q.Join(X, index("tag_by_n")), ["x", "y", "z"]],
    ["Join with a lambda", q.Join(q.Match("tag_by_n", 1), (tag) => q.Match("n_down", tag)), [3, 2, 1]],
    [
      "Join with a closure",
      q.Let({ tag: "z" }, q.Join(X, q.Lambda("_", q.Match("n", q.Var("tag"))))),
      [2, 4, 5],
    ],
    [
      "Join that takes a row apart",
      q.Join(q.Match("n_and_ref", "z"), q.Lambda(["_", "ref"], q.Singleton(q.Var("ref")))),
      items(13, 14, 15),
    ],
    ["Join of nothing", q.Join(NOTHING, index("by_n")), []],
  ])("%s", async (_name, set, data) => {
    expect(await server.query(q.Paginate(set))).toEqual({ data });
    const pages = await pagesOf(server, set, "after", { size: 1 });
    expect(pages.flatMap((page) => page.data)).toEqual(data);
    if (pages.length > 1)
      expect(await pagesOf(server, set, "before", { size: 1, start: pages.at(-1).before })).toEqual(
        pages.slice(0, -1),
      );
  });

  test.each([
    ["Get", q.Select("ref", q.Get(q.Union(Z, q.Range(Y, 3, 3)))), item(13)],
    ["Get of a Reverse", q.Select("ref", q.Get(q.Reverse(X))), item(6)],
    ["Get of a Distinct, from either end", q.Select("ref", q.Get(q.Reverse(q.Distinct(X)))), item(4)],
    ["Exists", [q.Exists(X), q.Exists(NOTHING), q.Exists(q.Difference(X, Y))], [true, false, false]],
    ["Count", q.Count(q.Union(X, Y, Z)), 9],
  ])("are seen by %s", async (_name, query, expected) => {
    expect(await server.query(query)).toEqual(expected);
  });
});

test.each([
  [q.Union([3, 2, 2, 1], [6, 2, 2, 2, 1]), [3, 2, 2, 2, 1, 6]],
  [q.Union([1, 2], [3], [2, 4]), [1, 2, 3, 4]],
  [q.Intersection([3, 2, 2, 1], [2, 2, 1, 0]), [2, 2, 1]],
  [q.Difference([3, 2, 2, 1, 3], [3]), [2, 2, 1, 3]],
  [q.Distinct([1, "a", 2, "a", 1, [1], [1]]), [1, "a", 2, [1]]],
  [q.Reverse([1, 2, 3]), [3, 2, 1]],
  [q.Distinct(q.Paginate(X, { size: 3 })), { after: [3, item(4)], data: [1, 2] }],
  [q.Reverse(q.Paginate(Z, { size: 2 })), { after: [5, item(15)], data: [4, 2] }],
  [q.Filter(q.Paginate(X, { size: 3 }), isOdd), { after: [3, item(4)], data: [1] }],
])("the operators take arrays and pages too (%#)", async (query, expected) => {
  expect(await server.query(query)).toEqual(expected);
});

describe("a set as a value", () => {
  const wire = (value) => JSON.parse(JSON.stringify(value));
  const set = (content) => ({ "@set": wire(content) });
  const [x, y] = ["x", "y"].map((terms) => set({ match: index("n"), terms }));
  const lambda = { api_version: "4", lambda: "n", expr: true };

  test.each([
    [X, x],
    [q.Match("n"), set({ match: index("n") })],
    [q.Match("n", 1, 2), set({ match: index("n"), terms: [1, 2] })],
    [q.Documents(ITEMS), set({ documents: ITEMS })],
    [q.Singleton(item(1)), set({ singleton: item(1) })],
    [q.Events(item(1)), set({ events: item(1) })],
    [q.Events(X), set({ events: x["@set"] })],
    [q.Union(X, Y), set({ union: [x, y] })],
    [q.Intersection(X), set({ intersection: x })],
    [q.Difference(X, Y), set({ difference: [x, y] })],
    [q.Distinct(X), set({ distinct: x })],
    [q.Reverse(X), set({ reverse: x })],
    [q.Range(X, 2, [3, item(4)]), set({ range: x, from: 2, to: [3, item(4)] })],
    [q.Range(X, [], 2), set({ range: x, from: [], to: 2 })],
    [q.Join(X, index("by_n")), set({ join: x, with: index("by_n") })],
    [q.Filter(X, q.Lambda("n", true)), set({ filter: lambda, collection: x })],
  ])("is shown as its call, and can be sent back (%#)", async (query, resource) => {
    expect(await server.fqlResponse(query)).toEqual({ status: 200, body: { resource } });
    expect(await server.fqlResponse({ paginate: resource })).toEqual(
      await server.fqlResponse(q.Paginate(query)),
    );
  });
});

describe("a refusal", () => {
  const invalid = (position, description) => refusal(position, "invalid argument", description);
  const unknown = (position, kind) =>
    refusal(position, "invalid ref", `Ref refers to undefined ${kind} 'none'`);
  const NO_HISTORY = "Set does not support events history.";

  test.each([
    ["an unknown index", q.Match(q.Index("none")), unknown(["match"], "index")],
    ["an unknown index, by name", q.Match("none"), unknown(["index"], "index")],
    ["an unknown collection", q.Documents(q.Collection("none")), unknown(["documents"], "collection")],
    [
      "an unknown index to join with",
      q.Paginate(q.Join(X, q.Index("none"))),
      unknown(["paginate", "with"], "index"),
    ],
    [
      "unknown refs at both ends of a Range",
      q.Range(q.Collections(), q.Collection("none"), q.Collection("none")),
      { status: 400, errors: ["from", "to"].flatMap((key) => unknown([key], "collection").errors) },
    ],
    [
      "a set with an array",
      q.Union([1], X),
      invalid(["union"], "Arguments cannot be of different types, expected Set or Array."),
    ],
    [
      "a page among the operands",
      q.Difference(X, q.Paginate(X)),
      invalid(["difference", 1], "Set or Array expected, Page provided."),
    ],
    [
      "sets that run opposite ways",
      q.Intersection(X, q.Reverse(Y)),
      invalid(["intersection"], "Sets are not compatible."),
    ],
    [
      "events with rows",
      q.Paginate(q.Union(q.Events(item(1)), q.Singleton(item(1)))),
      invalid(["paginate", "union"], "Sets are not compatible."),
    ],
    ["events of events", q.Paginate(q.Events(q.Events(X))), invalid(["paginate"], NO_HISTORY)],
    ["events of a Range", q.Paginate(q.Events(q.Range(X, 1, 2))), invalid([], NO_HISTORY)],
    ["events of a Reverse", q.Paginate(q.Reverse(X), { events: true }), invalid([], NO_HISTORY)],
    [
      "events of a Filter in a Union",
      q.Paginate(q.Events(q.Union(X, q.Filter(X, isOdd)))),
      invalid([], NO_HISTORY),
    ],
    [
      "a Join with a collection",
      q.Join(X, ITEMS),
      invalid(["with"], "Lambda or Index Ref expected, Collection Ref provided."),
    ],
    [
      "a Join that reads",
      q.Join(X, q.Lambda("_", q.Get(ITEMS))),
      invalid(
        ["with"],
        "Invalid lambda. Lambda in this context may not read, write, or call a user function.",
      ),
    ],
    [
      "a Join that gives no set",
      q.Paginate(q.Join(X, (n) => n)),
      invalid(["paginate", "with"], "Ref or Set expected, Integer provided."),
    ],
    [
      "a Filter that writes",
      q.Filter(X, q.Lambda("_", q.Delete(item(1)))),
      invalid(["filter"], "Invalid lambda. Lambda in this context may not write or call a user function."),
    ],
    [
      "a Filter that gives no boolean",
      q.Paginate(q.Filter(X, (n) => n)),
      invalid(["paginate", "filter"], "Boolean expected, Integer provided."),
    ],
    [
      "a Filter with too many parameters",
      q.Paginate(q.Filter(X, q.Lambda(["a", "b"], true))),
      invalid(["paginate", "filter", "lambda"], "Lambda expects an array with 2 elements. Array contains 1."),
    ],
    ["a Range of an array", q.Range([1], 1, 2), invalid(["range"], "Ref or Set expected, Array provided.")],
    ["Get of an empty set", q.Get(NOTHING), refusal([], "instance not found", "Set not found.", 404)],
  ])("names %s", async (_name, query, expected) => {
    expect(await server.failure(query)).toEqual(expected);
  });
});
