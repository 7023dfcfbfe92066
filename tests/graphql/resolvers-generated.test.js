const { q, useFqlServer } = require("../support/driver");
const { createAll, failed, fql, NOT_UNIQUE, storedData } = require("../support/graphql");

const SDL = `type Note @generateUDFResolvers @collection(name: "notes") { title: String! @unique, due: Date }`;
const FUNCTIONS = ["createNote", "deleteNote", "findNoteByID", "listNote", "updateNote"];

const server = useFqlServer();
beforeEach(() => server.import(SDL));

const functionNames = async () =>
  (await server.query(q.Paginate(q.Functions()))).data.map(({ id }) => id).sort();
const constant = (title) => ({ body: q.Query(q.Lambda("_", { data: { title } })) });

test("the functions create, find, update and delete", async () => {
  expect(await functionNames()).toEqual(FUNCTIONS);
  const { createNote } = await server.data(
    'mutation { createNote(data: { title: "a", due: "2020-01-02" }) { _id title due } }',
  );
  const { _id } = createNote;
  expect(createNote).toEqual({ _id, title: "a", due: "2020-01-02" });
  expect(await storedData(server, "notes", _id)).toEqual({ title: "a", due: { "@date": "2020-01-02" } });
  expect(await server.graphql('mutation { createNote(data: { title: "a" }) { _id } }')).toEqual(NOT_UNIQUE);

  const find = () => server.data(`{ findNoteByID(id: ${_id}) { title due } }`);
  const change = () =>
    server.data(`mutation {
      kept: updateNote(id: ${_id}, data: { title: "b" }) { title due }
      cleared: updateNote(id: ${_id}, data: { title: "c", due: null }) { title due }
      deleteNote(id: ${_id}) { title }
    }`);
  expect(await find()).toEqual({ findNoteByID: { title: "a", due: "2020-01-02" } });
  expect(await change()).toEqual({
    kept: { title: "b", due: "2020-01-02" },
    cleared: { title: "c", due: null },
    deleteNote: { title: "c" },
  });
  expect(await find()).toEqual({ findNoteByID: null });
  expect(await change()).toEqual({ kept: null, cleared: null, deleteNote: null });
});

test("the list pages both ways", async () => {
  await createAll(
    server,
    "Note",
    ["a", "b", "c"].map((title) => ({ title })),
  );
  const list = async (cursor) =>
    (
      await server.data(
        "query ($cursor: String) { listNote(_size: 2, _cursor: $cursor) { data { title } before after } }",
        { cursor },
      )
    ).listNote;
  const cursor = expect.any(String);
  const first = await list();
  expect(first).toEqual({ data: [{ title: "a" }, { title: "b" }], before: null, after: cursor });
  const second = await list(first.after);
  expect(second).toEqual({ data: [{ title: "c" }], before: cursor, after: null });
  expect(await list(second.before)).toEqual(first);
});

test("an id that is no number is refused", async () => {
  expect(await server.graphql('{ findNoteByID(id: "x") { title } }')).toEqual(
    failed("invalid argument", "Number or numeric String expected, non-numeric 'x' provided."),
  );
});

test("each body can be called from FQL, and saved again as it was read", async () => {
  for (const name of FUNCTIONS) {
    const { body } = await fql(server, q.Get(q.Function(name)));
    expect((await fql(server, { update: q.Function(name), params: { object: { body } } })).body).toEqual(
      body,
    );
  }
  const note = await server.query(q.Call("createNote", [{ title: "a" }]));
  expect(await server.query(q.Call("listNote", 10, null, null))).toEqual({ data: [note] });
});

test("an edit outlives an import, and dropping the directive leaves the functions unused", async () => {
  const find = () => server.data("{ findNoteByID(id: 1) { title } }");
  await server.query(q.Update(q.Function("findNoteByID"), constant("edited")));
  await server.import(SDL);
  expect(await find()).toEqual({ findNoteByID: { title: "edited" } });

  await server.import(SDL.replace("@generateUDFResolvers", ""), "replace");
  expect(await find()).toEqual({ findNoteByID: null });
  expect(await functionNames()).toEqual(FUNCTIONS);
});

test("a type in a relation gets no functions", async () => {
  await server.import(
    "type Shelf @generateUDFResolvers { books: [Book!] @relation } type Book { shelf: Shelf }",
  );
  expect(await functionNames()).toEqual(FUNCTIONS);
});
