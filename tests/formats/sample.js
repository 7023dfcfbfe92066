const { schemaOf } = require("../fsl/support");
const { q } = require("../support/driver");
const { clientOf } = require("../support/server");

/** A small store with some of everything, and requests that show all of it. No answer depends on the clock. */

const PASSWORD = "correct horse ✓";
const LONG = "lång nyckel ".repeat(250);

const SDL = `
  type Author { name: String! @unique, books: [Book!] @relation }
  type Book { title: String!, pages: Long, published: Date, author: Author }
  type Query {
    allBooks: [Book!]
    authorByName(name: String!): Author
    shout(text: String!): String! @resolver
  }`;

const FSL = `// A comment, which only the stored file has.
collection Product {
  name: String
  price: Int = 1
  tags: Array<String>?
  compute label: String = product => product.name.toUpperCase()
  index byTag { terms [mva(.tags)]; values [desc(.price), .name] }
  index byLabel { terms [.label] }
  unique [.name]
  check isPriced (.price > 0)
}

function total() { Product.all().fold(0, (sum, product) => sum + product.price) }

role shopper {
  privileges Product { read { predicate (product => product.price < 10) } }
}
`;

/** As v4 takes them on the wire, since the driver would round the numbers. */
const VALUES = `{"object":{
  "array":[1,"a"],"true":true,"int":-7,"long":9223372036854775807,"double":2.0,"tiny":-1.5e-300,
  "string":"naïve 日本語 🌱 \\u0000 \\" \\\\","time":{"@ts":"1969-07-20T20:17:40.123456789Z"},
  "date":{"@date":"2024-02-29"},"bytes":{"@bytes":"AP8Q"},"ref":{"ref":{"collection":"users"},"id":"1"},
  "uuid":{"@uuid":"123e4567-e89b-12d3-a456-426614174000"},"query":{"query":{"lambda":"x","expr":{"var":"x"}}},
  "nested":{"object":{"2":[[],{"object":{}}],"1":"keys keep their order","__proto__":1}}}}`;

const WORDS = ["zebra", "Äpfel", "apple", "Ωμέγα", "日本語", `${LONG}b`, `${LONG}a`];

const ref = (collection, id) => q.Ref(q.Collection(collection), String(id));
const data = (name) => ({ field: ["data", name] });

async function v4(client, expression) {
  const { status, body } = await client.fqlResponse(expression);
  if (status >= 400) throw new Error(JSON.stringify(body));
  return body.resource;
}

async function v10(client, query) {
  const { status, text } = await client.post("/query/1", JSON.stringify({ query }));
  if (status >= 400) throw new Error(text);
  return JSON.parse(text).data;
}

async function fillDefinitions(server) {
  await server.import(SDL);
  await schemaOf(server).push({ "shop/main.fsl": FSL });
  for (const name of ["users", "words", "values"])
    await v4(server, q.CreateCollection({ name, history_days: null }));
  const length = q.Query((word) => q.Length(q.Select(["data", "word"], word)));
  const source = q.Collection("words");
  await v4(server, [
    q.Foreach(q.Paginate(q.Collections()), (each) => q.Update(each, { history_days: null })),
    q.Update(q.Function("shout"), { body: q.Query(q.Lambda(["text"], q.UpperCase(q.Var("text")))) }),
    q.CreateIndex({ name: "by_word", source, terms: [data("word")], unique: true }),
    q.CreateIndex({ name: "in_order", source, values: [data("word"), { field: ["ref"] }] }),
    q.CreateIndex({
      name: "by_length",
      source: { collection: source, fields: { length } },
      values: [{ binding: "length", reverse: true }],
    }),
    q.CreateRole({
      name: "member",
      membership: { resource: q.Collection("users") },
      privileges: {
        resource: q.Collection("users"),
        actions: { read: q.Query((user) => q.Equals(user, q.CurrentIdentity())) },
      },
    }),
    q.CreateAccessProvider({
      name: "idp",
      issuer: "https://idp.invalid/",
      jwks_uri: "https://idp.invalid/keys",
    }),
  ]);
}

/** Resolves to what `requestsOf` needs to know. */
async function fill(server) {
  await fillDefinitions(server);
  await server.data(`mutation { createAuthor(data: { name: "Åsa", books: { create: [
    { title: "First", pages: 9007199254740993, published: "2001-02-03" }, { title: "Second" }] } }) { _id } }`);
  await v10(
    server,
    `Product.create({ id: "1", name: "tea", price: 3, tags: ["hot", "drink"] })
     Product.create({ id: "2", name: "Café", price: 12, tags: ["hot"], ttl: Time("9999-01-01T00:00:00Z") })`,
  );
  await v4(
    server,
    `{"create":{"ref":{"collection":"values"},"id":"1"},"params":{"object":{"data":${VALUES}}}}`,
  );
  const [{ ts: before }] = await v4(
    server,
    q.Map(
      WORDS.map((word, n) => [ref("words", n + 1), word]),
      (each, word) => q.Create(each, { data: { word } }),
    ),
  );
  await v4(server, [q.Update(ref("words", 1), { data: { word: "zèbre" } }), q.Delete(ref("words", 3))]);
  await v4(server, q.Insert(ref("words", 1), 1000, "create", { data: { word: "ancient" } }));
  await v10(server, `Product.byId("1")!.update({ price: 4 })`);
  await v4(server, [
    q.Create(ref("users", 1), { data: { name: "one" }, credentials: { password: PASSWORD } }),
    q.Create(ref("users", 2), { data: { name: "two" } }),
    q.CreateDatabase({ name: "child" }),
  ]);
  const secretOf = async (expression) => (await v4(server, expression)).secret;
  const secrets = {
    admin: await secretOf(q.CreateKey({ role: "admin" })),
    shopper: await secretOf(q.CreateKey({ role: q.Role("shopper") })),
    child: await secretOf(q.CreateKey({ role: "admin", database: q.Database("child") })),
    token: await secretOf(q.Login(ref("users", 1), { password: PASSWORD })),
  };
  const child = server.as(secrets.child);
  await v4(child, q.CreateCollection({ name: "notes", history_days: null }));
  await v4(child, q.Create(ref("notes", 1), { data: { text: "in the child" } }));
  return { secrets, before };
}

