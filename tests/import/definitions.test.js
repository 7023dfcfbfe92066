const { NOT_UNIQUE, collectionRef, create, createAll, fql } = require("../support/graphql");
const { useServer } = require("../support/server");
const { definitions } = require("./support");

const server = useServer();

const column = (field) => ({ field: ["data", field] });
const TIME = { "@ts": expect.any(String) };
const STORED = { ref: expect.any(Object), ts: expect.any(Number) };

const createCollection = (name, more) => fql(server, { create_collection: { object: { name, ...more } } });

function createIndex(name, collection, terms, more) {
  const definition = {
    name,
    source: { collection },
    terms: terms.map((field) => ({ object: column(field) })),
    ...more,
  };
  return fql(server, { create_index: { object: definition } });
}

describe("what an import creates", () => {
  test("a collection and a query's index have the shapes that Fauna documented", async () => {
    await server.import("type User { username: String! } type Query { allUsers: [User!]! }");
    const directives = (name, value) => [{ name, args: { name: value } }];
    expect(await definitions(server)).toEqual({
      collections: {
        User: {
          ...STORED,
          history_days: 30,
          name: "User",
          data: {
            gql: {
              ts: TIME,
              meta: {
                name: "User",
                fields: [{ name: "username", type: { NotNull: { Named: "String" } } }],
                directives: directives("collection", "User"),
              },
            },
          },
        },
      },
      indexes: {
        allUsers: {
          ...STORED,
          active: true,
          serialized: true,
          partitions: 8,
          name: "allUsers",
          source: collectionRef("User"),
          values: [],
          terms: [],
          unique: false,
          data: {
            gql: {
              ts: TIME,
              meta: {
                name: "allUsers",
                directives: directives("index", "allUsers"),
                type: { NotNull: { List: { NotNull: { Named: "User" } } } },
              },
            },
          },
        },
      },
      functions: {},
    });
  });

  test("relations and constraints have Fauna's indexes", async () => {
    await server.import(`
      type Film @collection(name: "movies") { code: Int @unique, tags: [Tag] @relation, studio: Studio, poster: Poster }
      type Tag { films: [Film] @relation }
      type Studio { films: [Film] @relation }
      type Poster { film: Film }`);
    const index = (name, source, terms, values, unique) => [
      name,
      {
        ...STORED,
        active: true,
        serialized: true,
        partitions: 1,
        name,
        source: collectionRef(source),
        terms: terms.map(column),
        values: values.map(column),
        unique,
        data: { gql: { ts: TIME } },
      },
    ];
    const { collections, indexes } = await definitions(server);
    expect(collections.film_tags).toEqual({
      ...STORED,
      history_days: 30,
      name: "film_tags",
      data: { gql: { ts: TIME } },
    });
    expect(indexes).toEqual(
      Object.fromEntries([
        index("unique_Film_code", "movies", ["code"], [], true),
        index("film_poster_by_film", "Poster", ["film"], [], true),
        index("film_studio_by_studio", "movies", ["studio"], [], false),
        index("film_tags_by_film", "film_tags", ["filmID"], ["tagID"], false),
        index("film_tags_by_tag", "film_tags", ["tagID"], ["filmID"], false),
        index("film_tags_by_film_and_tag", "film_tags", ["filmID", "tagID"], [], true),
      ]),
    );
  });
});

describe.each(["merge", "replace", "override"])("%s adopts", (mode) => {
  test("a collection and an index, keeping their settings and their own data", async () => {
    const data = { object: { owner: "me" } };
    await createCollection("User", { history_days: 7, data });
    await createIndex("byName", "User", ["name"], { data });
    const before = await definitions(server);
    await server.import("type User { name: String } type Query { byName(name: String): User }", mode);
    const adopted = (definition) => ({
      ...definition,
      ...STORED,
      data: { owner: "me", gql: { ts: TIME, meta: expect.any(Object) } },
    });
    expect(await definitions(server)).toEqual({
      collections: { User: adopted(before.collections.User) },
      indexes: { byName: adopted(before.indexes.byName) },
      functions: {},
    });
  });

  test("a function, keeping its body and role", async () => {
    await fql(server, {
      create_function: {
        object: { name: "greet", role: "server", body: { query: { lambda: "_", expr: "hello" } } },
      },
    });
    await server.import("type Query { greet: String @resolver }", mode);
    expect(await server.data("{ greet }")).toEqual({ greet: "hello" });
    expect((await definitions(server)).functions.greet.role).toBe("server");
  });
});

