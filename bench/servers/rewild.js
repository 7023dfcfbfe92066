// Rewild as users run it: the real command, its default settings, a store on disk.
const fs = require("node:fs");
const path = require("node:path");
const { graphql, post } = require("../http");
const { spawnServer } = require("./process");

const BATCH_SIZE = 200;

async function start({ folder, secret }) {
  const main = require.resolve("../../dist/cli/main");
  const args = [main, "serve", "--data", folder, "--port", "0", "--host", "127.0.0.1", "--log-level", "warn"];
  return { ...(await spawnServer(args, { ...process.env, REWILD_ROOT_SECRET: secret })), secret };
}

/** Loads the rows through the public API, and resolves to them with the ids they were given. */
async function seed(server, rows) {
  await post(server, "/import", fs.readFileSync(path.join(__dirname, "..", "schema.gql")), "text/plain");
  const users = await createAll(server, "User", rows.users, (user) => user);
  const courses = await createAll(server, "Course", rows.courses, (course) => ({
    ...course,
    author: { connect: users[course.author].id },
  }));
  return { users, courses };
}

async function createAll(server, type, rows, toInput) {
  const created = [];
  for (let from = 0; from < rows.length; from += BATCH_SIZE) {
    const batch = rows.slice(from, from + BATCH_SIZE);
    const parameters = batch.map((_, n) => `$r${n}: ${type}Input!`);
    const fields = batch.map((_, n) => `r${n}: create${type}(data: $r${n}) { _id }`);
    const variables = Object.fromEntries(batch.map((row, n) => [`r${n}`, toInput(row)]));
    const data = await graphql(server, `mutation (${parameters}) { ${fields} }`, variables);
    created.push(...batch.map((row, n) => ({ ...row, id: data[`r${n}`]._id })));
  }
  return created;
}

module.exports = { name: "Rewild", start, seed };
