/** What a subscriber of a `@live` type is told, and when that ends. */
const { generateKeyPairSync } = require("node:crypto");
const { once } = require("node:events");
const http = require("node:http");
const { ApolloClient, InMemoryCache, gql } = require("@apollo/client/core");
const { GraphQLWsLink } = require("@apollo/client/link/subscriptions");
const jsonwebtoken = require("jsonwebtoken");
const { Streams } = require("../../dist/engine/streams/streams");
const { failed, located } = require("../support/graphql");
const { startTestServer } = require("../support/server");
const { TRANSPORTS, mailbox, socketClient, v10 } = require("../support/subscriptions");

const SDL = `
  type Note @live {
    text: String, rank: Int, public: Boolean, list: List
    loud: String @computed
  }
  type List { name: String, public: Boolean, notes: [Note] @relation @onDelete(action: CASCADE) }
  type User { active: Boolean }
`;
const TEXTS = "subscription { watchNote { action document { text } } }";
const ACCESS_LOST = failed(
  "unauthorized",
  "The subscription has ended: its secret is no longer valid, or its roles have changed.",
);
const DENIED = failed("permission denied", "Insufficient privileges to perform the action.");

const event = (action, document, rest) => ({ data: { watchNote: { action, document, ...rest } } });
const texts = (...pairs) =>
  pairs.map((pair) => pair.split(" ")).map(([action, text]) => event(action, { text }));
const timeIn = (ms) => `Time.now().add(${ms}, "milliseconds")`;

let root, server;
let databases = 0;
beforeAll(async () => (root = await startTestServer({ allowPrivateJwks: true })));
afterAll(() => root.close());
beforeEach(async () => {
  await v10(root, `Database.create({ name: "db${++databases}", typechecked: false })`);
  server = root.as(`${root.secret}:db${databases}:admin`);
  await server.import(SDL);
});

const fql = async (query) => (await v10(server, query)).data;
const watch = TRANSPORTS["graphql-ws"];

/** Each is a transaction of its own. Resolves to their times. */
async function write(...queries) {
  const times = [];
  for (const query of queries) times.push((await v10(server, query)).txn_ts);
  return times;
}

/** The token of a user who, while active, may read what is public, and no history. */
async function member() {
  await fql(`Role.create({
    name: "member",
    membership: [{ resource: "User", predicate: "user => user.active" }],
    privileges: ["Note", "List"].map(name => { resource: name, actions: { read: "doc => doc.public == true" } })
  })`);
  const token = `Token.create({ id: "1", document: User.create({ id: "1", active: true }) })`;
  return server.as(await fql(`${token}.secret`));
}

describe.each(Object.entries(TRANSPORTS))("over %s", (_name, subscribe) => {
  test("each write after the start is an event, with its time and its version", async () => {
    await write('Note.create({ text: "earlier" })');
    const { take } = await subscribe(
      server,
      "subscription { watchNote { ts action document { _id text } } }",
    );
    const [created, , updated, deleted] = await write(
      'Note.create({ id: "1", text: "a" })',
      'List.create({ name: "other" })',
      'Note.byId("1")!.update({ text: "b\\nc" })',
      'Note.byId("1")!.delete()',
    );
    expect(await take(3)).toEqual([
      event("CREATE", { _id: "1", text: "a" }, { ts: created }),
      event("UPDATE", { _id: "1", text: "b\nc" }, { ts: updated }),
      event("DELETE", { _id: "1", text: "b\nc" }, { ts: deleted }),
    ]);
  });

  test("a query and a mutation have one result", async () => {
    const mutation = await subscribe(server, 'mutation { createNote(data: { text: "a" }) { text } }');
    expect(await mutation.take(2)).toEqual([{ data: { createNote: { text: "a" } } }, "end"]);
    const query = await subscribe(server, "query ($id: ID!) { findNoteByID(id: $id) { text } }", { id: "1" });
    expect(await query.take(2)).toEqual([{ data: { findNoteByID: null } }, "end"]);
  });

  test("a subscription that does not fit the schema is refused", async () => {
    const query = "subscription { watchList { action } }";
    const [{ errors }, end] = await (await subscribe(server, query)).take(2);
    const message = "Cannot query field 'watchList' on type 'Subscription'. Did you mean 'watchNote'?";
    expect([errors, end]).toEqual([[located(message, query, "watchList")], "end"]);
  });

  test("it ends with an error when its key is deleted", async () => {
    const { id, secret } = await fql('Key.create({ role: "server" })');
    const { take } = await subscribe(server.as(secret), TEXTS);
    await fql(`Key.byId("${id}")!.delete()`);
    expect(await take(2)).toEqual([ACCESS_LOST, "end"]);
  });
});

