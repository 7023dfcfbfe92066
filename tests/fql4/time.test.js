const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const ts = (text) => `{"@ts":"${text}"}`;
const date = (text) => `{"@date":"${text}"}`;

const FIRST = "-1000000000-01-01T00:00:00Z";
const LAST = "+1000000000-12-31T23:59:59.999999999Z";
const OUT_OF_RANGE = `dates and times must be between ${FIRST} and ${LAST}`;

describe("Now", () => {
  test("is the time of the transaction, and the same throughout", async () => {
    let txnTime;
    const observer = ({ responseHeaders }) => (txnTime = Number(responseHeaders["x-txn-time"]));
    const times = [
      q.Now(),
      q.Time("now"),
      q.ToTime("now"),
      q.At(q.TimeSubtract(q.Now(), 1, "minute"), q.Now()),
    ];
    const micros = await server.driver.query(
      times.map((time) => q.ToMicros(time)),
      { observer },
    );
    expect(micros).toEqual([txnTime, txnTime, txnTime, txnTime]);
  });
  testErrors(server, [['{"now":1}', invalidArgument("Null expected, Integer provided.", "now")]]);
});

describe("Time", () => {
  const readings = [
    ["2021-03-04T05:06:07Z", "2021-03-04T05:06:07Z"],
    ["2021-03-04T05:06Z", "2021-03-04T05:06:00Z"],
    ["2021-03-04t05:06:07.z", "2021-03-04T05:06:07Z"],
    ["2021-03-04T05:06:07.1Z", "2021-03-04T05:06:07.100Z"],
    ["2021-03-04T05:06:07.1234Z", "2021-03-04T05:06:07.123400Z"],
    ["2021-03-04T05:06:07.000000001Z", "2021-03-04T05:06:07.000000001Z"],
    ["2021-03-04T05:06:07+05:30", "2021-03-03T23:36:07Z"],
    ["2021-03-04T05:06:07-0800", "2021-03-04T13:06:07Z"],
    ["2021-03-04T05:06:07+00:00:07", "2021-03-04T05:06:00Z"],
    ["2021-03-04T05:06:07Z+0000", "2021-03-04T05:06:07Z"],
    ["2021-12-31T24:00:00Z", "2022-01-01T00:00:00Z"],
    ["2021-02-31T12:00:00Z", "2021-02-28T12:00:00Z"],
    ["2020-02-30T12:00:00Z", "2020-02-29T12:00:00Z"],
    ["-0001-01-01T00:00:00Z", "-0001-01-01T00:00:00Z"],
    ["+10000-01-01T00:00:00Z", "+10000-01-01T00:00:00Z"],
    [FIRST, FIRST],
    [LAST, LAST],
  ];
  testResults(server, [
    ...readings.flatMap(([text, time]) => [
      [q.Time(text), ts(time)],
      [ts(text), ts(time)],
    ]),
    [q.Time("\t2021-03-04T05:06:07Z \n"), ts("2021-03-04T05:06:07Z")],
  ]);

  const unreadable = [
    "",
    " now",
    "2021-03-04",
    "2021-03-04T05:06:07",
    "2021-03-04 05:06:07Z",
    "2021-03-04T05Z",
    "2021-03-04T05:06:60Z",
    "2021-03-04T24:00:00.001Z",
    "2021-03-04T05:06:07.0123456789Z",
    "2021-03-04T05:06:07+01",
    "2021-03-04T05:06:07+18:01",
    "2021-03-04T05:06:07Z[UTC]",
    "2021-03-32T05:06:07Z",
    "2021-13-04T05:06:07Z",
    "10000-01-01T00:00:00Z",
    "-0000-01-01T00:00:00Z",
    "+1000000000-12-31T23:00:00-01:00",
    "+9999999999-01-01T00:00:00Z",
    "\u00a02021-03-04T05:06:07Z",
  ];
  testErrors(server, [
    ...unreadable.map((text) => [q.Time(text), invalidArgument(`Cannot cast '${text}' to a time.`)]),
    [q.Time(q.Now()), invalidArgument("String expected, Time provided.", "time")],
  ]);
});