function requestsOf({ secrets: { admin, shopper, child, token }, before }) {
  const inV4 = (expression, secret = admin) => ({
    secret,
    path: "/",
    body: JSON.stringify(q.wrap(expression)),
  });
  const asQuery =
    (path) =>
    (query, secret = admin) => ({ secret, path, body: JSON.stringify({ query }) });
  const [inV10, inGraphql] = ["/query/1", "/graphql"].map(asQuery);
  const all = (set) => q.Map(q.Paginate(set), (each) => q.Get(each));
  const kinds = [q.Collections, q.Indexes, q.Functions, q.Roles, q.AccessProviders, q.Databases, q.Keys];
  return {
    definitions: inV4(kinds.map((kind) => all(kind()))),
    "every type of value": inV4(q.Get(ref("values", 1))),
    "the order of keys": inV4(
      q.Map(q.Paginate(q.Match("in_order")), (word, each) => [q.SubString(word, 0, 5), q.Select("id", each)]),
    ),
    "long and non-ASCII terms": inV4(
      [`${LONG}a`, "日本語"].map((word) => q.Paginate(q.Match("by_word", word))),
    ),
    "a binding": inV4(q.Paginate(q.Match("by_length"))),
    "a unique index": inV4(q.Create(q.Collection("words"), { data: { word: `${LONG}b` } })),
    "the past": inV4([
      q.At(before, [q.Get(ref("words", 3)), q.Paginate(q.Match("by_word", "zebra"))]),
      q.At(1000, q.Get(ref("words", 1))),
    ]),
    events: inV4([q.Paginate(q.Events(ref("words", 1))), q.Paginate(q.Events(q.Match("by_word", "apple")))]),
    "a password": inV4([PASSWORD, "wrong"].map((password) => q.Identify(ref("users", 1), password))),
    "a token": inV4(q.Get(q.CurrentIdentity()), token),
    "a token beyond its role": inV4(q.Get(ref("users", 2)), token),
    "a child database": inV4(all(q.Documents(q.Collection("notes"))), child),
    graphql: inGraphql(`{
      allBooks(_size: 1) { data { _id _ts title pages published author { name } } after }
      authorByName(name: "Åsa") { books { data { title } } }
      shout(text: "hej")
    }`),
    "v10 indexes and functions": inV10(
      `[Product.byTag("hot").toArray(), Product.byLabel("CAFÉ").first()?.id, total()]`,
    ),
    "v10 past": inV10(`at (Time.epoch(${before}, "microseconds")) { Product.byId("1")!.price }`),
    "a v10 role": inV10("Product.all().map(.name).toArray()", shopper),
    "v10 constraints": inV10(`Product.create({ name: "tea" })`),
    "schema files": { secret: admin, path: "/schema/1/files/shop%2Fmain.fsl" },
  };
}

/** Resolves to each request's status and body, less what tells of the request itself. */
async function ask(url, requests) {
  const answers = {};
  for (const [name, { secret, path, body }] of Object.entries(requests)) {
    const headers = { authorization: `Bearer ${secret}`, "x-faunadb-api-version": "4", "x-format": "tagged" };
    const response = await fetch(url + path, { method: body ? "POST" : "GET", headers, body });
    const text = await response.text();
    const lasting = (key, value) => (key === "txn_ts" || key === "stats" ? undefined : value);
    answers[name] =
      `${response.status} ${path === "/query/1" ? JSON.stringify(JSON.parse(text), lasting) : text}`;
  }
  return answers;
}

/** Writes through every API, and expects the old definitions to hold for what is new. */
async function expectWritable(url, { admin }) {
  const server = clientOf(url, admin);
  const { secret } = await v4(server, q.Login(ref("users", 1), { password: PASSWORD }));
  expect(await v4(server.as(secret), q.Select(["data", "name"], q.Get(q.CurrentIdentity())))).toBe("one");
  await v4(server, [
    q.Update(ref("words", 2), { data: { word: "Birne" } }),
    q.CreateDatabase({ name: "second" }),
  ]);
  expect(
    await v4(
      server,
      ["Äpfel", "Birne"].map((word) => q.Count(q.Match("by_word", word))),
    ),
  ).toEqual([0, 1]);
  expect(
    await v10(server, `Product.create({ name: "jam" }); [total(), Product.byLabel("JAM").count()]`),
  ).toEqual([17, 1]);
  expect(await server.data(`mutation { createAuthor(data: { name: "Bo" }) { name } }`)).toEqual({
    createAuthor: { name: "Bo" },
  });
}

module.exports = { ask, expectWritable, fill, requestsOf, v4, v10 };
