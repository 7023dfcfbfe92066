const {
  NOT_UNIQUE,
  create,
  createAll,
  documentRef,
  failed,
  fieldError,
  fql,
  storedData,
} = require("../support/graphql");
const { useServer } = require("../support/server");

const NOT_FOUND = failed("instance not found", "Instance not found.");
const named = (name) => (name === null ? null : { name });
const page = (...names) => ({ data: names.map(named) });

/** Shorthands whose results are whole responses. */
function operationsOn(server) {
  return {
    make: (type, ...names) => createAll(server, type, names.map(named)),
    add: (type, data, fields) =>
      server.graphql(`mutation ($data: ${type}Input!) { result: create${type}(data: $data) { ${fields} } }`, {
        data,
      }),
    change: (type, id, data, fields = "name") =>
      server.graphql(
        `mutation ($data: ${type}Input!) { result: update${type}(id: ${id}, data: $data) { ${fields} } }`,
        { data },
      ),
    read: (type, id, fields) => server.graphql(`{ result: find${type}ByID(id: ${id}) { ${fields} } }`),
    remove: (type, id) => server.data(`mutation { delete${type}(id: ${id}) { _id } }`),
  };
}
const result = (value) => ({ data: { result: value } });

describe("one to one", () => {
  const server = useServer(
    "type Desk { name: String, worker: Worker } type Worker { name: String, desk: Desk }",
  );
  const { make, add, change, read, remove } = operationsOn(server);

  test("the type that sorts last stores the ref", async () => {
    const [worker] = await make("Worker", "Wu");
    const desk = await create(server, "Desk", { name: "D", worker: { connect: worker } });
    expect(await storedData(server, "Worker", worker)).toEqual({
      name: "Wu",
      desk: documentRef("Desk", desk),
    });
    expect(await storedData(server, "Desk", desk)).toEqual({ name: "D" });
  });

  describe.each([
    ["Worker", "desk", "Desk", "worker"],
    ["Desk", "worker", "Worker", "desk"],
  ])("from %s.%s", (type, field, target, back) => {
    const partner = `${field} { name }`;

    test("create makes both sides see each other", async () => {
      expect(
        await add(
          type,
          { name: "own", [field]: { create: { name: "other" } } },
          `${field} { name ${back} { name } }`,
        ),
      ).toEqual(result({ [field]: { name: "other", [back]: { name: "own" } } }));
    });

    test("connect and disconnect change both sides and delete nothing", async () => {
      const [[own], [other]] = [await make(type, "own"), await make(target, "other")];
      for (const input of [
        { connect: other },
        { connect: other },
        { disconnect: false },
        {},
        null,
        { connect: null },
      ]) {
        expect(await change(type, own, { [field]: input }, partner)).toEqual(
          result({ [field]: named("other") }),
        );
      }
      expect(await read(target, other, `${back} { name }`)).toEqual(result({ [back]: named("own") }));
      for (let times = 0; times < 2; times++) {
        expect(await change(type, own, { [field]: { disconnect: true } }, partner)).toEqual(
          result({ [field]: null }),
        );
      }
      expect(await read(target, other, `name ${back} { name }`)).toEqual(
        result({ name: "other", [back]: null }),
      );
    });

    test("disconnect comes before connect, so together they swap partners", async () => {
      const [first, second] = await make(target, "first", "second");
      const own = await create(server, type, { [field]: { connect: first } });
      expect(await change(type, own, { [field]: { connect: second, disconnect: true } }, partner)).toEqual(
        result({ [field]: named("second") }),
      );
      expect(await read(target, first, `${back} { name }`)).toEqual(result({ [back]: null }));
    });

    test("create together with connect is refused", async () => {
      const [other] = await make(target, "other");
      expect(await add(type, { [field]: { create: {}, connect: other } }, "name")).toEqual(
        failed(
          "invalid argument",
          `The relation '${type}.${field}' holds one document: give either create or connect.`,
        ),
      );
    });

    test("a deleted partner reads as null", async () => {
      const [other] = await make(target, "other");
      const own = await create(server, type, { [field]: { connect: other } });
      await remove(target, other);
      expect(await read(type, own, partner)).toEqual(result({ [field]: null }));
    });
  });

  test("a desk cannot have a second worker, from either side", async () => {
    const desk = await create(server, "Desk", { worker: { create: { name: "first" } } });
    const [second] = await make("Worker", "second");
    expect(await change("Worker", second, { desk: { connect: desk } })).toEqual(NOT_UNIQUE);
    expect(await change("Desk", desk, { worker: { connect: second } })).toEqual(NOT_UNIQUE);
    expect(await change("Desk", desk, { worker: { create: {} } })).toEqual(NOT_UNIQUE);
    expect(await read("Desk", desk, "worker { name }")).toEqual(result({ worker: named("first") }));
  });

  test("only the side that stores nothing notices a missing target", async () => {
    expect(await add("Worker", { desk: { connect: "1" } }, "desk { name }")).toEqual(result({ desk: null }));
    expect(await add("Desk", { worker: { connect: "1" } }, "name")).toEqual(NOT_FOUND);
  });
});

