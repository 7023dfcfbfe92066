/** The directives that Fauna lacked. search-random.test.js covers what filters and orders select. */
const { q } = require("../support/driver");
const { failed, fql, invalid, located } = require("../support/graphql");
const { useServer } = require("../support/server");

const DENIED = failed("permission denied", "Insufficient privileges to perform the action.");
const refused = (message) => failed("invalid argument", message);

const server = useServer();
const ref = (collection, id) => q.Ref(q.Collection(collection), String(id));
const put = (collection, id, data) => q.Create(ref(collection, id), { data });
const lambda = (body) => q.Query(q.Lambda("x", body));
const own = (...path) => q.Select(["data", ...path], q.Get(q.Var("x")), false);
const unlessHidden = lambda(q.Not(own("hidden")));
const idsOf = ({ data }) => data.map(({ _id }) => Number(_id));

let roles = 0;
/** A client with these actions on each resource: a collection if it is one capitalized word, and else an index, or `name()`. */
async function withRole(actionsByName) {
  const resourceOf = (name) =>
    name.endsWith("()")
      ? q.Function(name.slice(0, -2))
      : /^[A-Z][a-z]*$/.test(name)
        ? q.Collection(name)
        : q.Index(name);
  const privileges = Object.entries(actionsByName).map(([name, actions]) => ({
    resource: resourceOf(name),
    actions,
  }));
  await fql(server, q.CreateRole({ name: `role${++roles}`, privileges }));
  return server.as(`${server.secret}:@role/role${roles}`);
}

/** Resolves to the time of the write. */
const write = async (...expressions) => (await fql(server, q.Do(...expressions, q.Now())))["@ts"];

