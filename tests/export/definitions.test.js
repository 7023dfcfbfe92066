const fs = require("node:fs");
const path = require("node:path");
const { ROOT } = require("../support/cli");
const { useExport } = require("./support");

const { exportFrom, mustRun, roundTrip, startServer } = useExport();

const KINDS = ["Collections", "Indexes", "Functions", "Roles", "AccessProviders"];

/** Every definition by its name, less its `ts`, with the schema files and the schema that GraphQL serves. */
async function definitionsOf(server) {
  const result = {};
  for (const kind of KINDS) {
    const answer = await server.v4(`Map(Paginate(${kind}(), { size: 1000 }), ref => Get(ref))`);
    const definitions = JSON.parse(answer).resource.data;
    result[kind] = Object.fromEntries(definitions.map((each) => [each.name, { ...each, ts: undefined }]));
  }
  const types = "{ __schema { types { name fields { name args { name } } inputFields { name } } } }";
  return { ...result, graphql: await server.graphql(types) };
}

/** The statements and files of an export. They show which language made each definition. */
function filesOf(folder) {
  const names = fs.readdirSync(folder).filter((name) => /\.(gql|fsl|fql)$/.test(name));
  const read = (name) => fs.readFileSync(path.join(folder, name), "utf8").trim().split("\n\n").sort();
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

async function expectEqualCopy(server) {
  const { copy, folder, stderr } = await roundTrip(server);
  expect(stderr).toBe("");
  expect(await definitionsOf(copy)).toEqual(await definitionsOf(server));
  expect(filesOf((await exportFrom(copy)).folder)).toEqual(filesOf(folder));
}

test.each(["courses", "shop"])(
  "the definitions of the %s example come back equal",
  async (name) => {
    const server = await startServer();
    await mustRun(server, "push", path.join(ROOT, "examples", name));
    await expectEqualCopy(server);
  },
  30_000,
);

test("definitions that queries of either language made come back equal", async () => {
  const server = await startServer();
  await server.import("type Note { title: String! @unique } type Query { top: [Note] @resolver }");
  await server.v4('CreateFunction({ name: "old", body: Query(Lambda("x", And(Var("x")))) })', "2.7");
  await server.v4(`
    CreateCollection({ name: "for-ever", history_days: null, ttl_days: 3, data: {
      "@ref": [1, 1.0, ToDouble("NaN"), Multiply(-1.0e308, 10.0), Date("2020-02-29"), Now(), Bytes("AP8="), "a\\n\\"b", Collection("Note")]
    } })
    CreateIndex({
      name: "shouted",
      source: { collection: Collection("Note"), fields: { loud: Query(doc => UpperCase(Select(["data", "title"], doc))) } },
      terms: [{ binding: "loud" }],
      values: [{ field: "ts", reverse: true }, { field: "ref" }]
    })
    CreateRole({ name: "reader", membership: { resource: Collection("Note") }, privileges: [
      { resource: Function("old"), actions: { call: true } },
      { resource: Collection("Note"), actions: { read: Query(ref => Let({ a: 1.0 }, Exists(ref))) } }
    ] })
    Update(Function("old"), { role: Role("reader") })
    CreateAccessProvider({ name: "four", issuer: "https://four.invalid/", jwks_uri: "https://four.invalid/keys",
      audience: "https://db.fauna.com/db/four", roles: [{ role: Role("reader"), predicate: Query(claims => true) }] })`);
  // The empty lists and `mva` are defaults that FSL spells out.
  await server.v10(`
    Collection.create({ name: "Book", constraints: [], data: { since: Date("2020-01-01") }, indexes: {
      byIsbn: { terms: [{ field: ".isbn", mva: false }], queryable: false }
    } })
    Collection.byName("Note")!.update({
      indexes: {}, constraints: [], computed_fields: { size: { body: "(note) => note.title.length" } }
    })
    Function.create({ name: "twice", body: "(n) => {\\n  n * 2\\n}", data: { by: "me" } })
    Function.byName("old")!.update({ alias: "older" })
    Role.create({ name: "lender", membership: [], data: { n: 1 },
      privileges: [{ resource: "Book", actions: { read: true } }] })
    Role.create({ name: "repeated", privileges: [
      { resource: "Book", actions: { read: true } }, { resource: "Book", actions: { delete: "book => false" } }
    ] })
    let reader = Role.byName("reader")!
    reader.update({ privileges: reader.privileges.append({ resource: "twice", actions: { call: true } }) })
    AccessProvider.create({ name: "ten", issuer: "https://ten.invalid/", jwks_uri: "https://ten.invalid/keys",
      roles: ["lender"] })`);
  await server.v4('Update(Function("twice"), { role: [Role("reader"), Role("lender")] })');
  await expectEqualCopy(server);
}, 30_000);

test("a mention of something deleted grants nothing after a restore", async () => {
  const server = await startServer();
  await server.v4(`
    CreateCollection({ name: "notes" })
    CreateRole({ name: "gone", privileges: [] })
    CreateRole({ name: "reader", privileges: [{ resource: Collection("notes"), actions: { read: true } }] })
    CreateFunction({ name: "confined", role: Role("gone"), body: Query(x => x) })
    Delete(Role("gone"))
    Delete(Collection("notes"))
    CreateCollection({ name: "notes" })`);
  const { copy, stderr } = await roundTrip(server);
  expect(stderr).toBe(
    "warning: Function confined names something deleted in `role`. That mention is left out.\n" +
      "warning: Role reader names something deleted in `privileges`. That mention is left out.\n",
  );
  const kept = '[Select("role", Get(Function("confined"))), Select("privileges", Get(Role("reader")))]';
  expect(await copy.v4(kept)).toBe('{"resource":[[],[]]}');
}, 30_000);

test("a function that a lesser key wrote is warned of, also in the folder", async () => {
  const server = await startServer();
  await server.as(`${server.secret}:server`).v4('CreateFunction({ name: "helper", body: Query(x => x) })');
  const { folder, stderr } = await exportFrom(server);
  const warning =
    "Function helper was last changed by a server key, which limits the rights that are lent to it. " +
    "An admin's push lifts that limit, so read the function before you restore it.";
  expect(stderr).toBe(`warning: ${warning}\n`);
  expect(JSON.parse(fs.readFileSync(path.join(folder, "metadata_00.json"))).warnings).toEqual([warning]);
});