test("Apollo Client receives events, and keeps its cache up to date with them", async () => {
  const socket = socketClient(server);
  const cache = new InMemoryCache();
  const client = new ApolloClient({ link: new GraphQLWsLink(socket), cache });
  const { put, take } = mailbox();
  const query = gql("subscription { watchNote { action document { _id text } } }");
  const subscription = client.subscribe({ query }).subscribe({ next: put, error: put });
  const { data } = await client.mutate({
    mutation: gql('mutation { createNote(data: { text: "a" }) { _id } }'),
  });
  const { _id } = data.createNote;
  await fql(`Note.byId("${_id}")!.update({ text: "b" })`);
  const note = (text) => ({ __typename: "Note", _id, text });
  expect(await take(2)).toEqual([
    event("CREATE", note("a"), { __typename: "NoteChange" }),
    event("UPDATE", note("b"), { __typename: "NoteChange" }),
  ]);
  expect(cache.extract()[`Note:${_id}`]).toEqual(note("b"));
  subscription.unsubscribe();
  await socket.dispose();
});

test("concurrent writers' events come in the order of their commits, on a server with threads", async () => {
  const threaded = await startTestServer({ threaded: true, readers: 2 });
  try {
    await threaded.import(SDL);
    await v10(threaded, 'Note.create({ id: "1", rank: 0 })');
    const query = "subscription { watchNote { document { rank } } }";
    const subscribers = await Promise.all(Object.values(TRANSPORTS).map((each) => each(threaded, query)));
    const add = () => v10(threaded, 'let note = Note.byId("1")!; note.update({ rank: note.rank + 1 })');
    await Promise.all(Array.from({ length: 20 }, add));
    // More than one poll holds.
    await v10(threaded, "Set.sequence(21, 281).forEach(n => Note.create({ id: n.toString(), rank: n }))");
    for (const { take } of subscribers) {
      const ranks = (await take(280)).map(({ data }) => data.watchNote.document.rank);
      expect(ranks).toEqual(Array.from({ length: 280 }, (_, n) => n + 1));
    }
  } finally {
    await threaded.close();
  }
});

describe("the view", () => {
  test("`id` picks one document, which need not exist yet", async () => {
    const { take } = await watch(server, "subscription { watchNote(id: 2) { action document { text } } }");
    await write(
      ...["1", "2", "3"].map((id) => `Note.create({ id: "${id}", text: "n${id}" })`),
      'Note.byId("2")!.delete()',
    );
    expect(await take(2)).toEqual(texts("CREATE n2", "DELETE n2"));
  });

  test("a document that enters the filter is created, and one that leaves it is deleted", async () => {
    const query =
      "subscription ($where: NoteFilter) { watchNote(_where: $where) { action document { text } } }";
    const { take } = await watch(server, query, { where: { rank: { gte: 5 } } });
    await write(
      'Note.create({ id: "1", text: "r1", rank: 1 })',
      ...[5, 6, 2, 3, 7].map((rank) => `Note.byId("1")!.update({ text: "r${rank}", rank: ${rank} })`),
    );
    expect(await take(4)).toEqual(texts("CREATE r5", "UPDATE r6", "DELETE r6", "CREATE r7"));
  });

  test("relations and computed fields are read as of the event, and for a deletion just before it", async () => {
    await fql('Function.byName("loud")!.update({ body: "note => note.list.name.toUpperCase()" })');
    await fql('List.create({ id: "1", name: "old" })');
    const { take } = await watch(
      server,
      `subscription { watchNote(_where: { list: { _id: { eq: 1 } } }) {
        action document { loud list { name notes { data { text } } } } } }`,
    );
    await write(
      'Note.create({ text: "a", list: List.byId("1") })',
      'List.byId("1")!.update({ name: "new" })',
    );
    await server.data("mutation { deleteList(id: 1) { name } }");
    const note = (name) => ({ loud: name.toUpperCase(), list: { name, notes: { data: [{ text: "a" }] } } });
    expect(await take(2)).toEqual([event("CREATE", note("old")), event("DELETE", note("new"))]);
  });

  test("an expiry is no event, whether a ttl passes or is set in the past", async () => {
    const { take } = await watch(server, TEXTS);
    await write('Note.create({ id: "1", text: "a" })', `Note.create({ text: "b", ttl: ${timeIn(1200)} })`);
    expect(await take(2)).toEqual(texts("CREATE a", "CREATE b"));
    await write(`Note.byId("1")!.update({ ttl: ${timeIn(-1000)} })`);
    await new Promise((resolve) => setTimeout(resolve, 1200));
    await write('Note.create({ text: "c" })');
    expect(await take(1)).toEqual(texts("CREATE c"));
  });

  test.each([
    "subscription ($no: Boolean!) { watchNote @skip(if: $no) { action } }",
    "subscription { a: watchNote { action } b: watchNote { action } }",
    "subscription { __typename }",
  ])("%s has no single field", async (query) => {
    const [{ errors }, end] = await (await watch(server, query, { no: true })).take(2);
    const message = "A subscription must select exactly one watch field.";
    expect([errors, end]).toEqual([[located(message, query, "subscription")], "end"]);
  });
});

