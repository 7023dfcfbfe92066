const { buildClientSchema, getIntrospectionQuery, graphqlSync, validateSchema } = require("graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  "A thing to do."
  type Task { "What to do." title: String!, old: Int @deprecated(reason: "Gone."), state: State, owner: User }
  type User { tasks: [Task] @relation }
  enum State { OPEN, SHUT @deprecated }
  input Filter { states: [State!] = [OPEN], text: String = "a \\"b\\"" }
  type Query { tasks(state: State = OPEN): [Task], search(filter: Filter = { text: null }, limit: Int = 10): [Task] @resolver }
`);

test("the standard query gives a valid schema, and the answer that graphql-js gives for it", async () => {
  const source = getIntrospectionQuery({
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    schemaDescription: true,
    inputValueDeprecation: true,
    oneOf: true,
  });
  const body = await server.graphql(source);
  const schema = buildClientSchema(body.data);
  expect(validateSchema(schema)).toEqual([]);
  const filter = body.data.__schema.types
    .find(({ name }) => name === "Query")
    .fields.find(({ name }) => name === "search").args[0];
  // A default is shown as it was written, where graphql-js fills in the defaults of its fields.
  expect(filter.defaultValue).toBe("{text: null}");
  filter.defaultValue = "{states: [OPEN], text: null}";
  expect(body).toEqual(graphqlSync({ schema, source }));
});

test("__type answers by name, and hides what is deprecated unless asked", async () => {
  const query = `query ($name: String!, $all: Boolean) {
    __type(name: $name) { __typename kind description fields(includeDeprecated: $all) { name deprecationReason } enumValues { name } }
  }`;
  const field = (name, deprecationReason = null) => ({ name, deprecationReason });
  const task = (...fields) => ({
    data: {
      __type: {
        __typename: "__Type",
        kind: "OBJECT",
        description: "A thing to do.",
        fields: [field("_id"), field("_ts"), field("title"), ...fields, field("state"), field("owner")],
        enumValues: null,
      },
    },
  });
  expect(await server.graphql(query, { name: "Task" })).toEqual(task());
  expect(await server.graphql(query, { name: "Task", all: true })).toEqual(task(field("old", "Gone.")));
  expect(await server.graphql(query, { name: "State" })).toEqual({
    data: {
      __type: {
        __typename: "__Type",
        kind: "ENUM",
        description: null,
        fields: null,
        enumValues: [{ name: "OPEN" }],
      },
    },
  });
  for (const name of ["Nothing", "constructor"])
    expect(await server.graphql(query, { name })).toEqual({ data: { __type: null } });
});

test("defaults of Fauna's scalars are shown exactly", async () => {
  await server.import(
    'input Limits { long: Long = 9223372036854775807, date: Date = "2020-01-02", float: Float = 1.0 }',
  );
  expect(await server.data('{ __type(name: "Limits") { inputFields { defaultValue } } }')).toEqual({
    __type: {
      inputFields: [
        { defaultValue: "9223372036854775807" },
        { defaultValue: '"2020-01-02"' },
        { defaultValue: "1.0" },
      ],
    },
  });
});

test("it mixes with data, fragments and conditions in one query", async () => {
  const query = `
    query ($state: State!, $size: Int!, $short: Boolean!) {
      meta: __schema { queryType { name } }
      tasks(state: $state, _size: $size) { data { title } }
      meta: __schema { ...Roots }
    }
    fragment Roots on __Schema { subscriptionType { name } mutationType @skip(if: $short) { name } }`;
  const meta = { queryType: { name: "Query" }, subscriptionType: null };
  const dataFor = (short) => server.data(query, { state: "OPEN", size: 1, short });
  expect(await dataFor(true)).toEqual({ meta, tasks: { data: [] } });
  expect(await dataFor(false)).toEqual({
    meta: { ...meta, mutationType: { name: "Mutation" } },
    tasks: { data: [] },
  });
});

test("it may follow fields through several types", async () => {
  await server.import("type Chain { next: Link } type Link @embedded { next: Link }");
  const next = (inner) => ({ fields: [{ type: inner }] });
  expect(
    await server.data(
      '{ __type(name: "Link") { fields { type { fields { type { fields { type { name } } } } } } } }',
    ),
  ).toEqual({
    __type: next(next(next({ name: "Link" }))),
  });
});
