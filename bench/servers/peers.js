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
    isPeer: true,
    dialect: require(`../dialects/${name}`),
    async prepare({ stores, dataset, flags, processes = 1 }) {
      const node = installPeers();
      const env = {
        ...process.env,
        NODE_ENV: "production",
        GRAPHILE_ENV: "production",
        DATABASE_URL: await stores.copyOfDatabase(`tables_${dataset.name}`, (url) =>
          seedTables(url, dataset),
        ),
        POOL_SIZE: Math.ceil(flags.pool / processes),
        JWT_KEY: randomUUID(),
      };
      const app = require.resolve(`../apps/${name}`);
      const args = processes === 1 ? [app] : [require.resolve("../apps/cluster"), app, processes];
      const sign = (claims) => jwt.sign(claims, env.JWT_KEY, { expiresIn: "1d" });
      return {
        node,
        title: processes === 1 ? details.title : `${details.title}, ${processes} processes`,
        secret: sign({ sub: "backend" }),
        tokens: dataset.members.map((user) => sign({ role: "member", sub: userId(user) })),
        launch: () => spawnServer(args, env, node),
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
