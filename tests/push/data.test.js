const { q } = require("../support/driver");
const { NOTHING, usePush } = require("./support");

const { server, push, tryPush, v10 } = usePush();

const NOTES = { "notes.fql": 'CreateCollection({ name: "notes" })' };
const note = (text) => `Create(Collection("notes"), { data: { text: "${text}" } })`;
const texts = () => v10("notes.all().map(.text).toArray()");
const refusal = (flag, report) => ({
  ...NOTHING,
  ...report,
  status: 409,
  error: { message: `Nothing was changed. This push needs ${flag}=true.` },
});

describe("seeds", () => {
  test.each([
    ["v4", `${note("a")}\n${note("a")}`, "2 seeds"],
    ["v10", '["a", "a"].forEach(text => notes.create({ text: text }))', "1 seed"],
  ])("those of %s run once, after the definitions", async (_, seed, count) => {
    const files = { "a-seed.fql": seed, ...NOTES };
    expect(await push(files)).toEqual({
      changes: ["create collection `notes`", "create 2 documents in `notes`"],
    });
    expect(await push(files)).toEqual({ notes: [`a-seed.fql: Skipped ${count} that an earlier push ran.`] });
    expect(await texts()).toEqual(["a", "a"]);
  });

  test("a new one needs a flag where there are documents, and old ones stay skipped", async () => {
    await push({ ...NOTES, "seed.fql": note("a") });
    const files = { ...NOTES, "seed.fql": `${note("a")}\n${note("b")}` };
    expect(await tryPush(files)).toEqual(
      refusal("seed", {
        changes: ["create 1 document in `notes`"],
        notes: ["seed.fql: Skipped 1 seed that an earlier push ran."],
        duplicates: ["seed.fql:2:1 creates documents in `notes`, which has some already"],
      }),
    );
    expect(await texts()).toEqual(["a"]);
    await push(files, "seed=true");
    expect(await texts()).toEqual(["a", "b"]);
  });

  test("one runs again once its collection has been deleted", async () => {
    const files = { ...NOTES, "seed.fql": note("a") };
    await push(files);
    await server.query(q.Delete(q.Collection("notes")));
    await push(files);
    expect(await texts()).toEqual(["a"]);
  });

  test("one that calls a function with a role, and sets a password, runs once too", async () => {
    const files = {
      "a.fql": 'Call("register", "a long password")',
      "b.fql": `CreateFunction({ name: "register", role: "server",
        body: Query(password => Create(Ref(Collection("notes"), "1"), { credentials: { password } })) })`,
      ...NOTES,
    };
    await push(files);
    expect((await push(files)).changes).toBeUndefined();
    expect(await server.query(q.Identify(q.Ref(q.Collection("notes"), "1"), "a long password"))).toBe(true);
  });

  test("one that also defines is not skipped when an edit is taken back", async () => {
    const files = (result) => ({
      ...NOTES,
      "setup.fql": `Function.create({ name: "f", body: "() => ${result}" })
        if (notes.all().isEmpty()) notes.create({ text: "a" })`,
    });
    for (const result of [1, 2, 1]) {
      await push(files(result));
      expect([await v10("f()"), await texts()]).toEqual([result, ["a"]]);
    }
  });

  test("a key is made once, and its secret is shown", async () => {
    const files = { "key.fql": 'CreateKey({ role: "server" })\nCreateDatabase({ name: "child" })' };
    const changes = ["create 1 key", "create 1 database"];
    expect(await push(files, "dry_run=true")).toEqual({ changes });
    const { secrets } = await push(files);
    expect(await server.as(secrets[0]).query(1)).toBe(1);
    expect(await push(files)).toEqual({ notes: ["key.fql: Skipped 1 seed that an earlier push ran."] });
  });
});

