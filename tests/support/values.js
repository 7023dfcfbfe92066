/** fast-check arbitraries for Fauna's values. They lean towards limits and near ties, where faults hide. */
const fc = require("fast-check");
const {
  Bytes,
  CalendarDate,
  Lambda,
  MAX_LONG,
  MIN_LONG,
  Ref,
  Time,
  Transient,
  Uuid,
  isLong,
} = require("../../dist/values/value");

/** The limits of Java's Instant and LocalDate. */
const MIN_NANOS = -31557014167219200n * 10n ** 9n;
const MAX_NANOS = 31556889864403200n * 10n ** 9n - 1n;
const MIN_DAYS = -365243219162;
const MAX_DAYS = 365241780471;

/** A transient that stands for the given value. */
class StandIn extends Transient {
  constructor(plain) {
    super();
    this.plain = plain;
  }

  toPlain() {
    return this.plain;
  }
}

const nearPowerOfTwo = (maxExponent) =>
  fc
    .tuple(fc.constantFrom(1n, -1n), fc.bigInt(0n, maxExponent), fc.bigInt(-2n, 2n))
    .map(([sign, exponent, offset]) => sign * 2n ** exponent + offset);

const longs = fc.oneof(fc.bigInt(-3n, 3n), nearPowerOfTwo(63n).filter(isLong), fc.bigInt(MIN_LONG, MAX_LONG));

const doubles = fc.oneof(
  fc.constantFrom(0, -0, NaN, Infinity, -Infinity, Number.MIN_VALUE, -Number.MAX_VALUE),
  fc.tuple(longs, fc.constantFrom(0, 0.25, -0.5)).map(([whole, fraction]) => Number(whole) + fraction),
  fc.double(),
);

/** Short strings of the given characters. */
const stringsOf = (characters, maxLength = 5) =>
  fc.string({ unit: fc.constantFrom(...characters), maxLength });

/** Well-formed strings. */
const strings = fc.oneof(
  stringsOf("aAb", 3),
  stringsOf("aAáÁsßlL·ийЙα \t\0\x01\x0e\x7f\u0301\u0306\u0323中😀\uffff\u{20000}"),
  fc.string(),
  fc.string({ unit: "binary" }),
);

/** Strings that may hold lone surrogates. */
const illFormedStrings = stringsOf(
  ["a", "\ud800", "\ud83d", "\udc00", "\ude00", "\udfff", "\ue000", "\ufffd"],
  4,
);

const bytes = fc
  .array(fc.oneof(fc.constantFrom(0, 1, 2, 255), fc.nat(255)), { maxLength: 4 })
  .map((list) => new Bytes(Buffer.from(list)));

const times = fc
  .oneof(longs, nearPowerOfTwo(84n), fc.bigInt(MIN_NANOS, MAX_NANOS))
  .map((nanos) => new Time(nanos));

const dates = fc
  .oneof(nearPowerOfTwo(38n).map(Number), fc.integer({ min: MIN_DAYS, max: MAX_DAYS }))
  .map((days) => new CalendarDate(days));

const uuids = fc.uuid().map((text) => new Uuid(text));

const collectionIds = fc.oneof(fc.nat(2), fc.integer({ min: 0, max: 2 ** 32 - 1 }));

const refs = fc.tuple(fc.nat(1), collectionIds, longs).map((parts) => new Ref(...parts));

const scalars = fc.oneof(
  fc.constantFrom(null, false, true),
  longs,
  doubles,
  strings,
  bytes,
  times,
  dates,
  uuids,
  refs,
);

const fieldNames = fc.oneof(fc.constantFrom("a", "B", "1", "10", "2", "", "@ref", "__proto__"), strings);

const objectsOf = (members) =>
  fc.array(fc.tuple(fieldNames, members), { maxLength: 3 }).map((entries) => new Map(entries));

/** `leaves`, and arrays, objects and lambdas of them, with whatever `wrappers` makes of a member. */
function nested(leaves, wrappers = () => []) {
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: leaves, weight: 6 },
      { arbitrary: fc.array(tie("value"), { maxLength: 3 }), weight: 2 },
      objectsOf(tie("value")),
      fc.tuple(fc.constantFrom("3", "4"), objectsOf(tie("value"))).map((parts) => new Lambda(...parts)),
      ...wrappers(tie("value")),
    ),
  })).value;
}

/** Every type that can be stored, and what only a running query holds: transients and lone surrogates. */
const runtimeValues = nested(fc.oneof({ arbitrary: scalars, weight: 12 }, illFormedStrings), (member) => [
  member.map((plain) => new StandIn(plain)),
]);

module.exports = {
  MAX_DAYS,
  MAX_NANOS,
  MIN_DAYS,
  MIN_NANOS,
  StandIn,
  bytes,
  dates,
  doubles,
  illFormedStrings,
  longs,
  nested,
  objectsOf,
  refs,
  runtimeValues,
  strings,
  stringsOf,
  times,
  uuids,
};
