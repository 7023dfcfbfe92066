const fs = require("node:fs");
const path = require("node:path");
const Sqlite = require("better-sqlite3");
const { seal } = require("../../dist/db/backup/seal");
const { filesIn, sqlOn, useOperator } = require("../backup/support");
const sqliteExchanges = require("./fixtures/exchanges.json");
const postgresExchanges = require("./fixtures/postgres-exchanges.json");
const { ask, expectWritable, v4 } = require("./sample");
const { NO_FINDINGS, findingsIn, unpackBackup, unpackPostgres, unpackStore } = require("./support");

/**
 * The fixtures are files as users have them, so they are never made anew. Each holds what `fill` in sample.js wrote at
 * the time. exchanges.json has the answers that the SQLite store, of which the backup was made, gave then, and
 * postgres-exchanges.json those of the PostgreSQL store.
 */

const operator = useOperator();

const realNow = Date.now;
afterEach(() => void (Date.now = realNow));

function setYear(year) {
  const offset = Date.UTC(year) - realNow();
  Date.now = () => realNow() + offset;
}

const firstMigration = (engine) =>
  fs.readFileSync(path.join(__dirname, "../../migrations", engine, "001-store.sql"), "utf8");

async function expectIntact(data, { answers, requests, secrets } = sqliteExchanges, options = {}) {
  const server = await operator.start(data, options);
  expect(await ask(server.url, requests)).toEqual(answers);
  await expectWritable(server.url, secrets);
  expect(findingsIn(data)).toEqual(NO_FINDINGS);
  return server;
}

test("the stored fixture has had the first migration alone", () => {
  const schemaOf = (sqlite) => sqlite.prepare("SELECT name, sql FROM sqlite_schema ORDER BY name").all();
  const fixture = new Sqlite(path.join(unpackStore(operator.newPlace()), "rewild.db"));
  expect(fixture.pragma("user_version", { simple: true })).toBe(1);
  expect(schemaOf(fixture)).toEqual(schemaOf(new Sqlite(":memory:").exec(firstMigration("sqlite"))));
  fixture.close();
});

test.each([2020, 2150])(
  "a store of format 1 gives the same answers and takes writes in the year %i",
  async (year) => {
    setYear(year);
    await expectIntact(unpackStore(operator.newPlace()));
  },
);

test("a store of format 1 moves to PostgreSQL, and is not migrated by that", async () => {
  const [source, target] = [unpackStore(operator.newPlace()), operator.newPlace("PostgreSQL")];
  const before = filesIn(source);
  await operator.restore(await operator.backUp(source), target);
  expect(filesIn(source)).toEqual(before);
  await expectIntact(target);
});

test("a backup of format 3 restores", async () => {
  const data = operator.newPlace();
  await operator.restore(unpackBackup(operator.newFile()), data);
  await expectIntact(data);
});

test("a backup of an older format is migrated in a copy, which is then removed", async () => {
  const folder = unpackStore(operator.newPlace());
  const file = path.join(folder, "rewild.db");
  new Sqlite(file)
    .exec(
      "PRAGMA journal_mode = DELETE; CREATE TABLE backup (taken_at, root_secret); INSERT INTO backup VALUES (1, NULL)",
    )
    .close();
  seal(file);
  const before = filesIn(folder);
  const data = operator.newPlace();
  const { code } = await operator.rewild(["restore", file, "--data", data], { env: { TMPDIR: folder } });
  expect(code).toBe(0);
  expect(filesIn(folder)).toEqual(before);
  await expectIntact(data);
});

describe("PostgreSQL", () => {
  const newStore = () => unpackPostgres(operator.newPlace("PostgreSQL"));

  test("the stored fixture has had the first migration alone", async () => {
    const schemaOf = (url) =>
      sqlOn(
        url,
        `SELECT concat_ws(' ', table_name, ordinal_position, column_name, data_type, is_nullable, column_default)
         FROM information_schema.columns WHERE table_schema = current_schema()
         UNION SELECT replace(indexdef, schemaname, '') FROM pg_indexes WHERE schemaname = current_schema()
         ORDER BY 1`,
      );
    const [fixture, fresh] = [await newStore(), operator.newPlace("PostgreSQL")];
    const schema = new URL(fresh).searchParams.get("schema");
    await sqlOn(fresh, `CREATE SCHEMA ${schema}; ${firstMigration("postgres")}`);
    expect(await sqlOn(fixture, "SELECT format FROM store")).toEqual([["1"]]);
    expect(await schemaOf(fixture)).toEqual(await schemaOf(fresh));
  });

  test.each([2020, 2150])(
    "a store of format 1 gives the same answers, keeps its root secret and takes writes in the year %i",
    async (year) => {
      setYear(year);
      const server = await expectIntact(await newStore(), postgresExchanges, { rootSecret: undefined });
      expect(await v4(server.as(postgresExchanges.secrets.root), "1")).toBe(1);
    },
  );
});