describe("one to many", () => {
  const server = useServer(`
    type Author { name: String, books: [Book!] @relation }
    type Book { name: String, writer: Author, chapters: [Chapter] @relation }
    type Chapter { name: String, book: Book! }
  `);
  const { make, add, change, read, remove } = operationsOn(server);
  const BOOKS = "books { data { name } }";

  test("the single side stores the ref", async () => {
    const [book] = await make("Book", "B");
    const author = await create(server, "Author", { name: "A", books: { connect: book } });
    expect(await storedData(server, "Book", book)).toEqual({
      name: "B",
      writer: documentRef("Author", author),
    });
    expect(await storedData(server, "Author", author)).toEqual({ name: "A" });
  });

  test("creates nest through both sides", async () => {
    const data = {
      name: "c1",
      book: {
        create: {
          name: "b1",
          chapters: { create: { name: "c0" } },
          writer: { create: { name: "Ann", books: { create: [{ name: "b0" }, null] } } },
        },
      },
    };
    expect(
      await add("Chapter", data, `book { name chapters { data { name } } writer { name ${BOOKS} } }`),
    ).toEqual(
      result({
        book: { name: "b1", chapters: page("c0", "c1"), writer: { name: "Ann", books: page("b0", "b1") } },
      }),
    );
  });

  test("list operations add and remove, and never replace", async () => {
    const [a, b, c] = await make("Book", "a", "b", "c");
    const author = await create(server, "Author", { books: { connect: [a, b] } });
    expect(await change("Author", author, { books: { connect: [] } }, BOOKS)).toEqual(
      result({ books: page("a", "b") }),
    );
    expect(await change("Author", author, { books: null }, BOOKS)).toEqual(result({ books: page("a", "b") }));
    expect(
      await change(
        "Author",
        author,
        { books: { create: [{ name: "d" }], connect: [c, b], disconnect: [a, b, "1", null] } },
        BOOKS,
      ),
    ).toEqual(result({ books: page("b", "c", "d") }));
    expect(await storedData(server, "Book", a)).toEqual({ name: "a" });
  });

  test("connect takes a target from its owner, and disconnect leaves another's alone", async () => {
    const [book] = await make("Book", "b");
    const first = await create(server, "Author", { books: { connect: book } });
    const second = await create(server, "Author", { books: { connect: book } });
    expect(await change("Author", first, { books: { disconnect: book } }, BOOKS)).toEqual(
      result({ books: page() }),
    );
    expect(await read("Author", second, BOOKS)).toEqual(result({ books: page("b") }));
  });

  test("the single side moves between lists", async () => {
    const [first, second] = await make("Author", "first", "second");
    const book = await create(server, "Book", { name: "b", writer: { connect: first } });
    expect(await change("Book", book, { writer: { connect: second } }, `writer { name ${BOOKS} }`)).toEqual(
      result({ writer: { name: "second", books: page("b") } }),
    );
    expect(await read("Author", first, BOOKS)).toEqual(result({ books: page() }));
    expect(await change("Book", book, { writer: { disconnect: true } }, "writer { name }")).toEqual(
      result({ writer: null }),
    );
  });

  test("a partial update takes relation inputs too", async () => {
    const [author] = await make("Author", "Ann");
    expect(
      await server.graphql(
        `mutation { result: partialUpdateAuthor(id: ${author}, data: { books: { create: { name: "b" } } }) { name ${BOOKS} } }`,
      ),
    ).toEqual(result({ name: "Ann", books: page("b") }));
  });

  test("connecting what is missing, or no id at all, fails", async () => {
    expect(await add("Author", { books: { connect: ["1"] } }, "name")).toEqual(NOT_FOUND);
    expect(await add("Book", { writer: { connect: "Ann" } }, "name")).toEqual(
      failed("invalid argument", "Number or numeric String expected, non-numeric 'Ann' provided."),
    );
  });

  test("deleting does not cascade, and the dangling ref stays", async () => {
    const [book] = await make("Book", "b");
    const author = await create(server, "Author", { books: { connect: book } });
    expect(await server.graphql(`mutation { result: deleteAuthor(id: ${author}) { ${BOOKS} } }`)).toEqual(
      result({ books: page("b") }),
    );
    expect(await read("Book", book, "name writer { name }")).toEqual(result({ name: "b", writer: null }));
    expect(await storedData(server, "Book", book)).toEqual({
      name: "b",
      writer: documentRef("Author", author),
    });
  });

  test("a required relation fails only when it is read", async () => {
    const [book] = await make("Book", "b");
    const chapter = await create(server, "Chapter", { book: { connect: book } });
    await remove("Book", book);
    const query = `{ result: findChapterByID(id: ${chapter}) { book { name } } }`;
    expect(await server.graphql(query)).toEqual({
      ...result(null),
      errors: [
        fieldError(
          "Cannot return null for non-nullable type Book! at Chapter.book.",
          ["result", "book"],
          query,
          "book",
        ),
      ],
    });
  });

  test("a declared input may give plain ids, which connect", async () => {
    await server.import("input BookInput { name: String, writer: ID, chapters: [ID] }");
    const [[author], [chapter]] = [await make("Author", "Ann"), await make("Chapter", "c")];
    expect(
      await add(
        "Book",
        { writer: author, chapters: [chapter] },
        "writer { name } chapters { data { name } }",
      ),
    ).toEqual(result({ writer: named("Ann"), chapters: page("c") }));
  });

  test("a declared input may give the targets' own inputs, which create", async () => {
    await server.import("input BookInput { writer: AuthorInput, chapters: [ChapterInput] }");
    const data = { writer: { name: "Ann" }, chapters: [{ name: "c" }, { name: "d" }] };
    expect(await add("Book", data, "writer { name } chapters { data { name } }")).toEqual(
      result({ writer: named("Ann"), chapters: page("c", "d") }),
    );
  });

  test("a declared relation input cannot create from a scalar", async () => {
    await server.import("input BookWriterRelation { create: String }");
    expect(await add("Book", { writer: { create: "Ann" } }, "name")).toEqual(
      failed(
        "invalid argument",
        "The relation 'Book.writer' can create a document only from an input object.",
      ),
    );
  });
});

