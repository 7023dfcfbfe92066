/** The short run. docs/faults.md describes the harness. */
const { runFaults } = require("./runner");

jest.setTimeout(300_000);

test.each([
  ["sqlite", { "node kill": 2 }],
  ["postgres", { "node kill": 1, "database restart": 1, "database crash": 1, promotion: 1 }],
])("%s shows no anomaly under faults", async (engine, faults) => {
  const count = Object.values(faults).reduce((total, each) => total + each);
  const report = await runFaults({ engine, faults: count, seed: 1 });
  expect(report.anomalies).toEqual({});
  expect(report.faults).toEqual(faults);
  expect(report.store).toMatch(/^No damage/m);
});

test.each([
  ["half-transaction", ["transfers: wrong total by v4 document", "transfers: wrong total by GraphQL"]],
  [
    "dropped-entries",
    [
      "transfers: wrong total by v4 index",
      "unique: duplicate",
      "paging: missed",
      "followers: feed differs",
      "rewild check: failed",
    ],
  ],
])("a store broken by %s is caught", async (broken, expected) => {
  const { anomalies } = await runFaults({ engine: "sqlite", faults: 0, seed: 1, broken });
  expect(Object.keys(anomalies)).toEqual(expect.arrayContaining(expected));
});

test("a run in which nothing is acknowledged fails", async () => {
  const { anomalies } = await runFaults({
    engine: "sqlite",
    faults: 1,
    seed: 1,
    broken: "no-writes",
    patienceMs: 300,
  });
  expect(Object.keys(anomalies)).toEqual(["run: stalled"]);
});