describe("an index of the wanted name with another definition", () => {
  const sdl = (directive = "") =>
    `type User { name: String, nick: String }\ntype Query {\n  byName(name: String): [User] ${directive} }`;
  const CONFLICT = {
    status: 400,
    text: "Index 'byName' already exists with a different definition. (line 3, column 3)",
  };

  describe.each(["merge", "replace", "override"])("fails %s", (mode) => {
    test.each([
      ["source", "Other", ["name"], {}],
      ["term", "User", ["nick"], {}],
      ["number of terms", "User", ["name", "nick"], {}],
      ["uniqueness", "User", ["name"], { unique: true }],
    ])("for its %s", async (_name, source, terms, more) => {
      await createCollection(source);
      await createIndex("byName", source, terms, more);
      expect(await server.tryImport(sdl(), mode)).toEqual(CONFLICT);
    });
  });

  test("that an earlier import made gives way only to override", async () => {
    await server.import(sdl().replace("(name:", "(nick:"));
    expect(await server.tryImport(sdl(), "merge")).toEqual(CONFLICT);
    expect(await server.tryImport(sdl(), "replace")).toEqual(CONFLICT);
    await server.import(sdl(), "override");
    await create(server, "User", { name: "Ann" });
    expect(await server.data('{ byName(name: "Ann") { data { name } } }')).toEqual({
      byName: { data: [{ name: "Ann" }] },
    });
  });

  test("is used as it stands if the schema names it, with its own terms and order", async () => {
    await createCollection("User");
    await createIndex("byName", "User", ["nick"], {
      values: [{ object: { ...column("name"), reverse: true } }, { object: { field: "ref" } }],
    });
    await server.import(sdl('@index(name: "byName")'));
    await createAll(
      server,
      "User",
      ["Bo", "Cy", "Ann"].map((name) => ({ name, nick: "x" })),
    );
    const query =
      'query ($cursor: String) { byName(name: "x", _size: 2, _cursor: $cursor) { data { name } after } }';
    const { byName } = await server.data(query);
    expect(byName.data).toEqual([{ name: "Cy" }, { name: "Bo" }]);
    expect(await server.data(query, { cursor: byName.after })).toEqual({
      byName: { data: [{ name: "Ann" }], after: null },
    });
  });
});

describe("an index that is added to a collection with documents is built", () => {
  beforeEach(() => server.import("type Team { name: String } type User { name: String, team: Team }"));

  test("for a query, from each document's present version", async () => {
    const [renamed, deleted, same] = await createAll(server, "User", [
      { name: "Ann" },
      { name: "Ann" },
      { name: "Ann" },
    ]);
    await server.data(
      `mutation { updateUser(id: ${renamed}, data: { name: "Bo" }) { _id } deleteUser(id: ${deleted}) { _id } }`,
    );
    await server.import("type Query { named(name: String): [User] }");
    expect(
      await server.data(
        '{ ann: named(name: "Ann") { data { _id } } bo: named(name: "Bo") { data { _id } } }',
      ),
    ).toEqual({
      ann: { data: [{ _id: same }] },
      bo: { data: [{ _id: renamed }] },
    });
  });

  test("for the new other side of a relation", async () => {
    const team = await create(server, "Team");
    await createAll(server, "User", [{ name: "Ann", team: { connect: team } }, { name: "Bo" }]);
    await server.import("type Team { users: [User] @relation }");
    expect(await server.data(`{ findTeamByID(id: ${team}) { users { data { name } } } }`)).toEqual({
      findTeamByID: { users: { data: [{ name: "Ann" }] } },
    });
  });

  test("for a constraint, which binds later writes and leaves earlier duplicates editable", async () => {
    const [first] = await createAll(server, "User", [{ name: "Ann" }, { name: "Ann" }]);
    await server.import("type User { name: String @unique }");
    expect(await server.graphql('mutation { createUser(data: { name: "Ann" }) { name } }')).toEqual(
      NOT_UNIQUE,
    );
    expect(
      await server.graphql(`mutation { updateUser(id: ${first}, data: { team: { create: {} } }) { name } }`),
    ).toEqual({ data: { updateUser: { name: "Ann" } } });
  });
});
