const { query: q } = require("faunadb");
const { useServer } = require("../support/server");

const ACTIVE = "type Note {\n  text: String\n}\n\ntype Tag {\n  name: String\n}\n";
const NEXT = "type Note { text: String @unique } type Plain { a: Int } type Query { count: Int @resolver }";

const server = useServer(ACTIVE);
const change = (kind, name, action) => ({ kind, name, action });

async function dryRun(sdl, mode = "merge") {
  const { status, text } = await server.post(`/import?mode=${mode}&dry_run=true`, sdl);
  expect(status).toBe(200);
  return JSON.parse(text);
}

test.each([
  ["merge", "keep", "keep"],
  ["replace", "keep", "release"],
  ["override", "recreate", "delete"],
])("a dry run of %s tells what it would do, and does nothing", async (mode, note, tag) => {
  await server.data('mutation { createNote(data: { text: "a" }) { _id } }');
  for (const name of ["Plain", "Unrelated"]) await server.fqlResponse(q.CreateCollection({ name }));
  const sets = [q.Collections(), q.Indexes(), q.Functions(), q.Documents(q.Collection("Note"))];
  const everything = () => server.fqlResponse(sets.map((set) => q.Map(q.Paginate(set), (ref) => q.Get(ref))));
  const before = await everything();

  expect(await dryRun(NEXT, mode)).toEqual({
    active: ACTIVE,
    errors: [],
    changes: [
      change("collection", "Note", note),
      change("collection", "Plain", "adopt"),
      change("collection", "Tag", tag),
      change("function", "count", "create"),
      change("index", "unique_Note_text", "create"),
    ],
  });
  expect(await everything()).toEqual(before);
  expect((await dryRun("")).active).toBe(ACTIVE);
});

test("faults come as data, with their lines", async () => {
  expect(await dryRun("type A {\n  b: Strng\n}")).toEqual({
    active: ACTIVE,
    errors: [{ message: "Unknown type 'Strng' at 'A.b'. Did you mean 'String'?", line: 2, column: 6 }],
    changes: [],
  });
});

test("it is refused as an import is", async () => {
  expect(
    (await server.as(`${server.secret}:server-readonly`).post("/import?dry_run=true", NEXT)).status,
  ).toBe(403);
  expect((await server.as("wrong").post("/import?dry_run=true", NEXT)).status).toBe(401);
  expect(await server.post("/import?dry_run=ture", NEXT)).toEqual({
    status: 400,
    text: "The parameter `dry_run` must be true or false",
  });
  expect(await server.post("/import?dryRun=true", NEXT)).toEqual({
    status: 400,
    text: "Unknown parameter 'dryRun'. Did you mean dry_run?",
  });
});
