// The peers bring their own versions of some of the project's packages, which a plain `require` here would find first.
module.exports = require("node:module").createRequire(require.resolve("../package.json"));