describe("many to many", () => {
  const server = useServer(`
    type Film { name: String, tags: [Tag!]! @relation, prizes: [Award] @relation }
    type Tag { name: String, films: [Film] @relation }
    type Award { name: String }
  `);
  const { make, add, change, read, remove } = operationsOn(server);

  async function linksIn(collection) {
    const documents = { paginate: { documents: { collection } } };
    const { data } = await fql(server, {
      map: { lambda: "ref", expr: { get: { var: "ref" } } },
      collection: documents,
    });
    return data.map((link) => link.data);
  }

  describe.each([
    ["Film", "tags", "Tag", "film_tags"],
    ["Tag", "films", "Film", "film_tags"],
    ["Film", "prizes", "Award", "film_prizes"],
  ])("from %s.%s", (type, field, target, links) => {
    const LIST = `${field} { data { name } }`;

    test("a link document holds both refs, once however often they are connected", async () => {
      const [other] = await make(target, "other");
      const own = await create(server, type, { name: "own", [field]: { connect: [other, other] } });
      expect(await change(type, own, { [field]: { connect: other } }, LIST)).toEqual(
        result({ [field]: page("other") }),
      );
      expect(await linksIn(links)).toEqual([
        {
          [`${type.toLowerCase()}ID`]: documentRef(type, own),
          [`${target.toLowerCase()}ID`]: documentRef(target, other),
        },
      ]);
      expect(await storedData(server, type, own)).toEqual({ name: "own" });
      expect(await storedData(server, target, other)).toEqual({ name: "other" });
    });

    test("operations add and remove, and the list is in the order of its targets", async () => {
      const [a, b, c] = await make(target, "a", "b", "c");
      const own = await create(server, type, { [field]: { connect: [c, b] } });
      expect(
        await change(
          type,
          own,
          { [field]: { create: { name: "d" }, connect: [a, c], disconnect: [b, c, "1"] } },
          LIST,
        ),
      ).toEqual(result({ [field]: page("a", "c", "d") }));
      expect(await read(target, b, "name")).toEqual(result(named("b")));
      expect(await linksIn(links)).toHaveLength(3);
    });

    test("a deleted target is a null until it is disconnected", async () => {
      const [a, b] = await make(target, "a", "b");
      const own = await create(server, type, { [field]: { connect: [a, b] } });
      await remove(target, a);
      expect(await read(type, own, LIST)).toEqual(result({ [field]: page(null, "b") }));
      expect(await change(type, own, { [field]: { disconnect: a } }, LIST)).toEqual(
        result({ [field]: page("b") }),
      );
    });
  });

  test("each side sees the other's links, and a disconnect affects one pair", async () => {
    const [tag] = await make("Tag", "t");
    const first = await create(server, "Film", { name: "first", tags: { connect: tag } });
    const fields = "tags { data { films { data { name } } } }";
    expect(await add("Film", { name: "second", tags: { connect: tag } }, fields)).toEqual(
      result({ tags: { data: [{ films: page("first", "second") }] } }),
    );
    expect(await change("Tag", tag, { films: { disconnect: first } }, "films { data { name } }")).toEqual(
      result({ films: page("second") }),
    );
  });
});

