const { compareValues, sameValue } = require("../../dist/values/order");
const {
  Bytes,
  CalendarDate,
  Lambda,
  MAX_LONG,
  MIN_LONG,
  Ref,
  Time,
  Uuid,
  fields,
} = require("../../dist/values/value");
const { StandIn } = require("../support/values");
const { KINDS, assertPairs, key } = require("./order-samples");

const TYPES = "Number Bytes String Array Map Ref Time CalendarDate Lambda Uuid Boolean Null".split(" ");

/** Any double times 2^1074 is an integer. */
function scaled(number) {
  if (typeof number === "bigint") return number << 1074n;
  if (Number.isNaN(number)) return 1n << 3001n;
  if (!Number.isFinite(number)) return BigInt(Math.sign(number)) << 3000n;
  let shift = 1074n;
  for (; !Number.isInteger(number); shift--) number *= 2;
  return BigInt(number) << shift;
}

/**
 * The reference model: a value as nested lists of integers, which sort lexicographically. Strings go by their
 * keys, which collation.test.js holds to ICU. `strict` adds what only equality sees.
 */
function model(value, strict) {
  if (value instanceof StandIn) return model(value.plain, strict);
  const type = value === null ? "Null" : value.constructor.name.replace("BigInt", "Number");
  const members = (list) => list.map((member) => model(member, strict));
  const content = {
    Number: () => [scaled(value), strict && typeof value === "bigint" ? 1 : 0],
    Bytes: () => [...value.bytes],
    String: () => (strict ? Array.from(value, (character) => character.codePointAt(0)) : [...key(value)]),
    Array: () => members(value),
    Map: () => [...value.keys()].sort().map((name) => members([name, value.get(name)])),
    Ref: () => [value.id, value.collection, strict ? value.database : 0],
    Time: () => [value.epochNanos],
    CalendarDate: () => [value.epochDays],
    Lambda: () => members([value.apiVersion, value.source]),
    Uuid: () => [BigInt(`0x${value.text.replaceAll("-", "")}`)],
    Boolean: () => [Number(value)],
    Null: () => [],
  };
  return [TYPES.indexOf(type), content[type]()];
}

function compareModels(a, b) {
  if (!Array.isArray(a)) return a < b ? -1 : a > b ? 1 : 0;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareModels(a[i], b[i]);
    if (order !== 0) return order;
  }
  return compareModels(a.length, b.length);
}

const bytes = (...list) => new Bytes(Buffer.from(list));

describe("compareValues", () => {
  // Each inner list holds values that tie.
  // prettier-ignore
  const ascending = () => [
    [-Infinity], [-(2 ** 64)], [MIN_LONG, -(2 ** 63)], [MIN_LONG + 1n], [-1.5], [-1, -1n], [-Number.MIN_VALUE],
    [0, -0, 0n], [0.5], [1, 1n, new StandIn(1n)], [2 ** 53, 2n ** 53n], [2n ** 53n + 1n], [2 ** 53 + 2],
    [MAX_LONG], [2 ** 63], [Infinity], [NaN],
    [bytes()], [bytes(0)], [bytes(0, 255)], [bytes(1)], [bytes(255)],
    [""], ["10"], ["9"], ["a"], ["A"], ["á"], ["ab"], ["b"],
    [[]], [[1], [1n]], [[1n, null]], [[2n]], [[null]],
    // Keys are put in UTF-16 order, and then compare as any strings do.
    [fields({})], [fields({ a: 1n })], [fields({ a: 1n, b: 1n }), fields({ b: 1, a: 1 })], [fields({ a: 2n })],
    [fields({ a: 0n, B: 0n })],
    [new Ref(1, 9, -1n)], [new Ref(1, 1, 9n), new Ref(2, 1, 9n)], [new Ref(1, 2, 9n)], [new Ref(1, 1, 10n)],
    [new Time(-1n)], [new Time(0n)], [new Time(1n)],
    [new CalendarDate(-1)], [new CalendarDate(0)],
    [new Lambda("3", fields({ expr: 2n }))], [new Lambda("4", fields({ expr: 1n }))],
    [new Uuid("7fffffff-0000-0000-0000-000000000000")], [new Uuid("a0000000-0000-0000-0000-000000000000")],
    [false], [true], [null, new StandIn(new StandIn(null))],
  ].flatMap((tied, rank) => tied.map((value) => ({ value, rank })));

  test("gives Fauna's order, and so do the keys", () => {
    const misordered = ascending().flatMap((a) =>
      ascending()
        .filter((b) => {
          const expected = Math.sign(a.rank - b.rank);
          return (
            compareValues(a.value, b.value) !== expected || key(a.value).compare(key(b.value)) !== expected
          );
        })
        .map((b) => [a, b]),
    );
    expect(misordered).toEqual([]);
  });

  test.each(KINDS)("agrees with the reference model on %s", (_, values) => {
    const modelled = values.map((value) => ({ value, model: model(value, false) }));
    assertPairs(modelled, (a, b) => compareValues(a.value, b.value) === compareModels(a.model, b.model));
  });
});

describe("sameValue", () => {
  test.each([
    ["a long and a double", 1n, 1, false],
    ["a long and a double, nested", [fields({ a: 1n })], [fields({ a: 1 })], false],
    ["two NaNs", [NaN], [NaN], true],
    ["the two zeros", 0, -0, true],
    ["keys in another order", fields({ a: 1n, b: 2n }), fields({ b: 2n, a: 1n }), true],
    ["null members under other keys", fields({ a: null }), fields({ b: null }), false],
    ["an array and one with a further null", [1n], [1n, null], false],
    ["refs into two databases", new Ref(1, 1, 1n), new Ref(2, 1, 1n), false],
    ["composed and decomposed text", "\u00e9", "e\u0301", false],
    ["a time and a date", new Time(0n), new CalendarDate(0), false],
    ["equal bytes", bytes(1, 2), bytes(1, 2), true],
    ["lambdas of two versions", new Lambda("3", fields({})), new Lambda("4", fields({})), false],
    [
      "lambdas of a long and a double",
      new Lambda("4", fields({ expr: 1n })),
      new Lambda("4", fields({ expr: 1 })),
      false,
    ],
    ["a transient and what it stands for", new StandIn([new StandIn(1n)]), [1n], true],
  ])("%s", (_, a, b, same) => {
    expect([sameValue(a, b), sameValue(b, a)]).toEqual([same, same]);
  });

  test.each(KINDS)("agrees with the reference model on %s", (_, values) => {
    const modelled = values.map((value) => ({ value, model: model(value, true) }));
    assertPairs(modelled, (a, b) => sameValue(a.value, b.value) === (compareModels(a.model, b.model) === 0));
  });
});
