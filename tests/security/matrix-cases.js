const { CREATED, RENAMED, book } = require("./library");
const { GRAPHQL_DENIED, TS, created, denied, failed, inCall, ok, q, ref } = require("./support");

/**
 * Each case is a request, its answer for a caller who has just what it `needs`, and for each of those privileges, in
 * the order in which they are checked, the answer without it. `hiding` is the answer when a predicate hides book 2.
 * Without the privileges in `besides`, the request succeeds and does less.
 */

const Book = q.Collection("Book");
const BOOKS = q.Match(q.Index("allBooks"));
const TITLES = q.Match(q.Index("titles"));
const byTitle = (title) => q.Match(q.Index("bookByTitle"), title);
const page = (...data) => ok({ data });
const FIRST = { title: "First", author: "Author/1" };
const ALL = ["Book/1", "Book/2", "Book/3"];
const SHOWN = ["Book/1", "Book/3"];
const event = (ts, action, document, data) => ({ ts, action, document, ...(data !== undefined && { data }) });
const adds = (refs) => page(...refs.map((each) => event(CREATED, "add", each)));

/** A set is refused without `read` on its index, and is empty without `read` on the collection. */
const rows = (index, query, allowed, hiding, [key, empty] = ["paginate", page()]) => ({
  query,
  allowed,
  hiding,
  needs: { [`read Index ${index}`]: denied(key), "read Collection Book": empty },
});

