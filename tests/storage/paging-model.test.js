const fc = require("fast-check");
const { checkStore } = require("../../dist/db/check/check");
const { positionKey, STORED_PREFIX_LENGTH, termsKey } = require("../../dist/db/indexes/entry");
const { q, values } = require("../support/driver");
const { casesFor } = require("../support/server");
const { Model } = require("./model");
const sets = require("./model-sets");
const { collection, field, pagesOf, range, ref, startOpenServer } = require("./support");

const THINGS = collection("things");
const TAGS = ["x", "y", "z"];

const MIXED = [
  ...[-1, 0.5, 2, "", "a", "A", "á", "b", false, true],
  new values.Bytes("AQI="),
  ref("things", 3),
  new values.FaunaTime("2020-01-01T00:00:00Z"),
  new values.FaunaDate("2020-01-01"),
];

/** Texts whose keys end on either side of the stored prefix, and others that differ only after it. */
const LONG = [
  ...range(STORED_PREFIX_LENGTH)
    .map((length) => "m".repeat(length))
    .filter((text) => {
      const { length } = positionKey(termsKey(["x"]), [], { values: [text] });
      return length > STORED_PREFIX_LENGTH - 18 && length < STORED_PREFIX_LENGTH + 3;
    }),
  ...["", "a", "A", "b", "c", "d"].map((end) => "m".repeat(STORED_PREFIX_LENGTH + 50) + end),
  "a",
  "z",
];

const indexBy = (term, name, columns) => ({
  name: `${name}_by_${term}`,
  source: [THINGS],
  terms: [field(term)],
  values: columns,
});
const flipped = (columns) => columns.map((column) => ({ ...column, reverse: !column.reverse }));

/** The values of the indexes whose rows can be combined, by the kind of row. */
const COLUMNS = {
  refs: [{ field: ["ref"] }],
  one: [field("v")],
  two: [field("v"), field("w", { reverse: true })],
};

function indexesOf(term, kind, isReversed) {
  if (isReversed) return [indexBy(term, `reversed_${kind}`, flipped(COLUMNS[kind]))];
  return [indexBy(term, kind, COLUMNS[kind]), ...(kind === "refs" ? [indexBy(term, "bare", [])] : [])];
}

const INDEXES = ["tags", "w"].flatMap((term) =>
  Object.keys(COLUMNS).flatMap((kind) =>
    [false, true].flatMap((isReversed) => indexesOf(term, kind, isReversed)),
  ),
);

/** Sets whose rows are of one kind, and run one way. */
function setsOf(pool, kind, isReversed, depth) {
  const leaves = fc
    .tuple(fc.constantFrom(...indexesOf("tags", kind, isReversed)), fc.constantFrom(...TAGS))
    .map(([index, tag]) => sets.match(index, [tag]));
  if (depth === 0) return leaves;
  const inner = setsOf(pool, kind, isReversed, depth - 1);
  const operands = fc.array(inner, { minLength: 1, maxLength: 3 });
  const term = kind === "refs" ? fc.nat(60).map((id) => ref("things", id)) : fc.constantFrom(...pool, null);
  const bound = fc.array(term, { maxLength: kind === "two" ? 2 : 1 });
  const joinSource = setsOf(pool, "one", false, 0);
  const joinTarget = fc.constantFrom(...indexesOf("w", kind, isReversed));
  return fc.oneof(
    leaves,
    { weight: 3, arbitrary: operands.map(sets.union) },
    { weight: 2, arbitrary: operands.map(sets.intersection) },
    operands.map(sets.difference),
    inner.map(sets.distinct),
    { weight: 2, arbitrary: setsOf(pool, kind, !isReversed, depth - 1).map(sets.reverse) },
    fc.tuple(inner, bound, bound).map((parts) => sets.range(...parts)),
    fc.tuple(inner, term).map((parts) => sets.filter(...parts)),
    fc.tuple(joinSource, joinTarget, fc.boolean()).map((parts) => sets.join(...parts)),
  );
}

