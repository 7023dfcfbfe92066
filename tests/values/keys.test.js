const { createHash } = require("node:crypto");
const fc = require("fast-check");
const { KeyWriter, MAX_EXACT_LENGTH } = require("../../dist/values/keys");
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
const { MAX_DAYS, MAX_NANOS, MIN_DAYS, MIN_NANOS, StandIn, refs } = require("../support/values");
const { KINDS, assertPairs, key, nearTies } = require("./order-samples");

const exact = (...values) => new KeyWriter().exact(values).finish();
const isProperPrefix = (a, b) => a.length < b.length && a.compare(b, 0, a.length) === 0;

function withoutDatabases(value) {
  if (value instanceof Ref) return new Ref(0, value.collection, value.id);
  if (value instanceof StandIn) return withoutDatabases(value.plain);
  if (value instanceof Lambda) return new Lambda(value.apiVersion, withoutDatabases(value.source));
  if (value instanceof Map) return new Map(withoutDatabases([...value]));
  return Array.isArray(value) ? value.map(withoutDatabases) : value;
}

describe("ordered", () => {
  test.each(KINDS)("%s: keys sort as the values do, or in reverse, and none begins another", (_, values) => {
    assertPairs(
      values.map((value) => ({ value, up: key(value), down: key(value, true) })),
      (a, b) =>
        a.up.compare(b.up) === compareValues(a.value, b.value) &&
        b.down.compare(a.down) === compareValues(a.value, b.value) &&
        !isProperPrefix(a.up, b.up) &&
        [a.up[0], a.down[0]].every((first) => first > 0x00 && first < 0xff),
    );
  });

  test.each([[[false, false, false]], [[true, false, true]], [[false, true, true]]])(
    "rows sort column by column and then by ref, with reverse = %j",
    (reverse) => {
      const column = fc.oneof(fc.constantFrom("", "a", "a\0", "ab", [], [[]], 1n, 1.5), nearTies);
      const rows = fc.tuple(column, column, column, refs).map((row) => {
        const writer = new KeyWriter().exact(["term"]);
        reverse.forEach((flag, i) => writer.ordered(row[i], flag));
        return { row, bytes: writer.ref(row[3].collection, row[3].id).finish() };
      });
      assertPairs(rows, (a, b) => {
        const orders = a.row.map((value, i) => (reverse[i] ? -1 : 1) * compareValues(value, b.row[i]));
        return a.bytes.compare(b.bytes) === (orders.find(Boolean) ?? 0);
      });
    },
  );

  test("refuses what would not keep its order", () => {
    expect(() => key(new Time(2n ** 87n))).toThrow("too distant");
    expect(() => key(new CalendarDate(-(2 ** 39) - 1))).toThrow("too distant");
    expect(() => key(new Ref(1, -1, 1n))).toThrow("Collection id -1 does not fit in a key.");
    expect(() => new KeyWriter().ref(2 ** 32, 1n)).toThrow("Collection id 4294967296 does not fit in a key.");
  });
});

describe("exact", () => {
  test.each(KINDS)("%s: keys are equal just when the terms are, and none begins another", (_, values) => {
    const tuples = fc
      .tuple(fc.constantFrom([], ["x".repeat(90)]), fc.array(values, { maxLength: 2 }))
      .map(([padding, rest]) => [...padding, ...rest])
      .map((terms) => ({ terms: withoutDatabases(terms), bytes: exact(...terms) }));
    assertPairs(
      tuples,
      (a, b) =>
        a.bytes.equals(b.bytes) === sameValue(a.terms, b.terms) &&
        !isProperPrefix(a.bytes, b.bytes) &&
        a.bytes.length <= MAX_EXACT_LENGTH,
    );
  });

  test("a tuple of over 100 bytes is replaced by its SHA-256, between the parts around it", () => {
    const spelled = (length) => Buffer.from(`\x50${"x".repeat(length)}\0\0`);
    expect(exact("x".repeat(97))).toEqual(spelled(97));
    const digest = createHash("sha256").update(spelled(98)).digest("hex");
    const bytes = new KeyWriter()
      .bytes(Buffer.of(7))
      .exact(["x".repeat(98)])
      .ordered(null)
      .finish();
    expect(bytes.toString("hex")).toBe(`07f1${digest}e0`);
  });
});

