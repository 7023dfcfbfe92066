const { NOT_UNIQUE, create, failed, fieldError, invalid, located } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type List { name: String @unique, items: [Item] @relation, tags: [Tag] @relation }
  type Item { name: String, list: List! }
  type Tag { name: String, lists: [List] @relation }
  type Query { lists: [List], items: [Item], tags: [Tag] }
  type Mutation { stub: Boolean }
`);

const everything = () =>
  server.data(`{
    lists { data { _id _ts name items { data { _id } } tags { data { _id } } } }
    items { data { _id _ts name } }
    tags { data { _id _ts } }
  }`);

test("mutations run in order, and each result shows the writes so far", async () => {
  const id = await create(server, "List", { name: "old" });
  const body = await server.graphql(`mutation {
    renamed: updateList(id: ${id}, data: { name: "new" }) { name items { data { name } } }
    added: createItem(data: { name: "milk", list: { connect: ${id} } }) { list { name items { data { name } } } }
    deleted: deleteList(id: ${id}) { name }
    late: updateList(id: ${id}, data: { name: "late" }) { name }
  }`);
  expect(body).toEqual({
    data: {
      renamed: { name: "new", items: { data: [] } },
      added: { list: { name: "new", items: { data: [{ name: "milk" }] } } },
      deleted: { name: "new" },
      late: null,
    },
  });
});

test("all that a request writes has the same time", async () => {
  const { a, b } = await server.data(
    "mutation { a: createList(data: { items: { create: {} } }) { _ts items { data { _ts } } } b: createTag(data: {}) { _ts } }",
  );
  expect(a).toEqual({ _ts: b._ts, items: { data: [b] } });
});

test("a mutation that is selected twice under one key runs once", async () => {
  await server.data(
    'mutation { createTag(data: { name: "a" }) { _id } createTag(data: { name: "a" }) { name } }',
  );
  expect(await server.data("{ tags { data { name } } }")).toEqual({ tags: { data: [{ name: "a" }] } });
});

test.each([
  ['createList(data: { name: "made" }) { _id }', NOT_UNIQUE],
  [
    "createList(data: { items: { connect: 1 } }) { _id }",
    failed("instance not found", "Instance not found."),
  ],
  [
    'deleteTag(id: "x") { _id }',
    failed("invalid argument", "Number or numeric String expected, non-numeric 'x' provided."),
  ],
  ['createList(data: {}) { items(_cursor: "?") { after } }', failed("invalid argument", "Invalid cursor.")],
  ["stub", failed("transaction aborted", expect.stringMatching(/^Function stub was not implemented/))],
])("the failure of %s undoes everything before it", async (last, expected) => {
  const tag = await create(server, "Tag");
  const list = await create(server, "List", {
    name: "kept",
    items: { create: [{}] },
    tags: { connect: [tag] },
  });
  const before = await everything();
  const body = await server.graphql(`mutation {
    made: createList(data: { name: "made", items: { create: [{}] }, tags: { create: [{}] } }) { _id }
    changed: updateList(id: ${list}, data: { name: "changed", tags: { disconnect: [${tag}] } }) { _id }
    deleted: deleteTag(id: ${tag}) { _id }
    ${last}
  }`);
  expect(body).toEqual(expected);
  expect(await everything()).toEqual(before);
  expect(await server.data('mutation { createList(data: { name: "made" }) { name } }')).toEqual({
    createList: { name: "made" },
  });
});

test("a null for a required argument of a later mutation undoes the earlier ones", async () => {
  const query = "mutation ($id: ID = 1) { createTag(data: {}) { _id } deleteTag(id: $id) { _id } }";
  expect(await server.graphql(query, { id: null })).toEqual(
    invalid(located("Argument 'id' Expected non-null value, found null.", query, "deleteTag")),
  );
  expect(await server.data("{ tags { data { _id } } }")).toEqual({ tags: { data: [] } });
});

test("a result that does not fit the schema leaves every write in place", async () => {
  const query =
    'mutation { a: createItem(data: { name: "a" }) { list { name } } b: createItem(data: { name: "b" }) { name } }';
  expect(await server.graphql(query)).toEqual({
    data: null,
    errors: [
      fieldError(
        "Cannot return null for non-nullable type List! at Item.list.",
        ["a", "list"],
        query,
        "list",
      ),
    ],
  });
  expect(await server.data("{ items { data { name } } }")).toEqual({
    items: { data: [{ name: "a" }, { name: "b" }] },
  });
});
