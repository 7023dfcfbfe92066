const { double, testFailures, testResults, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ shared: true });

const time = (text) => ({ "@time": text });
const date = (text) => ({ "@date": text });

describe("globals", () => {
  testResults(server, [
    ["[asc(.a), desc(.a)]", [{ asc: "[function <lambda>]" }, { desc: "[function <lambda>]" }]],
    ["[newId() isa ID, newId() < newId()]", [true, true]],
    [
      "[Query.identity(), Query.token(), Query.isEnvProtected(), Query.isEnvTypechecked()]",
      [null, null, false, true],
    ],
    ["[ID('12'), ID(12), ID(ID(12)).toString()]", ["12", "12", "12"]],
    ["[Bytes('aGk='), Bytes.fromBase64('aGk').toBase64()]", [{ "@bytes": "aGk=" }, "aGk="]],
    [
      "[1.toString(), 2.0.toString(), 2.5.toString(), true.toString(), null.toString()]",
      ["1", "2", "2.5", "true", "null"],
    ],
    [
      "[ID(1), 'a', Date('2020-01-02'), [].toSet(), Math].toString()",
      '[ID("1"), "a", Date("2020-01-02"), [set], Math]',
    ],
  ]);
  testFailures(server, [
    ["ID('a')", "invalid_id", '`"a"` is not a valid ID.'],
    ["Bytes('a!')", "invalid_argument", "invalid argument `encoded`: expected Base64 text"],
    [
      "asc(() => 1)",
      "invalid_argument",
      "`accessor` should accept 1 parameter, provided function requires no parameters.",
    ],
  ]);
});

describe("strings", () => {
  testResults(server, [
    ["['a😀b'.length, 'a😀b'.at(1), 'a😀b'[2]]", [3, "😀", "b"]],
    ["['Straße'.casefold(), 'é'.casefold('NFD').length]", ["strasse", 2]],
    ["['aB'.toLowerCase(), 'aB'.toUpperCase(), 'a'.concat('b')]", ["ab", "AB", "ab"]],
    ["['abc'.startsWith('ab'), 'abc'.endsWith('ab'), 'abc'.includes('bc')]", [true, false, true]],
    ["['abc'.includesRegex('(?i)B'), 'abc'.includesRegex('^b')]", [true, false]],
    ["['😀aba'.indexOf('a'), '😀aba'.indexOf('a', 2), 'a'.indexOf('b')]", [1, 3, null]],
    ["['😀aba'.indexOfRegex('[ab]'), '😀aba'.indexOfRegex('[ab]', 2), 'a'.indexOfRegex('b')]", [1, 2, null]],
    ["['😀abab'.lastIndexOf('ab'), '😀abab'.lastIndexOf('ab', 2), 'a'.lastIndexOf('b')]", [3, 1, null]],
    ["['😀b'.insert(1, 'a'), 'a'.insert(1, 'b')]", ["😀ab", "ab"]],
    ["'😀a1b22'.matches('[0-9]+')", ["1", "22"]],
    ["'😀a1b22'.matchIndexes('[0-9]+').flatten()", [2, "1", 4, "22"]],
    [
      "['-12'.parseInt(), 'ff'.parseInt(16), '2147483648'.parseInt(), '1.0'.parseInt()]",
      [-12, 255, null, null],
    ],
    [
      "['2147483648'.parseLong(), '12'.parseLong(2), '9223372036854775808'.parseLong()]",
      [2147483648n, null, null],
    ],
    [
      "['1'.parseDouble(), ' .5e1 '.parseDouble(), '0x1.8p1'.parseDouble(), ''.parseDouble()]",
      [double("1.0"), double("5.0"), double("3.0"), null],
    ],
    ["['1'.parseNumber(), '1.5'.parseNumber(), 'one'.parseNumber()]", [1, 1.5, null]],
    [
      "['a.a.a'.replace('.', '$0'), 'aaa'.replace('a', 'b', 2), 'ab'.replaceAll('', '-')]",
      ["a$0a.a", "bba", "-a-b-"],
    ],
    ["['a1b2'.replaceRegex('[0-9]', '$0'), 'a1b2c3'.replaceRegex('[0-9]', '', 2)]", ["a$0b2", "abc3"]],
    ["'a1b2'.replaceAllRegex('[0-9]', '-')", "a-b-"],
    [
      "['a😀bc'.slice(1), 'a😀bc'.slice(1, 3), 'ab'.slice(-1, 9), 'ab'.slice(2, 1)]",
      ["😀bc", "😀b", "ab", ""],
    ],
    ["',a,,b,'.split(',')", ["", "a", "", "b", ""]],
    ["'a😀b'.split('')", ["a", "😀", "b"]],
    ["'a1b22c'.splitRegex('[0-9]+')", ["a", "b", "c"]],
    ["'😀ab'.splitAt(2)", ["😀a", "b"]],
  ]);
  testFailures(server, [
    ["'😀'.at(1)", "index_out_of_bounds", "index 1 out of bounds for length 1"],
    ["'a'.matches('(')", "invalid_regex", "Invalid regular expression. Unclosed group at index 1"],
    [
      "'a'.replace('a', 'b', 0)",
      "invalid_argument",
      "invalid argument `count`: must be greater than or equal to 1",
    ],
    [
      "'1'.parseInt(1)",
      "invalid_argument",
      "invalid argument `format`: invalid radix, expected a number from 2-36",
    ],
    ["'a'.parseInt()!", "null_value", "Null value, due to invalid number"],
  ]);
});

