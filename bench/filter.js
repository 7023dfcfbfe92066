// Times indexed filters with an order on two stores on disk, one with ten times the documents of the other.
// An equality with an order by another field reads the lesser of its matches and the rows in order until the page is full.
// Here a tenth of the rows match, so the page decides. With a --count below about 120,000, or with a value that is rare,
// the smaller store answers from its few matches, and the ratio grows with their number.
const assert = require("node:assert");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { parseArgs } = require("node:util");
const { seededRandom } = require("./dataset");
const { graphql, post } = require("./http");
const { runLoad } = require("./load");
const { median } = require("./measure");
const rewild = require("./servers/rewild");

const SDL = `
  type Item @searchable { title: String!, kind: Int! @indexed, price: Int! @indexed }
  type Query { items: [Item!] }
`;
const SECRET = "bench-root-secret";
const GROWTH = 10;
const MAX_RATIO = 2;
const KINDS = 10;
const PRICES = 1_000_003;
const PAGE_SIZE = 50;
const DOCUMENTS_PER_WRITE = 2000;
const ROUNDS = 5;

/** Scattered, so that neither index is in the order of the ids. */
const itemOf = (n) => ({ title: `Item ${n}`, kind: n % KINDS, price: (n * 618_041) % PRICES });

const query = (where, order) =>
  `query ($x: Int) { items(_where: ${where}, _order: ${order}, _size: ${PAGE_SIZE}) { data { title kind price } after } }`;

const WORKLOADS = [
  {
    title: "A range, ordered by the same field",
    query: query("{ price: { gte: $x } }", "{ price: ASC }"),
    draw: (random) => random(PRICES >> 1),
    expected: (items, x) => items.filter(({ price }) => price >= x).sort((a, b) => a.price - b.price),
  },
  {
    title: "An equality, ordered by another field",
    query: query("{ kind: { eq: $x } }", "{ price: DESC }"),
    draw: (random) => random(KINDS),
    expected: (items, x) => items.filter(({ kind }) => kind === x).sort((a, b) => b.price - a.price),
  },
];

async function add(server, items) {
  for (let from = 0; from < items.length; from += DOCUMENTS_PER_WRITE) {
    const collection = items.slice(from, from + DOCUMENTS_PER_WRITE).map((object) => ({ object }));
    const expr = { create: { collection: "Item" }, params: { object: { data: { var: "item" } } } };
    const body = { do: [{ foreach: { lambda: "item", expr }, collection }, null] };
    await post(server, "/", JSON.stringify(body), "application/json");
  }
}

async function checkAnswer({ server, items }, { query, draw, expected }) {
  const x = draw(seededRandom(1));
  const prices = (list) => list.slice(0, PAGE_SIZE).map(({ price }) => price);
  assert.deepStrictEqual(
    prices((await graphql(server, query, { x })).items.data),
    prices(expected(items, x)),
  );
}

/**
 * Resolves, for each store, to the median of its rounds' mean milliseconds for one request at a time. The stores take
 * turns, so that a machine whose speed drifts slows both alike.
 */
async function time(stores, { query, draw }, seconds) {
  const random = seededRandom(1);
  const nextRequest = () => ({
    secret: SECRET,
    body: JSON.stringify({ query, variables: { x: draw(random) } }),
  });
  const times = stores.map(() => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [at, { server }] of stores.entries())
      times[at].push(1000 / (await runLoad(server.url, nextRequest, { connections: 1, seconds })).perSecond);
  }
  // The first round warms up.
  return times.map((each) => median(each.slice(1)));
}

async function startStore(folder, size) {
  const server = await rewild.start({ data: path.join(folder, String(size)), secret: SECRET });
  const items = Array.from({ length: size }, (_, n) => itemOf(n));
  await post(server, "/import", SDL, "text/plain");
  await add(server, items);
  for (const workload of WORKLOADS) await checkAnswer({ server, items }, workload);
  return { server };
}

async function main() {
  const { values } = parseArgs({
    options: { count: { type: "string", default: "1000000" }, seconds: { type: "string", default: "2" } },
  });
  const [count, seconds] = [Number(values.count), Number(values.seconds)];
  if (!Number.isInteger(count / GROWTH) || count <= 0 || !(seconds > 0))
    throw new Error("Usage: node bench/filter.js [--count 1000000] [--seconds 2]");

  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-bench-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  process.on("SIGINT", () => process.exit(130));
  const sizes = [count / GROWTH, count];
  const stores = await Promise.all(sizes.map((size) => startStore(folder, size)));
  const times = [];
  for (const workload of WORKLOADS) times.push(await time(stores, workload, seconds));
  await Promise.all(stores.map(({ server }) => server.stop()));

  for (const [at, [small, large]] of times.entries()) {
    const figures = [small, large].map(
      (ms, step) => `${ms.toFixed(2)} ms on ${sizes[step].toLocaleString("en")}`,
    );
    console.log(`${WORKLOADS[at].title}: ${figures.join(", ")}, ratio ${(large / small).toFixed(2)}`);
  }
  if (times.some(([small, large]) => large / small > MAX_RATIO))
    throw new Error(`A ratio is above ${MAX_RATIO}.`);
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
