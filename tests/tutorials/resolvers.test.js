const { describeShared } = require("../support/corpus");
const { q, useFqlServer } = require("../support/driver");
const { runText } = require("../support/fql-text");
const { printedIn } = require("./printed");

/** Both tutorials continue a workshop whose schema they do not print. */
const EARLIER_SCHEMA = `
  type Owner { name: String!, email: String!, stores: [Store] @relation }
  type Store { name: String!, owner: Owner! }
  type Query { findOwnerByEmail(email: String): [Owner] }
`;

const ID = expect.stringMatching(/^\d+$/);
const TOKEN = expect.stringMatching(/^fnE[\w-]{48}$/);

const stringsIn = (text) => Array.from(text.matchAll(/"([^"]*)"/g), ([, string]) => string);
const secondsUntil = (time) => (Date.parse(time) - Date.now()) / 1000;

/** What the dashboard's New Function form did. */
const newFunction = (server, name, body) =>
  runText(server, `CreateFunction({ name: "${name}", body: ${body} })`);

describeShared("the tutorial on login resolvers", () => {
  const printed = printedIn("graphql-login-resolvers");
  const server = useFqlServer();

  beforeEach(async () => {
    await server.import(EARLIER_SCHEMA);
    await newFunction(server, "RegisterUser", printed(5, 16));
    await newFunction(server, "LoginUser", printed(57, 75));
  });

  test("an owner registers and logs in from the shell", async () => {
    const [email, password, name] = stringsIn(printed(22));
    const [owner] = await runText(server, printed(19, 23));
    expect(owner).toEqual({
      ref: {
        "@ref": {
          id: ID,
          collection: { "@ref": { id: "Owner", collection: { "@ref": { id: "collections" } } } },
        },
      },
      ts: expect.any(Number),
      data: { email, name },
    });
    const [session] = await runText(server, printed(77, 80));
    // The printed result omits ownerId, which the printed function returns.
    expect(session).toEqual({
      secret: TOKEN,
      ttl: { "@ts": expect.any(String) },
      email,
      ownerId: owner.ref["@ref"].id,
    });
    expect(secondsUntil(session.ttl["@ts"])).toBeCloseTo(1800, -2);

    const stored = await server.query(q.Get(q.Ref(q.Collection("Owner"), session.ownerId)));
    expect(JSON.stringify(stored)).not.toContain(password);
    expect(await server.as(session.secret).query(q.CurrentIdentity())).toEqual(stored.ref);
  });

  test("an owner registers and logs in through GraphQL, and the token can do little", async () => {
    await server.import(EARLIER_SCHEMA + printed(35, 37), "replace");
    const registered = JSON.parse(printed(46, 54));
    registered.data.registerOwner._id = ID;
    expect(await server.graphql(printed(39, 45))).toEqual(registered);

    await server.import(EARLIER_SCHEMA + printed(88, 98), "replace");
    const response = await server.graphql(printed(100, 105));
    expect(response).toEqual({ data: { login: { ttl: expect.stringMatching(/Z$/), secret: TOKEN } } });
    expect(secondsUntil(response.data.login.ttl)).toBeCloseTo(1800, -2);

    const owner = server.as(response.data.login.secret);
    expect(await owner.graphql(`mutation { createStore(data: { name: "Shop" }) { _id } }`)).toEqual({
      errors: [
        {
          message: "Insufficient privileges to perform the action.",
          extensions: { code: "permission denied" },
        },
      ],
    });
  });
});

describeShared("the tutorial on custom resolvers", () => {
  const printed = printedIn("graphql-custom-resolvers");
  const server = useFqlServer();
  const LOGIN = `mutation { login(email: "owner@example.com", password: "a password") { secret ttl email ownerID } }`;
  let owner;

  /** The text lacks every line that holds only brackets or a function's name, and the path of its last Select. */
  const userLogin = (lookup) => `Query(Lambda(
    ${printed(35)} Let({
    ${printed(36, 38)} }) }, {
    ${printed(39, 42)} ["data", 0, "id"],
    ${lookup} ) })))`;

  beforeEach(async () => {
    const token = "type Token @embedded { secret: String!, ttl: Time!, email: String!, ownerID: ID! }";
    await server.import(`${EARLIER_SCHEMA} ${token} ${printed(24, 25)} }`);
    owner = await server.query(
      q.Create(q.Collection("Owner"), {
        data: { name: "Owner", email: "owner@example.com" },
        credentials: { password: "a password" },
      }),
    );
  });

  const implement = (body) => runText(server, `Update(Function("UserLogin"), { body: ${body} })`);

  test("the function cannot work as printed, since it looks up the owner whose email is empty", async () => {
    await implement(userLogin(printed(43)));
    expect(await server.graphql(LOGIN)).toEqual({
      errors: [{ message: "Value not found at path [data,0,id].", extensions: { code: "value not found" } }],
    });
    expect(await server.query(q.Count(q.Documents(q.Tokens())))).toBe(0);
  });

  test("given the email there, it resolves the mutation", async () => {
    await implement(userLogin(printed(43).replace('""', 'Var("email")')));
    const { login } = await server.data(LOGIN);
    expect(login).toEqual({
      secret: TOKEN,
      ttl: expect.any(String),
      email: "owner@example.com",
      ownerID: owner.ref.id,
    });
    expect(secondsUntil(login.ttl)).toBeCloseTo(1800, -2);
  });

  test("Login from the shell makes a token, and keeps no password in it", async () => {
    const [, collection] = /Collection\('(\w+)'\)/.exec(printed(47));
    const [, password] = /'(.*)'/.exec(printed(48));
    await server.query(q.CreateCollection({ name: collection }));
    const { ref } = await server.query(q.Create(q.Collection(collection), { credentials: { password } }));

    const [{ secret }] = await runText(server, `Login(${printed(47, 48).replace(/<.*>/, ref.id)})`);
    expect(await server.as(secret).query(q.Get(q.CurrentToken()))).toEqual({
      ref: expect.anything(),
      ts: expect.any(Number),
      instance: ref,
      hashed_secret: expect.any(String),
    });
  });
});