describe("roles", () => {
  test("nothing shows of a version that the caller cannot read", async () => {
    const { take } = await watch(await member(), TEXTS);
    await write(
      'Note.create({ id: "2", text: "secret" })',
      'Note.byId("2")!.delete()',
      'Note.create({ id: "1", text: "draft" })',
      'Note.byId("1")!.update({ text: "shown", public: true })',
      'Note.byId("1")!.update({ text: "edited" })',
      'Note.byId("1")!.update({ text: "withdrawn", public: false })',
      'Note.byId("1")!.delete()',
      'Note.create({ text: "last", public: true })',
    );
    expect(await take(4)).toEqual(texts("CREATE shown", "UPDATE edited", "DELETE edited", "CREATE last"));
  });

  test("an unreadable related document is absent, from the event and from the filter", async () => {
    const user = await member();
    await fql('[1, 2].map(n => List.create({ id: n.toString(), name: "L", public: n == 2 }))');
    const selection = "{ action document { text list { name } } }";
    const all = await watch(user, `subscription { watchNote ${selection} }`);
    const named = await watch(
      user,
      `subscription { watchNote(_where: {list: {name: {eq: "L"}}}) ${selection} }`,
    );
    await write(
      ...[1, 2].map((n) => `Note.create({ text: "n${n}", public: true, list: List.byId("${n}") })`),
    );
    const second = event("CREATE", { text: "n2", list: { name: "L" } });
    expect(await all.take(2)).toEqual([event("CREATE", { text: "n1", list: null }), second]);
    expect(await named.take(1)).toEqual([second]);
  });

  test("a subscriber who is behind is shown what they could read then, not what they can now", async () => {
    const { take } = await watch(
      await member(),
      "subscription { watchNote { action document { text list { name } } } }",
    );
    const held = jest.spyOn(Streams.prototype, "offer").mockImplementation();
    await write(
      'Note.create({ id: "1", text: "draft", list: List.create({ id: "1", name: "private" }) })',
      'Note.byId("1")!.update({ text: "a", public: true })',
      'List.byId("1")!.update({ name: "shown", public: true })',
      'Note.byId("1")!.update({ text: "b" })',
      'List.byId("1")!.update({ name: "renamed" })',
    ).finally(() => held.mockRestore());
    await write('Note.byId("1")!.update({ text: "c" })');
    expect(await take(3)).toEqual([
      event("CREATE", { text: "a", list: null }),
      event("UPDATE", { text: "b", list: { name: "shown" } }),
      event("UPDATE", { text: "c", list: { name: "renamed" } }),
    ]);
  });

  test("a caller who may read no document of the type is refused", async () => {
    const client = server.as(await fql('Key.create({ role: "client" }).secret'));
    expect(await (await watch(client, TEXTS)).take(2)).toEqual([DENIED, "end"]);
  });

  test("_history in an event still takes history_read", async () => {
    await server.import(SDL.replace("@live", "@live @temporal"));
    const query = "subscription { watchNote { document { _history { data { ts } } } } }";
    const { take } = await watch(await member(), query);
    await write("Note.create({ public: true })");
    expect(await take(2)).toEqual([DENIED, "end"]);
  });
});

