const { availableParallelism } = require("node:os");

/** The folders whose tests say how a server behaves, whatever it stores its data in. */
const BEHAVIOUR =
  "examples export fql10 fql4 fsl graphql import load postgres push sdl security shell storage tutorials";

/** Among those, the ones that have no store, or that make one on SQLite whichever engine the run is for. */
const OF_ONE_ENGINE = [
  "examples/readmes",
  "graphql/caches",
  "load/splitter",
  "security/(jwks-address|process)",
  "shell/(driver|parse|print)",
  "storage/(file|plans)",
];

/** Their subject lies above the store, and they take minutes. They run on PostgreSQL too if TEST_THOROUGH is set. */
const ABOVE_THE_STORE = [
  "export/definitions",
  "(fql4|graphql)/limits",
  "fql4/streams-(http|lag)",
  "fql4/(arithmetic|arrays|conversions|logic|strings|trigonometry|type-tests)",
  "graphql/corpus",
  "sdl/",
  "security/matrix",
  "shell/",
  "storage/cost",
];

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
      testPathIgnorePatterns: [...OF_ONE_ENGINE, ...(process.env.TEST_THOROUGH ? [] : ABOVE_THE_STORE)].map(
        (part) => `<rootDir>/tests/${part}`,
      ),
    }),
  ],
  globalSetup: "./tests/support/global-setup.js",
  globalTeardown: "./tests/support/global-teardown.js",
  testTimeout: 60_000,
  // Many tests wait for a timer or another process, which leaves room for one more than there are cores.
  maxWorkers: Math.min(availableParallelism() + 1, 8),
  workerIdleMemoryLimit: "1GB",
};
