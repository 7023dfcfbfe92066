const { EventEmitter, once } = require("node:events");
const http = require("node:http");
const http2 = require("node:http2");
const { q, startFqlServer } = require("./driver");

/** Which thread runs a request is no matter of the engine, so one of them tries both ways. */
const STORES = globalThis.ENGINE === "postgres" ? ["on threads"] : ["on one thread", "on threads"];

/** A server for the calling block. For each test, `db` stands for the admin of a new database with `notes` in it. */
function useStreamServer(store, options) {
  const db = {};
  let root;
  let databases = 0;
  beforeAll(async () => {
    root = await startFqlServer({ threaded: store === "on threads", ...options });
  });
  beforeEach(async () => {
    const { ref } = await root.query(q.CreateDatabase({ name: `db${++databases}` }));
    const key = await root.query(q.CreateKey({ database: ref, role: "admin" }));
    Object.assign(db, root.as(key.secret), { root, ref, key });
    db.notes = (await db.query(q.CreateCollection({ name: "notes" }))).ref;
    db.note = (data) => db.query(q.Create(db.notes, { data }));
    /** Resolves to the `x-txn-time` of a write. */
    db.write = async (expression) => {
      const response = await fetch(db.url, request(db, expression));
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
      return Number(response.headers.get("x-txn-time"));
    };
  });
  afterEach(() => jest.restoreAllMocks());
  afterAll(() => root.close());
  return db;
}

function request({ secret }, expression, headers) {
  return {
    method: "POST",
    headers: { authorization: `Bearer ${secret}`, "x-faunadb-api-version": "4", ...headers },
    body: JSON.stringify(q.wrap(expression)),
  };
}

/** Opens a stream with the driver, and resolves once it has started. Its end shows as the event `"end"`. */
async function follow({ driver }, expression, fields) {
  const events = [];
  const arrivals = new EventEmitter();
  const subscription = driver.stream(expression, { fields });
  for (const type of ["start", "version", "history_rewrite", "set", "error"]) {
    subscription.on(type, (data, event) => {
      events.push(data.message === "network error" ? "end" : event);
      arrivals.emit("event");
    });
  }
  subscription.start();
  async function take(count) {
    while (events.length < count) await once(arrivals, "event");
    return events.splice(0, count);
  }
  const [start] = await take(1);
  if (start.type !== "start") throw start.event;
  return { start, take };
}

/** Opens a stream on a connection of its own. Nothing of the body is read until `take` or `rest` asks for it. */
async function openRaw(version, client, expression, { search = "", headers: extra } = {}) {
  const { method, headers, body } = request(client, expression, extra);
  if (version === "HTTP/1.1") {
    const req = http.request(`${client.url}/stream${search}`, { method, headers, agent: false }).end(body);
    const [res] = await once(req, "response");
    return { status: res.statusCode, headers: res.headers, close: () => req.destroy(), ...linesOf(res) };
  }
  const session = http2.connect(client.url).on("error", () => {});
  const stream = await openOn(session, client, expression, { search, headers: extra });
  return { ...stream, session, close: () => session.destroy() };
}

async function openOn(session, client, expression, { search = "", headers: extra } = {}) {
  const { method, headers, body } = request(client, expression, extra);
  const stream = session.request({ ":method": method, ":path": `/stream${search}`, ...headers }).end(body);
  const [head] = await once(stream, "response");
  return { status: head[":status"], headers: head, close: () => stream.close(), ...linesOf(stream) };
}

function linesOf(body) {
  body.setEncoding("utf8").on("error", () => {});
  const chunks = body.iterator();
  const lines = [];
  let partial = "";
  async function read() {
    const { done, value } = await chunks.next();
    if (done) return false;
    partial += value;
    if (!value.includes("\n")) return true;
    const parts = partial.split("\r\n");
    partial = parts.pop();
    lines.push(...parts);
    return true;
  }
  async function takeText(count) {
    while (lines.length < count) if (!(await read())) throw new Error(`The stream ended on ${lines.at(-1)}.`);
    return lines.splice(0, count);
  }
  return {
    takeText,
    take: async (count) => (await takeText(count)).map((line) => JSON.parse(line)),
    /** All the events until its end. */
    async rest() {
      while (await read());
      return lines.splice(0).map((line) => JSON.parse(line));
    },
  };
}

/** More than a connection holds, so that a reader who does not read stops the stream that carries it. */
const BALLAST = { "HTTP/1.1": "x".repeat(7_000_000), "HTTP/2": "x".repeat(200_000) };

module.exports = { BALLAST, STORES, follow, openOn, openRaw, useStreamServer };
