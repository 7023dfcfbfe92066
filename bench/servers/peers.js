const { randomUUID } = require("node:crypto");
const jwt = require("../require-from-root")("jsonwebtoken");
const { userId } = require("../dataset");
const { installPeers, versionOf } = require("../install");
const { seedTables } = require("../seed/tables");
const { spawnServer } = require("./process");

function peer(name, details) {
  return {
    name,
    ...details,
    dialect: require(`../dialects/${name}`),
    async prepare({ stores, dataset, flags }) {
      const node = installPeers();
      const env = {
        ...process.env,
        NODE_ENV: "production",
        GRAPHILE_ENV: "production",
        DATABASE_URL: await stores.copyOfDatabase(`tables_${dataset.name}`, (url) =>
          seedTables(url, dataset),
        ),
        POOL_SIZE: flags.pool,
        JWT_KEY: randomUUID(),
      };
      const sign = (claims) => jwt.sign(claims, env.JWT_KEY, { expiresIn: "1d" });
      return {
        node,
        secret: sign({ sub: "backend" }),
        tokens: dataset.members.map((user) => sign({ role: "member", sub: userId(user) })),
        launch: () => spawnServer([require.resolve(`../apps/${name}`)], env, node),
      };
    },
  };
}

module.exports = {
  postgraphile: peer("postgraphile", {
    title: "PostGraphile",
    version: versionOf("postgraphile"),
    hasRoles: true,
  }),
  platformatic: peer("platformatic", {
    title: "Platformatic DB",
    version: versionOf("@platformatic/sql-graphql"),
  }),
};