describe("several relations between the same types", () => {
  const server = useServer(`
    type Team { name: String, home: [Game] @relation(name: "home"), away: [Game] @relation(name: "away") }
    type Game { name: String, host: Team @relation(name: "home"), guest: Team @relation(name: "away"), pitch: Pitch }
    type Pitch { name: String }
  `);
  const { add } = operationsOn(server);

  test("named relations stay apart, and a one-way ref may be shared", async () => {
    const pitch = { connect: await create(server, "Pitch", { name: "p" }) };
    const games = "{ data { name pitch { name } } }";
    expect(
      await add(
        "Team",
        { home: { create: { name: "h", pitch } }, away: { create: { name: "a", pitch } } },
        `home ${games} away ${games}`,
      ),
    ).toEqual(
      result({
        home: { data: [{ name: "h", pitch: named("p") }] },
        away: { data: [{ name: "a", pitch: named("p") }] },
      }),
    );
  });
});

describe("self relations", () => {
  const server = useServer(`
    type Unit { name: String, parent: Unit, children: [Unit] @relation }
    type Step { name: String, next: Step, previous: Step }
  `);
  const { make, add, change } = operationsOn(server);

  test("a list and a single field make a tree", async () => {
    const data = {
      name: "mid",
      parent: { create: { name: "top" } },
      children: { create: [{ name: "a", children: { create: { name: "leaf" } } }] },
    };
    expect(
      await add(
        "Unit",
        data,
        "parent { name children { data { name } } } children { data { parent { name } children { data { name } } } }",
      ),
    ).toEqual(
      result({
        parent: { name: "top", children: page("mid") },
        children: { data: [{ parent: named("mid"), children: page("leaf") }] },
      }),
    );
  });

  test("two single fields are independent", async () => {
    expect(await add("Step", { next: { create: { name: "b" } } }, "next { name previous { name } }")).toEqual(
      result({ next: { name: "b", previous: null } }),
    );
  });

  test("an update's result shows what its nested inputs wrote to the same document", async () => {
    const [unit] = await make("Unit", "u");
    expect(await change("Unit", unit, { children: { connect: unit } }, "parent { name }")).toEqual(
      result({ parent: named("u") }),
    );
    expect(
      await change(
        "Unit",
        unit,
        { children: { create: { name: "v", children: { connect: unit } } } },
        "parent { name }",
      ),
    ).toEqual(result({ parent: named("v") }));
  });
});

