const fc = require("fast-check");
const { formatDouble } = require("../../dist/values/json");
const { formatDate, formatTime } = require("../../dist/values/time");
const {
  bytes,
  dates,
  doubles,
  longs,
  strings,
  uuids,
  MAX_NANOS,
  MIN_NANOS,
  times,
} = require("../support/values");
const { casesFor } = require("../support/server");
const { documentsOf, useExport } = require("./support");

const { roundTrip, startServer } = useExport();

// Each arbitrary gives the wire JSON of an expression of FQL v4.
const tag = (name, text) => JSON.stringify({ [name]: text });
const collection = (name) => `{"collection":"${name}"}`;
const ref = (name, id) => `{"ref":${collection(name)},"id":"${id}"}`;
const ids = longs.filter((id) => id >= 0n);

function double(n) {
  if (Number.isNaN(n)) return tag("to_double", "NaN");
  return Number.isFinite(n) ? formatDouble(n) : `{"multiply":[${Math.sign(n)}e308,10.0]}`;
}

const leaves = fc.oneof(
  fc.constantFrom("null", "true", "false"),
  longs.map(String),
  doubles.map(double),
  strings.map((text) => JSON.stringify(text)),
  bytes.map((each) => tag("@bytes", each.bytes.toString("base64"))),
  times
    .filter(({ epochNanos }) => epochNanos >= MIN_NANOS && epochNanos <= MAX_NANOS)
    .map((time) => tag("@ts", formatTime(time))),
  dates.map((date) => tag("@date", formatDate(date))),
  uuids.map(({ text }) => tag("@uuid", text)),
  fc.tuple(fc.constantFrom("users", "things", "Token"), ids).map(([name, id]) => ref(name, id)),
  fc.constantFrom(
    collection("users"),
    '{"index":"by_name"}',
    '{"function":"echo"}',
    '{"role":"member"}',
    '{"collections":null}',
    '{"ref":{"keys":null},"id":"7"}',
    '{"match":{"index":"by_name"},"terms":"a"}',
    '{"query":{"lambda":"x","expr":{"add":[{"var":"x"},1,2.0]}}}',
    '{"@query":{"api_version":"2.12","lambda":["a","b"],"expr":{"object":{"a":{"var":"a"}}}}}',
  ),
);

const keys = fc.oneof(
  fc.constantFrom("id", "coll", "ts", "ttl", "data", "exists", "ref", "document", "hashed_password"),
  fc.constantFrom("a", "10", "2", "", "__proto__", "@ref", "@int", "@object", "@v4", "@obj"),
  strings,
);

const objectsOf = (members) =>
  fc
    .uniqueArray(fc.tuple(keys, members), { maxLength: 4, selector: ([key]) => key })
    .map((entries) => entries.map(([key, member]) => `${JSON.stringify(key)}:${member}`))
    .map((texts) => `{"object":{"@obj":{${texts.join()}}}}`);

const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: leaves, weight: 4 },
    fc.array(tie("value"), { maxLength: 3 }).map((items) => `[${items.join()}]`),
    objectsOf(tie("value")),
  ),
}));

const documents = fc.record({ id: ids, data: objectsOf(values), expires: fc.boolean() });
const databases = fc.record({
  things: fc.uniqueArray(documents, { minLength: 200, maxLength: 300, selector: ({ id }) => id }),
  users: fc.uniqueArray(fc.tuple(documents, fc.string({ unit: "grapheme", minLength: 1, maxLength: 8 })), {
    minLength: 2,
    maxLength: 2,
    selector: ([{ id }]) => id,
  }),
});

function create(name, { id, data, expires }, more = "") {
  const ttl = expires ? ',"ttl":{"@ts":"2999-01-01T00:00:00.000001Z"}' : "";
  return `{"create":${ref(name, id)},"params":{"object":{"data":${data}${ttl}${more}}}}`;
}

