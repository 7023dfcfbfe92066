const { create, fieldError, invalid, located, storedData } = require("../support/graphql");
const { useServer } = require("../support/server");

const TYPES = ["String", "Boolean", "Int", "Long", "Float", "ID", "Date", "Time", "Size"];
const server = useServer(`
  enum Size { SMALL LARGE }
  type Box { ${TYPES.map((type) => `a${type}: ${type}`).join(" ")} }
`);

/** As text both ways, since JSON.parse would round the numbers that matter here. */
async function rawGraphql(query, variables = "{}") {
  return (await server.post("/graphql", `{"query":${JSON.stringify(query)},"variables":${variables}}`)).text;
}

const creating = (type, value) => `{ box: createBox(data: { a${type}: ${value} }) { value: a${type} } }`;
const literalOf = (type, json) => (type === "Size" ? json.replaceAll('"', "") : json);

test.each([
  ["String", '"a\\"b\\\\c\\n\\u0000é😀"', '"a\\"b\\\\c\\n\\u0000é😀"'],
  ["String", '""', '""'],
  ["Boolean", "false", "false"],
  ["Int", "0", "0"],
  ["Int", "2147483647", "2147483647"],
  ["Int", "-2147483648", "-2147483648"],
  ["Long", "9007199254740993", "9007199254740993"],
  ["Long", "9223372036854775807", "9223372036854775807"],
  ["Long", "-9223372036854775808", "-9223372036854775808"],
  ["Long", '"9223372036854775807"', "9223372036854775807"],
  ["Float", "0.1", "0.1"],
  ["Float", "2", "2.0"],
  ["Float", "-1.5e300", "-1.5E300"],
  ["Float", "100000000000000000000", "1.0E20"],
  ["ID", '"any text"', '"any text"'],
  ["ID", "9223372036854775807", '"9223372036854775807"'],
  ["Date", '"2024-02-29"', '"2024-02-29"'],
  ["Date", '"0001-01-01"', '"0001-01-01"'],
  ["Time", '"2020-01-02T03:04:05.000Z"', '"2020-01-02T03:04:05Z"'],
  ["Time", '"2020-01-02T03:04:05.1Z"', '"2020-01-02T03:04:05.100Z"'],
  ["Time", '"1969-12-31T23:59:59.999999Z"', '"1969-12-31T23:59:59.999999Z"'],
  ["Time", '"2020-01-02T03:04:05.123456789Z"', '"2020-01-02T03:04:05.123456789Z"'],
  ["Time", '"2020-01-01T00:30:00+05:30"', '"2019-12-31T19:00:00Z"'],
  ["Size", '"LARGE"', '"LARGE"'],
])(
  "%s %s comes back as %s from a literal, a variable and either kind of default",
  async (type, json, output) => {
    const expected = `{"data":{"box":{"value":${output}}}}`;
    const literal = literalOf(type, json);
    expect(await rawGraphql(`mutation ${creating(type, literal)}`)).toBe(expected);
    expect(await rawGraphql(`mutation ($v: ${type}) ${creating(type, "$v")}`, `{"v":${json}}`)).toBe(
      expected,
    );
    expect(await rawGraphql(`mutation ($v: ${type} = ${literal}) ${creating(type, "$v")}`)).toBe(expected);

    await server.import(`input BoxInput { a${type}: ${type} = ${literal} }`);
    const { box } = await server.data("mutation { box: createBox(data: {}) { _id } }");
    expect(await rawGraphql(`{ box: findBoxByID(id: ${box._id}) { value: a${type} } }`)).toBe(expected);
  },
);

test("a variable may spell an integer as a double", async () => {
  for (const type of ["Int", "Long"]) {
    expect(await rawGraphql(`mutation ($v: ${type}) ${creating(type, "$v")}`, '{"v":2.0}')).toBe(
      '{"data":{"box":{"value":2}}}',
    );
  }
});

test("each type is stored as FQL's own", async () => {
  const id = await create(server, "Box", {
    aInt: 1,
    aLong: "2",
    aFloat: 3,
    aID: 4,
    aDate: "2020-01-02",
    aTime: "2020-01-02T03:04:05Z",
    aSize: "SMALL",
  });
  expect(await storedData(server, "Box", id)).toEqual({
    aInt: 1,
    aLong: 2,
    aFloat: 3,
    aID: "4",
    aDate: { "@date": "2020-01-02" },
    aTime: { "@ts": "2020-01-02T03:04:05Z" },
    aSize: "SMALL",
  });
  const stored = (field) => ({ select: ["data", field], from: { get: { ref: { collection: "Box" }, id } } });
  const { body } = await server.fqlResponse([
    { is_double: stored("aFloat") },
    { is_integer: stored("aInt") },
  ]);
  expect(body).toEqual({ resource: [true, true] });
});