const FQL = {
  Get: {
    query: q.Get(book(1)),
    allowed: ok({ ref: "Book/1", ts: RENAMED, data: FIRST }),
    needs: { "read Collection Book": denied() },
  },
  "Get of a missing document": {
    query: q.Get(book(9)),
    allowed: failed(404, "instance not found", "Document not found."),
    needs: { "read Collection Book": denied() },
  },
  Exists: {
    query: q.Exists(book(2)),
    allowed: ok(true),
    hiding: ok(false),
    needs: { "read Collection Book": ok(false) },
  },
  "Get of a set": {
    query: q.Get(byTitle("Hidden")),
    allowed: ok({ ref: "Book/2", ts: CREATED, data: { title: "Hidden", author: "Author/1" } }),
    hiding: denied(),
    needs: { "read Index bookByTitle": denied("get"), "read Collection Book": denied() },
  },
  "Exists of a set": rows("bookByTitle", q.Exists(byTitle("Hidden")), ok(true), ok(false), [
    "exists",
    ok(false),
  ]),
  "an index page": rows("allBooks", q.Paginate(BOOKS), page(...ALL), page(...SHOWN)),
  "covered values": rows(
    "titles",
    q.Paginate(TITLES),
    page("First", "Hidden", "Loose"),
    page("First", "Loose"),
  ),
  "the cursor of a page": rows(
    "titles",
    q.Paginate(TITLES, { size: 1 }),
    ok({ after: ["Hidden", "Book/2"], data: ["First"] }),
    ok({ after: ["Loose", "Book/3"], data: ["First"] }),
  ),
  "a page after a cursor": rows(
    "titles",
    q.Paginate(TITLES, { size: 1, after: ["Hidden", book(2)] }),
    ok({ before: ["Hidden", "Book/2"], after: ["Loose", "Book/3"], data: ["Hidden"] }),
    ok({ before: ["Hidden", "Book/2"], data: ["Loose"] }),
    ["paginate", ok({ before: ["Hidden", "Book/2"], data: [] })],
  ),
  "a page before a cursor": rows(
    "titles",
    q.Paginate(TITLES, { before: "Loose" }),
    ok({ after: ["Loose"], data: ["First", "Hidden"] }),
    ok({ after: ["Loose"], data: ["First"] }),
    ["paginate", ok({ after: ["Loose"], data: [] })],
  ),
  Documents: {
    query: q.Paginate(q.Documents(Book)),
    allowed: page(...ALL),
    hiding: page(...SHOWN),
    needs: { "read Collection Book": page() },
  },
  "unrestricted_read of an index": {
    query: q.Paginate(TITLES),
    allowed: page("First", "Hidden", "Loose"),
    needs: { "unrestricted_read Index titles": denied("paginate") },
  },
  "unrestricted_read of a collection": {
    query: q.Paginate(q.Documents(Book)),
    allowed: page(...ALL),
    needs: { "unrestricted_read Collection Book": page() },
  },
  Union: rows(
    "bookByTitle",
    q.Paginate(q.Union(byTitle("First"), byTitle("Hidden"))),
    page("Book/1", "Book/2"),
    page("Book/1"),
  ),
  "Union with a denied operand": {
    query: q.Paginate(q.Union(byTitle("First"), q.Documents(q.Collection("Shelf")))),
    allowed: page("Book/1", "Shelf/1"),
    needs: {
      "read Index bookByTitle": page("Shelf/1"),
      "read Collection Book": page("Shelf/1"),
      "read Collection Shelf": page("Book/1"),
    },
    asClient: page(),
  },
  Intersection: rows(
    "bookByTitle",
    q.Paginate(q.Intersection(byTitle("Hidden"), byTitle("Hidden"))),
    page("Book/2"),
    page(),
  ),
  Difference: {
    query: q.Paginate(q.Difference(BOOKS, byTitle("First"))),
    allowed: page("Book/2", "Book/3"),
    hiding: page("Book/3"),
    needs: {
      "read Index allBooks": denied("paginate"),
      "read Index bookByTitle": page(...ALL),
      "read Collection Book": page(),
    },
  },
  "Range, Distinct and Reverse": rows(
    "titles",
    q.Paginate(q.Reverse(q.Distinct(q.Range(TITLES, "G", "Z")))),
    page("Loose", "Hidden"),
    page("Loose"),
  ),
  "the lambda of Filter": rows(
    "titles",
    q.Count(q.Filter(TITLES, (title) => q.If(q.Equals(title, "Hidden"), q.Abort(title), true))),
    failed(400, "transaction aborted", "Hidden", ["count", "filter", "expr", "then"]),
    ok(2),
    ["count", ok(0)],
  ),
  "the lambda of Join": rows(
    "titles",
    q.Count(q.Join(TITLES, (title) => q.If(q.Equals(title, "Hidden"), q.Abort(title), q.Documents(Book)))),
    failed(400, "transaction aborted", "Hidden", ["count", "with", "expr", "then"]),
    ok(2),
    ["count", ok(0)],
  ),
  "the target of Join": {
    query: q.Paginate(q.Join(TITLES, q.Index("bookByTitle"))),
    allowed: page(...ALL),
    hiding: page(...SHOWN),
    needs: {
      "read Index titles": denied("paginate"),
      "read Index bookByTitle": page(),
      "read Collection Book": page(),
    },
  },
  Count: rows("allBooks", q.Count(BOOKS), ok(3), ok(2), ["count", ok(0)]),
  Reduce: rows(
    "titles",
    q.Reduce(q.Lambda(["all", "each"], q.Append([q.Var("each")], q.Var("all"))), [], TITLES),
    ok(["First", "Hidden", "Loose"]),
    ok(["First", "Loose"]),
    ["reduce", ok([])],
  ),
  IsEmpty: rows("bookByTitle", q.IsEmpty(byTitle("Hidden")), ok(false), ok(true), ["is_empty", ok(true)]),
  "At, of a document": {
    query: q.At(CREATED, q.Get(book(1))),
    allowed: ok({ ref: "Book/1", ts: CREATED, data: { ...FIRST, title: "Draft" } }),
    needs: { "read Collection Book": denied("expr") },
  },
  "At, of an index": rows(
    "titles",
    q.Paginate(TITLES, { ts: CREATED }),
    page("Draft", "Hidden", "Loose"),
    page("Draft", "Loose"),
  ),
  "Events of a document": {
    query: q.Paginate(q.Events(book(1))),
    allowed: page(
      event(CREATED, "create", "Book/1", { ...FIRST, title: "Draft" }),
      event(RENAMED, "update", "Book/1", { title: "First" }),
    ),
    needs: { "history_read Collection Book": denied("paginate") },
  },
  Singleton: {
    query: q.Paginate(q.Singleton(book(1))),
    allowed: page("Book/1"),
    needs: { "history_read Collection Book": denied("paginate") },
  },
  "Events of an index": rows("allBooks", q.Paginate(q.Events(BOOKS)), adds(ALL), adds(SHOWN)),
  "Events of Documents": {
    query: q.Paginate(q.Events(q.Documents(Book))),
    allowed: adds(ALL),
    hiding: adds(SHOWN),
    needs: { "read Collection Book": page() },
  },
  Create: {
    query: q.Create(Book, { data: { title: "New" } }),
    allowed: created({ ref: expect.stringMatching(/^Book\/\d{18}$/), ts: TS, data: { title: "New" } }),
    needs: { "create Collection Book": denied("create") },
  },
  "Create with an id": {
    query: q.Create(book(9), { data: { title: "New" } }),
    allowed: created({ ref: "Book/9", ts: TS, data: { title: "New" } }),
    needs: { "create_with_id Collection Book": denied("create") },
  },
  "Create with an id, by create and history_write": {
    query: q.Create(book(9), {}),
    allowed: created({ ref: "Book/9", ts: TS }),
    needs: { "create Collection Book": denied("create"), "history_write Collection Book": denied("create") },
    alternative: "create_with_id Collection Book",
  },
  Update: {
    query: q.Update(book(1), { data: { title: "New" } }),
    allowed: ok({ ref: "Book/1", ts: TS, data: { ...FIRST, title: "New" } }),
    needs: { "write Collection Book": denied() },
  },
  Replace: {
    query: q.Replace(book(1), { data: { title: "New" } }),
    allowed: ok({ ref: "Book/1", ts: TS, data: { title: "New" } }),
    needs: { "write Collection Book": denied() },
  },
  Delete: {
    query: q.Delete(book(1)),
    allowed: ok({ ref: "Book/1", ts: RENAMED, data: FIRST }),
    needs: { "delete Collection Book": denied() },
  },
  "a write, then one that is refused": {
    query: q.Do(q.Delete(book(3)), q.Delete(ref("Tag", 2)), "done"),
    allowed: ok("done"),
    needs: { "delete Collection Book": denied("do", 0), "delete Collection Tag": denied("do", 1) },
  },
  Insert: {
    query: q.Insert(book(3), RENAMED, "update", { data: { title: "Past" } }),
    allowed: ok(event(RENAMED, "update", "Book/3", { title: "Past" })),
    needs: { "history_write Collection Book": denied() },
  },
  Remove: {
    query: q.Remove(book(1), RENAMED, "update"),
    allowed: ok(null),
    needs: { "history_write Collection Book": denied() },
  },
  Call: { query: q.Call("echo", "hi"), allowed: ok("hi"), needs: { "call Function echo": denied() } },
  "a read in a function": {
    query: q.Call("firstBook"),
    allowed: ok({ ref: "Book/1", ts: RENAMED, data: FIRST }),
    needs: { "call Function firstBook": denied(), "read Collection Book": inCall(denied("expr")) },
  },
  "a write in a function": {
    query: q.Call("retitle", "New"),
    allowed: ok({ ref: "Book/1", ts: TS, data: { ...FIRST, title: "New" } }),
    needs: { "call Function retitle": denied(), "write Collection Book": inCall(denied("expr")) },
  },
  "a write in a function with a role": {
    query: q.Call("addTag"),
    allowed: ok({ label: "lent" }),
    writes: true,
    needs: { "call Function addTag": denied() },
  },
};