describe("@searchable", () => {
  const SDL = `
    type Author @searchable { name: String, books: [Book] @relation, card: Card, picks: [Book] }
    type Card { holder: Author, number: Long }
    type Book @searchable { title: String @indexed, sales: Long @indexed, at: Time @indexed, author: Author }
    type Query { books: [Book], authors: [Author], bookBy(author: ID): Book }`;
  const search = async (args, client = server) =>
    idsOf((await client.data(`{ books(${args}) { data { _id } } }`)).books);

  beforeEach(async () => {
    await server.import(SDL);
    await write(
      put("Author", 1, { name: "a", picks: [ref("Book", 3), ref("Book", 9)] }),
      put("Author", 2, { name: "b", picks: ["1"] }),
      put("Card", 1, { holder: ref("Author", 1), number: 7, hidden: true }),
      put("Book", 1, {
        title: "b",
        sales: q.Add(q.ToInteger("9007199254740992"), 1),
        author: ref("Author", 1),
      }),
      put("Book", 2, {
        title: "a",
        sales: q.ToInteger("9007199254740992"),
        at: "2020-01-01T01:00:00+02:00",
        author: ref("Author", 1),
      }),
      put("Book", 3, {
        title: "c",
        at: q.Time("2019-12-31T23:00:00.000000001Z"),
        hidden: true,
        author: ref("Card", 1),
      }),
    );
  });

  test("compares longs, times and timestamps exactly, and picks one document by an order", async () => {
    expect(await search("_where: { sales: { gt: 9007199254740992 } }")).toEqual([1]);
    expect(await search('_where: { at: { eq: "2019-12-31T23:00:00Z" } }')).toEqual([2]);
    expect(await search("_order: { at: DESC }")).toEqual([1, 3, 2]);
    expect(await search("_where: { author: { isNull: true } }")).toEqual([3]);
    const { ts } = await fql(server, q.Update(ref("Book", 2), {}));
    expect(await search("_order: { _ts: DESC }")).toEqual([2, 3, 1]);
    expect(await search(`_where: { _ts: { lt: ${ts} } }`)).toEqual([1, 3]);
    expect(await server.data('{ bookBy(author: "1", _order: { title: ASC }) { _id } }')).toEqual({
      bookBy: { _id: "2" },
    });
  });

  test("compares and finds long strings like short ones", async () => {
    const stem = "é".repeat(300);
    await write(["a", "A", "b"].map((end, n) => put("Book", 11 + n, { title: stem + end, sales: 1 })));
    const among = (condition) =>
      search(`_where: { sales: { eq: 1 }, not: { not: { title: ${condition} } } }`);
    expect(await among(`{ gte: "${stem}A" }`)).toEqual([12, 13]);
    expect(await among(`{ lt: "${stem}A" }`)).toEqual([11]);
    expect(await among(`{ contains: "${stem.slice(1)}b" }`)).toEqual([13]);
  });

  test("refuses nulls, ambiguous orders and cursors of another order", async () => {
    const { books } = await server.data("{ books(_size: 1, _order: { title: ASC }) { after } }");
    const cases = {
      "_where: { or: { title: { eq: null } } }":
        "_where.or.title.eq is null. Leave it out, or test with isNull.",
      '_where: { _id: { eq: "x" } }': "Number or numeric String expected, non-numeric 'x' provided.",
      [`_where: ${"{ not: ".repeat(70)}{}${"}".repeat(70)}`]: "_where nests deeper than 64 levels.",
      "_order: { title: ASC, sales: ASC }":
        "An item of _order has both 'title' and 'sales'. The fields of an object have no order, so give each an item of its own.",
      [`_cursor: "${books.after}", _order: { title: DESC }`]:
        "The cursor belongs to another order than this one, which is by title DESC, _id DESC.",
      [`_cursor: "${books.after}"`]:
        "The cursor belongs to another order than this one, which is by _id ASC.",
      '_cursor: "2DOA"': "Invalid cursor.",
    };
    for (const [args, message] of Object.entries(cases))
      expect(await server.graphql(`{ books(${args}) { after } }`)).toEqual(refused(message));
  });

  test("takes the privileges of the list and of the relations in the filter, and shows nothing unreadable", async () => {
    const documents = { Author: { read: true }, Book: { read: unlessHidden }, Card: { read: unlessHidden } };
    const client = await withRole({
      ...documents,
      books: { unrestricted_read: true },
      authors: { read: true },
      author_card_by_author: { read: true },
    });
    const authors = async (where, as = client) =>
      idsOf((await as.data(`{ authors(_where: ${where}) { data { _id } } }`)).authors);
    expect(
      await client.data("{ books(_size: 2, _order: { title: ASC }) { data { title } after totalCount } }"),
    ).toEqual({
      books: { data: [{ title: "a" }, { title: "b" }], after: null, totalCount: 2 },
    });
    expect(await authors("{ card: { number: { eq: 7 } } }", server)).toEqual([1]);
    expect(await authors("{ card: { isNull: true } }")).toEqual([1, 2]);
    expect(await authors("{ picks: { some: {} } }", server)).toEqual([1, 2]);
    expect(await authors("{ picks: { some: {} } }")).toEqual([2]);
    expect(await authors("{ picks: { some: { isNull: true } } }")).toEqual([]);
    expect(
      await client.graphql("{ authors(_where: { _id: { in: [] }, books: { some: {} } }) { after } }"),
    ).toEqual(DENIED);
    expect(
      await (await withRole(documents)).graphql('{ books(_where: { title: { eq: "a" } }) { after } }'),
    ).toEqual(DENIED);

    const notFirst = lambda(q.Not(q.Equals(q.Var("x"), [ref("Author", 1)])));
    const partial = await withRole({
      ...documents,
      authors: { read: true },
      author_books_by_author: { read: notFirst },
    });
    expect(await authors("{ books: { some: {} } }", partial)).toEqual([]);
  });

  test("keeps the order of an index that was defined with values", async () => {
    const values = [{ field: ["data", "title"], reverse: true }];
    await fql(server, q.CreateIndex({ name: "reversed", source: q.Collection("Book"), values }));
    await server.import('type Query { books: [Book] @index(name: "reversed") }');
    const { books } = await server.data(
      '{ books(_size: 1, _where: { title: { ne: "c" } }) { data { _id } after totalCount } }',
    );
    expect([idsOf(books), books.totalCount]).toEqual([[1], 2]);
    expect(await search(`_cursor: "${books.after}"`)).toEqual([2]);
    expect(await search("_order: { title: ASC }")).toEqual([2, 1, 3]);
  });
});

