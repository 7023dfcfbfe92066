const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

describe("exact results are doubles", () => {
  testResults(server, [
    [q.Sin(0), "0.0"],
    [q.Cos(0), "1.0"],
    [q.Tan(0), "0.0"],
    [q.Asin(-1), "-1.5707963267948966"],
    [q.Acos(1), "0.0"],
    [q.Atan(1), "0.7853981633974483"],
    [q.Sinh(1000), '"Infinity"'],
    [q.Cosh(0), "1.0"],
    [q.Tanh(-1000), "-1.0"],
    [q.Degrees(Math.PI), "180.0"],
    [q.Radians(90), "1.5707963267948966"],
    [q.Exp(0), "1.0"],
    [q.Ln(1), "0.0"],
    [q.Log(1000), "3.0"],
    [q.Sin(q.Exp(1000)), '"NaN"'],
  ]);
});

// The last digit depends on the runtime's library, as it did on Java's.
test.each([
  ["Sin", 0.479425538604203],
  ["Cos", 0.8775825618903728],
  ["Tan", 0.5463024898437905],
  ["Asin", 0.5235987755982989],
  ["Acos", 1.0471975511965979],
  ["Atan", 0.4636476090008061],
  ["Sinh", 0.5210953054937474],
  ["Cosh", 1.1276259652063807],
  ["Tanh", 0.46211715726000974],
  ["Exp", 1.6487212707001282],
  ["Ln", -0.6931471805599453],
  ["Log", -0.3010299956639812],
])("%s(0.5) is close to %d", async (name, expected) => {
  expect(await server.query(q[name](0.5))).toBeCloseTo(expected, 15);
});

describe("Pow", () => {
  testResults(server, [
    [q.Pow(-3), "9.0"],
    [q.Pow(2, 10), "1024.0"],
    [q.Pow(-2, 3), "-8.0"],
    [q.Pow(7, 0), "1.0"],
    [q.Pow(9, 0.5), "3.0"],
    [q.Pow(10, -4), "1.0E-4"],
    [q.Pow(10, -5), "1.0E-5"],
    [q.Pow(5, -4), "0.0016"],
    [q.Pow(1.05, 30), "4.321942375150668"],
    [q.Pow(0, -1), '"Infinity"'],
    [q.Pow(-8, 0.5), '"NaN"'],
    [q.Pow(-1, Number.MAX_SAFE_INTEGER), "-1.0"],
    [q.Pow(2, 1e300), '"Infinity"'],
    [q.Pow(2, -5000), "0.0"],
    [q.Pow(1e308, 0), "1.0"],
    [q.Pow(q.Exp(1000), 0), "1.0"],
  ]);
});

describe("Hypot", () => {
  testResults(server, [
    [q.Hypot(3, -4), "5.0"],
    [q.Hypot(20, 99), "101.0"],
    [q.Hypot(1), "1.4142135623730951"],
    [q.Hypot(0, 0), "0.0"],
    [q.Hypot(1e300, 0), "1.0E300"],
    [q.Hypot(0, 1e-300), "1.0E-300"],
  ]);
});

describe("errors", () => {
  const names = "sin cos tan asin acos atan sinh cosh tanh degrees radians exp ln log pow hypot".split(" ");
  testErrors(server, [
    [q.Asin(2), invalidArgument("2 must be between -1 and 1 inclusive")],
    [q.Acos(-1.5), invalidArgument("-1.5 must be between -1 and 1 inclusive")],
    [q.Acos(q.ToDouble("NaN")), invalidArgument("NaN must be between -1 and 1 inclusive")],
    [q.Ln(0), invalidArgument("0 must be greater than 0")],
    [q.Log(-1e-5), invalidArgument("-1.0E-5 must be greater than 0")],
    [q.Pow(2, "3"), invalidArgument("Number expected, String provided.", "exp")],
    [q.Hypot(2, "3"), invalidArgument("Number expected, String provided.", "b")],
    ...names.map((name) => [`{"${name}":null}`, invalidArgument("Number expected, Null provided.", name)]),
  ]);
});
