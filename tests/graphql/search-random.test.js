/** Random filters, orders and page walks, against a plain evaluation of the documents that a role may read. */
const fc = require("fast-check");
const { q } = require("../support/driver");
const { fql } = require("../support/graphql");
const { startTestServer } = require("../support/server");

const SDL = `
  enum Format { PAPER CLOTH AUDIO }
  type Print @embedded { city: String @indexed, year: Int @indexed }
  type Author { name: String, books: [Book!] @relation }
  type Shelf { name: String, books: [Book!] @relation(name: "shelved") }
  type Book @searchable {
    genre: String, title: String @indexed, price: Float @indexed, pages: Int @indexed, rank: Int
    format: Format @indexed, sold: Boolean @indexed, due: Date @indexed, tags: [String] @indexed, print: Print
    author: Author @indexed, shelves: [Shelf!] @relation(name: "shelved")
  }
  type Query { books: [Book!], booksByGenre(genre: String!): [Book!], authors: [Author!], shelves: [Shelf!] }
`;

const TEXTS = [
  "",
  "a",
  "A",
  "á",
  "ab",
  "aB",
  "Ab",
  "abc",
  "b",
  "l",
  "la",
  "и",
  "и\u0306",
  "я",
  "a".repeat(2100),
  `${"a".repeat(2100)}b`,
];
const FORMATS = ["PAPER", "CLOTH", "AUDIO"];
const DATES = ["1969-12-31", "2020-02-29", "2024-01-01"];
const ids = (count) => Array.from({ length: count }, (_, at) => String(at * 3 + 1));
const [BOOK_IDS, OTHER_IDS] = [ids(70), ids(5)];

const byNumber = (a, b) => Number(a) - Number(b);
/** Each scalar's values, their order, and what FQL may have stored in their place. */
const SCALARS = {
  text: { values: TEXTS, compare: new Intl.Collator("en").compare, misfits: [7, ["a"]] },
  float: { values: [-1.5, 0, 2, 2.5, 10], compare: byNumber, misfits: ["2"] },
  int: { values: [-3, 0, 1, 2, 300], compare: byNumber, misfits: [1.5, 2 ** 31, "1"] },
  format: {
    values: FORMATS,
    compare: (a, b) => FORMATS.indexOf(a) - FORMATS.indexOf(b),
    misfits: ["VINYL", 0],
  },
  flag: { values: [false, true], compare: byNumber, misfits: [0] },
  date: { values: DATES, compare: (a, b) => Date.parse(a) - Date.parse(b), misfits: ["soon"] },
  id: { values: [...ids(8), "2", "208"], compare: byNumber },
};
const BOOK = {
  title: "text",
  price: "float",
  pages: "int",
  rank: "int",
  format: "format",
  sold: "flag",
  due: "date",
};
const PRINT = { city: "text", year: "int" };

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const mostly = (common, ...rare) => fc.oneof({ arbitrary: common, weight: 4 }, fc.constantFrom(...rare));
const stored = (kind) => mostly(fc.constantFrom(...SCALARS[kind].values), null, ...SCALARS[kind].misfits);
const hidden = mostly(fc.constant(false), true);
const sample = (idList, seed, members) => {
  const drawn = fc.sample(fc.record(members, { noNullPrototype: true }), {
    seed,
    numRuns: idList.length,
    unbiased: true,
  });
  return drawn.map((data, at) => ({ ...data, _id: idList[at] }));
};

const books = sample(BOOK_IDS, 1, {
  ...mapValues(BOOK, stored),
  genre: fc.constantFrom("verse", "prose", null),
  tags: mostly(
    fc.array(
      stored("text").filter((tag) => tag !== null && !Array.isArray(tag)),
      { maxLength: 3 },
    ),
    null,
    "a",
  ),
  print: mostly(fc.record(mapValues(PRINT, stored), { noNullPrototype: true }), null, "a", [{ city: "a" }]),
  author: mostly(fc.constantFrom(...OTHER_IDS), null, "2"),
  hidden,
});
const [authors, shelves] = [2, 3].map((seed) =>
  sample(OTHER_IDS, seed, { name: stored("text") }).map((each, at) => ({ ...each, hidden: at === 1 })),
);
const pairs = [...BOOK_IDS, "2"].flatMap((book, at) =>
  OTHER_IDS.filter((_, n) => (at * 7 + n) % (n + 2) === 0).map((shelf) => ({ book, shelf })),
);
const links = sample(ids(pairs.length), 4, { hidden }).map((link, at) => ({ ...link, ...pairs[at] }));

// The plain evaluation.

const readable = (documents) => documents.filter((each) => !each.hidden);
const find = (documents, id) => readable(documents).find(({ _id }) => _id === id) ?? null;
const typed = (kind, value) => (kind === "id" || SCALARS[kind].values.includes(value) ? value : null);
const asObject = (value) => (value?.constructor === Object ? value : null);
const linked = (documents, own, id, far) =>
  readable(links)
    .filter((link) => link[own] === id)
    .flatMap((link) => find(documents, link[far]) ?? []);

