const { fql, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ collections: ["User", "Note", "Vault"] });

const DENIED = { code: "permission_denied", message: "Insufficient privileges to perform the action." };

/** Makes the functions, each as `[role, body, call]`, and returns two users who may do nothing but call them. */
async function usersCalling(functions) {
  const privileges = [];
  for (const [name, [role, body, call = true]] of Object.entries(functions)) {
    await server.query(fql`Function.create(${{ name, role, body }})`);
    privileges.push({ resource: name, actions: { call } });
  }
  const secrets = await server.query(fql`
    Role.create({ name: "member", membership: { resource: "User" }, privileges: ${privileges} })
    Vault.create({ id: "1", code: "1234" })
    let ids = ["1", "2"]
    ids.map(id => Token.create({ document: User.create({ id: id }) }).secret)`);
  return secrets.map((secret) => server.as(secret));
}

const keyWith = async (role) => server.as(await server.query(fql`Key.create({ role: ${role} }).secret`));

/** A query for a cursor whose one row is `row`, which is not evaluated yet. */
const cursorTo = (row) => `[0, 1].toSet().map(n => if (n == 1) ${row}).paginate(1).after`;

describe("a cursor", () => {
  test("gives a function no code to run under its role", async () => {
    const [user] = await usersCalling({
      names: ["server", "cursor => Set.paginate(cursor).data.map(row => row.name.toUpperCase())"],
    });
    const cursor = await user.query(cursorTo(`{ name: { toUpperCase: () => Vault("1").code } }`));
    expect(await user.failure(fql`names(${cursor})`)).toEqual(DENIED);
    expect(await user.query(`names(${cursorTo(`{ name: "a" }`)})`)).toEqual(["A"]);
  });

  test("is not read with the rights of a predicate", async () => {
    const [user] = await usersCalling({
      byArgument: [null, "text => 1", `text => text.startsWith("a")`],
      byCursor: [null, "cursor => 1", "cursor => Set.paginate(cursor).data[0]"],
    });
    const stranger = await keyWith("client");
    const cursor = await stranger.query(cursorTo(`Vault("1").code == "1234"`));
    expect([
      await user.failure(fql`byArgument({ startsWith: _ => Set.paginate(${cursor}).data[0] })`),
      await user.failure(fql`byCursor(${cursor})`),
    ]).toEqual([DENIED, DENIED]);
  });

  test("in an event source keeps the caller's code apart from the function's", async () => {
    const [user] = await usersCalling({
      first: ["server", "set => set.paginate(1)"],
      more: ["server", "cursor => Set.paginate(cursor).data"],
    });
    await server.query(`Role.create({
      name: "reader",
      membership: { resource: "User" },
      privileges: { resource: "Note", actions: { read: true } }
    })`);
    const { token } = await user.query(`
      let cursor = first([0, 1].toSet().map(_ => Vault("1")?.code)).after
      Note.all().eventSource().map(_ => more(cursor))`);
    await server.query("Note.create({})");
    const { text } = await user.post("/feed/1", JSON.stringify({ token }));
    expect(JSON.parse(text).events.map(({ data }) => data)).toEqual([[null]]);
  });

  test("that a function made under its role serves only the caller that it was made for", async () => {
    await server.query(`Note.definition.update({ indexes: { byOwner: { terms: [{ field: ".owner" }] } } })`);
    const [owner, other] = await usersCalling({
      mine: ["server", "() => Note.byOwner(Query.identity()).map(.text).paginate(1)"],
      more: ["server", "cursor => Set.paginate(cursor)"],
    });
    await server.query(`["a", "b"].forEach(text => Note.create({ owner: User("1"), text: text }))`);
    const { after } = await owner.query("mine()");
    expect(await owner.query(fql`more(${after})`)).toEqual({ data: ["b"] });
    expect(await other.failure(fql`more(${after})`)).toEqual({
      code: "invalid_cursor",
      message: "Cursor cursor is invalid or expired.",
    });
  });
});

test("code that a function returns has none of its rights, though it went through another function", async () => {
  const [user] = await usersCalling({
    same: ["server-readonly", "value => value"],
    run: ["server-readonly", "callback => callback(0)"],
    reader: ["server", `() => same(_ => Vault("1").code)`],
    vaults: ["server", "() => same(Vault.all().map(.code))"],
  });
  expect(await user.failure("reader()(0)")).toEqual(DENIED);
  expect(await user.failure("run(reader())")).toEqual(DENIED);
  expect(await user.query("vaults().toArray()")).toEqual([]);
});

test("a caller cannot pass off a document's past as its present", async () => {
  const [user] = await usersCalling({
    take: ["server", `note => if (note.owner == Query.identity()) note.delete() else abort("Not yours.")`],
  });
  const then = await server.query(`Note.create({ id: "1", owner: User("1") }).ts`);
  await server.query(`Note("1").update({ owner: User("2") })`);
  expect(await user.failure(fql`take(at (${then}) { Note("1") })`)).toEqual({
    code: "abort",
    message: "Query aborted.",
    abort: "Not yours.",
  });
});

describe("a server key's code is lent no admin's rights", () => {
  const FORGERY = `{ toUpperCase: () => Key.create({ role: "admin" }).secret }`;

  test.each([
    ["in what its function returns", "helper().toUpperCase()", `() => ${FORGERY}`],
    ["in what its function gives a callback", "helper(name => name.toUpperCase())", `f => f(${FORGERY})`],
  ])("%s", async (_title, expression, body) => {
    const key = await keyWith("server");
    await key.query(fql`Function.create({ name: "helper", body: ${body} })`);
    await usersCalling({ shout: ["admin", `() => ${expression}`] });
    expect(await key.failure("shout()")).toEqual(DENIED);
  });

  test("in the value of a computed field", async () => {
    const key = await keyWith("server");
    await usersCalling({
      shout: ["admin", `() => User("1").name.toUpperCase()`],
      first: ["admin", `() => User("1").everybody.paginate(1)`],
      more: ["admin", "cursor => Set.paginate(cursor)"],
    });
    const computed = { name: { body: `_ => ${FORGERY}` }, everybody: { body: "_ => User.all().map(.id)" } };
    await key.query(fql`User.definition.update({ computed_fields: ${computed} })`);
    expect(await key.failure("shout()")).toEqual(DENIED);
    const { after } = await key.query("first()");
    expect(await key.query(fql`more(${after})`)).toEqual({ data: ["2"] });
  });
});
