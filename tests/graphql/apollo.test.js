const { ApolloClient, ApolloError, HttpLink, InMemoryCache, gql } = require("@apollo/client/core");
const { createAll } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Todo { title: String! @unique, done: Boolean, due: Date, list: List }
  type List { name: String, todos: [Todo] @relation }
  type Query { todos: [Todo!] }
`);

/** Set up as apps on Fauna were: documents are identified by `_id`, and further pages are appended. */
function connect({ secret = server.secret, ...options } = {}) {
  const requests = [];
  const link = new HttpLink({
    uri: `${server.url}/graphql`,
    headers: { authorization: `Bearer ${secret}` },
    fetch(url, init) {
      requests.push(init.method);
      return fetch(url, init);
    },
    ...options,
  });
  const merge = (existing, incoming) => ({
    ...incoming,
    data: [...(existing?.data ?? []), ...incoming.data],
  });
  const cache = new InMemoryCache({
    typePolicies: { Query: { fields: { todos: { keyArgs: false, merge } } } },
  });
  return { client: new ApolloClient({ link, cache }), requests };
}

const TODO_FIELDS = gql`
  fragment TodoFields on Todo {
    _id
    title
    done
    due
  }
`;
const CREATE = gql`
  mutation Create($data: TodoInput!) {
    createTodo(data: $data) {
      ...TodoFields
      list {
        _id
        name
      }
    }
  }
  ${TODO_FIELDS}
`;
const FIND = gql`
  query Find($id: ID!) {
    findTodoByID(id: $id) {
      ...TodoFields
    }
  }
  ${TODO_FIELDS}
`;
const FINISH = gql`
  mutation Finish($id: ID!) {
    partialUpdateTodo(id: $id, data: { done: true }) {
      _id
      done
    }
  }
`;
const PAGE = gql`
  query Page($cursor: String) {
    todos(_size: 2, _cursor: $cursor) {
      data {
        _id
        title
      }
      after
    }
  }
`;

const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error("The request succeeded.")),
    (error) => {
      expect(error).toBeInstanceOf(ApolloError);
      return { graphQLErrors: error.graphQLErrors, networkError: error.networkError };
    },
  );

test("a mutation's result updates what the cache holds for a query", async () => {
  const { client, requests } = connect();
  const data = { title: "Milk", due: "2030-01-02", list: { create: { name: "Shop" } } };
  const { createTodo } = (await client.mutate({ mutation: CREATE, variables: { data } })).data;
  const todo = { __typename: "Todo", _id: createTodo._id, title: "Milk", done: null, due: "2030-01-02" };
  expect(createTodo).toEqual({
    ...todo,
    list: { __typename: "List", _id: expect.any(String), name: "Shop" },
  });

  const variables = { id: todo._id };
  expect((await client.query({ query: FIND, variables })).data).toEqual({ findTodoByID: todo });
  await client.mutate({ mutation: FINISH, variables });
  expect((await client.query({ query: FIND, variables })).data).toEqual({
    findTodoByID: { ...todo, done: true },
  });
  expect(requests).toEqual(["POST", "POST", "POST"]);
});

test.each([
  ["POST", false],
  ["GET", true],
])("fetchMore walks through the pages by %s", async (method, useGETForQueries) => {
  const titles = ["a", "b", "c", "d", "e"];
  const ids = await createAll(
    server,
    "Todo",
    titles.map((title) => ({ title })),
  );
  const { client, requests } = connect({ useGETForQueries });
  const watched = client.watchQuery({ query: PAGE });
  let { data } = await watched.refetch();
  while (data.todos.after) ({ data } = await watched.fetchMore({ variables: { cursor: data.todos.after } }));
  expect(client.readQuery({ query: PAGE })).toEqual({
    todos: {
      __typename: "TodoPage",
      data: titles.map((title, n) => ({ __typename: "Todo", _id: ids[n], title })),
      after: null,
    },
  });
  expect(requests).toEqual([method, method, method]);
});

test("a database error arrives with its code", async () => {
  const { client } = connect();
  const create = () => client.mutate({ mutation: CREATE, variables: { data: { title: "Milk" } } });
  await create();
  expect(await failureOf(create())).toEqual({
    graphQLErrors: [{ message: "Instance is not unique.", extensions: { code: "instance not unique" } }],
    networkError: null,
  });
});

test("a wrong secret and a faulty query are GraphQL errors, not network errors", async () => {
  expect(await failureOf(connect({ secret: "wrong" }).client.query({ query: PAGE }))).toEqual({
    graphQLErrors: [{ message: "Invalid database secret." }],
    networkError: null,
  });
  expect(
    await failureOf(
      connect().client.query({
        query: gql`
          {
            nothing
          }
        `,
      }),
    ),
  ).toEqual({
    graphQLErrors: [
      {
        message: "Cannot query field 'nothing' on type 'Query'. (line 2, column 3):\n  nothing\n  ^",
        locations: [{ line: 2, column: 3 }],
      },
    ],
    networkError: null,
  });
});

test("partial data comes with its errors", async () => {
  await createAll(server, "Todo", [{ title: "a", done: true }, { title: "b" }]);
  await server.import("type Todo { done: Boolean! }");
  const { data, errors } = await connect().client.query({
    query: gql`
      {
        todos {
          data {
            done
          }
        }
      }
    `,
    errorPolicy: "all",
  });
  expect(data).toEqual({
    todos: { __typename: "TodoPage", data: [{ __typename: "Todo", done: true }, null] },
  });
  expect(errors).toEqual([
    {
      message: "Cannot return null for non-nullable type Boolean! at Todo.done.",
      path: ["todos", "data", 1, "done"],
      locations: [{ line: 4, column: 7 }],
    },
  ]);
});