const scalar = (kind) => (where, given) => {
  const value = typed(kind, given);
  return Object.entries(where).every(([operator, operand]) => {
    if (operator === "isNull") return (value === null) === operand;
    if (operator === "ne") return value !== operand;
    if (value === null) return false;
    if (operator === "eq" || operator === "in") return [operand].flat().includes(value);
    if (operator === "contains") return value.includes(operand);
    if (operator === "startsWith") return value.startsWith(operand);
    const order = SCALARS[kind].compare(value, operand);
    return { lt: order < 0, lte: order <= 0, gt: order > 0, gte: order >= 0 }[operator];
  });
};
const list = (item) => (where, items) =>
  Object.entries(where).every(([operator, inner]) =>
    operator === "isNull"
      ? !Array.isArray(items) === inner
      : Array.isArray(items) && items.some((each) => item(inner, each)),
  );
const object = (scalars, others = {}) =>
  function holds(where, subject) {
    return Object.entries(where).every(([key, inner]) => {
      if (key === "and") return inner.every((each) => holds(each, subject));
      if (key === "or") return inner.some((each) => holds(each, subject));
      if (key === "not") return !holds(inner, subject);
      if (key === "isNull") return (subject === null) === inner;
      return subject !== null && (others[key]?.(inner, subject) ?? scalar(scalars[key])(inner, subject[key]));
    });
  };
const booksOf = (author) => readable(books).filter((book) => book.author === author._id);
const booksOn = (shelf) => linked(books, "shelf", shelf._id, "book");
const holder = (itsBooks) =>
  object({ _id: "id", name: "text" }, { books: (where, each) => list(isBook)(where, itsBooks(each)) });
const isBook = object(
  { ...BOOK, _id: "id" },
  {
    tags: (where, { tags }) => list(scalar("text"))(where, tags),
    print: (where, { print }) => object(PRINT)(where, asObject(print)),
    author: (where, { author }) => holder(booksOf)(where, find(authors, author)),
    shelves: (where, { _id }) => list(holder(booksOn))(where, linked(shelves, "book", _id, "shelf")),
  },
);

function evaluate(members, where, order) {
  const keys = [...order, ["_id", order.at(-1)?.[1] ?? "ASC"]];
  const compare = (a, b, [path, direction]) => {
    const [name, inner] = path.split(".");
    const kind = inner ? PRINT[inner] : (BOOK[name] ?? "id");
    const [x, y] = [a, b].map((book) => typed(kind, inner ? asObject(book[name])?.[inner] : book[name]));
    const ascending = x === null || y === null ? (x === null) - (y === null) : SCALARS[kind].compare(x, y);
    return direction === "ASC" ? ascending : -ascending;
  };
  return members
    .filter((book) => isBook(where, book))
    .sort((a, b) => keys.reduce((found, key) => found || compare(a, b, key), 0))
    .map(({ _id }) => _id);
}

// Random queries.

/** One or two of the members. */
const someOf = (members) =>
  fc
    .array(fc.oneof(...Object.entries(members).map(([key, value]) => value.map((each) => [key, each]))), {
      minLength: 1,
      maxLength: 2,
    })
    .map(Object.fromEntries);

function scalarFilter(kind) {
  const value = fc.constantFrom(...SCALARS[kind].values);
  return someOf({
    eq: value,
    ne: value,
    in: fc.array(value, { maxLength: 4 }),
    isNull: fc.boolean(),
    ...(kind !== "flag" && { lt: value, lte: value, gt: value, gte: value }),
    ...(kind === "text" && { contains: value, startsWith: value }),
  });
}

function objectFilter(members, depth) {
  if (depth === 0) return someOf(members(0));
  const inner = objectFilter(members, depth - 1);
  const several = fc.array(inner, { maxLength: 3 });
  const logic = someOf({ and: several, or: several, not: inner, isNull: fc.boolean() });
  return fc.oneof({ arbitrary: someOf(members(depth)), weight: 3 }, logic);
}

const listFilter = (item) =>
  fc.oneof(
    { arbitrary: item.map((some) => ({ some })), weight: 5 },
    someOf({ some: item, isNull: fc.boolean() }),
  );

function bookMembers(depth) {
  const holderMembers = () => ({
    _id: scalarFilter("id"),
    name: scalarFilter("text"),
    ...(depth > 0 && { books: listFilter(objectFilter(bookMembers, 0)) }),
  });
  return {
    ...mapValues({ ...BOOK, _id: "id" }, scalarFilter),
    tags: listFilter(scalarFilter("text")),
    print: objectFilter(() => mapValues(PRINT, scalarFilter), 1),
    author: objectFilter(holderMembers, 1),
    shelves: listFilter(objectFilter(holderMembers, 0)),
  };
}

const orders = fc.array(
  fc.tuple(
    fc.constantFrom(...Object.keys(BOOK), "print.city", "print.year", "_id"),
    fc.constantFrom("ASC", "DESC"),
  ),
  { maxLength: 3 },
);

const ARGUMENTS = "_where: $where, _order: $order, _size: $size, _cursor: $cursor";
const PAGE = "{ data { _id } after before totalCount }";
const VARIABLES = "($where: BookFilter, $order: [BookOrder!], $size: Int, $cursor: String)";

