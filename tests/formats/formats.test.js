const fs = require("node:fs");
const path = require("node:path");
const Sqlite = require("better-sqlite3");
const { seal } = require("../../dist/db/backup/seal");
const { filesIn, useOperator } = require("../backup/support");
const { answers, requests, secrets } = require("./fixtures/exchanges.json");
const { ask, expectWritable } = require("./sample");
const { NO_FINDINGS, findingsIn, unpackBackup, unpackStore } = require("./support");

/**
 * The fixtures are files as users have them, so they are never made anew. Each holds what `fill` in sample.js wrote at
 * the time, and exchanges.json has the answers that were given then.
 */

const operator = useOperator();

const realNow = Date.now;
afterEach(() => void (Date.now = realNow));

async function expectIntact(data) {
  const server = await operator.start(data);
  expect(await ask(server.url, requests)).toEqual(answers);
  await expectWritable(server.url, secrets);
  expect(findingsIn(data)).toEqual(NO_FINDINGS);
  return server;
}

test("the stored fixture has had the first migration alone", () => {
  const schemaOf = (sqlite) => sqlite.prepare("SELECT name, sql FROM sqlite_schema ORDER BY name").all();
  const fixture = new Sqlite(path.join(unpackStore(operator.newPlace()), "rewild.db"));
  const first = fs.readFileSync(path.join(__dirname, "../../migrations/sqlite/001-store.sql"), "utf8");
  expect(fixture.pragma("user_version", { simple: true })).toBe(1);
  expect(schemaOf(fixture)).toEqual(schemaOf(new Sqlite(":memory:").exec(first)));
  fixture.close();
});

test.each([2020, 2150])(
  "a store of format 1 gives the same answers and takes writes in the year %i",
  async (year) => {
    const offset = Date.UTC(year) - realNow();
    Date.now = () => realNow() + offset;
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
