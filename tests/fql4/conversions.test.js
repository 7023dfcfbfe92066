const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const note = q.Ref(q.Collection("notes"), "1");
const NOTE =
  '{"@ref":{"id":"1","collection":{"@ref":{"id":"notes","collection":{"@ref":{"id":"collections"}}}}}}';

beforeAll(async () => {
  await server.query(q.CreateCollection({ name: "notes" }));
  await server.query(q.Create(note, { data: { text: "hi" } }));
});

describe("ToString", () => {
  testResults(server, [
    [q.ToString("text"), '"text"'],
    [q.ToString(null), '"null"'],
    [q.ToString(false), '"false"'],
    ['{"to_string":-9223372036854775808}', '"-9223372036854775808"'],
    ['{"to_string":2.0}', '"2.0"'],
    ['{"to_string":-0.0}', '"-0.0"'],
    [q.ToString(0.001), '"0.001"'],
    [q.ToString(0.00012), '"1.2E-4"'],
    [q.ToString(9999999.5), '"9999999.5"'],
    ['{"to_string":1e7}', '"1.0E7"'],
    [q.ToString(1e23), '"1.0E23"'],
    [q.ToString(Number.MIN_VALUE), '"4.9E-324"'],
    [q.ToString(-Number.MAX_VALUE), '"-1.7976931348623157E308"'],
    [q.ToString(q.Exp(1000)), '"Infinity"'],
    [q.ToString(q.Epoch(1500, "milliseconds")), '"1970-01-01T00:00:01.500Z"'],
    [q.ToString(q.Date("2021-03-04")), '"2021-03-04"'],
    [
      '{"to_string":{"@uuid":"0A1B2C3D-0000-4000-8000-00000000000F"}}',
      '"0a1b2c3d-0000-4000-8000-00000000000f"',
    ],
    [q.ToString(q.Select(["data", 0, "action"], q.Paginate(q.Events(note)))), '"create"'],
  ]);
});

describe("ToNumber, ToDouble and ToInteger", () => {
  const allOf = (value) => [q.ToNumber(value), q.ToDouble(value), q.ToInteger(value)];
  testResults(server, [
    [allOf(7), "[7,7.0,7]"],
    [allOf(-7.9), "[-7.9,-7.9,-7]"],
    [allOf(1e30), "[1.0E30,1.0E30,9223372036854775807]"],
    [allOf(" 42\n"), "[42,42.0,42]"],
    [allOf("-3.75"), "[-3.75,-3.75,-3]"],
    [allOf("2.00"), "[2,2.0,2]"],
    [allOf(".5"), "[0.5,0.5,0]"],
    [allOf("007."), "[7,7.0,7]"],
    [allOf("0"), "[0,0.0,0]"],
    [allOf("-0"), "[-0.0,-0.0,0]"],
    [allOf("1,234.5"), "[1234.5,1234.5,1234]"],
    [allOf("1.5,5"), "[1.5,1.5,1]"],
    [allOf("12px"), "[12,12.0,12]"],
    [allOf("1.5E3"), "[1500,1500.0,1500]"],
    [allOf("25E-1"), "[2.5,2.5,2]"],
    [allOf("1.5e3"), "[1.5,1.5,1]"],
    [allOf("1E+3"), "[1,1.0,1]"],
    [allOf("٤٢.５"), "[42.5,42.5,42]"],
    [allOf("9007199254740993"), "[9007199254740993,9.007199254740992E15,9007199254740993]"],
    [allOf("-9223372036854775808"), "[-9223372036854775808,-9.223372036854776E18,-9223372036854775808]"],
    [allOf("9223372036854775808"), "[9.223372036854776E18,9.223372036854776E18,9223372036854775807]"],
    [allOf("NaN"), '["NaN","NaN",0]'],
    [allOf("∞"), '["Infinity","Infinity",9223372036854775807]'],
    [allOf("-∞"), '["-Infinity","-Infinity",-9223372036854775808]'],
    [allOf("1E999999999999999999999999"), '["Infinity","Infinity",9223372036854775807]'],
    [allOf("1E-999999999999999999999999"), "[0.0,0.0,0]"],
  ]);
  testErrors(
    server,
    ["", "x1", "+1", "-", ".", ",", "- 1", "E3", "Infinity"].map((text) => [
      allOf(text),
      invalidArgument("Cannot cast String to Number.", 0),
      invalidArgument("Cannot cast String to Double.", 1, "to_double"),
      invalidArgument("Cannot cast String to Integer.", 2, "to_integer"),
    ]),
  );

  test("read a million digits", async () => {
    const zeros = "0".repeat(1e6);
    const texts = [`${zeros}12`, `12.${zeros}`, `12${zeros}E-1000000`, `0.5${zeros}1`];
    expect(await server.query(texts.map((text) => q.ToNumber(text)))).toEqual([12, 12, 12, 0.5]);
  });
});