describe("@temporal", () => {
  const times = [];
  beforeEach(async () => {
    await server.import(`
      type Note @temporal @searchable { text: String @indexed, folder: Folder, tags: [Tag] @relation(name: "Tagged"), echo: String @computed }
      type Folder { name: String, notes: [Note] @relation }
      type Tag { name: String }
      type Query { notes: [Note], folders: [Folder], text: String @resolver }`);
    const textOf = q.Select(["data", "text"], q.Get(ref("Note", 2)));
    times[0] = await write(
      q.Update(q.Function("text"), { body: lambda(textOf) }),
      put("Folder", 1, { name: "old" }),
      put("Tag", 1, { name: "t" }),
      put("Tagged", 1, { noteID: ref("Note", 1), tagID: ref("Tag", 1) }),
      put("Note", 1, { text: "one", folder: ref("Folder", 1) }),
      put("Note", 2, { text: "secret", folder: ref("Folder", 1) }),
    );
    times[1] = await write(
      q.Update(ref("Folder", 1), { data: { name: "new" } }),
      q.Delete(ref("Tagged", 1)),
      q.Update(ref("Note", 1), { data: { text: "two" } }),
      q.Update(ref("Note", 2), { data: { hidden: true } }),
    );
    times[2] = await write(q.Delete(ref("Note", 1)));
    await write(put("Note", 1, { text: "three" }));
    const query = 'Function.byName("echo")!.update({ body: "note => note.text" })';
    await server.post("/query/1", JSON.stringify({ query }));
  });

  const HISTORY = [
    { action: "CREATE", document: { echo: "one" } },
    { action: "UPDATE", document: { echo: "two" } },
    { action: "DELETE", document: null },
    { action: "CREATE", document: { echo: "three" } },
  ];

  test.each(["ASC", "DESC"])("_history is paged both ways in the order %s", async (order) => {
    const query = `query ($cursor: String) { findNoteByID(id: 1) {
      _history(_size: 1, _order: ${order}, _cursor: $cursor) { data { action document { echo } } after before } } }`;
    const read = async (cursor) => (await server.data(query, { cursor })).findNoteByID._history;
    const pages = [await read()];
    while (pages.at(-1).after) pages.push(await read(pages.at(-1).after));
    while (pages.at(-1).before) pages.push(await read(pages.at(-1).before));
    const expected = order === "ASC" ? HISTORY : HISTORY.toReversed();
    expect(pages.flatMap(({ data }) => data)).toEqual([...expected, ...expected.toReversed().slice(1)]);
  });

  test("the histories of a page keep apart, be they long, short or hidden", async () => {
    const { ts } = await fql(server, q.Get(ref("Note", 2)));
    const texts = Array.from({ length: 260 }, (_, n) => String(n));
    const insert = (text, n) => q.Insert(ref("Note", 3), ts - 1000 + n, "create", { data: { text } });
    await write(texts.map(insert), put("Note", 4, { text: "last" }));
    const client = await withRole({
      Note: { read: true, history_read: unlessHidden },
      notes: { read: true },
    });
    const { notes } = await client.data(
      "{ notes { data { _history(_size: 259, _order: DESC) { data { action document { text } } } } } }",
    );
    const entry = (action, text) => ({ action, document: text ? { text } : null });
    expect(notes.data.map(({ _history }) => _history.data)).toEqual([
      HISTORY.map(({ action, document }) => entry(action, document?.echo)).reverse(),
      [],
      texts
        .slice(1)
        .map((text) => entry("UPDATE", text))
        .reverse(),
      [entry("CREATE", "last")],
    ]);
  });

  test("@at reads lists, relations, filters, history and functions in the past", async () => {
    const query = `query ($time: Time!) @at(time: $time) {
      text
      folders { data { name notes(_where: { text: { eq: "one" }, folder: { name: { eq: "old" } }, tags: { some: {} } }) {
        data { echo tags { data { name } } _history { data { action } } } } } } }`;
    const note = { echo: "one", tags: { data: [{ name: "t" }] }, _history: { data: [{ action: "CREATE" }] } };
    expect(await server.data(query, { time: times[0] })).toEqual({
      text: "secret",
      folders: { data: [{ name: "old", notes: { data: [note] } }] },
    });
    const find = (time) => server.graphql(`query @at(time: "${time}") { findNoteByID(id: 1) { text } }`);
    expect(await find(times[2])).toEqual({ data: { findNoteByID: null } });
    expect(await find("2999-01-01T00:00:00Z")).toEqual({ data: { findNoteByID: { text: "three" } } });
    expect(await find("2001-01-01T00:00:00Z")).toEqual(
      failed(
        "bad request",
        expect.stringMatching(/^Requested timestamp 2001-01-01T00:00:00Z less than minimum/),
      ),
    );
  });

  test("both take read and history_read, as the document is now", async () => {
    const past = (fields) => `query @at(time: "${times[0]}") { ${fields} }`;
    const notes = past("notes { data { text } totalCount } findNoteByID(id: 2) { text }");
    const history = "{ findNoteByID(id: 2) { _history { data { action } } } }";
    const withNotes = (actions) =>
      withRole({ Note: actions, notes: { unrestricted_read: true }, "text()": { call: true } });
    const onlyFirst = { notes: { data: [{ text: "one" }], totalCount: 1 }, findNoteByID: null };

    const present = await withNotes({ read: true });
    for (const query of [notes, history, past("text")]) expect(await present.graphql(query)).toEqual(DENIED);
    const unread = await withNotes({ read: unlessHidden, history_read: true });
    expect(await unread.data(notes)).toEqual(onlyFirst);
    expect(await unread.data(past("findNoteByID(id: 1) { folder { name } }"))).toEqual({
      findNoteByID: { folder: null },
    });
    const partly = await withNotes({ read: true, history_read: unlessHidden });
    expect(await partly.data(notes)).toEqual(onlyFirst);
    expect(await partly.data(history)).toEqual({ findNoteByID: { _history: { data: [] } } });
  });
});

