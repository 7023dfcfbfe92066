const { createRequire } = require("node:module");
const { default: Runtime } = require("jest-runtime");

/** The built package, the libraries that tests share with it, and what must outlast a test file. */
const OUTSIDE = /\/dist(\/|$)|^(bcrypt|graphql|pg|pino|ws)$|\/spare-stores$/;

/**
 * Tests mock the clock, and hand the package values that it tells apart with `instanceof`. To spy on
 * any other global that the package uses, they reach it through `packageGlobal`.
 */
const SHARED_GLOBALS = { Date, Map, Set, packageGlobal: globalThis };

/**
 * Has Node load the package, once for each worker. In Jest's sandbox it would be compiled anew for each test file, and
 * would run at a fraction of its speed.
 */
module.exports = class extends Runtime {
  constructor(config, environment, ...rest) {
    super(config, environment, ...rest);
    Object.assign(environment.global, SHARED_GLOBALS);
  }

  requireModuleOrMock(from, name) {
    const isOutside = !from.includes("node_modules") && OUTSIDE.test(name);
    return isOutside ? createRequire(from)(name) : super.requireModuleOrMock(from, name);
  }
};