describe("ToTime and ToDate", () => {
  testResults(server, [
    [q.ToTime(1500), '{"@ts":"1970-01-01T00:00:01.500Z"}'],
    ['{"to_time":9223372036854775807}', '{"@ts":"+292278994-08-17T07:12:55.807Z"}'],
    [q.ToTime(" 2021-03-04T05:06:07+01:00 "), '{"@ts":"2021-03-04T04:06:07Z"}'],
    [q.ToTime(q.Date("2021-03-04")), '{"@ts":"2021-03-04T00:00:00Z"}'],
    [q.ToTime(q.Epoch(1, "nanosecond")), '{"@ts":"1970-01-01T00:00:00.000000001Z"}'],
    [q.ToDate("2021-03-04"), '{"@date":"2021-03-04"}'],
    [q.ToDate(q.Date("2021-03-04")), '{"@date":"2021-03-04"}'],
    [q.ToDate(q.Epoch(-1, "nanosecond")), '{"@date":"1969-12-31"}'],
  ]);
  testErrors(server, [
    [q.ToTime("2021-03-04"), invalidArgument("Cannot cast '2021-03-04' to a time.")],
    [q.ToTime(1.5), invalidArgument("Cannot cast Double to Time.")],
    [q.ToDate("now"), invalidArgument("Cannot cast 'now' to a date.")],
    [q.ToDate(1), invalidArgument("Cannot cast Integer to Date.")],
    [
      q.ToDate(q.Time("+1000000000-01-01T00:00:00Z")),
      invalidArgument(
        "dates and times must be between -1000000000-01-01T00:00:00Z and +1000000000-12-31T23:59:59.999999999Z",
      ),
    ],
  ]);
});

describe("ToObject and ToArray", () => {
  testResults(server, [
    [q.ToObject([]), "{}"],
    [
      '{"to_object":[["b",null],["2",[1]],["__proto__",3],["1",4]]}',
      '{"b":null,"2":[1],"__proto__":3,"1":4}',
    ],
    ['{"to_object":[["a",1],["b",2],["a",3]]}', '{"a":3,"b":2}'],
    [q.ToObject({ a: 1 }), '{"a":1}'],
    [q.ToArray({}), "[]"],
    ['{"to_array":{"object":{"b":null,"2":{"object":{}},"1":4}}}', '[["b",null],["2",{}],["1",4]]'],
    [q.ToArray([1, 2]), "[1,2]"],
  ]);
  testErrors(server, [
    [
      q.ToObject(["a", ["b", 1], [2, 2], ["c"], ["d", 1, 2]]),
      invalidArgument("Field/Value expected, String provided.", "to_object", 0),
      ...[2, 3, 4].map((index) =>
        invalidArgument("Field/Value expected, Array provided.", "to_object", index),
      ),
    ],
    [q.ToObject("a"), invalidArgument("Cannot cast String to Object.", "to_object")],
    [q.ToArray(null), invalidArgument("Cannot cast Null to Array.", "to_array")],
  ]);

  test("take a document apart", async () => {
    const { ts } = await server.query(q.Get(note));
    const members = { ref: JSON.parse(NOTE), ts, data: { text: "hi" } };
    const object = q.ToObject(q.Get(note));
    expect(await server.fqlResponse([object, q.IsDoc(object), q.ToArray(q.Get(note))])).toEqual({
      status: 200,
      body: { resource: [members, false, Object.entries(members)] },
    });
  });
});

describe("what converts to nothing", () => {
  const notes = q.Documents(q.Collection("notes"));
  const values = [
    [q.Bytes("AQID"), "Bytes"],
    [note, "Ref"],
    [q.Collection("notes"), "Collection Ref"],
    [notes, "Set"],
    [q.Paginate(notes), "Page"],
    [q.Query(q.Lambda("x", 1)), "Lambda"],
  ];
  testErrors(
    server,
    values.flatMap(([value, type]) => [
      ...["String", "Number", "Time", "Date"].map((target) => [
        q[`To${target}`](value),
        invalidArgument(`Cannot cast ${type} to ${target}.`),
      ]),
      ...["Double", "Integer", "Object", "Array"].map((target) => [
        q[`To${target}`](value),
        invalidArgument(`Cannot cast ${type} to ${target}.`, `to_${target.toLowerCase()}`),
      ]),
    ]),
  );
});