const data = (field, value) => ({ status: 200, data: { [field]: value } });
const titled = (...titles) => titles.map((title) => title && { title });
const NO = GRAPHQL_DENIED;

/** A field of one document, which is null without `read` on its collection. */
function under(type, selection, allowed, needs, hiding) {
  const field = `find${type}ByID`;
  const answer = (value) => (value === NO ? NO : value && data(field, value));
  return {
    query: `{ ${field}(id: 1) { ${selection} } }`,
    allowed: answer(allowed),
    hiding: answer(hiding),
    needs: {
      [`read Collection ${type}`]: data(field, null),
      ...Object.fromEntries(Object.entries(needs).map(([need, value]) => [need, answer(value)])),
    },
  };
}

/** A nested write, which takes `read` and `write` on the document too. Each other privilege is a whole refusal. */
function nested(type, input, needs, id = 1) {
  const field = `update${type}`;
  return {
    query: `mutation { ${field}(id: ${id}, data: { ${input} }) { _id } }`,
    allowed: data(field, { _id: String(id) }),
    needs: {
      [`read Collection ${type}`]: data(field, null),
      [`write Collection ${type}`]: NO,
      ...Object.fromEntries(needs.map((need) => [need, NO])),
    },
  };
}

const LINKS = "Index book_tags_by_book_and_tag";

