const fc = require("fast-check");
const { create, failed } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Shelf { items: [Item] @relation(name: "holds"), picks: [Item] @relation(name: "picks") }
  type Item { n: Int, kind: String, shelf: Shelf @relation(name: "holds"), fans: [Shelf] @relation(name: "picks") }
  type Query { items(kind: String): [Item], shelves: [Shelf] }
`);

const INVALID_CURSOR = failed("invalid argument", "Invalid cursor.");
const range = (length) => Array.from({ length }, (_, n) => n);
let kinds = 0;

/** Items numbered from 0 that one query, one 1:n list and one n:m list each hold, and nothing else does. */
async function fill(count) {
  const kind = `kind ${kinds++}`;
  const id = await create(server, "Shelf", { items: { create: range(count).map((n) => ({ n, kind })) } });
  const { items } = await server.data(`{ items(kind: "${kind}", _size: 1000) { data { _id } } }`);
  const ids = items.data.map(({ _id }) => _id);
  await server.data(
    `mutation ($ids: [ID]) { updateShelf(id: ${id}, data: { picks: { connect: $ids } }) { _id } }`,
    { ids: ids.toReversed() },
  );
  return { id, kind, ids };
}

const PAGE = "{ data { n } before after }";
const PAGING = "_size: $size, _cursor: $cursor";

describe.each([
  ["an index query", ({ kind }) => `page: items(kind: "${kind}", ${PAGING}) ${PAGE}`],
  ["a 1:n list", ({ id }) => `shelf: findShelfByID(id: ${id}) { page: items(${PAGING}) ${PAGE} }`],
  ["an n:m list", ({ id }) => `shelf: findShelfByID(id: ${id}) { page: picks(${PAGING}) ${PAGE} }`],
])("%s", (_name, fieldFor) => {
  const request = (rows, size, cursor) =>
    server.graphql(`query ($size: Int, $cursor: String) { ${fieldFor(rows)} }`, { size, cursor });

  function pageIn(body) {
    expect(body.errors).toBeUndefined();
    const { data, before, after } = (body.data.shelf ?? body.data).page;
    return { numbers: data.map((item) => item && item.n), before, after };
  }
  const pageOf = async (...args) => pageIn(await request(...args));
  const AFTER = expect.stringMatching(/^2DO/);
  const BEFORE = expect.stringMatching(/^2DK/);

  test("after leads forward and before leads back, at any size", async () => {
    const rows = await fill(5);
    const first = await pageOf(rows, 2);
    expect(first).toEqual({ numbers: [0, 1], before: null, after: AFTER });
    const second = await pageOf(rows, 2, first.after);
    expect(second).toEqual({ numbers: [2, 3], before: BEFORE, after: AFTER });
    const last = await pageOf(rows, 2, second.after);
    expect(last).toEqual({ numbers: [4], before: BEFORE, after: null });
    expect(await pageOf(rows, 2, last.before)).toEqual(second);
    expect(await pageOf(rows, 2, second.before)).toEqual(first);
    expect(await pageOf(rows, 3, last.before)).toEqual({
      numbers: [1, 2, 3],
      before: BEFORE,
      after: second.after,
    });
    expect(await pageOf(rows, 3, first.after)).toEqual({
      numbers: [2, 3, 4],
      before: second.before,
      after: null,
    });
  });

  test("the size is 50 unless given, and a huge one is no error", async () => {
    const rows = await fill(51);
    for (const size of [undefined, null]) {
      expect(await pageOf(rows, size, null)).toEqual({ numbers: range(50), before: null, after: AFTER });
    }
    expect(await pageOf(rows, 2147483647)).toEqual({ numbers: range(51), before: null, after: null });
  });

  test.each([0, -1])("a size of %i is refused", async (size) => {
    expect(await request(await fill(1), size)).toEqual(
      failed("invalid argument", "_size must be greater than zero."),
    );
  });

  test("a cursor outlives the row at which it stands", async () => {
    const rows = await fill(4);
    const { after } = await pageOf(rows, 2);
    const { before } = await pageOf(rows, 2, after);
    await server.data(`mutation {
      updateShelf(id: ${rows.id}, data: { picks: { disconnect: ${rows.ids[2]} } }) { _id }
      deleteItem(id: ${rows.ids[2]}) { _id }
    }`);
    expect(await pageOf(rows, 2, after)).toEqual({ numbers: [3], before, after: null });
    expect(await pageOf(rows, 2, before)).toEqual({ numbers: [0, 1], before: null, after });
  });

  test("paging to the end and back visits each row once each way", async () => {
    const sizeLists = fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(fc.nat(20), sizeLists, async (count, sizes) => {
      const rows = await fill(count);
      let turn = 0;
      const next = (cursor) => pageOf(rows, sizes[turn++ % sizes.length], cursor);
      let page = await next();
      const forward = [...page.numbers];
      while (page.after && forward.length <= count) forward.push(...(page = await next(page.after)).numbers);
      const backward = [...page.numbers];
      while (page.before && backward.length <= count)
        backward.unshift(...(page = await next(page.before)).numbers);
      expect({ forward, backward }).toEqual({ forward: range(count), backward: range(count) });
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test("a damaged or made-up cursor is invalid, or gives a run of this list's own rows", async () => {
    await fill(3);
    const rows = await fill(6);
    const { after, before } = await pageOf(rows, 2, (await pageOf(rows, 2)).after);
    const bytes = (maxLength) => fc.array(fc.nat(255), { maxLength, size: "max" });
    const damaged = fc
      .tuple(fc.constantFrom(after, before), fc.nat(), fc.nat(2), bytes(2))
      .map(([cursor, at, removed, added]) => {
        const original = [...Buffer.from(cursor, "base64")];
        return original.toSpliced(at % original.length, removed, ...added);
      });
    const madeUp = fc
      .tuple(fc.constantFrom(0x32, 0x33), bytes(3))
      .map(([tag, rest]) => [0xd8, tag, 0x81, ...rest]);
    const cursors = fc.oneof(
      fc.string(),
      ...[damaged, madeUp].map((each) => each.map((list) => Buffer.from(list).toString("base64"))),
    );
    const seen = new Set();
    const property = fc.asyncProperty(cursors, async (cursor) => {
      const body = await request(rows, 2, cursor);
      seen.add(body.errors ? "invalid" : "page");
      if (body.errors) return expect(body).toEqual(INVALID_CURSOR);
      const { numbers } = pageIn(body);
      expect(numbers).toEqual(range(6).slice(numbers[0]).slice(0, numbers.length));
    });
    await fc.assert(property, { seed: 1, numRuns: 120 });
    expect(seen).toEqual(new Set(["invalid", "page"]));
  });
});

test("a cursor has Fauna's layout", async () => {
  const { kind, ids } = await fill(2);
  const { items } = await server.data(`{ items(kind: "${kind}", _size: 1) { after } }`);
  expect(Buffer.from(items.after, "base64").toString("latin1")).toBe(
    `\xd8\x33\x81\xd8\x34\x72${ids[1]}\x81\x64Item\x81\x67classes\x80\x80\x80\x80`,
  );
});

test.each([
  ["empty text", ""],
  ["an id", "483891178467491840"],
  ["a direction alone", "2DM="],
  ["a position that is no list", "2DMB"],
  ["bytes after the position", "2DOAAA=="],
  ["an unknown simple value", "2DOB4A=="],
])("%s is an invalid cursor", async (_name, cursor) => {
  expect(await server.graphql(`{ shelves(_cursor: "${cursor}") { after } }`)).toEqual(INVALID_CURSOR);
});

test("each parent in a page has its own page and cursor", async () => {
  const shelves = [await fill(3), await fill(0), await fill(2)];
  const { data } = (await server.data("{ shelves { data { items(_size: 2) { data { _id } after } } } }"))
    .shelves;
  const firstTwo = ({ ids }) => ids.slice(0, 2).map((_id) => ({ _id }));
  expect(data).toEqual(
    shelves.map((shelf, n) => ({
      items: { data: firstTwo(shelf), after: n === 0 ? expect.any(String) : null },
    })),
  );
  expect(
    await server.data(
      `{ findShelfByID(id: ${shelves[0].id}) { items(_cursor: "${data[0].items.after}") { data { n } } } }`,
    ),
  ).toEqual({ findShelfByID: { items: { data: [{ n: 2 }] } } });
});

test("a page of thousands, with a list below each row, is whole and in order both ways", async () => {
  const id = await create(server, "Shelf", {
    items: { create: range(2501).map((n) => ({ n, kind: "many" })) },
  });
  const query =
    'query ($cursor: String) { items(kind: "many", _size: 2500, _cursor: $cursor) { data { n shelf { _id } fans { data { _id } } } before after } }';
  const first = await server.data(query);
  expect(first.items.data).toEqual(range(2500).map((n) => ({ n, shelf: { _id: id }, fans: { data: [] } })));
  const last = await server.data(query, { cursor: first.items.after });
  expect(await server.data(query, { cursor: last.items.before })).toEqual(first);
});