describe("Math", () => {
  testResults(server, [
    ["[Math.E, Math.PI, Math.Infinity, Math.NaN]", [Math.E, Math.PI, double("Infinity"), double("NaN")]],
    ["[Math.abs(-2), Math.abs(-2.5), Math.sign(-2.5), Math.sign(0)]", [2, 2.5, -1, 0]],
    ["[Math.ceil(1.2), Math.floor(-1.2), Math.ceil(3)]", [double("2.0"), double("-2.0"), 3]],
    ["[Math.round(1.255, 2), Math.round(15, -1), Math.trunc(1.259, 2)]", [1.26, 20, 1.25]],
    ["[Math.max(1, 1.5), Math.min(1, 1.5)]", [1.5, 1]],
    [
      "[Math.sum([1, 2]), Math.sum([1, 0.5].toSet()), Math.mean([1, 2]), Math.mean([1, 3].toSet())]",
      [3, 1.5, 1.5, 2],
    ],
    ["[Math.pow(2, 3), Math.sqrt(2.25), Math.hypot(3, 4)]", [double("8.0"), 1.5, double("5.0")]],
    ["[Math.exp(1), Math.log(2), Math.log10(1000)]", [Math.E, Math.LN2, double("3.0")]],
    ["[Math.degrees(Math.PI), Math.radians(180)]", [double("180.0"), Math.PI]],
    ["[Math.acos(-1), Math.asin(1), Math.atan(1)]", [Math.PI, Math.PI / 2, Math.PI / 4]],
    ["[Math.sin(1), Math.cos(1), Math.tan(1)].map(x => Math.round(x, 6))", [0.841471, 0.540302, 1.557408]],
    ["[Math.sinh(1), Math.cosh(1), Math.tanh(1)].map(x => Math.round(x, 6))", [1.175201, 1.543081, 0.761594]],
  ]);
  testFailures(server, [
    ["Math.acos(2)", "invalid_argument", "invalid argument `x`: argument must lie in [-1, 1]"],
    ["Math.log(0)", "invalid_argument", "invalid argument `x`: x must be positive"],
    ["Math.sqrt(-1)", "invalid_argument", "invalid argument `x`: x must be nonnegative"],
    ["Math.sum(['a'])", "invalid_argument", "invalid argument `numbers`: all array elements must be numbers"],
  ]);
});

describe("Object", () => {
  testResults(server, [
    ["[Object.keys({ b: 1, '1': 2 }), Object.values({ b: 1, '1': 2 })].flatten()", ["b", "1", 1, 2]],
    ["Object.entries({ a: null })", [["a", null]]],
    ["Object.fromEntries([['a', 1], ['b', 2], ['a', 3]])", { a: 3, b: 2 }],
    ["Object.assign({ a: { b: 1 }, c: 1 }, { a: { d: 2 } })", { a: { d: 2 }, c: 1 }],
    ["[Object.select({ a: { b: 1 } }, ['a', 'b']), Object.select({ a: 1 }, ['a', 'b'])]", [1, null]],
    ["[Object.hasPath({ a: null }, ['a']), Object.hasPath({ a: null }, ['a', 'b'])]", [true, false]],
    ["Object.toString({ a: 'b', 'c d': {} })", '{ a: "b", "c d": {} }'],
  ]);
  testFailures(server, [
    ["Object.keys(1)", "invalid_argument", "expected value for `object` of type { *: Any }, received Int"],
    [
      "Object.fromEntries([['a']])",
      "invalid_argument",
      "invalid argument `entries`: expected inner array of length 2 but saw length 1 at index 0",
    ],
  ]);
});

