// Times indexed filters with an order on a store on disk, and again once it holds ten times the documents.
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

/** Resolves to the median of the rounds' mean milliseconds for one request at a time, having checked an answer. */
async function time(server, items, { query, draw, expected }, seconds) {
  const random = seededRandom(1);
  const x = draw(random);
  const prices = (list) => list.slice(0, PAGE_SIZE).map(({ price }) => price);
  assert.deepStrictEqual(
    prices((await graphql(server, query, { x })).items.data),
    prices(expected(items, x)),
  );
  const nextBody = () => JSON.stringify({ query, variables: { x: draw(random) } });
  const times = [];
  for (let round = 0; round <= ROUNDS; round++)
    times.push(1000 / (await runLoad(server, nextBody, { connections: 1, seconds })).perSecond);
  // The first round warms up.
  return median(times.slice(1));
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
  const server = await rewild.start({ folder, secret: "bench-root-secret" });
  await post(server, "/import", SDL, "text/plain");

  const all = Array.from({ length: count }, (_, n) => itemOf(n));
  const sizes = [count / GROWTH, count];
  const times = WORKLOADS.map(() => []);
  for (const [step, size] of sizes.entries()) {
    await add(server, all.slice(sizes[step - 1] ?? 0, size));
    for (const [at, workload] of WORKLOADS.entries())
      times[at].push(await time(server, all.slice(0, size), workload, seconds));
  }
  await server.stop();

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
