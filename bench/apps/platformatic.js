// The plugins that make Platformatic DB's GraphQL, without the rest of its runtime.
const fastify = require("fastify");
const { authenticate } = require("./authenticate");

const DAY_MS = 86_400_000;

async function main() {
  const app = fastify({ logger: false });
  app.addHook("onRequest", (request, reply, done) => {
    if (authenticate(request.headers)) done();
    else reply.code(401).send();
  });
  await app.register((await import("@platformatic/sql-mapper")).plugin, {
    connectionString: process.env.DATABASE_URL,
    poolSize: Number(process.env.POOL_SIZE),
    // Connections outlast the other servers' turns.
    idleTimeoutMilliseconds: DAY_MS,
  });
  await app.register((await import("@platformatic/sql-graphql")).default, { jit: 1, graphiql: false });
  console.log(await app.listen({ port: 0, host: "127.0.0.1" }));
}

void main();