test.each([
  ["String", "1", "String value expected"],
  ["Boolean", '"true"', "Boolean value expected"],
  ["Int", "2147483648", "Int value expected"],
  ["Int", "1.5", "Int value expected"],
  ["Int", '"1"', "Int value expected"],
  ["Long", '"9223372036854775808"', "Long value expected"],
  ["Long", "1.5", "Long value expected"],
  ["Long", '"12abc"', "Long value expected"],
  ["Float", '"1.5"', "Float or Int value expected"],
  ["ID", "1.5", "String or Int value expected"],
  ["Date", '"2023-02-29"', "Date value expected"],
  ["Date", '"2020-01-02T03:04:05Z"', "Date value expected"],
  ["Time", '"2020-01-02"', "Time value expected"],
  ["Time", '"2020-01-02T03:04:05"', "Time value expected"],
  ["Time", "1577934245", "Time value expected"],
  ["Size", '"HUGE"', "Enum value expected. Known values of 'Size' are: SMALL, LARGE."],
  ["String", '["a"]', "String value expected"],
  ["Long", '{"a":true}', "Long value expected"],
])("a variable of type %s may not be %s", async (type, json, reason) => {
  const query = `mutation ($v: ${type}) ${creating(type, "$v")}`;
  expect(JSON.parse(await rawGraphql(query, `{"v":${json}}`))).toEqual(
    invalid(
      located(
        `Variable '$v' expected value of type '${type}' but got: ${json}. Reason: ${reason}`,
        query,
        "$v:",
      ),
    ),
  );
});

test.each([
  ["Int", "2147483648", "Int cannot represent non 32-bit signed integer value: 2147483648"],
  ["Long", "9223372036854775808", "Long value expected"],
  ["Long", "-9223372036854775809", "Long value expected"],
  ["Long", "true", "Long value expected"],
  ["Date", '"02/01/2020"', "Date value expected"],
  ["Time", '"2020-01-02T25:00:00Z"', "Time value expected"],
  ["Size", "SMAL", "Value 'SMAL' does not exist in 'Size' enum. Did you mean the enum value 'SMALL'?"],
])("a literal of type %s may not be %s", async (type, literal, message) => {
  const query = `mutation ${creating(type, literal)}`;
  expect(await server.graphql(query)).toEqual(invalid(located(message, query, literal)));
});

test("a Float too large for a double is refused, not stored as infinity", async () => {
  const query = `mutation ${creating("Float", "1e999")}`;
  expect(await server.graphql(query)).toEqual(
    invalid(located("Argument 'data.aFloat' Float or Int value expected", query, "box:")),
  );
});

describe("after a field has changed its type", () => {
  async function readAs(before, value, after) {
    const sdl = (type) =>
      `enum Size { SMALL } type Lid @embedded { n: Int } type Jar { value: ${type}, name: String }`;
    await server.import(sdl(before), "replace");
    const id = await create(server, "Jar", { name: "jam", value });
    await server.import(sdl(after), "replace");
    const query = `{ jar: findJarByID(id: ${id}) { name value${after === "Lid" ? " { n }" : ""} } }`;
    return { query, body: await server.graphql(query) };
  }

  test.each([
    ["String", "2020-01-02", "Date", "2020-01-02"],
    ["String", "2020-01-02T04:04:05+01:00", "Time", "2020-01-02T03:04:05Z"],
    ["String", "SMALL", "Size", "SMALL"],
    ["Size", "SMALL", "String", "SMALL"],
    ["Int", 7, "Float", 7],
    ["Int", 7, "ID", "7"],
    ["Int", 7, "Long", 7],
    ["Long", 7, "Int", 7],
  ])("%s %j serves as %s", async (before, stored, after, value) => {
    expect((await readAs(before, stored, after)).body).toEqual({ data: { jar: { name: "jam", value } } });
  });

  test.each([
    ["String", "7", "Int", "String to Int"],
    ["String", "7", "Long", "String to Long"],
    ["String", "soon", "Date", "String to Date"],
    ["String", "HUGE", "Size", "String to Size"],
    ["String", "a", "[String]", "String to a list"],
    ["String", "a", "Lid", "String to Lid"],
    ["Int", 7, "String", "Long to String"],
    ["Int", 1, "Boolean", "Long to Boolean"],
    ["Long", 2147483648, "Int", "Long to Int"],
    ["Float", 2, "Int", "Double to Int"],
    ["Date", "2020-01-02", "Time", "Date to Time"],
    ["Time", "2020-01-02T03:04:05Z", "String", "Time to String"],
    ["[String]", ["a"], "String", "Array to String"],
    ["Lid", { n: 1 }, "Int", "Map to Int"],
  ])("%s %j is a field error as %s", async (before, stored, after, conversion) => {
    const { query, body } = await readAs(before, stored, after);
    expect(body).toEqual({
      data: { jar: { name: "jam", value: null } },
      errors: [fieldError(`Can't convert a value of type ${conversion}.`, ["jar", "value"], query, "value")],
    });
  });
});