describe("a child database that exists", () => {
  const child = () => v10('Database.byName("child") { protected, data }');
  beforeEach(() => v10('Database.create({ name: "child", protected: true })'));

  test.each([
    ["v4", 'CreateDatabase({ name: "child", data: { n: 1 } })'],
    ["v10", 'Database.create({ name: "child", data: { n: 1 } })'],
  ])("is updated by its creation in %s, and stays protected", async (_, script) => {
    expect(await push({ "a.fql": script })).toEqual({ changes: ["update database `child`: data"] });
    expect(await child()).toEqual({ protected: true, data: { n: 1 } });
    expect(await push({ "a.fql": script })).toEqual({});
  });

  test("loses its protection if a script says so", async () => {
    const files = { "a.fql": 'Update(Database("child"), { protected: false })' };
    expect(await push(files)).toEqual({ changes: ["update database `child`: protected"] });
    expect((await child()).protected).toBe(false);
  });

  test("cannot be moved", async () => {
    await v10('Database.create({ name: "home" })');
    const { status, error } = await tryPush({ "a.fql": 'MoveDatabase(Database("child"), Database("home"))' });
    expect([status, error.message]).toEqual([400, expect.stringContaining("A push cannot move a database")]);
    expect(await child()).toEqual({ protected: true, data: null });
  });
});

describe("destroying data takes a flag", () => {
  const FSL = "collection notes { text: String?; history_days 9 }";
  const FIRST = 'Select(["data", 0], Paginate(Documents(Collection("notes"))))';
  const DELETED = "deleting collection `notes` deletes all of its documents";

  test.each([
    [{ "a.fsl": "" }, DELETED],
    [{ "a.fql": 'Delete(Collection("notes"))' }, DELETED],
    [{ "a.fql": `Delete(Collection("notes"))\n${NOTES["notes.fql"]}` }, DELETED],
    [{ "a.fql": "notes.definition.delete()" }, DELETED],
    [
      { "a.fsl": "collection notes { other: Int?; history_days 9; migrations { add .other; drop .text } }" },
      "updating collection `notes` deletes the field .text from every document",
    ],
    [
      { "a.fql": 'CreateCollection({ name: "notes", history_days: 1 })' },
      "updating collection `notes` deletes history older than 1 days",
    ],
    [{ "a.fql": `Delete(${FIRST})` }, "a.fql:1:1 deletes existing documents in `notes`"],
    [
      { "a.fql": "notes.all().forEach(.update({ text: null }))" },
      "a.fql:1:1 updates existing documents in `notes`",
    ],
    [
      { "a.fql": `Remove(${FIRST}, Select("ts", Get(${FIRST})), "create")` },
      "a.fql:1:1 updates existing documents in `notes`",
    ],
    [{ "a.fql": 'Delete(Database("child"))' }, "a.fql:1:1 deletes existing databases"],
  ])("%j", async (files, loss) => {
    await push({ "a.fsl": FSL });
    await v10('notes.create({ text: "a" }); Database.create({ name: "child" })');
    const { changes } = await push(files, "dry_run=true&allow_data_loss=true");
    expect(await tryPush(files)).toEqual(refusal("allow_data_loss", { changes, losses: [loss] }));
    expect(await texts()).toEqual(["a"]);
    expect(await push(files, "allow_data_loss=true")).toEqual({ changes, losses: [loss] });
  });
});

test("only an admin may push, even as a dry run", async () => {
  for (const [secret, status, message] of [
    ["wrong", 401, "Access token required"],
    [`${server.secret}:server`, 403, "A push takes an admin's secret."],
  ])
    expect(await tryPush(NOTES, "dry_run=true", server.as(secret))).toEqual({ status, error: { message } });
});

test.each([
  [NOTES, "dryrun=true", "The parameters of a push are dry_run, allow_data_loss, seed"],
  [NOTES, "dry_run=1", "The parameter `dry_run` must be true or false"],
  [{ "a.gql": "{ a }" }, "", "There is nothing to push: no GraphQL type, no .fsl file and no FQL statement."],
  [{ "a.js": "1" }, "", "error: Cannot read `a.js`. It is no .gql, .graphql, .fsl or .fql file."],
])("%j with %j is refused", async (files, search, message) => {
  expect(await tryPush(files, search)).toEqual({ status: 400, error: { message } });
});
