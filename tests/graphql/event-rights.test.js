/** The code that shapes an event has the rights of that moment. They must not open what was written since. */
const { q } = require("../support/driver");
const { startTestServer } = require("../support/server");
const { TRANSPORTS, v10 } = require("../support/subscriptions");

let root, admin, member;
let notes = 0;

beforeAll(async () => {
  root = await startTestServer();
  await v10(root, 'Database.create({ name: "app", typechecked: false })');
  admin = root.as(`${root.secret}:app:admin`);
  await admin.import(`
    type Note @live { text: String, public: Boolean, peek: String @computed }
    type User { name: String }
  `);
  await v10(
    admin,
    `Role.create({
      name: "member",
      membership: [{ resource: "User" }],
      privileges: [
        { resource: "Note", actions: { read: "doc => doc.public", history_read: "doc => doc.public" } },
        { resource: "peek", actions: { call: true } }
      ]
    })`,
  );
  member = admin.as((await v10(admin, "Token.create({ document: User.create({}) }).secret")).data);
});
afterAll(() => root.close());

/** Resolves to a function that withdraws the first, and then edits the second, which stays in view. */
async function twoNotes() {
  const [hidden, open] = [String(++notes), String(++notes)];
  await v10(
    admin,
    `Note.all().forEach(.delete())
    ["${hidden}", "${open}"].forEach(id => Note.create({ id: id, text: "old", public: true }))`,
  );
  const withdraw = async () => {
    await v10(admin, `Note.byId("${hidden}")!.update({ text: "secret", public: false })`);
    await v10(admin, `Note.byId("${open}")!.update({ text: "new" })`);
  };
  return withdraw;
}

async function setPeek(body) {
  const { status } = await admin.fqlResponse(q.Update(q.Function("peek"), { body }));
  expect(status).toBe(200);
}

async function firstOfFeed(map, withdraw) {
  const { data: token } = await v10(member, `Note.all().map(${map}).eventSource()`);
  await withdraw();
  const [{ type, data, error }] = JSON.parse(
    (await member.post("/feed/1", JSON.stringify({ token }))).text,
  ).events;
  return error?.code ?? [type, data];
}

test.each([
  ["note => Note.byId(note.id)?.text", "old"],
  ["note => at (Time.now()) { Note.byId(note.id)?.text }", null],
  ["note => at (Time.now()) { Note.all().map(.text).toArray() }", ["new"]],
  [
    'note => at (Time.now().subtract(1, "microsecond")) { Note.all().map(.text).toArray().includes("secret") }',
    false,
  ],
])("a feed that maps with %s", async (map, data) => {
  const withdraw = await twoNotes();
  expect(await firstOfFeed(map, withdraw)).toEqual(["remove", data]);
});

const ref = q.Select("ref", q.Var("note"));
const count = (set) => q.ToString(q.Count(q.Select("data", q.Paginate(set))));
const DENIED = "permission denied";

test.each([
  ["the version of its moment", q.Select(["data", "text"], q.Get(ref)), "old"],
  ["the present version", q.Select(["data", "text"], q.Get(ref, q.Now())), DENIED],
  ["whether it exists now", q.At(q.Now(), q.ToString(q.Exists(ref))), "false"],
  ["the present collection", q.At(q.Now(), count(q.Documents(q.Collection("Note")))), "1"],
  ["its history until now", q.At(q.Now(), count(q.Events(ref))), DENIED],
])("a subscription's computed field that reads %s", async (_what, expression, expected) => {
  await setPeek(q.Query(q.Lambda(["note"], expression)));
  const withdraw = await twoNotes();
  const { take, stop } = await TRANSPORTS["graphql-ws"](
    member,
    "subscription { watchNote { document { peek } } }",
  );
  await withdraw();
  const [{ data, errors }] = await take(1);
  stop();
  expect(errors?.[0].extensions.code ?? data.watchNote.document.peek).toBe(expected);
});
