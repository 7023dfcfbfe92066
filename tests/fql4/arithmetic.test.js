const { q, useFqlServer } = require("../support/driver");
const { invalidArgument, testErrors, testResults } = require("../support/fql-tables");

const server = useFqlServer({ shared: true });

const MAX = "9223372036854775807";
const MIN = "-9223372036854775808";

describe("Add, Subtract, Multiply, Divide and Modulo", () => {
  testResults(server, [
    [q.Add(1, 2, 3), "6"],
    [q.Add([4, 5]), "9"],
    [q.Add(7), "7"],
    [q.Add(0.1, 0.2), "0.30000000000000004"],
    [q.Add(1.5, 1.5), "3.0"],
    ['{"add":[1,1.0]}', "2.0"],
    ['{"add":[9007199254740992,1]}', "9007199254740993"],
    [q.Subtract(10, 3, 2), "5"],
    [q.Subtract(4), "4"],
    [q.Subtract(1, 0.25), "0.75"],
    [q.Multiply(-2, 3, 4), "-24"],
    [q.Multiply(-1.5, 0), "-0.0"],
    [q.Multiply(1e308, 10), '"Infinity"'],
    [q.Multiply(1e308, 10, 0), '"NaN"'],
    [q.Divide(1, 2), "0"],
    [q.Divide(-7, 2), "-3"],
    [q.Divide(0), "0"],
    [q.Divide(1, 0.5), "2.0"],
    [q.Modulo(100, 30, 4), "2"],
    [q.Modulo(-7, 3), "-1"],
    [q.Modulo(7, -3), "1"],
    [q.Modulo(5.5, 2), "1.5"],
  ]);

  describe("turn to doubles only at the first double", () => {
    testResults(server, [
      ['{"divide":[7,2,1.0]}', "3.0"],
      ['{"divide":[7.0,2,1]}', "3.5"],
      [`{"add":[${MAX},1,0.0]}`, "-9.223372036854776E18"],
    ]);
  });

  describe("wrap around at 64 bits, as Sum does", () => {
    testResults(server, [
      [`{"add":[${MAX},1]}`, MIN],
      [`{"sum":[${MAX},1]}`, MIN],
      [`{"subtract":[${MIN},1]}`, MAX],
      [`{"multiply":[${MAX},2]}`, "-2"],
      [`{"divide":[${MIN},-1]}`, MIN],
      [`{"modulo":[${MIN},-1]}`, "0"],
    ]);
  });

  const byZero = invalidArgument("Illegal division by zero.");
  testErrors(server, [
    [q.Divide(1, 0), byZero],
    [q.Divide(1.5, 2, 0), byZero],
    ['{"divide":[1,-0.0]}', byZero],
    [q.Modulo(1, 0), byZero],
    ['{"modulo":[1.5,0.0]}', byZero],
    [q.Add(1, q.Divide(1, 0)), invalidArgument("Illegal division by zero.", "add", 1)],
    [
      q.Add(null, 1, [2]),
      invalidArgument("Number expected, Null provided.", "add", 0),
      invalidArgument("Number expected, Array provided.", "add", 2),
    ],
  ]);
});

describe("the bitwise functions", () => {
  testResults(server, [
    [q.BitAnd(14, 7, 12), "4"],
    [q.BitOr(1, 4, 16), "21"],
    [q.BitXor(6, 3), "5"],
    [q.BitAnd(-1, 2 ** 40), "1099511627776"],
    [`{"bitxor":[${MAX},-1]}`, MIN],
    [q.BitAnd(7.9, 5), "5.0"],
    [q.BitOr(2, -0.5), "2.0"],
    [q.BitOr(1.5), "1.5"],
    [q.BitNot(5), "-6"],
    [q.BitNot(5.9), "-6"],
    [q.BitNot(1e300), MIN],
    [q.BitNot(-1e300), MAX],
    [q.BitNot(q.ToDouble("NaN")), "-1"],
  ]);
});

