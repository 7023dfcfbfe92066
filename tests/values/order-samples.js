/** What the tests of order, keys and collation share. */
const fc = require("fast-check");
const { KeyWriter } = require("../../dist/values/keys");
const { Ref } = require("../../dist/values/value");
const arbitrary = require("../support/values");

const key = (value, reverse) => new KeyWriter().ordered(value, reverse).finish();

/** So few leaves that values built from them often tie, or nearly do. */
const nearTies = arbitrary.nested(
  fc.constantFrom(null, 0, -0, 0n, 1, 1n, NaN, "a", "A", new Ref(1, 1, 1n), new Ref(2, 1, 1n)),
  (member) => [member.map((plain) => new arbitrary.StandIn(plain))],
);

/** Kinds of value to compare among themselves. Two values of any type would seldom share one. */
const KINDS = Object.entries({
  numbers: fc.oneof(arbitrary.longs, arbitrary.doubles),
  strings: arbitrary.strings,
  "lone surrogates": arbitrary.illFormedStrings,
  bytes: arbitrary.bytes,
  refs: arbitrary.refs,
  times: arbitrary.times,
  dates: arbitrary.dates,
  UUIDs: arbitrary.uuids,
  objects: arbitrary.objectsOf(fc.constantFrom(1, 1n, 2n)),
  "near ties": nearTies,
  "values of any type": arbitrary.runtimeValues,
});

/** Checks that `holds` for every ordered pair in lists of `items`. */
function assertPairs(items, holds) {
  const lists = fc.array(items, { maxLength: 40, size: "max" });
  const everyPair = (list) => list.every((a) => list.every((b) => holds(a, b)));
  fc.assert(fc.property(lists, everyPair), { seed: 6, numRuns: 30 });
}

module.exports = { KINDS, assertPairs, key, nearTies };
