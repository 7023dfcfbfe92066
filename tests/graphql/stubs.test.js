const { failed } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  enum Mood { CALM }
  type Note { text: String }
  type Stats @embedded { count: Int }
  type Query {
    search(text: String): [Note] @resolver
    latest: Note @resolver(name: "latest_note")
    feed: [Note] @resolver(paginated: true)
    count: Int
    mood: Mood
    stats: Stats
  }
  type Mutation {
    touch(id: ID): Note
    deleteNote(id: ID!): Note @resolver(name: "archive")
  }
`);

test.each([
  ['{ search(text: "a") { text } }', "search"],
  ["{ latest { text } }", "latest_note"],
  ["{ feed(_size: 1) { data { text } after } }", "feed"],
  ["{ count }", "count"],
  ["{ mood }", "mood"],
  ["{ stats { count } }", "stats"],
  ["mutation { touch { text } }", "touch"],
  ["mutation { deleteNote(id: 1) { text } }", "archive"],
])("%s aborts until %s is written", async (query, name) => {
  expect(await server.graphql(query)).toEqual(
    failed(
      "transaction aborted",
      `Function ${name} was not implemented yet. Please access your database and provide an implementation for the ${name} function.`,
    ),
  );
});

test("a stub that is skipped is not called", async () => {
  expect(await server.graphql("{ count @skip(if: true) __typename }")).toEqual({
    data: { __typename: "Query" },
  });
});
