const { create, invalid, located } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Post { title: String, likes: Int, meta: Meta, author: User }
  type Meta @embedded { lang: String }
  type User { name: String, posts: [Post] @relation }
  type Query { post: Post, posts(title: String): [Post] }
`);

beforeEach(() =>
  create(server, "Post", {
    title: "Hi",
    likes: 2,
    meta: { lang: "en" },
    author: { create: { name: "Ann" } },
  }),
);

/** As text, because the order of keys is part of the answer. */
const textOf = async (query, variables) =>
  (await server.post("/graphql", JSON.stringify({ query, variables }))).text;

test("keys come in the order of their first selection, and repeated selections merge", async () => {
  const query = `
    { post { likes ...Byline ... on Post { title author { posts { data { likes } } } } ... { likes meta { lang } } ...Byline } }
    fragment Byline on Post { author { ...Name } }
    fragment Name on User { name }`;
  expect(await textOf(query)).toBe(
    '{"data":{"post":{"likes":2,"author":{"name":"Ann","posts":{"data":[{"likes":2}]}},"title":"Hi","meta":{"lang":"en"}}}}',
  );
});

test("fragments may stand on the root types and on pages", async () => {
  const query =
    '{ ...Root } fragment Root on Query { posts(title: "Hi") { ... on PostPage { data { title } } } }';
  expect(await textOf(query)).toBe('{"data":{"posts":{"data":[{"title":"Hi"}]}}}');
  expect(await textOf('mutation { ... on Mutation { createUser(data: { name: "Bo" }) { name } } }')).toBe(
    '{"data":{"createUser":{"name":"Bo"}}}',
  );
});

test("aliases give one field with different arguments, or another field's name", async () => {
  const query =
    '{ hit: posts(title: "Hi") { after: data { likes: title _id: likes } } miss: posts(title: "No") { data { title } } }';
  expect(await textOf(query)).toBe('{"data":{"hit":{"after":[{"likes":"Hi","_id":2}]},"miss":{"data":[]}}}');
});

test("aliases, variables and fragments may be named after an object's own properties", async () => {
  const query = `
    query ($__proto__: String, $constructor: String = "Meta", $toString: String) {
      __proto__: posts(title: $__proto__) { data { ...__proto__ } }
      constructor: __type(name: $constructor) { __proto__: name }
      toString: posts(title: $toString) { data { title } }
    }
    fragment __proto__ on Post { __proto__: title hasOwnProperty: likes }`;
  expect(await textOf(query, '{"__proto__":"Hi"}')).toBe(
    '{"data":{"__proto__":{"data":[{"__proto__":"Hi","hasOwnProperty":2}]},"constructor":{"__proto__":"Meta"},"toString":{"data":[]}}}',
  );
});

test("__typename names roots, pages, entities and embedded types", async () => {
  expect(
    await server.graphql(
      '{ __typename posts(title: "Hi") { __typename data { kind: __typename meta { __typename } } } }',
    ),
  ).toEqual({
    data: {
      __typename: "Query",
      posts: { __typename: "PostPage", data: [{ kind: "Post", meta: { __typename: "Meta" } }] },
    },
  });
  expect(await server.graphql("mutation { __typename }")).toEqual({ data: { __typename: "Mutation" } });
});

test("@skip and @include follow each request's variables, however often the query has run", async () => {
  const query = `
    query ($a: Boolean!, $b: Boolean!, $c: Boolean!, $d: Boolean!) {
      post { title @include(if: $a) @skip(if: $b) ... @include(if: $c) { likes ...Meta @skip(if: $d) } author @skip(if: $d) { name } }
    }
    fragment Meta on Post { meta { lang } }`;
  for (let bits = 0; bits < 32; bits++) {
    const [a, b, c, d] = [1, 2, 4, 8].map((bit) => (bits & bit) > 0);
    const post = {
      ...(a && !b && { title: "Hi" }),
      ...(c && { likes: 2 }),
      ...(c && !d && { meta: { lang: "en" } }),
      ...(!d && { author: { name: "Ann" } }),
    };
    expect(await textOf(query, { a, b, c, d })).toBe(JSON.stringify({ data: { post } }));
  }
});

test("a field that is skipped in one place is still selected by another", async () => {
  const query =
    "{ post { ...T @skip(if: true) likes @include(if: false) ...T likes } } fragment T on Post { title }";
  expect(await textOf(query)).toBe('{"data":{"post":{"title":"Hi","likes":2}}}');
});

test("a skipped mutation writes nothing", async () => {
  expect(await textOf('mutation { createPost(data: { title: "No" }) @skip(if: true) { title } }')).toBe(
    '{"data":{}}',
  );
  expect(await server.data('{ posts(title: "No") { data { title } } }')).toEqual({ posts: { data: [] } });
});

test("a condition takes its variable's default, and refuses null", async () => {
  const query = "query ($on: Boolean = false) { post { likes title @include(if: $on) } }";
  expect(await server.graphql(query)).toEqual({ data: { post: { likes: 2 } } });
  expect(await server.graphql(query, { on: null })).toEqual(
    invalid(located("Argument 'if' Expected non-null value, found null.", query, "if:")),
  );
});