/** Each gives its page at `list`, or at `parents` one for each parent. The first parent's is the one that is walked. */
const LISTS = {
  all: { query: `list: books(${ARGUMENTS}) ${PAGE}`, members: [readable(books)] },
  byArgument: {
    query: `list: booksByGenre(genre: "verse", ${ARGUMENTS}) ${PAGE}`,
    members: [readable(books).filter(({ genre }) => genre === "verse")],
  },
  oneToMany: {
    query: `parents: authors { data { list: books(${ARGUMENTS}) ${PAGE} } }`,
    members: readable(authors).map(booksOf),
  },
  manyToMany: {
    query: `parents: shelves { data { list: books(${ARGUMENTS}) ${PAGE} } }`,
    members: readable(shelves).map(booksOn),
  },
};

const refTo = (collection, id) => q.Ref(q.Collection(collection), id);
const createAll = (collection, documents, dataOf = (data) => data) =>
  documents.map(({ _id, ...data }) => q.Create(refTo(collection, _id), { data: dataOf(data) }));
const bookData = (data) => ({
  ...data,
  author: data.author && refTo("Author", data.author),
  due: data.due === DATES[1] ? q.Date(data.due) : data.due,
});

/** Half of the books are there before the indexes, and the others have had other values. */
async function populate(server, sdl) {
  const [early, late] = [books.slice(0, 35), books.slice(35)];
  await server.import(SDL.replaceAll("@indexed", ""));
  await fql(server, [
    createAll("Author", authors),
    createAll("Shelf", shelves),
    createAll("Book", [...early, ...late.map(({ _id }, at) => ({ ...early[at], _id }))], bookData),
    createAll("shelved", links, ({ book, shelf, hidden }) => ({
      bookID: refTo("Book", book),
      shelfID: refTo("Shelf", shelf),
      hidden,
    })),
  ]);
  await server.import(sdl);
  await fql(
    server,
    late.map(({ _id, ...data }) => q.Replace(refTo("Book", _id), { data: bookData(data) })),
  );
  const read = q.Query(q.Lambda("ref", q.Not(q.Select(["data", "hidden"], q.Get(q.Var("ref"))))));
  const indexes = [
    "books",
    "booksByGenre",
    "authors",
    "shelves",
    "author_books_by_author",
    "shelved_by_book",
    "shelved_by_shelf",
  ];
  const privileges = [
    ...["Book", "Author", "Shelf", "shelved"].map((name) => ({
      resource: q.Collection(name),
      actions: { read },
    })),
    ...indexes.map((name) => ({ resource: q.Index(name), actions: { read: true } })),
  ];
  await fql(server, q.CreateRole({ name: "reader", privileges }));
  return server.as(`${server.secret}:@role/reader`);
}

describe.each([
  ["without @indexed", SDL.replaceAll("@indexed", "")],
  ["with @indexed", SDL],
])("%s", (_title, sdl) => {
  let server, reader;
  beforeAll(async () => {
    server = await startTestServer();
    reader = await populate(server, sdl);
  });
  afterAll(() => server.close());

  test("every page, forwards and back, is that of a plain evaluation", async () => {
    let walked = 0;
    const wheres = fc.oneof({ arbitrary: objectFilter(bookMembers, 2), weight: 6 }, fc.constant({}));
    const lists = fc.constantFrom("all", "all", ...Object.keys(LISTS));
    const property = fc.asyncProperty(
      lists,
      wheres,
      orders,
      fc.integer({ min: 1, max: 9 }),
      async (name, where, keys, least) => {
        const { query, members } = LISTS[name];
        const expected = members.map((each) => evaluate(each, where, keys));
        const size = Math.max(least, Math.ceil(expected[0].length / 4));
        const order = keys.map(([path, direction]) =>
          path.split(".").reduceRight((inner, key) => ({ [key]: inner }), direction),
        );
        const fetchPages = async (cursor) => {
          const { list, parents } = await reader.data(`query ${VARIABLES} { ${query} }`, {
            where,
            order,
            size,
            cursor,
          });
          return parents?.data.map((parent) => parent.list) ?? [list];
        };
        const check = (page, all, start) =>
          expect({
            ids: page.data.map(({ _id }) => _id),
            count: page.totalCount,
            after: page.after !== null,
            before: page.before !== null,
          }).toEqual({
            ids: all.slice(start, start + size),
            count: all.length,
            after: start + size < all.length,
            before: start > 0,
          });

        const firstPages = await fetchPages(null);
        expect(firstPages).toHaveLength(expected.length);
        firstPages.forEach((page, at) => check(page, expected[at], 0));
        let [[page], start] = [firstPages, 0];
        if (page.after) walked++;
        while (page.after) check(([page] = await fetchPages(page.after))[0], expected[0], (start += size));
        while (page.before) check(([page] = await fetchPages(page.before))[0], expected[0], (start -= size));
      },
    );
    await fc.assert(property, { seed: 9, numRuns: 90 });
    expect(walked).toBeGreaterThan(15);
  });
});