test("@computed has a stub, gets the document or the object, needs `call`, and cannot write", async () => {
  await server.import(`
    type Size @embedded { side: Int, area: Int @computed }
    type Box { name: String, size: Size, label(prefix: String = "#"): String @computed(name: "labelOf"), twins: [Box] @computed }`);
  await write(put("Box", 1, { name: "a", size: { side: 3 } }));
  const label = "{ findBoxByID(id: 1) { label } }";
  expect(await server.graphql(label)).toEqual(
    failed("transaction aborted", expect.stringMatching(/^Function labelOf was not implemented/)),
  );

  const define = (name, parameters, body) =>
    q.Update(q.Function(name), { body: q.Query(q.Lambda(parameters, body)) });
  const side = q.Select("side", q.Var("size"));
  await write(
    define(
      "labelOf",
      ["box", "prefix"],
      q.Concat([q.Var("prefix"), q.Select(["data", "name"], q.Var("box"))]),
    ),
    define("area", ["size"], q.Multiply(side, side)),
    define("twins", ["box"], [q.Select("ref", q.Var("box"))]),
  );
  expect(
    await server.data('{ findBoxByID(id: 1) { label size { area } twins { label(prefix: "-") } } }'),
  ).toEqual({
    findBoxByID: { label: "#a", size: { area: 9 }, twins: [{ label: "-a" }] },
  });
  expect(await (await withRole({ Box: { read: true } })).graphql(label)).toEqual(DENIED);
  await write(define("labelOf", "x", q.Delete(ref("Box", 1))));
  expect(await server.graphql(label)).toEqual(
    failed("invalid expression", "Call performs a write, which is not allowed in a @computed field."),
  );
});

describe("@onDelete", () => {
  beforeEach(() =>
    server.import(`
      type Folder {
        parent: Folder @relation(name: "tree")
        children: [Folder] @relation(name: "tree") @onDelete(action: CASCADE)
        files: [File] @relation(name: "files") @onDelete(action: CASCADE)
        locks: [File] @relation(name: "locks") @onDelete(action: RESTRICT)
        pins: [Pin] @relation @onDelete(action: UNSET)
        tags: [Tag] @relation(name: "Tagged") @onDelete(action: UNSET)
      }
      type File {
        folder: Folder @relation(name: "files"), locked: Folder @relation(name: "locks")
        icon: Tag @onDelete(action: CASCADE)
      }
      type Pin { name: String, folder: Folder, marks: [Tag] @relation(name: "Marked") @onDelete(action: CASCADE) }
      type Tag { name: String }`),
  );
  const deletion = (type, id, client = server) =>
    client.graphql(`mutation { gone: delete${type}(id: ${id}) { _id } }`);
  const gone = (id) => ({ data: { gone: { _id: String(id) } } });
  const counts = (...names) =>
    fql(
      server,
      names.map((name) => q.Count(q.Documents(q.Collection(name)))),
    );

  test("cascades along a cycle, through refs and links, and unsets", async () => {
    const LENGTH = 60;
    await write(
      Array.from({ length: LENGTH }, (_, n) => put("Folder", n, { parent: ref("Folder", (n + 1) % LENGTH) })),
      put("Folder", 100, {}),
      [1, 2, 3].map((id) => put("Tag", id, {})),
      put("File", 1, { folder: ref("Folder", 5), locked: ref("Folder", 6), icon: ref("Tag", 1) }),
      put("File", 2, { folder: ref("Folder", 5), icon: ref("Folder", 100) }),
      put("Pin", 1, { name: "p", folder: ref("Folder", 7) }),
      put("Tagged", 1, { folderID: ref("Folder", 8), tagID: ref("Tag", 2) }),
      put("Marked", 1, { pinID: ref("Pin", 1), tagID: ref("Tag", 3) }),
    );
    expect(await deletion("Folder", 0)).toEqual(gone(0));
    expect(await counts("Folder", "File", "Tag", "Tagged")).toEqual([1, 0, 2, 0]);
    expect(await fql(server, q.Select("data", q.Get(ref("Pin", 1))))).toEqual({ name: "p" });
    expect(await deletion("Pin", 1)).toEqual(gone(1));
    expect(await counts("Tag", "Marked")).toEqual([1, 0]);
  });

  test("a restriction anywhere keeps everything", async () => {
    await write(
      put("Folder", 1, {}),
      put("Folder", 2, { parent: ref("Folder", 1) }),
      put("File", 1, { locked: ref("Folder", 2) }),
    );
    expect(await deletion("Folder", 1)).toEqual(
      failed("validation failed", "The document cannot be deleted while 'Folder.locks' holds a document."),
    );
    expect(await counts("Folder")).toEqual([2]);
  });

  test("uses the caller's rights, and fails alike for whatever is out of its reach", async () => {
    const indexes = ["tree", "files", "locks", "folder_pins", "Tagged"].map((name) => [
      `${name}_by_folder`,
      { read: true },
    ]);
    const client = await withRole({
      ...Object.fromEntries(indexes),
      Folder: { read: true, delete: true },
      File: { read: unlessHidden, delete: lambda(q.Select(["data", "open"], q.Get(own("folder")))) },
      Pin: { read: true },
    });
    await write(
      [1, 2, 3, 4, 5].map((id) => put("Folder", id, { open: id !== 2 })),
      put("File", 1, { folder: ref("Folder", 1), icon: ref("Tag", 9) }),
      put("File", 2, { folder: ref("Folder", 2) }),
      put("File", 3, { folder: ref("Folder", 3), hidden: true }),
      put("File", 4, { locked: ref("Folder", 4), hidden: true }),
      put("Pin", 1, { folder: ref("Folder", 5) }),
    );
    for (const id of [2, 3, 4, 5]) expect(await deletion("Folder", id, client)).toEqual(DENIED);
    expect(await deletion("Folder", 1, await withRole({ Folder: { read: true, delete: true } }))).toEqual(
      DENIED,
    );
    expect(await deletion("Folder", 1, client)).toEqual(gone(1));
    expect(await counts("Folder", "File")).toEqual([4, 3]);
  });
});

