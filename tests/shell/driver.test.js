/** The parser against the real driver: the same call must give the same JSON, or be refused by both. */

// Only to keep the driver's warnings about its older names out of the output.
jest.mock("util-deprecate", () => (fn) => fn);

const { query: q, values, Expr } = require("faunadb");
const { FUNCTION_NAMES, FqlSyntaxError, parseFql, wireJson } = require("../../dist/udf/v4/text");

const DRIVER_FUNCTIONS = Object.keys(q).filter((name) => /^[A-Z]/.test(name));
const REFUSED = "refused";

/** Each argument as text and as the driver gets it. */
const ARGUMENTS = {
  string: (n) => [`"s${n}"`, `s${n}`],
  number: (n) => [`${n}`, n],
  false: () => ["false", false],
  null: () => ["null", null],
  undefined: () => ["undefined", undefined],
  call: (n) => [`Var("v${n}")`, q.Var(`v${n}`)],
  array: (n) => [`[${n}, {a: undefined}, undefined]`, [n, { a: undefined }, undefined]],
  object: (n) => [`{size: ${n}, gone: undefined, b: [{}]}`, { size: n, gone: undefined, b: [{}] }],
  arrow: () => ["x => Get(x)", (x) => q.Get(x)],
};
const KINDS = Object.keys(ARGUMENTS);

/** Where the driver wants a literal it makes nonsense of anything else, which we refuse. */
const LITERAL_ARGUMENTS = {
  Let: [["object"]],
  Object: [["object"]],
  Paginate: [KINDS, ["object", "null", "undefined"]],
};

/** Lists of up to five arguments, with each kind in each place. */
function* kindLists() {
  yield [];
  for (let length = 1; length <= 4; length++) {
    for (let place = 0; place < length; place++) {
      for (const kind of KINDS) yield Array(length).fill("object").with(place, kind);
    }
  }
  yield Array(5).fill("number");
}

function fromText(text) {
  try {
    const statements = parseFql(text);
    return statements.map(({ expression }) => wireJson(expression)).join("\n");
  } catch (error) {
    if (error instanceof FqlSyntaxError) return REFUSED;
    throw error;
  }
}

function fromDriver(name, args) {
  try {
    return JSON.stringify(q[name](...args));
  } catch (error) {
    if (["InvalidArity", "InvalidValue"].includes(error.name)) return REFUSED;
    throw error;
  }
}

test("the parser has each function of the driver, and a few more", () => {
  const more = ["Expr", "First", "IsUUID", "Last", "Quote", "SelectAsIndex", "UUID", "Uint8Array"];
  expect(FUNCTION_NAMES).toEqual([...DRIVER_FUNCTIONS, ...more].sort());
});

test.each(DRIVER_FUNCTIONS.filter((name) => name !== "Bytes"))(
  "%s takes arguments as the driver does",
  (name) => {
    const [ours, theirs] = [{}, {}];
    for (const kinds of kindLists()) {
      if (kinds.some((kind, i) => LITERAL_ARGUMENTS[name]?.[i]?.includes(kind) === false)) continue;
      // The driver prints a scope here but takes none.
      if (name === "AccessProvider" && kinds.length === 2) continue;
      const args = kinds.map((kind, i) => ARGUMENTS[kind](i));
      const text = `${name}(${args.map(([spelling]) => spelling).join(", ")})`;
      ours[text] = fromText(text);
      theirs[text] = fromDriver(
        name,
        args.map(([, value]) => value),
      );
    }
    expect(ours).toEqual(theirs);
    expect(Object.values(ours).some((json) => json !== REFUSED)).toBe(true);
  },
);

const { Add, Bytes, Get, Lambda, Let, Map, Paginate, Query, Reduce, Select, Var } = q;

// The text of each case is the source of the function that builds the driver's side.
test.each([
  () => Bytes("AQID"),
  () => Bytes("-_8="),
  () => Bytes(new Uint8Array([1, 2, 255])),
  () => [new Bytes("AQ=="), Add(new Uint8Array([]))],
  () => Let([{ a: 1 }, { b: { c: 2 }, d: undefined }], Var("b")),
  () => Let([{ a: 1 }, { b: 2 }], (first, second) => Add(second, first)),
  () => Let({ a: 1, b: 2 }, (a, b) => ({ a, b })),
  () => Let({}, () => 1),
  () => Reduce((sum, item) => Add(sum, item), 0, [1, 2]),
  () => Map([[1]], (row) => Map(row, (cell) => [row, cell])),
  () => Map([1], (q) => Add(q, 1)),
  () => Query(Lambda((x) => x)),
  () => q.Query(q.Lambda(["a", "_"], q.Var("a"))),
  () => Paginate(Var("set"), { size: 1e5, after: [Var("a")], cursor: { before: null } }),
  () => Select(["a", 0, -1, 0x10, 0b11, 1_000, -2.5, +3, 1e-7], { "a b": `c`, ["d"]: "e" + "f" }),
  () => new Expr({ select: "a", from: { var: "x" }, all: true, default: Var("y") }),
  () =>
    Map([1], function (ref) {
      const document = Get(ref);
      return Select("data", document);
    }),
])("%s", (build) => {
  const text = String(build).replace(/^\(\) =>/, "");
  expect(JSON.parse(fromText(text))).toEqual(JSON.parse(JSON.stringify(build())));
});

test("each prefix of the driver is taken", () => {
  const text = `q.Now(); query.Now(); faunadb.query.Now(); faunadb.Now(); new faunadb.values.Bytes("AQID")`;
  const expected = [q.Now(), q.Now(), q.Now(), q.Now(), new values.Bytes("AQID")];
  expect(fromText(text)).toBe(expected.map((expression) => JSON.stringify(expression)).join("\n"));
});
