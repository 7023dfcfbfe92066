const { getIntrospectionQuery } = require("graphql");
const { create, fql } = require("../support/graphql");
const { useServer } = require("../support/server");
const { definitions } = require("./support");

const server = useServer(
  "type Note { text: String @unique } type Query { notes: [Note], greet: String @resolver }",
);

const snapshot = async () => ({
  definitions: await definitions(server),
  schema: await server.data(getIntrospectionQuery()),
  documents: await server.data("{ notes { data { _id _ts text } } }"),
});

/** Collections and indexes are made before the faults below are met. */
const ADDED = "type Pad { size: Int @unique }";

describe.each(["merge", "replace", "override"])("a failed %s changes nothing", (mode) => {
  async function expectRefused(sdl, text) {
    await create(server, "Note", { text: "kept" });
    const before = await snapshot();
    expect(await server.tryImport(`${ADDED}\n${sdl}`, mode)).toEqual({ status: 400, text });
    expect(await snapshot()).toEqual(before);
    await server.import(ADDED, mode);
    expect(await server.data("mutation { createPad(data: { size: 1 }) { size } }")).toEqual({
      createPad: { size: 1 },
    });
  }

  test("for a fault in the SDL", () =>
    expectRefused("type Desk { top: Zzzzzz }", "Unknown type 'Zzzzzz' at 'Desk.top'. (line 2, column 18)"));

  test("for indexes that are in the way, all of which it names", async () => {
    await fql(server, { create_collection: { object: { name: "Own" } } });
    await fql(
      server,
      ["a", "b"].map((name) => ({ create_index: { object: { name, source: { collection: "Own" } } } })),
    );
    await expectRefused(
      "type Query { a: [Pad] b: [Pad] }",
      "Index 'a' already exists with a different definition. (line 2, column 14)\nIndex 'b' already exists with a different definition. (line 2, column 23)",
    );
  });

  test("for a document that a new index cannot hold", async () => {
    const list = Array.from({ length: 400 }, (_, n) => n);
    await fql(server, { create_collection: { object: { name: "Grid" } } });
    await fql(server, {
      create: { collection: "Grid" },
      params: { object: { data: { object: { x: list, y: list } } } },
    });
    await expectRefused(
      "type Grid { x: [Int], y: [Int] } type Query { at(x: Int, y: Int): Grid }",
      "A document may have at most 100000 entries in one index.",
    );
  });
});
