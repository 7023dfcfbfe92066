const { availableParallelism } = require("node:os");

module.exports = {
  // Tests run the built package in dist/, as users do, so nothing is transformed.
  transform: {},
  roots: ["<rootDir>/tests"],
  testTimeout: 60_000,
  // Jest leaves one core idle, which on two would halve the speed.
  maxWorkers: Math.min(availableParallelism(), 8),
  workerIdleMemoryLimit: "1GB",
};
