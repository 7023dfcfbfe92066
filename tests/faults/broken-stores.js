/** Ways to break the store on purpose. A node that preloads this file breaks in the one that BROKEN_STORE names. */

/** Replaces a method of the built package. `replacement` gets the original, and then the arguments. */
function patch(file, className, method, replacement) {
  const { prototype } = require(`../../dist/${file}`)[className];
  const original = prototype[method];
  prototype[method] = function (...args) {
    return replacement.call(this, original.bind(this), ...args);
  };
}

const patchSqlite = (...args) => patch("db/sqlite/connection", "SqliteConnection", ...args);
const patchPostgres = (...args) => patch("db/postgres/connection", "PostgresConnection", ...args);

function everyNth(n) {
  let calls = 0;
  return () => ++calls % n === 0;
}

function skipStatements(matches, isDue) {
  patchSqlite("run", (run, sql, ...values) => (matches(sql, values) && isDue()) || run(sql, ...values));
}

const REFUSAL = { fault: "broken on purpose", trouble: "unavailable" };

const BROKEN_STORES = {
  /** Acknowledges at once, and commits a moment later. */
  "early-acknowledgement": {
    engine: "sqlite",
    apply() {
      patchSqlite("transaction", function (transaction, begin, work) {
        if (this.sqlite.inTransaction) return work();
        if (begin === "BEGIN") return transaction(begin, work);
        this.run(begin);
        setTimeout(() => this.run("COMMIT"), 200);
        return work();
      });
    },
  },
  /** Leaves one side of some transfers out. */
  "half-transaction": {
    engine: "sqlite",
    apply() {
      const isAccount = (sql, values) =>
        sql.startsWith("INSERT INTO documents") && values.at(-1).includes("balance");
      skipStatements(isAccount, everyNth(5));
    },
  },
  "dropped-entries": {
    engine: "sqlite",
    apply: () =>
      skipStatements(
        (sql) => sql.startsWith("INSERT INTO entries"),
        () => true,
      ),
  },
  /** Runs some writes twice, as a careless retry would. */
  "repeated-write": {
    engine: "sqlite",
    apply() {
      const isDue = everyNth(5);
      patch("engine/runner", "Runner", "write", (write, jobs) => {
        const outcomes = write(jobs);
        if (isDue()) write(jobs);
        return outcomes;
      });
    },
  },
  /** Says of some commits that nothing was written. */
  "false-refusal": {
    engine: "sqlite",
    apply() {
      const isDue = everyNth(5);
      patch("engine/runner", "Runner", "write", (write, jobs) =>
        write(jobs).map((outcome) => (isDue() ? REFUSAL : outcome)),
      );
    },
  },
  /** Refuses every write. It loses nothing, and must not pass for that. */
  "no-writes": {
    engine: "sqlite",
    apply: () => patch("engine/runner", "Runner", "write", (_write, jobs) => jobs.map(() => REFUSAL)),
  },
  /** Nodes write without taking turns. The keys that would still catch them at it are told to look away. */
  "no-write-lock": {
    engine: "postgres",
    apply() {
      patchPostgres("all", (all, sql, ...values) => all(sql.replace(" FOR UPDATE", ""), ...values));
      patchPostgres("run", (run, sql, ...values) => {
        const canCollide = sql.startsWith("INSERT") && !sql.includes("ON CONFLICT");
        run(canCollide ? `${sql} ON CONFLICT DO NOTHING` : sql, ...values);
      });
    },
  },
};

/** The environment of a node that is to break. Unlike a flag, NODE_OPTIONS reaches its threads too. */
const breaking = (name) => ({ BROKEN_STORE: name, NODE_OPTIONS: `--require ${JSON.stringify(__filename)}` });

BROKEN_STORES[process.env.BROKEN_STORE]?.apply();

module.exports = { BROKEN_STORES, breaking };
