const { randomBytes } = require("node:crypto");
const { Client } = require("pg");

/** Runs SQL on a connection of its own, and resolves to the rows as arrays. */
async function runSql(url, text, values) {
  const client = new Client(url);
  await client.connect();
  try {
    const schema = new URL(url).searchParams.get("schema");
    if (schema) await client.query(`SET search_path = ${schema}`);
    return (await client.query({ text, values, rowMode: "array" })).rows;
  } finally {
    await client.end();
  }
}

/** A place for a store in the run's PostgreSQL. Its `url` serves as `--data`. */
function newPostgresStore() {
  const schema = `test_${randomBytes(8).toString("hex")}`;
  const url = new URL(process.env.TEST_POSTGRES_URL);
  url.searchParams.set("schema", schema);
  return {
    url: url.href,
    schema,
    sql: (text, values) => runSql(url.href, text, values),
    drop: () => runSql(process.env.TEST_POSTGRES_URL, `DROP SCHEMA IF EXISTS ${schema} CASCADE`),
  };
}

/** Returns a `newPostgresStore` whose stores do not outlive their test. Call it before what starts their servers. */
function usePostgresStores() {
  const stores = [];
  afterEach(() => Promise.all(stores.splice(0).map((store) => store.drop())));
  return () => stores[stores.push(newPostgresStore()) - 1];
}

module.exports = { newPostgresStore, runSql, usePostgresStores };
