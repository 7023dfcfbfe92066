const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const Sqlite = require("better-sqlite3");
const { backUp } = require("../../dist/cli/backup/backup");
const { restore } = require("../../dist/cli/backup/restore");
const { useCli } = require("../support/cli");
const { startFqlServer } = require("../support/driver");
const { runSql, usePostgresStores } = require("../support/postgres");

const ENGINES = ["SQLite", "PostgreSQL"];

/** What belongs to one engine's way of working, and is no data. */
const NOT_DATA = ["sqlite_sequence", "sqlite_stat1", "sqlite_stat4", "store", "commits"];

const isPostgres = (data) => data.startsWith("postgres");

/** Runs SQL on a store directly, and resolves to the rows as arrays. */
async function sqlOn(data, text) {
  if (isPostgres(data)) return runSql(data, text);
  const sqlite = new Sqlite(path.join(data, "rewild.db"), { fileMustExist: true }).defaultSafeIntegers();
  try {
    const statement = sqlite.prepare(text);
    return statement.reader ? statement.raw().all() : void statement.run();
  } finally {
    sqlite.close();
  }
}

/** The columns of each table, as the engine itself lists them. */
async function tablesOf(data) {
  const pairs = await sqlOn(
    data,
    isPostgres(data)
      ? "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = current_schema()"
      : "SELECT t.name, c.name FROM sqlite_schema AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table'",
  );
  const tables = {};
  for (const [table, column] of pairs) if (!NOT_DATA.includes(table)) (tables[table] ??= []).push(column);
  for (const columns of Object.values(tables)) columns.sort();
  return tables;
}

const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** Every row of every table, in a form that is the same on both engines. */
async function rowsOf(data) {
  const textOf = (value) => {
    const text = value === null ? "NULL" : value.toString(Buffer.isBuffer(value) ? "hex" : undefined);
    return text.length > 200 ? digest(text) : text;
  };
  const rows = {};
  for (const [table, columns] of Object.entries(await tablesOf(data))) {
    const found = await sqlOn(data, `SELECT ${columns.join()} FROM ${table}`);
    rows[table] = found.map((row) => row.map(textOf).join(" | ")).sort();
  }
  return rows;
}

/** The names and contents of a folder's files. */
const filesIn = (folder) =>
  Object.fromEntries(
    fs.readdirSync(folder).map((name) => [name, digest(fs.readFileSync(path.join(folder, name)))]),
  );

async function outputOf(command) {
  const log = jest.spyOn(packageGlobal.console, "log").mockImplementation(() => {});
  try {
    await command();
    return log.mock.calls.map(([line]) => `${line}\n`).join("");
  } finally {
    log.mockRestore();
  }
}

/** Places, servers and commands for the calling file's tests. None outlives its test. */
function useOperator() {
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  const newPostgresStore = usePostgresStores();
  const cli = useCli();
  const operator = {
    ...cli,
    newFile: () => path.join(cli.scratchFolder(), "backup"),
    /** Somewhere that has no store yet. */
    newPlace: (engine = "SQLite") =>
      engine === "SQLite" ? path.join(cli.scratchFolder(), "data") : newPostgresStore().url,
    start: async (data, options) =>
      servers[servers.push(await startFqlServer({ data, readers: 0, ...options })) - 1],

    /** Resolves to the output of a command that must succeed. */
    async succeed(...args) {
      const { code, stdout, stderr } = await cli.rewild(args);
      expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
      return stdout;
    },

    /** Resolves to the error of a command that must fail. */
    async fail(...args) {
      const { code, stderr } = await cli.rewild(args);
      expect(code).toBe(1);
      return stderr.replace(/^error: |\n$/g, "");
    },

    // These two do what the commands do, without the second that a process takes to start.
    async backUp(data) {
      const file = operator.newFile();
      await outputOf(() => backUp(data, file, false));
      return file;
    },
    restore: (file, data, { replace = false } = {}) => outputOf(() => restore(data, file, replace)),
  };
  return operator;
}

module.exports = { ENGINES, filesIn, rowsOf, sqlOn, tablesOf, useOperator };
