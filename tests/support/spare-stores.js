const { Client } = require("pg");
const { newPostgresStore } = require("./postgres");

/** Emptying a PostgreSQL store takes a fraction of the time of making one, so the tests of a worker pass them on. */

const spares = [];
let admin;

async function run(text) {
  admin ??= new Client(process.env.TEST_POSTGRES_URL)
    .connect()
    .then((client) => (client.on("error", () => {}).unref(), client));
  return (await admin).query(text);
}

/** Resolves to the SQL that brings a store back to what it holds now. */
async function rememberState({ schema }) {
  const { rows } = await run(`SELECT tablename FROM pg_tables WHERE schemaname = '${schema}'`);
  const tables = rows.map(({ tablename }) => `${schema}.${tablename}`);
  const contents = await run(
    tables.map((table) => `SELECT json_agg(each)::TEXT AS json FROM ${table} AS each`).join(";"),
  );
  const statements = tables.map((table, position) => {
    const [{ json }] = contents[position].rows;
    return `DELETE FROM ${table};${json ? `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, '${json}');` : ""}`;
  });
  return statements.join("");
}

/** An empty store. Call `started` once a server has opened it, and `release` once that has closed. */
function borrowStore() {
  const store = spares.pop() ?? newPostgresStore();
  return {
    url: store.url,
    started: async () => (store.reset ??= await rememberState(store)),
    release: () => run(store.reset).then(() => spares.push(store)),
  };
}

module.exports = { borrowStore };