/** Three transactions, each of which writes or deletes some of sixty documents. */
async function fill(server, pool, seed) {
  const value = fc.constantFrom(...pool);
  const data = fc.record(
    {
      tags: fc.subarray(TAGS, { minLength: 1 }),
      v: fc.oneof(value, fc.array(value, { maxLength: 3 })),
      w: value,
    },
    { requiredKeys: ["tags"], noNullPrototype: true },
  );
  const contents = fc.sample(fc.noBias(fc.option(data, { freq: 8 })), { seed, numRuns: 180 });
  const refs = range(60).map((id) => ref("things", id));
  const model = new Model();
  model.setHistoryDays("things", null);
  await server.query(
    q.Do(
      q.CreateCollection({ name: "things" }),
      INDEXES.map((index) => q.CreateIndex(index)),
      null,
    ),
  );
  const times = [];
  for (const share of [1, 5, 7]) {
    const writes = refs
      .map((ref) => [ref, contents.pop()])
      .filter(([ref, data]) => ref.id % share === 0 && (data || model.versionAt(ref)));
    const queries = writes.map(([ref, data]) =>
      !data ? q.Delete(ref) : (model.versionAt(ref) ? q.Replace : q.Create)(ref, { data }),
    );
    const ts = await server.query(q.Do(queries, q.ToMicros(q.Now())));
    for (const [ref, data] of writes) model.put(ref, { ts, data: data ?? undefined });
    times.push(ts);
  }
  return { model, times };
}

/** Pages forward to the end, and from each cursor met on the way reads the page before it. */
async function checkPaging(server, set, expected, pageCount, options) {
  const size = Math.ceil(expected.length / pageCount) || 1;
  const pages = await pagesOf(server, set, "after", { ...options, size });
  expect(pages.flatMap(({ data }) => data)).toEqual(expected);
  expect(pages).toHaveLength(Math.ceil(expected.length / size) || 1);
  const last = pages.at(-1);
  if (pages.length === 1) return;
  // Going back gives the same pages, under the same cursors.
  expect(await pagesOf(server, set, "before", { ...options, size, start: last.before })).toEqual(
    pages.slice(0, -1),
  );
}

describe.each([
  ["values of every type", MIXED, 2, 60],
  ["long runs of equal values", [1, "a"], 3, 80],
  ["keys longer than the stored prefix", LONG, 1, 20],
])("over %s", (_name, pool, depth, numRuns) => {
  let server, model, times;
  const seed = 1;
  beforeAll(async () => {
    server = await startOpenServer();
    ({ model, times } = await fill(server, pool, seed));
  });
  afterAll(() => server.close());

  const anySet = fc.noBias(
    fc.oneof(
      ...Object.keys(COLUMNS).flatMap((kind) =>
        [false, true].map((isReversed) => setsOf(pool, kind, isReversed, depth)),
      ),
    ),
  );
  const described = (set) =>
    Object.assign(set, { [fc.toStringMethod]: () => set.query.toFQL().slice(0, 2000) });
  const pageCounts = fc.constantFrom(2, 3, 7, 12);

  test("the store passes its check", () => {
    expect(checkStore(server.store, { isSqlite: false }).damage.shown).toEqual([]);
  });

  test("paging either way visits each row once, now and in the past", async () => {
    const property = fc.asyncProperty(
      anySet.map(described),
      pageCounts,
      fc.nat(2),
      async (set, pageCount, moment) => {
        const ts = times[moment];
        const expected = sets.shown(set.elements(model, ts));
        await checkPaging(server, set.query, expected, pageCount, moment === 2 ? {} : { ts });
        const fromTheEnd = await server.query(q.Paginate(q.Reverse(set.query), { ts, size: 1000 }));
        expect(fromTheEnd).toEqual({ data: expected.toReversed() });
      },
    );
    await fc.assert(property, { seed, numRuns: casesFor(numRuns) });
  });

  test("paging either way visits each event once", async () => {
    const withHistory = anySet.filter(({ events }) => events).map(described);
    const property = fc.asyncProperty(withHistory, pageCounts, (set, pageCount) =>
      checkPaging(server, q.Events(set.query), set.events(model), pageCount, {}),
    );
    await fc.assert(property, { seed, numRuns: casesFor(numRuns / 10) });
  });
});