test("the closing ref has a fixed length and the bytes of an ordered ref", () => {
  fc.assert(
    fc.property(refs, (ref) => {
      const bytes = new KeyWriter().ref(ref.collection, ref.id).finish();
      return bytes.length === 13 && bytes.equals(key(ref));
    }),
    { seed: 6 },
  );
});

test("writers are independent, and a finished key survives further writing", () => {
  const [first, second] = [new KeyWriter().ordered(1n), new KeyWriter().ordered(2n)];
  const prefix = first.finish();
  const padding = Buffer.alloc(10_000, 7);
  first.ordered("a", true).bytes(padding);
  second.ordered(true);
  expect([prefix, first.finish(), second.finish()].map((bytes) => bytes.toString("hex"))).toEqual([
    "2102",
    `2102af9dfffffe${padding.toString("hex")}`,
    "2104d1",
  ]);
});

// Databases hold these bytes. If one changes, their indexes no longer match their documents.
describe("the stored format", () => {
  test.each([
    [-Infinity, "17 800fffffffffffff"],
    [MIN_LONG, "17 bc1fffffffffffff"],
    [MIN_LONG + 1n, "18 0000000000000001"],
    [-1.5, "1f fc c007ffffffffffff"],
    [-1n, "1f fd"],
    [0n, "21 00"],
    [1.5, "21 03 3ff8000000000000"],
    [128n, "22 0100"],
    [2n ** 31n, "25 0100000000"],
    [MAX_LONG, "28 fffffffffffffffe"],
    [2 ** 63, "29 43e0000000000000"],
    [NaN, "30"],
    [new Bytes(Buffer.of(0, 1, 2, 255)), "40 0100 0101 02 ff 00"],
    ["", "50 00 00 01"],
    ["abc", "50 626466 00 00 01"],
    ["Ab Cd", "50 6264076668 00 00 463e46 01"],
    ["é", "50 6a 00 3f43 00 02 c3a9 00"],
    ["\0a", "50 62 00 00 00 0100 61 00"],
    ["Й", "50 9598 00 00 46 02 d099 00"],
    ["中", "50 ef4e2d 00 00 02 e4b8ad 00"],
    ["\u{20000}", "50 f10000 00 00 02 f0a08080 00"],
    ["\ud800", "50 efd800 00 00 02 eda080 00"],
    [[1n, []], "60 2102 6000 00"],
    [fields({ b: true, a: null }), "70 5062000001 e0 5064000001 d1 00"],
    [new Ref(9, 1025, -2n), "80 7ffffffffffffffe 00000401"],
    [new Time(MIN_NANOS), "90 65e58a d58a04e6ffc80000"],
    [new Time(1n), "90 800000 0000000000000001"],
    [new Time(MAX_NANOS), "90 9a1a6e 6d69aa87bb79ffff"],
    [new CalendarDate(MIN_DAYS), "a0 2af5cec326"],
    [new CalendarDate(-1), "a0 7fffffffff"],
    [new CalendarDate(MAX_DAYS), "a0 d50a1b48f7"],
    [new Lambda("4", fields({})), "b0 505b000001 7000 00"],
    [new Uuid("00112233-4455-6677-8899-aabbccddeeff"), "c0 00112233445566778899aabbccddeeff"],
    [false, "d0"],
    [true, "d1"],
    [null, "e0"],
  ])("ordered %p", (value, hex) => {
    expect(key(value).toString("hex")).toBe(hex.replaceAll(" ", ""));
  });

  test.each([
    [[], "00"],
    [[1n, 1], "2102 f02102 00"],
    [[-0, NaN], "f02100 f030 00"],
    [["É\0", null], "50c389010000 e0 00"],
    [[fields({ b: [], a: 1 })], "70 506100 f02102 506200 6000 00 00"],
    [[new Ref(9, 1025, 2n)], "80 8000000000000002 00000401 00"],
  ])("exact %p", (terms, hex) => {
    expect(exact(...terms).toString("hex")).toBe(hex.replaceAll(" ", ""));
  });
});
