const { createVerifier } = require("fast-jwt");

// The library behind Platformatic's own authorization, with the cheapest algorithm.
const verify = createVerifier({ key: process.env.JWT_KEY, algorithms: ["HS256"] });

/** The claims of the bearer token, or undefined if it is not valid. */
function authenticate({ authorization = "" }) {
  try {
    return verify(authorization.slice("Bearer ".length));
  } catch {
    return undefined;
  }
}

module.exports = { authenticate };