test("@crud holds against declared inputs", async () => {
  await server.import(`
    type Log @crud(only: FIND) { text: String, job: Job }
    type Job { name: String, logs: [Log] @relation }
    input JobLogsRelation { create: [LogInput], connect: [ID] }
    input JobInput { name: String, logs: JobLogsRelation }`);
  const create = (logs) => server.graphql(`mutation { createJob(data: { logs: ${logs} }) { name } }`);
  expect(await create("{ create: {} }")).toEqual(
    refused("The @crud of 'Log' does not let its documents be created."),
  );
  expect(await create("{ connect: 1 }")).toEqual(
    refused("The @crud of 'Log' does not let its documents be updated."),
  );
});

test("a subscription is not answered like a query", async () => {
  await server.import("type A @live { x: Int }");
  const query = "subscription { watchA { action } }";
  const message =
    "A subscription cannot be answered by a single response. " +
    "Send it over a WebSocket with graphql-ws, or with the header 'Accept: text/event-stream'.";
  expect(await server.graphql(query)).toEqual(invalid(located(message, query, "subscription")));
});

test("a type is many to many with itself, in two directions or in one", async () => {
  await server.import(`type User {
    name: String, blocked: [User] @relation
    followers: [User] @relation(name: "follows") @onDelete(action: UNSET), following: [User] @relation(name: "follows") }`);
  await write([1, 2, 3].map((id) => put("User", id, {})));
  const update = (id, data) => server.data(`mutation { updateUser(id: ${id}, data: ${data}) { _id } }`);
  const lists = async (id) =>
    Object.values(
      (
        await server.data(
          `{ user: findUserByID(id: ${id}) { following { data { _id } } followers { data { _id } } blocked { data { _id } } } }`,
        )
      ).user,
    ).map(idsOf);
  await update(1, "{ following: { connect: [2, 3] }, blocked: { connect: 3 } }");
  await update(2, "{ followers: { connect: [1, 3] }, following: { connect: 1 } }");
  await update(3, "{ followers: { disconnect: 1 } }");
  expect([await lists(1), await lists(2), await lists(3)]).toEqual([
    [[2], [2], [3]],
    [[1], [1, 3], []],
    [[2], [], []],
  ]);
  expect(
    await fql(server, q.Exists(q.Match(q.Index("follows_by_from_and_to"), ref("User", 3), ref("User", 2)))),
  ).toBe(true);
  await server.data("mutation { deleteUser(id: 2) { _id } }");
  expect(await lists(3)).toEqual([[], [], []]);
});
