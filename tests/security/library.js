const { isDeepStrictEqual } = require("node:util");
const { defineFunction, q, ref } = require("./support");

/** A small database with every kind of relation, whose whole history can be compared and put back. */

const SDL = `
  type Author { name: String, books: [Book] @relation, profile: Profile }
  type Profile { bio: String, author: Author }
  type Book { title: String, author: Author, tags: [Tag] @relation }
  type Tag { label: String, books: [Book] @relation }
  type Shelf { books: [Book] }
  type Query {
    allBooks: [Book]
    bookByTitle(title: String): Book
    echo(text: String): String @resolver
    firstBook: Book @resolver
  }
  type Mutation { retitle(title: String): Book @resolver }
`;

const COLLECTIONS = ["Author", "Profile", "Book", "Tag", "Shelf", "book_tags"];

/** When every document was created, and when the first book was renamed. */
const CREATED = (Date.now() - 60_000) * 1000;
const RENAMED = CREATED + 1000;

const book = (id) => ref("Book", id);
const SEEDS = [
  [ref("Author", 1), { name: "Ann" }],
  [ref("Author", 2), { name: "Bea" }],
  [ref("Profile", 1), { bio: "Writes", author: ref("Author", 1) }],
  [ref("Profile", 2), { bio: "Spare" }],
  [book(1), { title: "Draft", author: ref("Author", 1) }],
  [book(2), { title: "Hidden", author: ref("Author", 1) }],
  [book(3), { title: "Loose" }],
  [ref("Tag", 1), { label: "old" }],
  [ref("Tag", 2), { label: "new" }],
  [ref("book_tags", 1), { bookID: book(1), tagID: ref("Tag", 1) }],
  [ref("book_tags", 2), { bookID: book(2), tagID: ref("Tag", 1) }],
  [ref("Shelf", 1), { books: [book(1), book(2)] }],
];

const all = (set) => q.Select("data", q.Paginate(set, { size: 1000 }));

const VERSIONS = [
  ...SEEDS.map(([each, data]) => [each, q.Insert(each, CREATED, "create", { data })]),
  [book(1), q.Insert(book(1), RENAMED, "update", { data: { title: "First", author: ref("Author", 1) } })],
];

const STATE = q.Map(
  q.Union(
    COLLECTIONS.map((name) =>
      q.Distinct(
        q.Map(all(q.Events(q.Documents(q.Collection(name)))), (event) => q.Select("document", event)),
      ),
    ),
  ),
  (each) => [each, [q.If(q.Exists(each), q.Get(each), null), all(q.Events(each))]],
);

/** The present and the history of every document that ever was, by its path. */
async function stateOf(admin) {
  return Object.fromEntries(await admin.run(STATE));
}

/** Puts back the documents that differ from `original`, and resolves to how many those were. */
async function restore(admin, original) {
  const changed = Object.entries(await stateOf(admin)).filter(
    ([path, state]) => !isDeepStrictEqual(state, original[path]),
  );
  const steps = changed.flatMap(([path, [, events]]) => {
    const target = ref(...path.split("/"));
    return [
      ...events.map(({ ts, action }) => q.Remove(target, ts, action)),
      ...VERSIONS.filter(([each]) => JSON.stringify(each) === JSON.stringify(target)).map(
        ([, insert]) => insert,
      ),
    ];
  });
  await admin.run(steps);
  return changed.length;
}

async function createLibrary(admin) {
  await admin.import(SDL);
  const body = (name, parameters, expression) =>
    q.Update(q.Function(name), { body: q.Query(q.Lambda(parameters, expression)) });
  await admin.run([
    body("echo", ["text"], q.Var("text")),
    body("firstBook", [], q.Get(book(1))),
    body("retitle", ["title"], q.Update(book(1), { data: { title: q.Var("title") } })),
    defineFunction(
      "addTag",
      q.Select("data", q.Create(q.Collection("Tag"), { data: { label: "lent" } })),
      "server",
    ),
    q.CreateIndex({ name: "titles", source: q.Collection("Book"), values: [{ field: ["data", "title"] }] }),
  ]);
  await admin.run(VERSIONS.map(([, insert]) => insert));
}

module.exports = { CREATED, RENAMED, book, createLibrary, restore, stateOf };
