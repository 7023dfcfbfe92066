const { Store } = require("../../dist/db/store");
const { sweep } = require("../../dist/db/sweep");
const { q, startFqlServer, values } = require("../support/driver");

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** A clock that stands still until it is moved. Only a server that runs in this thread sees it. */
function useClock() {
  const clock = {
    advance: (ms) => (clock.ms += ms),
    get micros() {
      return clock.ms * 1000;
    },
  };
  const realNow = Date.now;
  beforeEach(() => {
    clock.ms = Date.UTC(2030, 0, 1);
    Date.now = () => clock.ms;
  });
  afterEach(() => {
    Date.now = realNow;
    jest.restoreAllMocks();
  });
  return clock;
}

const TABLES = ["documents", "versions", "entries", "past_entries", "retention", "garbage"];

/** A server whose sweeper need not be waited for, and whose rows can be counted. */
async function startOpenServer() {
  const server = await startFqlServer();
  const read = jest.spyOn(Store.prototype, "read");
  await server.query(null);
  const [store] = read.mock.contexts;
  read.mockRestore();
  const count = (from) => Number(store.sql.all(`SELECT count(*) FROM ${from}`)[0][0]);
  return {
    ...server,
    store,
    count,
    sweepStep: () => sweep(store),
    /** Returns the number of steps. */
    sweep() {
      let steps = 1;
      while (sweep(store)) if (++steps > 10_000) throw new Error("The sweeper does not come to an end.");
      return steps;
    },
    /** How many rows each table holds for users' documents. */
    rows: () =>
      Object.fromEntries(
        TABLES.slice(0, 4).map((table) => [table, count(`${table} WHERE collection >= 1024`)]),
      ),
    allRows: () => TABLES.reduce((sum, table) => sum + count(table), 0),
  };
}

function useOpenServer() {
  const server = {};
  beforeEach(async () => Object.assign(server, await startOpenServer()));
  afterEach(() => server.close());
  return server;
}

/** Refs as the driver returns them. They serve in queries too. */
const collection = (name) => new values.Ref(name, values.Native.COLLECTIONS);
const index = (name) => new values.Ref(name, values.Native.INDEXES);
const ref = (name, id) => new values.Ref(String(id), collection(name));

/** A term or a value of an index, read from `data`. */
const field = (name, options) => ({ field: ["data", name], ...options });

const range = (count, first = 1) => Array.from({ length: count }, (_, n) => first + n);

/** Creates documents with the ids 1, 2 and so on. */
const createAll = (name, data) =>
  q.Do(
    q.Foreach(
      data.map((each, n) => [ref(name, n + 1), each]),
      q.Lambda(["ref", "data"], q.Create(q.Var("ref"), { data: q.Var("data") })),
    ),
    null,
  );

/** All the pages of a set, first to last, following `after` or `before` from `start`. */
async function pagesOf(server, set, side, { start, ...options }) {
  const pages = [];
  for (let cursor = start; pages.length === 0 || cursor !== undefined; cursor = pages.at(-1)[side]) {
    if (pages.length > 2000) throw new Error("The pages do not come to an end.");
    pages.push(
      await server.query(q.Paginate(set, cursor === undefined ? options : { ...options, [side]: cursor })),
    );
  }
  return side === "after" ? pages : pages.reverse();
}

/** A refusal with one error, as `failure` gives it. */
const refusal = (position, code, description, status = 400) => ({
  status,
  errors: [{ position, code, description }],
});

module.exports = {
  DAY,
  MINUTE,
  collection,
  createAll,
  field,
  index,
  pagesOf,
  range,
  ref,
  refusal,
  startOpenServer,
  useClock,
  useOpenServer,
};
