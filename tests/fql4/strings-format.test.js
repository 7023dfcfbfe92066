const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const testValues = (rows) =>
  testResults(
    server,
    rows.map(([call, value]) => [call, JSON.stringify(value)]),
  );

const date = q.Date("2009-09-06");
const time = q.Time("2009-09-06T08:07:06.5Z");

/** A value in wire JSON, some specifiers, and what Java 17 makes of that value under each. */
const CONVERSIONS = [
  ["42", "%d|%5d|%-5d|%05d|%+d|% d|%(d", "42|   42|42   |00042|+42| 42|42"],
  ["-42", "%d|%05d|%+d|%(d|%(06d", "-42|-0042|-42|(42)|(0042)"],
  ["-1234567", "%,d|%,015d|%(,d", "-1,234,567|-000001,234,567|(1,234,567)"],
  ["255", "%x|%X|%#x|%#06X|%o|%#o", "ff|FF|0xff|0X00FF|377|0377"],
  ["-1", "%x|%o", "ffffffffffffffff|1777777777777777777777"],
  ["-9223372036854775808", "%,d|%x", "-9,223,372,036,854,775,808|8000000000000000"],
  [
    "2.5",
    "%f|%.0f|%#.0f|%.2f|%8.1f|%-8.1f|%08.1f|%+f",
    "2.500000|3|3.|2.50|     2.5|2.5     |000002.5|+2.500000",
  ],
  ["1.005", "%.2f|%.1f|%.20f", "1.01|1.0|1.00500000000000000000"],
  ["0.05", "%.0f|%.1f|%.2f|%f", "0|0.1|0.05|0.050000"],
  ["999.96", "%.1f|%.2e|%.3g", "1000.0|1.00e+03|1.00e+03"],
  ["-1234567.891", "%,.2f|%(,.1f|%,(015.1f", "-1,234,567.89|(1,234,567.9)|(001,234,567.9)"],
  ["0.00012345", "%e|%E|%.0e|%#.0e|%012.2e", "1.234500e-04|1.234500E-04|1e-04|1.e-04|00001.23e-04"],
  ["1234567.0", "%g|%.2g|%.0g|%,.9g|%G", "1.23457e+06|1.2e+06|1e+06|1,234,567.00|1.23457E+06"],
  ["0.0001", "%g|%f", "0.000100000|0.000100"],
  ["0.00001", "%g|%.3f", "1.00000e-05|0.000"],
  ["0.0", "%f|%e|%g", "0.000000|0.000000e+00|0.00000"],
  ["-0.0", "%f|%(.1f", "-0.000000|(0.0)"],
  ["1.0E21", "%.1f|%e", "1000000000000000000000.0|1.000000e+21"],
  ["1.0E-300", "%e", "1.000000e-300"],
  ['"straße"', "%s|%S|%8s|%-8s|%.2s|%5.1S|%.0s", "straße|STRASSE|  straße|straße  |st|    S|"],
  ["false", "%b|%B|%7b|%.1b", "false|FALSE|  false|f"],
  [
    '{"@ts":"2024-02-29T00:05:09.012000345Z"}',
    "%tH|%tk|%tI|%tl|%tM|%tS|%tL|%tN|%tp|%Tp|%tz|%tZ",
    "00|0|12|12|05|09|012|012000345|am|AM|+0000|Z",
  ],
  [
    '{"@ts":"2024-12-31T12:30:00.5Z"}',
    "%tR|%tT|%tr|%tc|%ts|%tQ|%tj",
    "12:30|12:30:00|12:30:00 PM|Tue Dec 31 12:30:00 Z 2024|1735648200|1735648200500|366",
  ],
  ['{"@ts":"1969-12-31T23:59:59.25Z"}', "%tF|%tT|%ts|%tQ|%tL", "1969-12-31|23:59:59|-1|-750|250"],
  [
    '{"@date":"2009-09-06"}',
    "%tB|%tb|%th|%TB|%tA|%ta|%tC|%tY|%ty|%tj|%tm|%td|%te|%tD|%tF",
    "September|Sep|Sep|SEPTEMBER|Sunday|Sun|20|2009|09|249|09|06|6|09/06/09|2009-09-06",
  ],
  ['{"@date":"2009-09-06"}', "%10tB|%-6Ta|", " September|SUN   |"],
  ['{"@date":"-0044-03-15"}', "%tY|%tC|%tF", "0045|00|0045-03-15"],
];