describe("refs that are no relation", () => {
  const server = useServer(`
    type Order { name: String, gifts: [Product], musts: [Product!], lines: [Line], best: Line }
    type Line @embedded { product: Product, extras: [Product] }
    type Product { name: String, order: Order }
  `);
  const { make, add, change, read, remove } = operationsOn(server);

  test("a plain list stores refs, keeps order and repeats, and is replaced whole", async () => {
    const [a, b] = await make("Product", "a", "b");
    const order = await create(server, "Order", { gifts: [b, a, b] });
    expect(await storedData(server, "Order", order)).toEqual({
      gifts: [b, a, b].map((id) => documentRef("Product", id)),
    });
    expect(await read("Order", order, "gifts { name order { name } }")).toEqual(
      result({ gifts: ["b", "a", "b"].map((name) => ({ name, order: null })) }),
    );
    expect(await change("Order", order, { gifts: [a] }, "gifts { name }")).toEqual(
      result({ gifts: [named("a")] }),
    );
    expect(await change("Order", order, { gifts: null }, "gifts { name }")).toEqual(result({ gifts: null }));
  });

  test("a missing target is a null, which a list of non-null elements cannot hold", async () => {
    const [a, b] = await make("Product", "a", "b");
    const order = await create(server, "Order", { gifts: [a, b], musts: [a, b] });
    await remove("Product", b);
    const query = `{ result: findOrderByID(id: ${order}) { gifts { name } musts { name } } }`;
    expect(await server.graphql(query)).toEqual({
      ...result({ gifts: [named("a"), null], musts: null }),
      errors: [
        fieldError(
          "Cannot return null for non-nullable type Product! at Order.musts.",
          ["result", "musts", 1],
          query,
          "musts",
        ),
      ],
    });
  });

  test("embedded types hold refs, which are resolved on reading", async () => {
    const [a, b] = await make("Product", "a", "b");
    const data = { lines: [{ product: a, extras: [b] }, { product: "1" }], best: { product: b } };
    expect(
      await add("Order", data, "lines { product { name } extras { name } } best { product { name } }"),
    ).toEqual(
      result({
        lines: [
          { product: named("a"), extras: [named("b")] },
          { product: null, extras: null },
        ],
        best: { product: named("b") },
      }),
    );
    const order = await create(server, "Order", { best: { product: a, extras: [b] } });
    await change("Order", order, { best: { product: null } });
    expect(await storedData(server, "Order", order)).toEqual({
      best: { extras: [documentRef("Product", b)] },
    });
  });

  test("a declared input may give the targets' own inputs, which create", async () => {
    await server.import("input OrderInput { gifts: [ProductInput] }");
    expect(await add("Order", { gifts: [{ name: "a" }, { name: "b" }] }, "gifts { name }")).toEqual(
      result({ gifts: [named("a"), named("b")] }),
    );
  });

  test("bare ids that were stored before a field named an entity are resolved too", async () => {
    const [a] = await make("Product", "a");
    await server.import("type Cart { items: [ID], top: ID }");
    const cart = await create(server, "Cart", { items: [a, "1"], top: a });
    await server.import("type Cart { items: [Product], top: Product }");
    expect(await read("Cart", cart, "items { name } top { name }")).toEqual(
      result({ items: [named("a"), null], top: named("a") }),
    );
  });
});
