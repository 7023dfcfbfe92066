import { randomBytes } from "node:crypto";
import type { Client } from "pg";
import { checkFormat, migrationsOf } from "../migrations";
import { describeAddress, type PostgresAddress } from "./address";
import { Primary, sqlStateOf } from "./client";

/** What the loser gets when two nodes create the same schema or table at once, or must try again. */
const LOST_RACE = ["23505", "42P06", "42P07", "42710", "40001", "40P01"];
const ATTEMPTS = 5;

/** Creates or migrates the store as needed, all or nothing. Any number of nodes may do so at once. */
export async function preparePostgres(address: PostgresAddress): Promise<void> {
  const name = describeAddress(address);
  const primary = await Primary.connect(address).catch((cause: unknown) => {
    throw new Error(`Cannot connect to ${name}: ${(cause as Error).message}.`);
  });
  try {
    for (let attempt = 1; ; attempt++) {
      try {
        await primary.watch(prepare(primary.client, address.schema, name));
        return;
      } catch (error) {
        const state = sqlStateOf(error);
        if (state === undefined) throw error;
        if (attempt === ATTEMPTS || !LOST_RACE.includes(state))
          throw new Error(`Cannot prepare ${name}: ${(error as Error).message}.`);
        await primary.client.query("ROLLBACK");
      }
    }
  } finally {
    primary.drop();
  }
}

async function prepare(client: Client, schema: string, name: string): Promise<void> {
  const migrations = migrationsOf("postgres");
  const column = async (text: string, ...values: string[]): Promise<string[]> =>
    (await client.query<[string]>({ text, values, rowMode: "array" })).rows.map(([value]) => value);
  const formatBy = async (text: string): Promise<number> => {
    const [format] = await column(text).catch((error: unknown) => {
      if (sqlStateOf(error) === "42703") return [];
      throw error;
    });
    if (format === undefined) throw notOurs(name);
    checkFormat(name, Number(format), migrations.length);
    return Number(format);
  };

  const [encoding] = await column("SHOW server_encoding");
  if (encoding !== "UTF8")
    throw new Error(`${name} has the encoding ${String(encoding)}; Rewild needs UTF8.`);
  const tables = await column("SELECT tablename FROM pg_tables WHERE schemaname = $1", schema);
  const exists = tables.length > 0;
  if (exists && !(tables.includes("store") && tables.includes("past_entries"))) throw notOurs(name);
  if (exists && (await formatBy("SELECT format FROM store")) === migrations.length) return;

  await client.query("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = 0");
  // Read again under the lock: another node may have been quicker.
  const format = exists ? await formatBy("SELECT format FROM store FOR UPDATE") : 0;
  // Even with IF NOT EXISTS, creating it would take a right that the owner of a ready-made schema need not have.
  if ((await column("SELECT nspname FROM pg_namespace WHERE nspname = $1", schema)).length === 0)
    await client.query(`CREATE SCHEMA "${schema}"`);
  for (const [position, migration] of migrations.entries()) {
    if (position >= format) await client.query(migration);
    if (position === 0 && !exists) await insertRandomRows(client);
  }
  await client.query("UPDATE store SET format = $1", [migrations.length]);
  await client.query("COMMIT");
}

/** Plain SQL has no strong random bytes. */
async function insertRandomRows(client: Client): Promise<void> {
  const globalId = randomBytes(8).readBigUInt64BE() >> 1n;
  await client.query("INSERT INTO databases (id, global_id) VALUES (1, $1)", [globalId]);
  await client.query("INSERT INTO sealing_key VALUES ($1)", [randomBytes(32)]);
}

function notOurs(name: string): Error {
  return new Error(
    `${name} holds tables that are not a Rewild store. It was left as it is; choose another schema with ?schema=NAME.`,
  );
}