describe("conversions", () => {
  testValues(
    CONVERSIONS.map(([value, format, text]) => [
      `{"format":"${format.replaceAll("%", "%1$")}","values":${value}}`,
      text,
    ]),
  );
  testValues([
    [q.Format("%1$f|%1$08f|%1$+E", q.Exp(1000)), "Infinity|Infinity|+INFINITY"],
    [q.Format("%1$(011f|%1$g", q.Multiply(-1, q.Exp(1000))), " (Infinity)|-Infinity"],
    [q.Format("%1$+05f|%1$G", q.Subtract(q.Exp(1000), q.Exp(1000))), "  NaN|NAN"],
    [
      q.Format("%s %s %s %s %s %s", 1, 1e-5, true, null, date, time),
      "1 1.0E-5 true null 2009-09-06 2009-09-06T08:07:06.500Z",
    ],
    [q.Format("%b %b %b %b", null, 0, "", []), "false true true true"],
    [q.Format("%1$.2s|%1$.3s", "a😀"), "a|a😀"],
  ]);
});

describe("what Fauna added", () => {
  testValues([
    [q.Format("%t %T", date, time), "2009-09-06 2009-09-06T08:07:06.500Z"],
    [q.Format("%12tN|%5%|%-n", time), "500000000|%|\n"],
    [q.Format("%@ %^", { a: [1, "b"] }, date), '{"a":[1,"b"]} {"@date":"2009-09-06"}'],
    [q.Format("%1$@ %1$^", q.Collections()), '{"@ref":{"id":"classes"}} {"@ref":{"id":"collections"}}'],
  ]);
});

describe("arguments", () => {
  testValues([
    [q.Format("100%%%n"), "100%\n"],
    [q.Format(""), ""],
    [q.Format("%2$s %s %s %1$s %0$s", "a", "b", "c", "unused"), "b a b a c"],
    [q.Format("%s", "%s"), "%s"],
  ]);
});

describe("errors", () => {
  const conversion = (text) => invalidArgument(`Invalid conversion format '${text}'.`, "format");
  const ILL_FORMED = [
    ...["%-s", "%05s", "%#s", "%<s", "%+b", "%--5s", "%2147483648s"].map((format) => [format, "a"]),
    ...["%.1d", "%#d", "%0d", "%+ d", "%-05d", "%,x", "%+o"].map((format) => [format, 1]),
    ...["%,e", "%#g", "%.2147483648f"].map((format) => [format, 1.5]),
    ...["%.1tY", "%05tY"].map((format) => [format, date]),
    ...["%", "%c", "%h", "%a", "%D", "%1$Z"].map((format) => [format, 1]),
  ];
  testErrors(server, [
    ...ILL_FORMED.map(([format, value]) => [q.Format(format, value), conversion(format)]),
    [q.Format("%1$-s", "a"), conversion("%-s")],
    [q.Format("%d and %q", "a"), conversion("%q")],
    [q.Format(1), invalidArgument("String expected, Integer provided.", "format")],
    [q.Format("%s %s", "a"), invalidArgument("format specifiers count must be <= arguments size", "format")],
    [q.Format("%2$s", "a"), invalidArgument("index must be >= 1 and <= arguments size", "format")],
    [
      q.Format("%s %#d %d", "a", 1.5, "c"),
      invalidArgument("Integer expected, Double provided.", "values", 1),
    ],
    [q.Format("%f", 1), invalidArgument("Number expected, Integer provided.", "values", 0)],
    [q.Format("%s", {}), invalidArgument("Cannot cast Object to String.", "values", 0)],
    [q.Format("%tY", "2009"), invalidArgument("Date or Time expected, String provided.", "values", 0)],
    [q.Format("%1$tH", date), invalidArgument("Invalid date/time suffix '%tH'.", "values", 0)],
    [q.Format("%tx", time), invalidArgument("Invalid date/time suffix '%tx'.", "values", 0)],
  ]);
});
