const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const fc = require("fast-check");
const { q } = require("../support/driver");
const { fauna, fql, startFql10Server, useFql10Server } = require("../support/driver10");

const INVALID = { code: "invalid_cursor", message: "Cursor cursor is invalid or expired." };
const FILL = "Set.sequence(1, 7).forEach(n => Item.create({ id: n, n: n }))";
const next = (after) => fql`Set.paginate(${after})`;

async function allOf(client, query) {
  const items = [];
  for await (const item of client.driver.paginate(query).flatten()) items.push(item);
  return items;
}

describe("in one server", () => {
  const server = useFql10Server({ collections: ["Item"] });
  beforeEach(() => server.query(FILL));

  const roleReading = async (name, read) => {
    await server.v4(
      q.CreateRole({ name, privileges: [{ resource: q.Collection("Item"), actions: { read } }] }),
    );
    return server.as(`${server.secret}:@role/${name}`);
  };

  test("the pages of any pipeline add up to what arrays give", async () => {
    const step = fc.constantFrom(
      ...[
        ".where(x => x % 3 != 0)",
        ".map(x => x * 2 % 7)",
        ".reverse()",
        ".take(5)",
        ".drop(2)",
        ".distinct()",
      ],
      ...[".order(desc(x => x))", ".concat([8, 9]SET)", ".flatMap(x => Array.sequence(0, x % 3)SET)"],
    );
    const cases = fc.tuple(fc.array(step, { maxLength: 4 }), fc.integer({ min: 1, max: 4 }));
    for (const [steps, size] of fc.sample(cases, { seed: 5, numRuns: 60 })) {
      const chain = steps.join("");
      const paged = fql([`Item.all().map(.n)${chain.replaceAll("SET", ".toSet()")}.pageSize(${size})`]);
      const items = await server.query(`[1, 2, 3, 4, 5, 6]${chain.replaceAll("SET", "")}`);
      expect({ chain, items: await allOf(server, paged) }).toEqual({ chain, items });
    }
  });

  test("a cursor keeps functions, variables and the values of a template", async () => {
    const query = fql`
      let scale = x => x * ${10}
      let kept = { doc: Item(2), up: 'a'.toUpperCase, id: ID(3), set: Set.single(4), none: null, type: Int }
      let rows = Item.where(.n > ${4}).pageSize(1)
      rows { n: [1].map(scale)[0] * .n, rest: [kept.doc.n, kept.up(), kept.id, kept.set.first(), kept.none, 1 isa kept.type] }`;
    const rest = [2, "A", "3", 4, null, true];
    expect(await allOf(server, query)).toEqual([
      { n: 50, rest },
      { n: 60, rest },
    ]);
  });

  test("later pages read the time of the first, with no right to history", async () => {
    const reader = await roleReading("reader", true);
    const { after } = await reader.query("Item.all().map(.n).paginate(3)");
    await server.query("Item(4).update({ n: 40 }); Item(5).delete(); Item.create({ n: 7 })");
    expect(await reader.query(next(after))).toEqual({ data: [4, 5, 6] });
  });

  test("the documents of a later page can be written", async () => {
    const { after } = await server.query("Item.all().paginate(4)");
    expect(await server.query(fql`${next(after)}.data.map(.update({ n: 0 }).n)`)).toEqual([0, 0]);
  });

  test("a cursor that was changed in any place is refused", async () => {
    const { after } = await server.query("Item.all().paginate(1)");
    const changed = [0, 1, 9, 40, after.length - 1].map(
      (at) => after.slice(0, at) + (after[at] === "A" ? "B" : "A") + after.slice(at + 1),
    );
    for (const cursor of [...changed, after.slice(0, -4), `${after} `, "", "hello"])
      expect(await server.failure(next(cursor))).toEqual(INVALID);
  });

  test("a cursor is refused in another database", async () => {
    await server.v4(q.CreateDatabase({ name: "child" }));
    const { after } = await server.query("Set.sequence(0, 9).paginate(1)");
    expect(await server.as(`${server.secret}:child:admin`).failure(next(after))).toEqual(INVALID);
  });

  test.each([".map(.n)", ".map(.n).order()", ".map(.n).distinct()"])(
    "all()%s is read with the rights of who presents it",
    async (steps) => {
      const { after } = await server.query(`Item.all()${steps}.paginate(1)`);
      expect(await (await roleReading("nobody", false)).query(next(after))).toEqual({ data: [] });
    },
  );

  test.each([
    "Item.all().map(.n).toArray().toSet()",
    "let n = Item(2).n; Set.sequence(0, 9).map(_ => n)",
    "Set.sequence(0, 9).map(_ => 0).map([Item(2).n].at)",
  ])("what %s has read is replayed to its maker alone", async (set) => {
    const { after } = await server.query(`${set}.paginate(1)`);
    expect((await server.query(next(after))).data).toEqual([2]);
    expect(await (await roleReading("nobody", false)).failure(next(after))).toEqual(INVALID);
  });

  test("one identity's values are not replayed to another", async () => {
    await server.v4(
      q.CreateRole({
        name: "member",
        membership: [{ resource: q.Collection("Item") }],
        privileges: [{ resource: q.Collection("Item"), actions: { read: true } }],
      }),
    );
    const [one, two] = [1, 2].map((id) => server.as(`${server.secret}:@doc/Item/${id}`));
    const { after } = await one.query("[0, Query.identity().n].toSet().paginate(1)");
    expect(await one.query(next(after))).toEqual({ data: [1] });
    expect(await two.failure(next(after))).toEqual(INVALID);
  });

  test("a cursor does not show what it holds", async () => {
    const { after } = await server.query("['a', 'a well kept secret'].toSet().paginate(1)");
    expect(Buffer.from(after, "base64url").toString("latin1")).not.toContain("secret");
  });

  test("sets are read ten deep, and are cursors below that", async () => {
    let value = await server.query("Array.sequence(0, 11).fold(1, (inner, _) => Set.single(inner))");
    for (let depth = 0; depth < 10; depth++) [value] = value.data;
    expect(value).toBeInstanceOf(fauna.EmbeddedSet);
    expect(await server.query(next(value.after))).toEqual({ data: [1] });
  });
});

test("a cursor outlives a restart, and means nothing to another store", async () => {
  const data = fs.mkdtempSync(path.join(os.tmpdir(), "rewild-cursors-"));
  const within = async (options, work) => {
    const server = await startFql10Server(options);
    return work(server).finally(() => server.close());
  };
  try {
    const { after } = await within({ data, collections: ["Item"] }, (server) =>
      server.query(`${FILL}; Item.all().map(.n).paginate(4)`),
    );
    expect(await within({ data }, (server) => server.query(next(after)))).toEqual({ data: [5, 6] });
    expect(await within({ collections: ["Item"] }, (server) => server.failure(next(after)))).toEqual(INVALID);
  } finally {
    fs.rmSync(data, { recursive: true });
  }
}, 60_000);