const GRAPHQL = {
  findByID: under("Book", "title", { title: "First" }, {}),
  "an index query for a page": {
    query: "{ allBooks(_size: 2) { data { title } } }",
    allowed: data("allBooks", { data: titled("First", "Hidden") }),
    hiding: data("allBooks", { data: titled("First", "Loose") }),
    needs: { "read Index allBooks": NO, "read Collection Book": data("allBooks", { data: [] }) },
  },
  "an index query for one": {
    query: '{ bookByTitle(title: "Hidden") { title } }',
    allowed: data("bookByTitle", { title: "Hidden" }),
    hiding: data("bookByTitle", null),
    needs: { "read Index bookByTitle": NO, "read Collection Book": data("bookByTitle", null) },
  },
  "the storing side of a relation": under(
    "Book",
    "author { name }",
    { author: { name: "Ann" } },
    { "read Collection Author": { author: null } },
  ),
  "a plain list": under(
    "Shelf",
    "books { title }",
    { books: titled("First", "Hidden") },
    { "read Collection Book": { books: [null, null] } },
    { books: titled("First", null) },
  ),
  "a 1:n list": under(
    "Author",
    "books { data { title } }",
    { books: { data: titled("First", "Hidden") } },
    { "read Index author_books_by_author": NO, "read Collection Book": { books: { data: [] } } },
    { books: { data: titled("First") } },
  ),
  "the other side of a 1:1": under(
    "Author",
    "profile { bio }",
    { profile: { bio: "Writes" } },
    { "read Index author_profile_by_author": NO, "read Collection Profile": { profile: null } },
  ),
  "an n:m list": under(
    "Tag",
    "books { data { title } }",
    { books: { data: titled("First", "Hidden") } },
    {
      "read Index book_tags_by_tag": NO,
      "read Collection book_tags": { books: { data: [] } },
      "read Collection Book": { books: { data: [null, null] } },
    },
    { books: { data: titled("First", null) } },
  ),
  create: {
    query: 'mutation { createBook(data: { title: "New" }) { title } }',
    allowed: data("createBook", { title: "New" }),
    needs: { "create Collection Book": NO },
  },
  update: nested("Book", 'title: "New"', []),
  partialUpdate: {
    query: 'mutation { partialUpdateBook(id: 1, data: { title: "New" }) { title } }',
    allowed: data("partialUpdateBook", { title: "New" }),
    needs: { "read Collection Book": data("partialUpdateBook", null), "write Collection Book": NO },
  },
  delete: {
    query: "mutation { deleteBook(id: 1) { title } }",
    allowed: data("deleteBook", { title: "First" }),
    needs: { "read Collection Book": data("deleteBook", null), "delete Collection Book": NO },
  },
  "create on the storing side": nested("Book", 'author: { create: { name: "Bo" } }', [
    "create Collection Author",
  ]),
  "connect on the storing side": nested("Book", "author: { connect: 1 }", [], 3),
  "disconnect on the storing side": nested("Book", "author: { disconnect: true }", []),
  "create in a 1:n": nested("Author", 'books: { create: [{ title: "New" }] }', [
    "create Collection Book",
    "write Collection Book",
  ]),
  "connect in a 1:n": nested("Author", "books: { connect: [3] }", ["write Collection Book"]),
  "disconnect in a 1:n": {
    ...nested("Author", "books: { disconnect: [1] }", ["write Collection Book"]),
    besides: ["read Collection Book"],
  },
  "connect on the other side of a 1:1": nested(
    "Author",
    "profile: { connect: 2 }",
    ["write Collection Profile"],
    2,
  ),
  "create in an n:m": nested("Book", 'tags: { create: [{ label: "x" }] }', [
    "create Collection Tag",
    "create Collection book_tags",
  ]),
  "connect in an n:m": nested("Book", "tags: { connect: [2] }", [
    `read ${LINKS}`,
    "create Collection book_tags",
  ]),
  "disconnect in an n:m": {
    ...nested("Book", "tags: { disconnect: [1] }", [`read ${LINKS}`, "delete Collection book_tags"]),
    besides: ["read Collection book_tags"],
  },
  "a resolver": {
    query: '{ echo(text: "hi") }',
    allowed: data("echo", "hi"),
    needs: { "call Function echo": NO },
  },
  "a relation under a resolver": {
    query: "{ firstBook { author { name } } }",
    allowed: data("firstBook", { author: { name: "Ann" } }),
    needs: {
      "call Function firstBook": NO,
      "read Collection Book": NO,
      "read Collection Author": data("firstBook", { author: null }),
    },
  },
  "a resolver that writes": {
    query: 'mutation { retitle(title: "New") { title } }',
    allowed: data("retitle", { title: "New" }),
    needs: { "call Function retitle": NO, "write Collection Book": NO },
  },
};

module.exports = { FQL, GRAPHQL };
