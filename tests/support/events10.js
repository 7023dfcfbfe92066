const { fql, startFql10Server } = require("./driver10");

const NOTES = `Collection.create({
  name: "Note",
  indexes: { byOwner: { terms: [{ field: ".owner" }], values: [{ field: ".rank" }] } }
})`;

/** A server for the calling block. For each test, `db` stands for the admin of a new database with `Note` in it. */
function useEventServer(store) {
  const db = {};
  let root;
  let databases = 0;
  beforeAll(async () => {
    root = await startFql10Server({ threaded: store === "on threads" });
  });
  beforeEach(async () => {
    const name = `db${++databases}`;
    await root.query(fql`Database.create({ name: ${name} })`);
    Object.assign(db, root.as(`${root.secret}:${name}:admin`), { root });
    await db.query(NOTES);
    /** Resolves to the time of a query. */
    db.write = async (text) => (await db.driver.query(fql([text]))).txn_ts;
    /** Resolves to a client whose key has a new role, which may read the notes that `read` allows. */
    db.reader = async (name, read) => {
      const privileges = read === undefined ? [] : [{ resource: "Note", actions: { read } }];
      await db.query(fql`Role.create({ name: ${name}, privileges: ${privileges} })`);
      return db.as(await db.query(fql`Key.create({ role: ${name} }).secret`));
    };
  });
  afterEach(() => jest.restoreAllMocks());
  afterAll(() => root.close());
  return db;
}

/** Resolves to `{status, body}` as on the wire. */
async function postJson(client, route, body) {
  const { status, text } = await client.post(route, JSON.stringify(body));
  return { status, body: JSON.parse(text) };
}

const refusal = (message) => ({ status: 400, body: { error: { code: "invalid_request", message } } });

const brief = (events) => events.map(({ type, data }) => [type, data]);

const EVENT_STATS = {
  read_ops: expect.any(Number),
  storage_bytes_read: expect.any(Number),
  compute_ops: expect.any(Number),
  processing_time_ms: expect.any(Number),
  rate_limits_hit: [],
};

module.exports = { EVENT_STATS, brief, postJson, refusal, useEventServer };
