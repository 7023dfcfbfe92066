const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const aborted = (...position) => ({ position, code: "transaction aborted", description: "stop" });

describe("And, Or and Not", () => {
  for (const version of ["2.12", "4"]) {
    describe(`in version ${version}`, () => {
      testResults(
        server,
        [
          [[q.And(true, true), q.And(true, false), q.And(false)], "[true,false,false]"],
          [[q.Or(false, true), q.Or(false, false), q.Or(true)], "[true,false,true]"],
          [[q.Not(true), q.Not(false)], "[false,true]"],
        ],
        version,
      );
      testErrors(
        server,
        [
          [q.And(true, 1), invalidArgument("Boolean expected, Integer provided.", "and", 1)],
          [q.Or(null, true), invalidArgument("Boolean expected, Null provided.", "or", 0)],
          [q.Not("true"), invalidArgument("Boolean expected, String provided.", "not")],
        ],
        version,
      );
    });
  }

  describe("stop early from version 3 on", () => {
    testResults(
      server,
      [
        [q.And(false, q.Abort("stop")), "false"],
        [q.Or(true, q.Abort("stop")), "true"],
        [q.Or(true, 1), "true"],
      ],
      "3",
    );
  });

  describe("evaluate every operand before version 3", () => {
    testErrors(
      server,
      [
        [q.And(false, q.Abort("stop")), aborted("and", 1)],
        [q.Or(true, q.Abort("stop")), aborted("or", 1)],
        [q.Or(true, 1), invalidArgument("Boolean expected, Integer provided.", "or", 1)],
        ['{"and":[]}', invalidArgument("Non-empty array expected.", "and")],
      ],
      "2.12",
    );
  });
});

describe("Equals", () => {
  testResults(server, [
    [q.Equals(1), "true"],
    [q.Equals("a", "a", "a"), "true"],
    [q.Equals("a", "a", "A"), "false"],
    [q.Equals(1, "1"), "false"],
    [q.Equals(null, false), "false"],
    ['{"equals":[1,1.0]}', "true"],
    ['{"equals":[[1],[1.0]]}', "false"],
    ['{"equals":[9007199254740992,9007199254740993]}', "false"],
    [q.Equals(q.ToDouble("NaN"), q.ToDouble("NaN")), "true"],
    [q.Equals({ a: 1, b: [2] }, { b: [2], a: 1 }), "true"],
    [q.Equals({ a: null }, {}), "false"],
    [q.Equals(q.Time("1970-01-01T01:00:00+01:00"), q.Epoch(0, "second")), "true"],
    [q.Equals(q.Date("1970-01-01"), q.Epoch(0, "second")), "false"],
    [q.Equals(q.Collection("unknown"), q.Collection("unknown")), "true"],
    [q.Equals(q.Collection("unknown"), q.Index("unknown")), "false"],
  ]);
  testErrors(server, [['{"equals":[]}', invalidArgument("Non-empty array expected.", "equals")]]);
});

describe("LT, LTE, GT and GTE", () => {
  const allOf = (...values) => [q.LT(values), q.LTE(values), q.GT(values), q.GTE(values)];
  const ascending = [
    [-1, 0.5, 1, 1e30],
    ["a", "A", "b", "B"],
    [[], [1], [1, 0], [2]],
    [q.Epoch(0, "second"), q.Epoch(1, "nanosecond")],
    [9, q.Bytes("AQID"), "", [], {}, q.Indexes(), q.Now(), q.Date("1970-01-01"), false, true, null],
  ];
  testResults(server, [
    ...ascending.flatMap((values) => [
      [allOf(...values), "[true,true,false,false]"],
      [allOf(...values.toReversed()), "[false,false,true,true]"],
    ]),
    [allOf(1), "[true,true,true,true]"],
    [allOf(1, q.ToDouble(1)), "[false,true,false,true]"],
    [allOf(1, 2, 2), "[false,true,false,false]"],
    [allOf(1, 3, 2), "[false,false,false,false]"],
  ]);

  for (const name of ["lt", "lte", "gt", "gte"]) {
    const unknown = (what) => ({
      position: [name],
      code: "invalid ref",
      description: `Ref refers to undefined ${what}`,
    });
    testErrors(server, [
      [`{"${name}":[]}`, invalidArgument("Non-empty array expected.", name)],
      [`{"${name}":[{"collection":"a"},1,{"index":"b"}]}`, unknown("collection 'a'"), unknown("index 'b'")],
    ]);
  }
});

describe("Abort", () => {
  testErrors(server, [
    [q.Abort("stop"), aborted()],
    [q.Abort(1), invalidArgument("String expected, Integer provided.", "abort")],
  ]);
});