describe("Abs, Ceil, Floor, Sign and Sqrt", () => {
  testResults(server, [
    [q.Abs(-3), "3"],
    [q.Abs(3), "3"],
    [q.Abs(-3.5), "3.5"],
    [`{"abs":${MIN}}`, MIN],
    [q.Ceil(1.2), "2.0"],
    [q.Ceil(-0.2), "-0.0"],
    [`{"ceil":${MAX}}`, MAX],
    [q.Floor(-1.2), "-2.0"],
    [q.Floor(3), "3"],
    [q.Sign(-4), "-1"],
    [q.Sign(-0.1), "-1"],
    [q.Sign(0), "0"],
    [q.Sign(2.5), "1"],
    ['{"sign":0.0}', "1"],
    [q.Sqrt(16), "4.0"],
    [q.Sqrt(0), "0.0"],
    [q.Sqrt(2), "1.4142135623730951"],
  ]);
  testErrors(server, [
    [q.Sqrt(-1), invalidArgument("-1 must be positive")],
    ['{"sqrt":-1.0}', invalidArgument("-1.0 must be positive")],
    [q.Sqrt(q.ToDouble("NaN")), invalidArgument("NaN must be positive")],
  ]);
});

describe("Round and Trunc", () => {
  testResults(server, [
    [q.Round(3.14159), "3.14"],
    [q.Round(9.999), "10.0"],
    [q.Round(2.5, 0), "3.0"],
    [q.Round(0.12345, 4), "0.1235"],
    [q.Round(1250.5, -2), "1300.0"],
    [q.Round(1250), "1250"],
    [q.Round(1250, -2), "1300"],
    [q.Round(123456, -4), "120000"],
    [`{"round":${MAX},"precision":3}`, MAX],
    [q.Trunc(9.999), "9.99"],
    [q.Trunc(-9.999, 1), "-9.9"],
    [q.Trunc(9.999, 0), "9.0"],
    [q.Trunc(1299, -2), "1200"],
    [q.Trunc(-1299, -2), "-1200"],
    [q.Trunc(1299), "1299"],
  ]);

  describe("are right where Fauna's doubles went wrong", () => {
    testResults(server, [
      [q.Round(-2.7, 0), "-3.0"],
      [q.Round(-2.5, 0), "-3.0"],
      [q.Round(1.005), "1.01"],
      [q.Round(-5, 0), "-5"],
      [q.Round(-1.234), "-1.23"],
      [q.Round(1.14), "1.14"],
      [q.Round(0.5, 10), "0.5"],
      [q.Round(1e30, 0), "1.0E30"],
      [q.Trunc(0.29), "0.29"],
    ]);
  });

  describe("take any precision", () => {
    testResults(server, [
      [`{"round":0.5,"precision":${MAX}}`, "0.5"],
      [`{"round":1.5,"precision":${MIN}}`, "0.0"],
      [`{"round":15,"precision":${MIN}}`, "0"],
      [`{"trunc":15,"precision":${MAX}}`, "15"],
      [`{"trunc":15,"precision":${MIN}}`, "0"],
      [`{"trunc":1.5,"precision":${MIN}}`, "0.0"],
    ]);
  });

  testErrors(server, [
    [q.Round(1.5, 0.5), invalidArgument("Integer expected, Double provided.", "precision")],
    [q.Trunc(1.5, "2"), invalidArgument("Integer expected, String provided.", "precision")],
  ]);
});

describe("the arguments must be numbers", () => {
  for (const name of ["add", "subtract", "multiply", "divide", "modulo", "bitand", "bitor", "bitxor"]) {
    testErrors(server, [
      [`{"${name}":[]}`, invalidArgument("Non-empty array expected.", name)],
      [`{"${name}":"1"}`, invalidArgument("Number expected, String provided.", name)],
      [`{"${name}":[1,true]}`, invalidArgument("Number expected, Boolean provided.", name, 1)],
    ]);
  }
  for (const name of ["abs", "bitnot", "ceil", "floor", "round", "trunc", "sign", "sqrt"]) {
    testErrors(server, [[`{"${name}":[1]}`, invalidArgument("Number expected, Array provided.", name)]]);
  }
});
