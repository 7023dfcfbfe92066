const { availableParallelism } = require("node:os");

/** The folders whose tests say how a server behaves, whatever it stores its data in. */
const BEHAVIOUR =
  "examples export fql10 fql4 fsl graphql import load postgres push sdl security shell storage tutorials";

const project = (engine, options) => ({
  displayName: engine,
  globals: { ENGINE: engine },
  // Tests run the built package in dist/, as users do, so nothing is transformed.
  transform: {},
  runtime: "<rootDir>/tests/support/runtime.js",
  roots: ["<rootDir>/tests"],
  ...options,
});

module.exports = {
  projects: [
    project("sqlite", { testPathIgnorePatterns: ["tests/postgres/"] }),
    project("postgres", {
      testMatch: BEHAVIOUR.split(" ").map((folder) => `<rootDir>/tests/${folder}/**/*.test.js`),
      testPathIgnorePatterns: ["storage/(file|plans)"],
    }),
  ],
  globalSetup: "./tests/support/global-setup.js",
  globalTeardown: "./tests/support/global-teardown.js",
  testTimeout: 60_000,
  // Jest leaves one core idle, which on two would halve the speed.
  maxWorkers: Math.min(availableParallelism(), 8),
  workerIdleMemoryLimit: "1GB",
};