const DEFINITIONS = `
  CreateCollection({ name: "users" })
  CreateCollection({ name: "things" })
  CreateCollection({ name: "Token" })
  CreateIndex({ name: "by_name", source: Collection("users"), terms: [{ field: ["data", "name"] }] })
  CreateFunction({ name: "echo", body: Query(x => x) })
  CreateRole({ name: "member", privileges: [] })`;

const login = (server, id, password) =>
  server.fqlResponse(
    `{"login":${ref("users", id)},"params":{"object":{"password":${JSON.stringify(password)}}}}`,
  );

/** FQL v4 shows a double that is not finite as a string. */
const doublesOf = (server) =>
  server.v10("things.all().map(.data).toArray()").then((text) => text.match(/"@double":"[^"]+"/g));

// Samples, since shrinking would take three commands a step.
test.each([1, 2, 3].slice(0, casesFor(3)))(
  "export, push and load give equal documents and working logins (seed %i)",
  async (seed) => {
    const [{ things, users }] = fc.sample(databases, { seed, numRuns: 1 });
    const server = await startServer();
    await server.v4(DEFINITIONS);
    const credentials = (password) => `,"credentials":{"object":{"password":${JSON.stringify(password)}}}`;
    const writes = [
      ...things.map((thing) => create("things", thing)),
      ...users.map(([user, password]) => create("users", user, credentials(password))),
    ];
    await server.wire(`[${writes.join()}]`);

    const { copy, stderr } = await roundTrip(server);
    expect(stderr).toBe("");
    expect(await documentsOf(copy, "things", "users")).toEqual(await documentsOf(server, "things", "users"));
    expect(await doublesOf(copy)).toEqual(await doublesOf(server));
    for (const [{ id }, password] of users) {
      expect((await login(copy, id, password)).status).toBe(201);
      expect((await login(copy, id, `not ${password}`)).status).toBe(400);
    }
  },
  30_000,
);

test("documents come back as they were, whatever their collections would make of new ones", async () => {
  const server = await startServer();
  await server.v4(`
    CreateCollection({ name: "Credential" })
    CreateCollection({ name: "sessions" })
    Create(Ref(Collection("Credential"), 1), { data: { document: "passport", hashed_password: "none" } })
    Create(Ref(Collection("sessions"), 1), {})
    Create(Ref(Collection("sessions"), 2), { data: {} })
    Update(Collection("sessions"), { ttl_days: 1 })`);
  await server.v10(
    'Collection.create({ name: "Item", wildcard: "Any", fields: { n: { signature: "Int?", default: "5" } } })',
  );
  await server.v10(
    "[Item.create({ n: null, list: [null, 1] }), Item.create({ n: -1 }), Item.create({ n: -1 })]",
  );
  await server.v10(`Item.definition.update({
    constraints: [{ unique: ["n"] }, { check: { name: "positive", body: "doc => doc.n > 0" } }]
  })`);
  const { copy } = await roundTrip(server, "--skip-constraints");
  const names = ["Credential", "sessions", "Item"];
  expect(await documentsOf(copy, ...names)).toEqual(await documentsOf(server, ...names));
  await copy.v10("Item.create({ n: 1 })");
  await expect(copy.v10("Item.create({ n: 1 })")).rejects.toThrow("Failed unique constraint");
}, 30_000);

test("a ref into a deleted collection does not pass to the one that took its name", async () => {
  const server = await startServer();
  await server.v4(`
    CreateCollection({ name: "notes" })
    CreateCollection({ name: "old" })
    Create(Ref(Collection("old"), 1), { credentials: { password: "secret" } })
    Create(Ref(Collection("notes"), 1), { data: { links: [Ref(Collection("old"), 1), 2] } })
    Delete(Collection("old"))
    CreateCollection({ name: "old" })`);
  const { copy, stderr } = await roundTrip(server);
  expect(stderr).toBe(
    "warning: Some document of notes holds a ref to a deleted collection or other definition, " +
      "which is exported as null.\n",
  );
  expect(
    await copy.v4('[Select("data", Get(Ref(Collection("notes"), 1))), Count(Documents(Credentials()))]'),
  ).toBe('{"resource":[{"links":[null,2]},0]}');
}, 30_000);
