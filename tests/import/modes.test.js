const { create, fql, storedData } = require("../support/graphql");
const { useServer } = require("../support/server");
const { definitions, namesByMark } = require("./support");

const OLD = `
  type Note { text: String, stars: Int, tags: [Tag] @relation }
  type Tag { label: String @unique }
  type Query { notes: [Note], tags: [Tag], greet: String @resolver }`;
const NEW = "type Note { text: String, done: Boolean } type Pad { size: Int } type Query { notes: [Note] }";
const ONLY_OLD = [
  "Tag",
  "greet",
  "note_tags",
  "note_tags_by_note",
  "note_tags_by_note_and_tag",
  "note_tags_by_tag",
  "tags",
  "unique_Tag_label",
];
const IN_NEW = ["Note", "Pad", "notes"];

const server = useServer(OLD);
let note;
beforeEach(async () => {
  note = await create(server, "Note", { text: "kept", stars: 3, tags: { create: { label: "red" } } });
});

async function fieldsOf(type) {
  const { __type } = await server.data(`{ __type(name: "${type}") { fields { name } } }`);
  return __type && __type.fields.map(({ name }) => name).sort();
}

const WHOLE = "{ notes { data { text stars tags { data { label } } } } }";
const KEPT = { notes: { data: [{ text: "kept", stars: 3, tags: { data: [{ label: "red" }] } }] } };

test.each([undefined, "merge"])(
  "with mode %s the schema is the old plus the new, and documents are untouched",
  async (mode) => {
    await server.import(NEW, mode);
    expect(await fieldsOf("Note")).toEqual(["_id", "_ts", "done", "stars", "tags", "text"]);
    expect(await fieldsOf("Query")).toEqual([
      "findNoteByID",
      "findPadByID",
      "findTagByID",
      "greet",
      "notes",
      "tags",
    ]);
    expect(await namesByMark(server)).toEqual({ marked: [...ONLY_OLD, ...IN_NEW].sort(), unmarked: [] });
    expect(await server.data(WHOLE)).toEqual(KEPT);
  },
);

describe("replace", () => {
  beforeEach(() => server.import(NEW, "replace"));

  test("serves exactly the new schema, and leaves the rest in the database unmarked", async () => {
    expect(await fieldsOf("Note")).toEqual(["_id", "_ts", "done", "text"]);
    expect(await fieldsOf("Query")).toEqual(["findNoteByID", "findPadByID", "notes"]);
    expect(await namesByMark(server)).toEqual({ marked: IN_NEW, unmarked: ONLY_OLD });
    expect(await storedData(server, "Note", note)).toEqual({ text: "kept", stars: 3 });
  });

  test("drops the old metadata of what stays", async () => {
    expect((await definitions(server)).collections.Note.data.gql.meta.fields).toEqual([
      { name: "text", type: { Named: "String" } },
      { name: "done", type: { Named: "Boolean" } },
    ]);
  });

  test("loses nothing: the old schema finds its documents again", async () => {
    await server.import(OLD, "replace");
    expect(await server.data(WHOLE)).toEqual(KEPT);
  });
});

describe("override", () => {
  test("deletes all that is marked, with its documents", async () => {
    await server.import(NEW, "override");
    expect(await fieldsOf("Query")).toEqual(["findNoteByID", "findPadByID", "notes"]);
    expect(await namesByMark(server)).toEqual({ marked: IN_NEW, unmarked: [] });
    expect(await server.data(`{ notes { data { text } } findNoteByID(id: ${note}) { text } }`)).toEqual({
      notes: { data: [] },
      findNoteByID: null,
    });
  });

  test("frees names and unique values at once", async () => {
    await server.import(OLD, "override");
    await create(server, "Note", { text: "kept", stars: 3, tags: { create: { label: "red" } } });
    expect(await server.data(WHOLE)).toEqual(KEPT);
  });

  test("spares what is not marked, except the indexes of a deleted collection", async () => {
    await fql(server, { create_collection: { object: { name: "Pad" } } });
    await fql(server, [
      { create: { collection: "Pad" }, params: { object: { data: { object: { size: 5 } } } } },
      { create_index: { object: { name: "own_pads", source: { collection: "Pad" } } } },
      { create_index: { object: { name: "own_notes", source: { collection: "Note" } } } },
      { create_function: { object: { name: "own", body: { query: { lambda: "_", expr: 1 } } } } },
    ]);
    await server.import(`${NEW} extend type Query { pads: [Pad] }`, "override");
    expect(await namesByMark(server)).toEqual({ marked: [...IN_NEW, "pads"], unmarked: ["own", "own_pads"] });
    expect(await server.data("{ pads { data { size } } }")).toEqual({ pads: { data: [{ size: 5 }] } });
  });
});

test("a type that is renamed keeps its documents through @collection", async () => {
  await server.import(
    'type Memo @collection(name: "Note") { text: String } type Query { notes: [Memo] }',
    "replace",
  );
  expect(await server.data("{ notes { data { __typename text } } }")).toEqual({
    notes: { data: [{ __typename: "Memo", text: "kept" }] },
  });
});

test("each database has a schema of its own", async () => {
  await fql(server, { create_database: { object: { name: "child" } } });
  const child = server.as(`${server.secret}:child:admin`);
  await child.import("type Note { text: Int } type Query { notes: [Note] }", "override");
  await create(child, "Note", { text: 1 });
  const query = "{ notes { data { text } } }";
  expect(await child.data(query)).toEqual({ notes: { data: [{ text: 1 }] } });
  expect(await server.data(query)).toEqual({ notes: { data: [{ text: "kept" }] } });
});