describe("Date", () => {
  const readable = ["2020-02-29", "0000-01-01", "-999999999-01-01", "+999999999-12-31"];
  testResults(server, [
    ...readable.map((text) => [q.Date(text), date(text)]),
    [q.Date(" 2021-03-04 "), date("2021-03-04")],
  ]);

  const unreadable = [
    "2021-02-29",
    "2021-04-31",
    "2021-3-4",
    "20210304",
    "2021-03-04T00:00:00Z",
    "+1000000000-01-01",
  ];
  testErrors(server, [
    ...unreadable.map((text) => [q.Date(text), invalidArgument(`Cannot cast '${text}' to a date.`)]),
    [q.Date(1), invalidArgument("String expected, Integer provided.", "date")],
  ]);
});

describe.each([
  ["nanosecond", "1970-01-01T00:00:00.000000003Z", "1969-12-31T23:59:59.999999997Z"],
  ["microsecond", "1970-01-01T00:00:00.000003Z", "1969-12-31T23:59:59.999997Z"],
  ["millisecond", "1970-01-01T00:00:00.003Z", "1969-12-31T23:59:59.997Z"],
  ["second", "1970-01-01T00:00:03Z", "1969-12-31T23:59:57Z"],
  ["minute", "1970-01-01T00:03:00Z", "1969-12-31T23:57:00Z"],
  ["hour", "1970-01-01T03:00:00Z", "1969-12-31T21:00:00Z"],
  ["half day", "1970-01-02T12:00:00Z", "1969-12-30T12:00:00Z"],
  ["day", "1970-01-04T00:00:00Z", "1969-12-29T00:00:00Z"],
])("the unit %s", (unit, later, earlier) => {
  testResults(server, [
    [q.Epoch(3, unit), ts(later)],
    [q.Epoch(-3, ` ${unit}s `), ts(earlier)],
    [q.TimeAdd(q.Time(earlier), 6, unit), ts(later)],
    [q.TimeSubtract(q.Time(later), 6, `${unit}s`), ts(earlier)],
    [q.TimeDiff(q.Time(earlier), q.Time(later), unit), "6"],
    [q.TimeDiff(q.Time(later), q.Time(earlier), unit), "-6"],
  ]);
});

describe("Epoch, TimeAdd, TimeSubtract and TimeDiff", () => {
  const day = q.Date("2020-02-28");
  const noon = q.Time("2020-02-28T12:00:00Z");
  testResults(server, [
    ['{"epoch":9223372036854775807,"unit":"nanosecond"}', ts("2262-04-11T23:47:16.854775807Z")],
    [q.TimeAdd(day, 2, "days"), date("2020-03-01")],
    [q.TimeSubtract(day, 365, "day"), date("2019-02-28")],
    [q.TimeDiff(day, q.Date("2020-01-01"), "days"), "-58"],
    [q.TimeDiff(noon, q.Time("2020-02-29T11:59:59Z"), "days"), "0"],
    [q.TimeDiff(noon, q.Time("2020-02-28T10:00:01Z"), "hours"), "-1"],
    [q.TimeDiff(q.Epoch(999, "microseconds"), q.Epoch(1, "millisecond"), "milliseconds"), "1"],
    [q.TimeDiff(q.Time(FIRST), q.Time(LAST), "seconds"), "63113904031622399"],
  ]);
  testErrors(server, [
    [q.Epoch(1.5, "second"), invalidArgument("Integer expected, Double provided.", "epoch")],
    [q.Epoch(1, "week"), invalidArgument("Time Unit expected, String provided.", "unit")],
    [q.Epoch(1, "Days"), invalidArgument("Time Unit expected, String provided.", "unit")],
    [q.Epoch(1, 1), invalidArgument("Time Unit expected, Integer provided.", "unit")],
    [q.Epoch(1e15, "days"), invalidArgument(OUT_OF_RANGE)],
    [q.TimeAdd(0, 1, "day"), invalidArgument("Temporal expected, Integer provided.", "time_add")],
    [q.TimeAdd(noon, 0.5, "day"), invalidArgument("Integer expected, Double provided.", "offset")],
    [q.TimeAdd(day, 24, "hours"), invalidArgument("Invalid time unit 'hours'.", "unit")],
    [q.TimeAdd(q.Time(LAST), 1, "nanosecond"), invalidArgument(OUT_OF_RANGE, "offset")],
    [q.TimeAdd(q.Date("+999999999-12-31"), 1, "day"), invalidArgument(OUT_OF_RANGE, "offset")],
    [
      q.TimeSubtract("2020-02-28", 1, "day"),
      invalidArgument("Temporal expected, String provided.", "time_subtract"),
    ],
    [q.TimeSubtract(q.Time(FIRST), 1, "nanosecond"), invalidArgument(OUT_OF_RANGE, "offset")],
    [q.TimeSubtract(day, 1e18, "days"), invalidArgument(OUT_OF_RANGE, "offset")],
    [q.TimeDiff(day, noon, "days"), invalidArgument("Incompatible time arguments.", "time_diff")],
    [q.TimeDiff(noon, day, "days"), invalidArgument("Incompatible time arguments.", "time_diff")],
    [q.TimeDiff(noon, null, "days"), invalidArgument("Temporal expected, Null provided.", "other")],
    [q.TimeDiff(day, day, "half day"), invalidArgument("Invalid time unit 'half day'.", "unit")],
    [
      q.TimeDiff(q.Time(FIRST), noon, "nanoseconds"),
      invalidArgument("The result does not fit in a 64-bit integer."),
    ],
  ]);
});

