const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");
const { documentRef, problem, undefinedName } = require("./wire");

const server = useFqlServer({ shared: true });

const things = q.Collection("things");
const set = q.Match(q.Index("numbers"));
const noSet = q.Range(set, 100, []);
const page = q.Paginate(set, { after: 2, size: 3 });

/** Document `n` has the value `n`. */
const cursor = (n) => [n, documentRef("things", String(n))];
const pageOf = (data, before = [2], after = cursor(5)) => JSON.stringify({ before, after, data });

const expected = (types, given, ...position) =>
  invalidArgument(`${types} expected, ${given} provided.`, ...position);
const isEven = (n) => q.Equals(q.Modulo(n, 2), 0);

beforeAll(() =>
  server.query([
    q.CreateCollection({ name: "things" }),
    q.CreateIndex({ name: "numbers", source: things, values: [{ field: ["data", "n"] }] }),
    q.Foreach([1, 2, 3, 4, 5, 6], (n) => q.Create(q.Ref(things, n), { data: { n } })),
  ]),
);

describe("Map, Foreach and Filter", () => {
  const double = (n) => q.Multiply(n, 2);
  testResults(server, [
    [[q.Map([1, 2], double), q.Foreach([1, 2], double), q.Filter([1, 2], isEven)], "[[2,4],[1,2],[2]]"],
    [q.Map([], (x) => q.Abort(x)), "[]"],
    [q.Map(page, double), pageOf([4, 6, 8])],
    [q.Foreach(page, double), pageOf([2, 3, 4])],
    [q.Filter(page, isEven), pageOf([2, 4])],
  ]);
  testErrors(server, [
    [q.Map(set, double), expected("Array or Page", "Set", "collection")],
    [q.Foreach(q.Keys(), double), expected("Array or Page", "Set", "collection")],
    [q.Map({ data: [] }, double), expected("Array, Set, or Page", "Object", "collection")],
    [q.Filter(null, isEven), expected("Array, Set, or Page", "Null", "collection")],
    [q.Filter([1, true, null], (x) => x), expected("Boolean", "Integer", 0), expected("Boolean", "Null", 2)],
    [
      q.Filter(["a", "b"], (x) => q.Abort(x)),
      ...["a", "b"].map((text) => problem("transaction aborted", text, "filter", "expr")),
    ],
  ]);
});

describe("Prepend and Append", () => {
  testResults(server, [
    [[q.Prepend([1, 2], [3]), q.Append([1, 2], [3])], "[[1,2,3],[3,1,2]]"],
    [[q.Prepend(null, [3]), q.Append([[1]], [[3]])], "[[null,3],[[3],[1]]]"],
  ]);
  testErrors(server, [
    [q.Prepend([1], 2), expected("Array", "Integer", "collection")],
    [q.Append([1], page), expected("Array", "Page", "collection")],
  ]);
});

describe("Take and Drop", () => {
  const counts = [-1, 0, 2, 9];
  const odd = q.Filter(
    q.Map(page, (n) => q.Add(n, 11)),
    isEven,
  );
  testResults(server, [
    [counts.map((count) => q.Take(count, [1, 2, 3])), "[[],[],[1,2],[1,2,3]]"],
    [counts.map((count) => q.Drop(count, [1, 2, 3])), "[[1,2,3],[1,2,3],[3],[]]"],
    [q.Take(-1, page), pageOf([], [2], [2])],
    [q.Take(2, page), pageOf([2, 3], [2], cursor(4))],
    [q.Take(9, page), pageOf([2, 3, 4])],
    [q.Drop(-1, page), pageOf([2, 3, 4])],
    [q.Drop(2, page), pageOf([4], cursor(4))],
    [q.Drop(9, page), pageOf([], cursor(5))],
    [q.Take(0, odd), pageOf([], [2], cursor(3))],
    [q.Drop(0, odd), pageOf([14], cursor(3))],
  ]);
  testErrors(server, [
    [q.Take(1.5, []), expected("Integer", "Double", "take")],
    [q.Take(1, q.Keys()), expected("Array or Page", "Collection Ref", "collection")],
    [q.Drop(1, set), expected("Array or Page", "Set", "collection")],
  ]);
});

describe("IsEmpty, IsNonEmpty, First and Last", () => {
  const collections = [[], [null], q.Paginate(noSet), page, noSet, set];
  const ends = (collection) => JSON.stringify([{ first: collection }, { last: collection }]);
  const bothEnds = (description) => [
    invalidArgument(description, 0, "first"),
    invalidArgument(description, 1, "last"),
  ];
  testResults(server, [
    [collections.map((each) => q.IsEmpty(each)), "[true,false,true,false,true,false]"],
    [collections.map((each) => q.IsNonEmpty(each)), "[false,true,false,true,false,true]"],
    [ends([null, 1, 2]), "[null,2]"],
    [ends(set), "[1,6]"],
  ]);
  testErrors(server, [
    [q.IsEmpty(""), expected("Array, Set, or Page", "String", "is_empty")],
    [ends([]), ...bothEnds("Non-empty array expected.")],
    [ends(noSet), ...bothEnds("Non-empty set expected.")],
    [ends(page), ...bothEnds("Set or Array expected, Page provided.")],
  ]);
});

describe("aggregates", () => {
  const digits = (collection) => q.Reduce((sum, n) => q.Add(q.Multiply(sum, 10), n), 9, collection);
  const all = (collection) => [digits, q.Count, q.Sum, q.Mean, q.Min, q.Max].map((each) => each(collection));
  testResults(server, [
    [all([3, 1, 2]), "[9312,3,6,2.0,1,3]"],
    [all(set), "[9123456,6,21,3.5,1,6]"],
    [all(page), `[${[9234, 3, 9, "3.0", 2, 4].map((result) => pageOf([0]).replace("[0]", `[${result}]`))}]`],
    ...[[], noSet].map((none) => [
      [digits(none), q.Count(none), q.Sum(none), q.Any(none), q.All(none)],
      "[9,0,0,false,true]",
    ]),
    ['[{"sum":[1,1.0]},{"sum":[9223372036854775807,1]}]', "[2.0,-9223372036854775808]"],
    [[q.Min("a", 1, null), q.Max("a", 1, null), q.Max("a", "B"), q.Max([[1, 2]])], '[1,null,"B",2]'],
    [[q.Any([false, true]), q.Any([false]), q.All([true, false]), q.All([true])], "[true,false,false,true]"],
    [
      q.Reduce(
        (actions, event) => q.Append(q.Select("action", event), actions),
        [],
        q.Events(q.Ref(things, 1)),
      ),
      '["create"]',
    ],
  ]);
  testErrors(server, [
    [q.Count("abc"), expected("Array, Set, or Page", "String", "count")],
    [q.Sum([1, "2"]), expected("Number", "String", "sum")],
    [q.Any([true, 1]), expected("Boolean", "Integer", "any")],
    [q.All(set), expected("Boolean", "Integer", "all")],
    [q.Mean(noSet), invalidArgument("Non-empty array expected.", "mean")],
    [q.Max([]), invalidArgument("Non-empty array expected.", "max")],
    [
      q.Min(q.Collection("a"), q.Index("b")),
      undefinedName("collection 'a'", "min"),
      undefinedName("index 'b'", "min"),
    ],
    [digits([1, "2"]), expected("Number", "String", "reduce", "expr", "add", 1)],
    [
      q.Reduce(q.Lambda(["a", "b", "c"], 1), 0, set),
      invalidArgument("Lambda expects an array with 3 elements. Array contains 2.", "reduce", "lambda"),
    ],
  ]);
});
