const { statementsOf } = require("./statements");
const { useClock, useOpenServer } = require("./support");

const clock = useClock();
const server = useOpenServer();
const statements = () => statementsOf(server, clock);

function planOf(sql, parameters) {
  return server.store.sql.all(`EXPLAIN QUERY PLAN ${sql}`, ...parameters).map((row) => row.at(-1));
}

/** A statement that SQLite plans again for its parameters has them built into its program. */
function dependsOnParameters(sql, parameters) {
  const others = parameters.map((each) =>
    typeof each === "number" ? each + 1 : typeof each === "bigint" ? each / 2n + 7n : each,
  );
  const [first, second] = [parameters, others].map((each) =>
    server.store.sql.all(`EXPLAIN ${sql}`, ...each).join("\n"),
  );
  return first !== second;
}

const OF_DOCUMENT = "database=? AND collection=? AND id=?";

/** A part of a condition, and how each statement that has it must seek. The first that fits counts. */
const SEEKS = [
  [/^SELECT 1 WHERE EXISTS/, "<?)"],
  [/FROM rewrites WHERE txn </, "rewrites_by_age (txn<?)"],
  [
    /FROM (past_)?entries WHERE database = \? AND collection = \? AND id = \?/,
    `entries_by_document (${OF_DOCUMENT}`,
  ],
  [/AND id = \? AND ts /, `(${OF_DOCUMENT} AND ts`],
  [/database = \? AND collection = \? AND id = \?/, `(${OF_DOCUMENT})`],
  [/index_id \/ 100/, "entries_of_all_databases (index_id=? AND key>? AND key<?)"],
  [/AND key >= \?/, "PRIMARY KEY (database=? AND index_id=? AND key>? AND key<?)"],
  [/AND key = \?/, "PRIMARY KEY (database=? AND index_id=? AND key=?"],
  [/AND index_id = \?/, "(database=? AND index_id=?)"],
  [/AND index_id BETWEEN/, "PRIMARY KEY (database=? AND index_id>? AND index_id<?)"],
  [/AND collection BETWEEN/, "(database=? AND collection>? AND collection<?)"],
  [/\(id, ts\) >/, "(database=? AND collection=? AND (id,ts)>(?,?))"],
  [/\(ts, id\) >/, "versions_by_time (database=? AND collection=? AND (ts,id)>(?,?))"],
  [/AND ts BETWEEN/, "COVERING INDEX versions_by_time (database=? AND collection=? AND ts>? AND ts<?)"],
  [/database = \? AND collection = \?/, "(database=? AND collection=?)"],
  [/WHERE ttl <=/, "documents_by_ttl (ttl<?)"],
  [/WHERE sweep_at <=/, "databases_by_sweep_time (sweep_at<?)"],
  [/FROM garbage WHERE/, "garbage_by_owner (database=? AND definition=?)"],
  [/WHERE global_id =/, "(global_id=?)"],
  [/databases .*WHERE id (=|IN)/, "(rowid=?)"],
];

/** Steps that belong to a subquery or a join, with their own way to seek. */
const SUBQUERIES = [
  `owner USING INDEX sqlite_autoindex_documents_1 (${OF_DOCUMENT})`,
  `documents USING INDEX sqlite_autoindex_documents_1 (${OF_DOCUMENT}) LEFT-JOIN`,
  "databases_by_parent (parent=?)",
];

test("each statement seeks by the index that it is meant to, and only the events of a match are sorted", async () => {
  const used = new Set();
  const surprises = [...(await statements())].flatMap(([sql, parameters]) => {
    const [, seek] = SEEKS.find(([condition]) => condition.test(sql)) ?? [];
    used.add(seek);
    const isMeant = (step) => {
      if (step.startsWith("SEARCH")) return [seek, ...SUBQUERIES].some((part) => step.includes(part));
      if (step.startsWith("SCAN")) return /^SCAN (tree|CONSTANT ROW|garbage|counters)/.test(step);
      return !step.includes("TEMP B-TREE") || sql.startsWith("SELECT since AS ts");
    };
    return planOf(sql, parameters)
      .filter((step) => !isMeant(step))
      .map((step) => ({ sql, step }));
  });
  expect(surprises).toEqual([]);
  expect(SEEKS.filter(([, seek]) => !used.has(seek))).toEqual([]);
});

test("no statement is planned again on each run", async () => {
  expect(dependsOnParameters("SELECT id FROM versions LIMIT ?", [5n])).toBe(true);
  const replanned = [...(await statements())].filter(([sql, parameters]) =>
    dependsOnParameters(sql, parameters),
  );
  expect(replanned).toEqual([]);
});
