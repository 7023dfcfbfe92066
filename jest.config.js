module.exports = {
  // Tests run the built package in dist/, as users do, so nothing is transformed.
  transform: {},
  roots: ["<rootDir>/tests"],
  testTimeout: 60_000,
};