describe("times and dates", () => {
  const [t, d] = ["let t = Time('2024-03-01T14:05:06.123456789+01:00');", "let d = Date('2024-03-01');"];

  testResults(server, [
    [`${t} [t.year, t.month, t.dayOfMonth, t.dayOfWeek, t.dayOfYear]`, [2024, 3, 1, 5, 61]],
    [`${t} [t.hour, t.minute, t.second, t.toString()]`, [13, 5, 6, "2024-03-01T13:05:06.123456789Z"]],
    [`${t} [t.toSeconds(), t.toMillis(), t.toMicros()]`, [1709298306, 1709298306123n, 1709298306123456n]],
    [`${t} t.add(1.5, 'days')`, time("2024-03-03T01:05:06.123456789Z")],
    [`${t} t.subtract(789, 'nanosecond')`, time("2024-03-01T13:05:06.123456Z")],
    [`${t} t.difference(Time.fromString('2024-03-01T00:00:00Z'), 'hours')`, 13],
    ["Time.epoch(1e19, 'nanoseconds').add(0.1, 'seconds')", time("2286-11-20T17:46:40.100Z")],
    ["Time.epoch(1500, 'milliseconds')", time("1970-01-01T00:00:01.500Z")],
    ["[TransactionTime() == Time.now(), TransactionTime() isa TransactionTime]", [true, true]],
    ["Time.now().toString().startsWith(Date.today().toString())", true],
    [`${d} [d.year, d.month, d.dayOfMonth, d.dayOfWeek, d.dayOfYear]`, [2024, 3, 1, 5, 61]],
    [`${d} [d.add(31, 'days'), d.subtract(1, 'day')]`, [date("2024-04-01"), date("2024-02-29")]],
    [`${d} d.difference(Date.fromString('2024-01-01'))`, 60],
  ]);
  testFailures(server, [
    ["Time('noon')", "invalid_time", "`noon` is not a valid time."],
    ["Date('2023-02-29')", "invalid_date", "`2023-02-29` is not a valid date."],
    ["Time.now().add(1, 'year')", "invalid_unit", "`year` is not a valid time unit."],
    ["Date.today().add(1, 'hour')", "invalid_unit", "`hour` is not a valid date unit."],
    ["Time.now().add(Math.Infinity, 'days')", "invalid_time", "Time exceeds the maximum value."],
    ["Date.today().subtract(1e18, 'days')", "invalid_date", "Date exceeds the minimum value."],
  ]);
});

describe.each([
  ["arrays", "", ""],
  ["sets", ".toSet()", ".toArray()"],
])("what %s share", (_name, into, back) => {
  const [it, none] = [`[3, 1, 2, 1]${into}`, `[]${into}`];

  testResults(server, [
    [`['a', 'b', 'c', 'd', 'e']${into}.aggregate('s', (a, b) => "(#{a}#{b})")`, "((((ab)(cd))e)s)"],
    [`[${it}.any(x => x > 2), ${it}.every(x => x > 2), ${none}.every(x => false)]`, [true, false, true]],
    [`${it}.concat([9]${into})${back}`, [3, 1, 2, 1, 9]],
    [
      `[1, 1.0, '1', { a: [1] }, { a: [1.0] }, null, null]${into}.distinct()${back}`,
      [1, "1", { a: [1] }, null],
    ],
    [`[${it}.drop(3)${back}, ${it}.take(1)${back}, ${it}.take(0)${back}]`, [[1], [3], []]],
    [`[${it}.first(), ${it}.last(), ${none}.first(), ${none}.last()]`, [3, 1, null, null]],
    [
      `[${it}.firstWhere(x => x > 1), ${it}.lastWhere(x => x > 1), ${it}.firstWhere(x => null)]`,
      [3, 2, null],
    ],
    [`${it}.flatMap(x => Array.sequence(1, x)${into})${back}`, [1, 2, 1]],
    [`[${it}.fold('', (a, x) => a + x), ${it}.foldRight('', (a, x) => a + x)]`, ["3121", "1213"]],
    [
      `[${it}.reduce((a, x) => a - x), ${it}.reduceRight((a, x) => a - x), ${none}.reduce((a, x) => 1)]`,
      [-1, -5, null],
    ],
    [`${it}.forEach(x => x)`, null],
    [
      `[${it}.includes(2.0), ${it}.includes(4), ${it}.isEmpty(), ${it}.nonEmpty()]`,
      [true, false, false, true],
    ],
    [`${it}.where(x => x > 1).map(x => x * 2).reverse()${back}`, [4, 6]],
    [`${it}.order(x => x % 2, desc(x => x))${back}`, [2, 3, 1, 1]],
    [`[null, true, {}, [], 'a', 'B', 1.5, 1]${into}.order()${back}`, [1, 1.5, "B", "a", [], {}, true, null]],
    [`${it}.toSet().count()`, 4],
  ]);
  testFailures(server, [
    [`${it}.where(x => 'a')${back}`, "type_mismatch", "expected type: Boolean, received String"],
    [`${it}.order(1)`, "invalid_argument", "expected value for `ordering0` of type Function, received Int"],
    [
      `${it}.reduce(x => x)`,
      "invalid_argument",
      "`reducer` should accept 2 parameters, provided function requires exactly 1 parameter.",
    ],
  ]);
});

