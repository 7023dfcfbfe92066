const { statementOf } = require("../../dist/db/postgres/statements");
const { statementsOf } = require("../storage/statements");
const { useClock, useOpenServer } = require("../storage/support");

const clock = useClock();
const server = useOpenServer();

const TABLES = "documents, versions, entries, past_entries";
const ROWS = "FROM generate_series(1, 10000) AS n";
const GROWTH = [
  `INSERT INTO documents SELECT 1, 2000, n, n, NULL, '' ${ROWS}`,
  `INSERT INTO versions SELECT 1, 2000, n, n, NULL, '' ${ROWS}`,
  `INSERT INTO entries SELECT 1, 2000, int8send(n), 2000, n, n, NULL, NULL ${ROWS}`,
  `INSERT INTO past_entries SELECT 1, 2000, int8send(n), n, n + 1, 2000, n, NULL, NULL ${ROWS}`,
];

/** A part of a condition, and the indexes that a statement which has it must not use. The first that fits counts. */
const DETOURS = [
  [/AND id = \? AND ts = /, /^$/],
  [/collection = \? AND id = \?/, /by_time|entries_pkey/],
  [/AND key /, /by_document/],
  [/\(id, ts\) >/, /by_time/],
  [/\(ts, id\) >|AND ts BETWEEN/, /versions_pkey/],
];

const stepsOf = (plan) => [plan, ...(plan.Plans ?? []).flatMap(stepsOf)];

/** It would go through the documents for each entry, and not look one up. */
const isBlindJoin = (step) => step["Join Type"] === "Left" && "Join Filter" in step;

function surprisesIn(sql, parameters) {
  const { sql: connection } = server.store;
  const nulls = parameters.length > 0 ? `(${parameters.map(() => "NULL").join()})` : "";
  const [[json]] = connection.write(() => {
    connection.run(`PREPARE tried AS ${statementOf(sql).text}`);
    const rows = connection.all(`EXPLAIN (FORMAT JSON) EXECUTE tried ${nulls}`);
    connection.run("DEALLOCATE tried");
    return rows;
  });
  const [, detour = /^$/] = DETOURS.find(([condition]) => condition.test(sql)) ?? [];
  return stepsOf(JSON.parse(json)[0].Plan)
    .map(
      (step) =>
        `${isBlindJoin(step) ? "Blind Join" : step["Node Type"]} ${step["Index Name"] ?? step["Relation Name"] ?? ""}`,
    )
    .filter((step) => detour.test(step) || /^(Sort |Blind Join|Seq Scan (?!store|counters))/.test(step))
    .map((step) => ({ sql, step }));
}

test("each statement walks the index that it is meant to, with stale statistics as with fresh ones", async () => {
  // The events of a match are sorted on any engine.
  const statements = [...(await statementsOf(server, clock))].filter(
    ([sql]) => !/^SELECT since AS ts.*key >=/.test(sql),
  );
  const surprises = () => statements.flatMap(([sql, parameters]) => surprisesIn(sql, parameters));
  for (const text of [`ANALYZE ${TABLES}`, ...GROWTH]) server.store.sql.run(text);
  expect(surprises()).toEqual([]);
  server.store.sql.run(`ANALYZE ${TABLES}`);
  expect(surprises()).toEqual([]);
  expect(surprisesIn("SELECT id FROM documents ORDER BY ts", [])).not.toEqual([]);
});