describe("it ends, though no note is written, when", () => {
  test.each([
    ["its token is deleted", () => 'Token.byId("1")!.delete()'],
    ["its identity is deleted", () => 'User.byId("1")!.delete()'],
    ["its identity leaves the role", () => 'User.byId("1")!.update({ active: false })'],
    ["its role is deleted", () => 'Role.byName("member")!.delete()'],
    ["its role loses the privilege", () => 'Role.byName("member")!.update({ privileges: [] })'],
    ["its identity expires", () => `User.byId("1")!.update({ ttl: ${timeIn(200)} })`],
  ])("%s", async (_name, change) => {
    const { take } = await watch(await member(), TEXTS);
    await fql(change());
    expect(await take(2)).toEqual([ACCESS_LOST, "end"]);
  });

  test("its database is deleted", async () => {
    const { take } = await watch(server, TEXTS);
    await v10(root, `Database.byName("db${databases}")!.delete()`);
    expect(await take(2)).toEqual([ACCESS_LOST, "end"]);
  });

  test("its token expires", async () => {
    const user = await member();
    const expiry = Date.now() + 1200;
    await fql(`Token.byId("1")!.update({ ttl: ${timeIn(1200)} })`);
    const { take } = await watch(user, TEXTS);
    expect(await take(2)).toEqual([ACCESS_LOST, "end"]);
    expect(Date.now()).toBeGreaterThanOrEqual(expiry);
  });

  test("its JWT expires", async () => {
    const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const jwks = JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "k" }] });
    const provider = http.createServer((_req, res) => res.setHeader("connection", "close").end(jwks));
    await once(provider.listen(0, "127.0.0.1"), "listening");
    const issuer = `http://127.0.0.1:${provider.address().port}/`;
    await member();
    const { audience } = await fql(
      `AccessProvider.create({ name: "p", issuer: "${issuer}", jwks_uri: "${issuer}", roles: ["member"] })`,
    );
    const exp = Math.ceil(Date.now() / 1000) + 1;
    const options = { algorithm: "RS256", keyid: "k", issuer, audience, subject: "someone" };
    const jwt = jsonwebtoken.sign({ exp }, privateKey.export({ format: "pem", type: "pkcs8" }), options);
    const { take } = await watch(server.as(jwt), TEXTS).finally(() => provider.close());
    expect(await take(2)).toEqual([ACCESS_LOST, "end"]);
    expect(Date.now()).toBeGreaterThanOrEqual(exp * 1000);
  });

  const [UNFIT] = failed(
    "schema changed",
    "The subscription has ended: it no longer fits the schema.",
  ).errors;

  test("an import takes away a field that it selects, and not before", async () => {
    const { take } = await watch(server, TEXTS);
    await server.import(SDL.replace("rank: Int,", ""), "replace");
    await write('Note.create({ text: "a" })');
    expect(await take(1)).toEqual(texts("CREATE a"));
    await server.import(SDL.replace("text: String,", ""), "replace");
    const cause = located("Cannot query field 'text' on type 'Note'.", TEXTS, "text");
    expect(await take(2)).toEqual([{ errors: [UNFIT, cause] }, "end"]);
  });

  test("an import replaces its collection", async () => {
    const { take } = await watch(server, TEXTS);
    await server.import(SDL, "override");
    const cause = { message: "The collection that it watched has been replaced." };
    expect(await take(2)).toEqual([{ errors: [UNFIT, cause] }, "end"]);
  });
});

test("an event that fails ends it, after the events before it", async () => {
  await fql(`Function.byName("loud")!.update({ body: "note => note.text ?? abort('No text.')" })`);
  const { take } = await watch(server, "subscription { watchNote { action document { loud } } }");
  await write('[{ id: "1", text: "a" }, { id: "2" }, { id: "3", text: "c" }].map(each => Note.create(each))');
  expect(await take(3)).toEqual([
    event("CREATE", { loud: "a" }),
    await server.graphql("{ findNoteByID(id: 2) { loud } }"),
    "end",
  ]);
});
