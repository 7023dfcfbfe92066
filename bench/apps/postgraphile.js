const http = require("node:http");
const { postgraphile } = require("postgraphile");
const { makePgService } = require("postgraphile/adaptors/pg");
const { grafserv } = require("postgraphile/grafserv/node");
const { PostGraphileAmberPreset } = require("postgraphile/presets/amber");
const { authenticate } = require("./authenticate");

const instance = postgraphile({
  extends: [PostGraphileAmberPreset],
  pgServices: [
    makePgService({
      connectionString: process.env.DATABASE_URL,
      schemas: ["public"],
      pubsub: false,
      // Connections, and their prepared statements, outlast the other servers' turns.
      poolConfig: { max: Number(process.env.POOL_SIZE), idleTimeoutMillis: 0 },
    }),
  ],
  grafserv: { graphiql: false, websockets: false },
  grafast: {
    context({ node }) {
      const { role, sub } = node.req.claims;
      // Without settings it opens no transaction, which saves three round trips.
      return role ? { pgSettings: { role, "jwt.claims.sub": sub } } : {};
    },
  },
});

async function main() {
  const graphql = instance.createServ(grafserv);
  await graphql.ready();
  await instance.getSchema();
  const handle = graphql.createHandler();
  const server = http.createServer((request, response) => {
    request.claims = authenticate(request.headers);
    if (request.claims) handle(request, response);
    else response.writeHead(401).end();
  });
  server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
}

void main();
