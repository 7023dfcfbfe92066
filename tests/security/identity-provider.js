const { generateKeyPairSync } = require("node:crypto");
const { once } = require("node:events");
const http = require("node:http");
const jsonwebtoken = require("jsonwebtoken");
const { q } = require("../support/driver");

const ISSUER = "https://issuer.invalid/";

function newKey(kid, modulusLength = 2048) {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength });
  return { kid, publicKey, privateKey, jwk: { ...publicKey.export({ format: "jwk" }), kid, use: "sig" } };
}

/** An identity provider on loopback, for the calling file. Each key set that it publishes has a path of its own. */
function useIdentityProvider() {
  const sets = new Map();
  const provider = { key: newKey("first"), connections: 0 };
  const server = http.createServer((request, response) => {
    const set = sets.get(request.url);
    const etag = `"${set.keys.map(({ kid }) => kid).join()}"`;
    if (set.respond) set.respond(response);
    else if (request.headers["if-none-match"] === etag) response.writeHead(304).end();
    else response.writeHead(200, { etag }).end(JSON.stringify({ keys: set.keys.map(({ jwk }) => jwk) }));
    set.statuses.push(response.statusCode);
  });
  server.on("connection", () => provider.connections++);
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    provider.port = server.address().port;
  });
  afterAll(() => {
    server.closeAllConnections();
    return once(server.close(), "close");
  });

  /** Creates an access provider. The result has the `keys` that are served, the `statuses` so far, and `sign`. */
  provider.register = async (admin, fields) => {
    const path = `/${sets.size}/jwks.json`;
    const set = { keys: [provider.key], statuses: [], uri: `http://127.0.0.1:${provider.port}${path}` };
    sets.set(path, set);
    const { audience } = await admin.run(
      q.CreateAccessProvider({ name: "idp", issuer: ISSUER, jwks_uri: set.uri, ...fields }),
    );
    set.audience = audience;
    set.claims = { iss: ISSUER, aud: audience, sub: "idp|1" };
    set.sign = (claims, { key = provider.key, algorithm = "RS256" } = {}) =>
      jsonwebtoken.sign(JSON.stringify({ ...set.claims, ...claims }), key.privateKey, {
        algorithm,
        header: { kid: key.kid },
        allowInsecureKeySizes: true,
      });
    return set;
  };
  return provider;
}

module.exports = { ISSUER, newKey, useIdentityProvider };
