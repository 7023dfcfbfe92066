const { buildModel } = require("../../dist/resolvers/model/build-model");
const { plan } = require("./support");

/** The collections and indexes that an SDL asks for, one a line. */
function storage(sdl) {
  const { collections, indexes } = plan(sdl);
  return [
    collections.map(({ name }) => name).join(" "),
    ...indexes.map(
      ({ name, source, terms, values, unique }) =>
        `${name}: ${source}(${terms})${values.length > 0 ? ` -> ${values}` : ""}${unique ? " unique" : ""}`,
    ),
  ];
}

const links = (name, a, b) => [
  `${name}_by_${a}: ${name}(${a}ID) -> ${b}ID`,
  `${name}_by_${b}: ${name}(${b}ID) -> ${a}ID`,
  `${name}_by_${a}_and_${b}: ${name}(${a}ID,${b}ID) unique`,
];

test.each([
  [
    "one-to-many named after the list",
    "type Author { books: [Book] @relation } type Book { writer: Author }",
    ["Author Book", "author_books_by_author: Book(writer)"],
  ],
  [
    "one-to-many named after the single field",
    "type Writer { books: [Book] @relation } type Book { writer: Writer }",
    ["Writer Book", "book_writer_by_writer: Book(writer)"],
  ],
  [
    "upper case sorts before the underscore",
    "type Shop { items: [ShopItem] @relation } type ShopItem { shop: Shop }",
    ["Shop ShopItem", "shopItem_shop_by_shop: ShopItem(shop)"],
  ],
  [
    "names come from types, and sources from collections",
    'type URLSet @collection(name: "s1") { urls: [V] @relation } type V @collection(name: "v1") { set: URLSet }',
    ["s1 v1", "uRLSet_urls_by_uRLSet: v1(set)"],
  ],
  [
    "one-to-one is stored in the type that sorts last",
    "type Worker { desk: Desk } type Desk { worker: Worker }",
    ["Worker Desk", "desk_worker_by_desk: Worker(desk) unique"],
  ],
  ["many-to-one has no index", "type A { b: B @relation c: B } type B { x: Int }", ["A B"]],
  ["a list without @relation takes no part", "type A { bs: [B] } type B { a: A @relation }", ["A B"]],
  [
    "many-to-many",
    "type Tag { films: [Film] @relation } type Film { tags: [Tag] @relation }",
    ["Tag Film film_tags", ...links("film_tags", "film", "tag")],
  ],
  [
    "a name on one side names both",
    'type Film { tags: [Tag] @relation } type Tag { films: [Film] @relation(name: "labels") }',
    ["Film Tag labels", ...links("labels", "film", "tag")],
  ],
  [
    "a list with nothing pointing back is many-to-many",
    "type Film { tags: [Tag] @relation } type Tag { x: Int }",
    ["Film Tag film_tags", ...links("film_tags", "film", "tag")],
  ],
  [
    "different names never pair",
    'type A { bs: [B] @relation(name: "r") } type B { a: A @relation(name: "s") }',
    ["A B r", ...links("r", "a", "b")],
  ],
  [
    "names pair first, and the rest by type",
    `type User { sent: [Mail] @relation(name: "sent") got: [Mail] @relation }
     type Mail { to: User from: User @relation(name: "sent") }`,
    ["User Mail", "sent_by_user: Mail(from)", "mail_to_by_user: Mail(to)"],
  ],
  [
    "a list prefers a single field to a list",
    "type A { all: [B] @relation main: B } type B { users: [A] @relation }",
    ["A B a_all", ...links("a_all", "a", "b"), "a_main_by_b: A(main)"],
  ],
  [
    "a single field prefers a list to a single field without @relation",
    "type Thread { latest: Message messages: [Message] @relation } type Message { thread: Thread }",
    ["Thread Message", "message_thread_by_thread: Message(thread)"],
  ],
  [
    "a list pairs with a single field of its own type",
    "type Node { parent: Node children: [Node] @relation }",
    ["Node", "node_children_by_node: Node(parent)"],
  ],
  [
    "single fields of their own type never pair",
    'type Node { next: Node @relation(name: "r") prev: Node @relation(name: "r") }',
    ["Node"],
  ],
  [
    "a type with both link fields may show the links",
    'type A { bs: [B] @relation(name: "Link") } type B { x: Int } type Link { aID: A bID: B }',
    ["A B Link", ...links("Link", "a", "b")],
  ],
  [
    "@unique is indexed even on the side that stores nothing",
    "type A { b: B @unique } type B { a: A }",
    ["A B", "unique_A_b: A(b) unique", "a_b_by_a: B(a) unique"],
  ],
  [
    "queries index their arguments in order",
    "type A { x: Int } type Query { all: [A] one(y: Int, x: Int!): A viaFunction: A @resolver @index }",
    ["A", "all: A()", "one: A(y,x)"],
  ],
  [
    "queries share an index with each other, a constraint and a relation",
    `type A { x: Int @unique bs: [B] @relation } type B { a: A }
     type Query {
       p(x: Int): A @index(name: "i") q(x: Int): [A] @index(name: "i")
       r(x: Int): A @index(name: "unique_A_x") s(id: ID): [B] @index(name: "a_bs_by_a")
     }`,
    ["A B", "unique_A_x: A(x) unique", "a_bs_by_a: B(a)", "i: A(x)"],
  ],
])("%s", (_name, sdl, expected) => {
  expect(storage(sdl)).toEqual(expected);
});

test("the model tells where each field's value is", () => {
  const { objects } = buildModel(
    plan(`type A { x: Int e: E b: B cs: [C] @relation plain: [B] }
          type B { a: A cs: [C] @relation }
          type C { as: [A] @relation b: B }
          type E @embedded { a: A }`).sdl,
  );
  const link = { kind: "link", linkCollection: "a_cs", pairIndex: "a_cs_by_a_and_c" };
  const fieldsOf = (type) => Object.fromEntries(objects.get(type).fields);
  expect(["A", "B", "C", "E"].map(fieldsOf)).toEqual([
    {
      x: { kind: "value" },
      e: { kind: "value" },
      b: { kind: "backRef", target: "B", many: false, refField: "a", index: "a_b_by_a" },
      cs: { ...link, target: "C", ownField: "aID", targetField: "cID", index: "a_cs_by_a", ownFirst: true },
      plain: { kind: "ids", target: "B" },
    },
    {
      a: { kind: "ref", target: "A" },
      cs: { kind: "backRef", target: "C", many: true, refField: "b", index: "b_cs_by_b" },
    },
    {
      as: { ...link, target: "A", ownField: "cID", targetField: "aID", index: "a_cs_by_c", ownFirst: false },
      b: { kind: "ref", target: "B" },
    },
    { a: { kind: "ids", target: "A" } },
  ]);
});

test("a ring of a thousand related types is planned and built", () => {
  const size = 1000;
  const types = Array.from(
    { length: size },
    (_, i) => `type T${i} { next: T${(i + 1) % size}! previous: [T${(i + size - 1) % size}] @relation }`,
  );
  const { sdl, collections, indexes } = plan(types.join("\n"));
  const pages = Object.keys(buildModel(sdl).served.getTypeMap()).filter((name) => name.endsWith("Page"));
  expect([collections.length, indexes.length, pages.length]).toEqual([size, size, size]);
}, 60_000);
