import { hypotenuse, power, toDegrees, toRadians } from "../../numbers/real";
import { number } from "../casts";
import { type Form, optional, pure } from "../form";
import { type Domain, real } from "./arithmetic";

const UNIT_RANGE: Domain = { description: "between -1 and 1 inclusive", includes: (x) => Math.abs(x) <= 1 };
const POSITIVE: Domain = { description: "greater than 0", includes: (x) => x > 0 };

export const TRIGONOMETRY: readonly Form[] = [
  real("sin", Math.sin),
  real("cos", Math.cos),
  real("tan", Math.tan),
  real("asin", Math.asin, UNIT_RANGE),
  real("acos", Math.acos, UNIT_RANGE),
  real("atan", Math.atan),
  real("sinh", Math.sinh),
  real("cosh", Math.cosh),
  real("tanh", Math.tanh),
  real("degrees", toDegrees),
  real("radians", toRadians),
  real("exp", Math.exp),
  real("ln", Math.log, POSITIVE),
  real("log", Math.log10, POSITIVE),
  pure({ pow: number, exp: optional(number) }, ({ pow, exp = 2 }) => power(Number(pow), Number(exp))),
  pure({ hypot: number, b: optional(number) }, ({ hypot: a, b = a }) => hypotenuse(Number(a), Number(b))),
];
