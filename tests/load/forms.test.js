const { gzipSync } = require("node:zlib");
const bcrypt = require("bcrypt");
const fauna = require("fauna");
const { query: q, values } = require("faunadb");
const { TS, lines, simple, succeeded, taggedDoc, taggedRef, useLoad } = require("./support");

const { server, load, post, tagged } = useLoad();

const SDL = `
  type User { name: String!, posts: [Post!] @relation }
  type Stage @embedded { at: Time, next: [Stage] }
  type Post { id: ID, title: String, day: Date, score: Float, views: Long, stage: Stage, author: User }
`;
const BIG = "9007199254740993";
const PLAIN = { title: TS, score: 2, views: "BIG" };
/** The number is one that JavaScript cannot hold. */
const exact = (text) => text.replaceAll('"BIG"', BIG);

const EXPECTED = {
  id: "slug",
  title: TS,
  day: { "@date": "2020-02-29" },
  score: { "@double": "2.0" },
  views: { "@long": BIG },
  stage: { next: [{ at: { "@time": TS } }] },
  author: taggedRef("User", "3"),
};
const { id: slug, ...lifted } = EXPECTED;

const v4Ref = (name, id) => new values.Ref(id, new values.Ref(name, values.Native.COLLECTIONS));
const v10Doc = (coll, id, fields) => new fauna.Document({ coll, id, ts: fauna.TimeStub.from(TS), ...fields });

const DOCUMENTS = {
  tagged: [
    taggedDoc("Post", "7", { ...lifted, data: { id: slug } }),
    taggedDoc("User", "3", { name: "Zoë" }),
  ],
  simple: [
    simple("Post", "7", {
      ...PLAIN,
      day: "2020-02-29",
      stage: { next: [{ at: TS }] },
      author: { id: "3", coll: "User" },
      data: { id: slug },
    }),
    simple("User", "3", { name: "Zoë" }),
  ],
  v4: [
    {
      ref: v4Ref("Post", "7"),
      ts: 1704164645678000,
      data: {
        id: slug,
        ...PLAIN,
        day: new values.FaunaDate("2020-02-29"),
        stage: { next: [{ at: new values.FaunaTime(TS) }] },
        author: v4Ref("User", "3"),
      },
    },
    { ref: v4Ref("User", "3"), ts: 1704164645678000, data: { name: "Zoë" } },
  ],
  v10: [
    v10Doc("Post", "7", {
      ...PLAIN,
      views: BIG,
      day: fauna.DateStub.from("2020-02-29"),
      stage: { next: [{ at: fauna.TimeStub.from(TS) }] },
      author: new fauna.DocumentReference({ coll: "User", id: "3" }),
      data: { id: slug },
    }),
    v10Doc("User", "3", { name: "Zoë" }),
  ],
};

const jsonl = (document) => exact(lines([document, ""]));
const array = (document) => exact(JSON.stringify([document], null, 2));
const pages = (document) => exact(JSON.stringify([{ data: [document], after: "abc" }, { data: [] }]));

test.each([
  ["a tagged export in JSONL", "tagged", "jsonl", jsonl],
  ["a tagged export in gzipped JSON", "tagged", "json.gz", (document) => gzipSync(array(document))],
  ["a simple export in gzipped JSONL", "simple", "jsonl.gz", (document) => gzipSync(jsonl(document))],
  ["a simple export in JSON", "simple", "json", array],
  ["a dump of the v4 driver", "v4", "ndjson", jsonl],
  ["a dump of the v10 driver", "v10", "json", array],
  ["saved pages", "simple", "json", pages],
])("%s loads with its ids, refs and types", async (_name, form, extension, write) => {
  await server.import(SDL);
  const [article, user] = DOCUMENTS[form];
  const files = {
    [`data/collections/Post/Post_00_000000.${extension}`]: write(article),
    [`data/collections/User/User_00_000000.${extension}`]: write(user),
    "metadata_00.json": '{"export_id": "1"}',
    "schema.gql": SDL,
  };
  expect(await load(files)).toEqual(succeeded("Read 2 files: 2 documents created.\n"));
  const data = await tagged('Post.byId("7")!.data');
  expect(data).toEqual({
    ...EXPECTED,
    author: { "@doc": expect.objectContaining({ id: "3", name: "Zoë" }) },
  });
  expect(await server.data("{ findUserByID(id: 3) { name posts { data { _id id } } } }")).toEqual({
    findUserByID: { name: "Zoë", posts: { data: [{ _id: "7", id: slug }] } },
  });
  expect((await post(exact(lines([article, user])).split("\n"))).counts).toMatchObject({ unchanged: 2 });
});