describe("the parts of a time", () => {
  const partsOf = (time) =>
    [q.Year, q.Month, q.DayOfMonth, q.DayOfWeek, q.DayOfYear, q.Hour, q.Minute, q.Second].map((part) =>
      part(time),
    );
  const countsOf = (time) => [q.ToSeconds(time), q.ToMillis(time), q.ToMicros(time)];
  testResults(server, [
    [partsOf(q.Time("2020-12-31T13:14:15.9Z")), "[2020,12,31,4,366,13,14,15]"],
    [partsOf(q.Time("2021-01-04T00:30:00+01:00")), "[2021,1,3,7,3,23,30,0]"],
    [partsOf(q.Time("1900-03-01T00:00:00Z")), "[1900,3,1,4,60,0,0,0]"],
    [partsOf(q.Time(FIRST)), "[-1000000000,1,1,6,1,0,0,0]"],
    [partsOf(-1), "[1969,12,31,3,365,23,59,59]"],
    [countsOf(q.Time("2001-09-09T01:46:40.123456789Z")), "[1000000000,1000000000123,1000000000123456]"],
    [countsOf(q.Epoch(-1, "nanosecond")), "[-1,-1,-1]"],
    [countsOf(2500000), "[2,2500,2500000]"],
    [q.ToSeconds(q.Time(LAST)), "31556889864403199"],
  ]);

  const names =
    "year month day_of_month day_of_week day_of_year hour minute second to_seconds to_millis to_micros";
  testErrors(server, [
    ...names
      .split(" ")
      .map((name) => [
        `{"${name}":${date("2020-01-01")}}`,
        invalidArgument("Time expected, Date provided.", name),
      ]),
    [q.ToMillis(q.Time(LAST)), invalidArgument("The result does not fit in a 64-bit integer.")],
    [q.ToMicros(q.Time(FIRST)), invalidArgument("The result does not fit in a 64-bit integer.")],
  ]);
});

test("the most distant times and dates are stored and indexed in order", async () => {
  await server.query(q.CreateCollection({ name: "moments" }));
  await server.query(
    q.CreateIndex({
      name: "by_when",
      source: q.Collection("moments"),
      values: [{ field: ["data", "when"] }],
    }),
  );
  const when = [q.Date("+999999999-12-31"), q.Time(LAST), q.Date("-999999999-01-01"), q.Time(FIRST)];
  await server.query(q.Create(q.Collection("moments"), { data: { when } }));
  const data = [
    { "@ts": FIRST },
    { "@ts": LAST },
    { "@date": "-999999999-01-01" },
    { "@date": "+999999999-12-31" },
  ];
  expect(await server.fqlResponse(q.Paginate(q.Match(q.Index("by_when"))))).toEqual({
    status: 200,
    body: { resource: { data } },
  });
});