describe("arrays", () => {
  testResults(server, [
    ["[[5, 6].length, [5, 6].at(1), [5, 6][0]]", [2, 6, 5]],
    ["[1].append(2).prepend(0)", [0, 1, 2]],
    ["['a', 'b'].entries().flatten()", [0, "a", 1, "b"]],
    ["[1, 2, 3].filter(x => x != 2)", [1, 3]],
    ["let a = [7, 8, 7]; [a.indexOf(7), a.indexOf(7, 1), a.indexOf(9)]", [0, 2, null]],
    ["let a = [7, 8, 7]; [a.lastIndexOf(7), a.lastIndexOf(7, 1), [].lastIndexOf(9)]", [2, 0, null]],
    ["let a = [7, 8, 7]; [a.indexWhere(x => x < 8), a.indexWhere(x => x < 8, 1)]", [0, 2]],
    ["let a = [7, 8, 7]; [a.lastIndexWhere(x => x < 8), a.lastIndexWhere(x => x < 8, 1)]", [2, 0]],
    ["[[1, 2, 3].slice(2), [1, 2, 3].slice(-1, 1), [1].slice(0, -1)]", [[3], [1], []]],
    ["[Array.sequence(2, 3), Array.sequence(3, 2)]", [[2], []]],
  ]);
  testFailures(server, [
    ["[1][1]", "index_out_of_bounds", "index 1 out of bounds for length 1"],
    ["[1].flatten()", "type_mismatch", "expected type: Array<Any>, received Int"],
    ["Array.sequence(0, 16001)", "value_too_large", "Value too large: range size 16001 exceeds limit 16000."],
  ]);
});

describe("sets", () => {
  const after = expect.any(String);

  testResults(server, [
    ["Set.single(1)", { "@set": { data: [1] } }],
    ["Set.single(1).toString()", "[set]"],
    ["Set.sequence(0, 2000000000).pageSize(2)", { "@set": { data: [0, 1], after } }],
    ["Set.sequence(0, 99).paginate().data.length", 16],
    ["Set.sequence(0, 2).paginate(2)", { data: [0, 1] }],
    ["Set.paginate(Set.sequence(0, 9).paginate(2).after)", { data: [2, 3], after }],
    ["Set.paginate(Set.sequence(0, 3).paginate(2).after.toString(), 5)", { data: [2] }],
    ["Set.sequence(0, 9).map(x => if (x > 0) abort(x) else x).paginate(1)", { data: [0], after }],
    ["[{ a: 1, b: 2 }].toSet() { a }", { "@set": { data: [{ a: 1 }] } }],
    ["[Set.single(1) == Set.single(1), Set.single(1) == Set.single(2)]", [true, false]],
  ]);
  testFailures(server, [
    [
      "Set.single(1).pageSize(0)",
      "invalid_bounds",
      "expected `size` to be between 1 and 16000 (inclusive), received 0",
    ],
    ["Set.single(1).take(-1)", "invalid_bounds", "expected `limit` to be greater than 0, received -1"],
    ["Set.single(1).flatMap(x => [x])", "type_mismatch", "expected type: Set<Any>, received Array<Any>"],
    [
      "Set.sequence(0, 16001).toArray()",
      "value_too_large",
      "Value too large: exceeded maximum number of elements (limit=16000).",
    ],
  ]);
});