test("passwords work, though their file comes before that of their documents", async () => {
  const hashed_password = bcrypt.hashSync("sesame", 4).replace("$2b$", "$2a$");
  const files = {
    "Credential.jsonl": lines([
      taggedDoc("Credential", "1", { document: taggedRef("User", "3"), hashed_password }),
      simple("Credential", "2", { document: { id: "4", coll: "User" }, hashed_password }),
    ]),
    "User.jsonl": lines([simple("User", "3"), simple("User", "4")]),
  };
  expect(await load(files)).toEqual(
    succeeded("New collections: User.\nRead 2 files: 4 documents created.\n"),
  );
  expect(await load(files)).toEqual(succeeded("Read 2 files: 4 documents unchanged.\n"));
  const fits = (id, password) => q.Identify(q.Ref(q.Collection("User"), id), password);
  const { body } = await server.fqlResponse([fits("3", "sesame"), fits("4", "sesame"), fits("3", "barley")]);
  expect(body).toEqual({ resource: [true, true, false] });
});

test("without a schema, an id and a collection make a ref if any file has that collection", async () => {
  const others = { owner: { id: "3", coll: "Zoo" }, lookalike: { id: "3", coll: "Nowhere" }, at: TS };
  const files = { "A.json": lines([simple("A", "1", others)]), "Z.json": lines([simple("Zoo", "4")]) };
  expect(await load(files)).toEqual(
    succeeded("New collections: A, Zoo.\nRead 2 files: 2 documents created.\n"),
  );
  expect(await tagged('A.byId("1")!.data')).toEqual({
    ...others,
    owner: { "@ref": { id: "3", coll: { "@mod": "Zoo" }, exists: false, cause: "not found" } },
  });
});

test("field definitions give types too, and neither defaults nor computed fields are stored", async () => {
  await tagged(`Collection.create({
    name: "Note", ttl_days: 1, computed_fields: { loud: { body: "n => 1" } },
    fields: {
      due: { signature: "Time?" }, either: { signature: "Time | String" }, raw: { signature: "Array<Bytes>" },
      count: { signature: "Number" }, state: { signature: "String?", default: "'new'" }
    }
  })`);
  const shared = { either: TS, count: 2, loud: 1 };
  const { problems } = await post([
    simple("Note", "1", { due: TS, raw: ["AQI="], ...shared }),
    v10Doc("Note", "2", { due: fauna.TimeStub.from(TS), raw: [Uint8Array.of(1, 2)], ...shared }),
  ]);
  expect(problems).toEqual([]);
  const data = { due: { "@time": TS }, either: TS, raw: [{ "@bytes": "AQI=" }], count: { "@int": "2" } };
  expect(await tagged("Note.all().map(n => [n.data, n.ttl]).toArray()")).toEqual([
    [data, null],
    [data, null],
  ]);
});

test("every tag is read, and the values that only FQL v4 has", async () => {
  const collection = { "@ref": { id: "A", collection: { "@ref": { id: "collections" } } } };
  const v4 = {
    uuid: { "@uuid": "123e4567-e89b-12d3-a456-426614174000" },
    bytes: { "@bytes": "AQI=" },
    holes: [null, true],
    lambda: { "@query": { api_version: "4", lambda: "x", expr: { var: "x" } } },
    collection,
  };
  const ttl = "2999-01-01T00:00:00Z";
  const { problems } = await post([
    taggedDoc("A", "1", {
      ...v4,
      ttl: { "@time": ttl },
      lambda: { "@v4": v4.lambda },
      collection: { "@v4": collection },
      odd: { "@object": { "@int": "text" } },
      nan: { "@double": "NaN" },
      set: { "@v4": { "@set": { documents: collection } } },
    }),
  ]);
  expect(problems).toEqual([]);
  const written = q.Create(q.Collection("A"), { data: { set: q.Documents(q.Collection("A")) } });
  const { set } = (await server.fqlResponse(written)).body.resource.data;
  const { resource } = (await server.fqlResponse(q.Get(q.Ref(q.Collection("A"), "1")))).body;
  expect([resource.ttl, resource.data]).toEqual([
    { "@ts": ttl },
    { ...v4, odd: { "@obj": { "@int": "text" } }, nan: "NaN", set },
  ]);
});

test("a user's collection may bear the name of a built-in one", async () => {
  await server.import(
    "type Role { name: String } type Token { role: Role } type Credential { token: Token }",
  );
  const { problems } = await post([
    simple("Role", "1", { name: "chief" }),
    simple("Token", "2", { role: { id: "1", coll: "Role" } }),
    simple("Credential", "3", { token: { id: "2", coll: "Token" } }),
  ]);
  expect(problems).toEqual([]);
  expect(await server.data("{ findCredentialByID(id: 3) { token { role { name } } } }")).toEqual({
    findCredentialByID: { token: { role: { name: "chief" } } },
  });
});
