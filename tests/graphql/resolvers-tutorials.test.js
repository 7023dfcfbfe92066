const { describeShared } = require("../support/corpus");
const { runText } = require("../support/fql-text");
const { createAll, documentRef, failed } = require("../support/graphql");
const { useServer } = require("../support/server");
const { printedIn } = require("../tutorials/printed");

/** A printed result, with any time in place of each of its own. */
function atAnyTime(json) {
  const anyTime = (value) => (typeof value === "number" ? expect.any(Number) : { "@ts": expect.any(String) });
  return JSON.parse(JSON.stringify(json), (key, value) => (key === "ts" ? anyTime(value) : value));
}

describeShared("tutorials", () => {
  const server = useServer();
  const run = async (text) => (await runText(server, text)).at(-1);

  test("an import makes the collection and the index that the endpoints page shows", async () => {
    const printed = printedIn("graphql-endpoints");
    await server.import(printed(50, 55));
    expect(await run('Get(Collection("User"))')).toEqual(atAnyTime(await run(printed(61, 72))));
    // The page is older than `serialized`.
    expect(await run(printed(78))).toEqual({ ...atAnyTime(await run(printed(79, 94))), serialized: true });
  });

  describe("sorting", () => {
    const printed = printedIn("graphql-sorting");

    // The page shows the results of its FQL, which hold all that was given.
    test.each([
      ["FQL", () => run(`Map(${printed(43, 62)}, post => Create(Select("ref", post), post))`)],
      ["GraphQL", () => server.data(printed(64, 83))],
    ])("posts made with %s come in order", async (_api, createPosts) => {
      await server.import(printed(19, 25));
      const index = await run(`CreateIndex(Merge(${printed(32, 41)}, { ref: null }))`);
      expect(index).toEqual(atAnyTime(await run(printed(32, 41))));
      await createPosts();
      const { body } = await run(`Update(Function("sort_by_title"), ${printed(86, 92)})`);
      expect(body).toEqual((await run(printed(86, 92))).body);
      expect(await server.graphql(printed(100, 107))).toEqual(JSON.parse(printed(111, 130)));
    });
  });

  describe("resolver practices", () => {
    const printed = printedIn("graphql-resolver-practices");
    let ids;

    beforeEach(async () => {
      await server.import(`
        type User { name: String!, team: String }
        type Query {
          team(team: String): [User!]
          user(id: ID!): User @resolver(name: "gql_somethingWithUser")
          members(team: String): [User!] @resolver(name: "paginatedResolver", paginated: true)
        }`);
      ids = await createAll(
        server,
        "User",
        ["Ann", "Bob", "Cy"].map((name) => ({ name, team: "red" })),
      );
    });

    test("the wrapper needs brackets around its parameter to serve as a resolver", async () => {
      await run(`CreateFunction(${printed(42, 47).replace("/*...*/", 'Get(Var("userRef"))')})`);
      await run(`Update(Function("gql_somethingWithUser"), ${printed(48, 56)})`);
      expect((await run(`Call("gql_somethingWithUser", "${ids[0]}")`)).ref).toEqual(
        documentRef("User", ids[0]),
      );
      const query = `{ user(id: ${ids[0]}) { name } }`;
      expect(await server.graphql(query)).toEqual(
        failed("invalid argument", "String or Number expected, Array provided."),
      );

      await run(
        `Update(Function("gql_somethingWithUser"), ${printed(48, 56).replace('"userId"', '["userId"]')})`,
      );
      expect(await server.data(query)).toEqual({ user: { name: "Ann" } });
    });

    test("the function whose Let holds a bare Lambda is refused", async () => {
      await expect(run(`CreateFunction(${printed(64, 72)})`)).rejects.toMatchObject({
        errors: [
          {
            position: ["create_function", "object", "body", "query", "expr", "in"],
            code: "invalid expression",
            description: "No form/function found, or invalid argument keys: { lambda, expr }.",
          },
        ],
      });
    });

    test("the helper pages through a set that another function returns", async () => {
      await run(`
        CreateFunction({ name: "getSomeSet", body: Query(team => Match(Index("team"), team)) })
        ${printed(82, 91)}
        Update(Function("paginatedResolver"), ${printed(95, 111)}`);
      const members = async (cursor) =>
        (
          await server.data(
            'query ($cursor: String) { members(team: "red", _size: 2, _cursor: $cursor) { data { name } before after } }',
            { cursor },
          )
        ).members;
      const first = await members();
      const second = await members(first.after);
      expect([first.data, second.data]).toEqual([[{ name: "Ann" }, { name: "Bob" }], [{ name: "Cy" }]]);
      expect(await members(second.before)).toEqual(first);
    });
  });

  describe("the course app", () => {
    const printed = printedIn("course-app-temporality");
    const REACT = "React for beginners";
    const older = { title: "NodeJS Tips & Tricks", visible: true };
    const added = { title: "Node.js Masterclass", visible: false };
    const edit = { description: "Hooks", visible: false };
    let id;

    beforeEach(async () => {
      await server.import(printed(10, 77));
      await run(`
        CreateIndex({ name: "course_by_title", source: Collection("Course"), terms: [{ field: ["data", "title"] }] })
        Map(${JSON.stringify([REACT, older.title])}, title => Create(Collection("Course"), { data: { title } }))`);
      id = (await run(printed(100, 109))).data[0].ref["@ref"].id;
      await createAll(server, "Course", [added]);
      await server.data(
        "mutation ($id: ID!, $data: CourseInput!) { updateCourse(id: $id, data: $data) { _id } }",
        {
          id,
          data: { title: REACT, ...edit },
        },
      );
    });

    test("snapshots show the courses as they were", async () => {
      const courses = ({ data }) => data.map((course) => course.data);
      const present = await run(printed(270, 285));
      expect(courses(present)).toEqual([{ title: REACT, ...edit }, older, added]);

      // Readers are told to put in a time from their own list.
      const at = async (text, course) => courses(await run(text.replace(/\d{16}/, present.data[course].ts)));
      const before = { title: REACT, visible: true };
      expect(await at(printed(294, 302), 1)).toEqual([before, older]);
      expect(await at(printed(309, 317), 2)).toEqual([before, older, added]);
    });

    test("events show each change, in the shell and through the resolver", async () => {
      const changes = [
        ["create", { title: REACT }],
        ["update", { visible: true }],
        ["update", edit],
      ];
      const events = await run(printed(331, 338));
      const document = documentRef("Course", id);
      expect(events).toEqual({
        data: changes.map(([action, data]) => ({ ts: expect.any(Number), action, document, data })),
      });

      await run(printed(355, 375));
      const unchanged = { title: null, description: null, visible: null };
      expect(
        await server.data(
          `{ courseUpdateHistory(id: ${id}) { data { ts action data { title description visible } } } }`,
        ),
      ).toEqual({
        courseUpdateHistory: {
          data: events.data.map(({ ts, action, data }) => ({ ts, action, data: { ...unchanged, ...data } })),
        },
      });
    });
  });
});
