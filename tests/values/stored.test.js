const fc = require("fast-check");
const { decodeValue, encodeValue } = require("../../dist/values/stored");
const { runtimeValues } = require("../support/values");

const check = (holds) => fc.assert(fc.property(runtimeValues, holds), { seed: 3, numRuns: 500 });
const again = (text) => encodeValue(decodeValue(text, 1));

test("every value is read back as it was stored, in a short text or a long one", () => {
  check((value) =>
    [value, new Map([["k".repeat(100), ["x".repeat(2000), value]]])]
      .map(encodeValue)
      .every((text) => again(text) === text),
  );
});

test("keys that are alike stay apart", () => {
  const keys = Array.from({ length: 5000 }, (_, n) => ["k", 'k"', "k\\", "é"][n % 4] + n);
  const text = encodeValue(new Map(keys.map((key) => [key, key])));
  expect([...decodeValue(text, 1)]).toEqual(keys.map((key) => [key, key]));
});

test("a text that is cut short, or goes on, is refused", () => {
  check((value) => {
    const text = encodeValue([value]);
    const damaged = [`${text}]`, ...Array.from(text.slice(-40), (_, cut) => text.slice(0, -1 - cut))];
    return damaged.every((each) => {
      try {
        return decodeValue(each, 1) && false;
      } catch {
        return true;
      }
    });
  });
});
