const { invalid, located } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Book { title: String!, pages: Int, parts: [Part!] }
  type Part @embedded { name: String!, notes: [Int!] }
  type Query { books(title: String): [Book] }
`);

test("an error has Sangria's form: the position, the line and a caret", async () => {
  expect(await server.graphql("{\n  x {\n    y\n  }\n}")).toEqual({
    data: null,
    errors: [
      {
        message: "Cannot query field 'x' on type 'Query'. (line 2, column 3):\n  x {\n  ^",
        locations: [{ line: 2, column: 3 }],
      },
    ],
  });
});

test.each([
  [
    "{ books { data { titel } } }",
    "Cannot query field 'titel' on type 'Book'. Did you mean 'title'?",
    "titel",
  ],
  [
    "mutation { createBook(data: { pages: 1 }) { _id } }",
    "Field 'BookInput.title' of required type 'String!' was not provided.",
    "{ pages",
  ],
  [
    'mutation { createBook(data: { title: "a", isbn: 1 }) { _id } }',
    "Field 'isbn' is not defined by type 'BookInput'.",
    "isbn",
  ],
  [
    "{ findBookByID { _id } }",
    "Field 'findBookByID' argument 'id' of type 'ID!' is required, but it was not provided.",
    "findBookByID",
  ],
  ["{ books(year: 1) { after } }", "Unknown argument 'year' on field 'Query.books'.", "year"],
  [
    "{ books }",
    "Field 'books' of type 'BookPage!' must have a selection of subfields. Did you mean 'books { ... }'?",
    "books",
  ],
  ["{ ...Missing }", "Unknown fragment 'Missing'.", "Missing"],
  ["{ books @cached { after } }", "Unknown directive '@cached'.", "@cached"],
  ["query ($unused: Int) { __typename }", "Variable '$unused' is never used.", "$unused"],
  ["{ ...A } fragment A on Query { __typename ... A }", "Cannot spread fragment 'A' within itself.", "... A"],
  ["mutation { __schema { description } }", "Cannot query field '__schema' on type 'Mutation'.", "__schema"],
  ["subscription { books { after } }", "The schema has no subscription operations.", "subscription"],
  ["{ books { after } ?", "Syntax error while parsing GraphQL query. Unexpected character: '?'.", "?"],
])("%s is refused", async (query, message, culprit) => {
  expect(await server.graphql(query)).toEqual(invalid(located(message, query, culprit)));
});

test("an empty query is a syntax error", async () => {
  expect(await server.graphql("")).toEqual(
    invalid({
      message: "Syntax error while parsing GraphQL query. Unexpected <EOF>. (line 1, column 1):\n\n^",
      locations: [{ line: 1, column: 1 }],
    }),
  );
});

test("every mistake is reported, each with all of its places", async () => {
  const query = "{\n  a: books { after }\n  a: __typename\n  nope\n}";
  expect(await server.graphql(query)).toEqual(
    invalid(
      located(
        "Fields 'a' conflict because 'books' and '__typename' are different fields. Use different aliases on the fields to fetch both if this was intentional.",
        query,
        "a: books",
        "a: __typename",
      ),
      located("Cannot query field 'nope' on type 'Query'.", query, "nope"),
    ),
  );
});

test("lines may end in CRLF", async () => {
  const query = "{\n  nope\n}";
  expect(await server.graphql(query.replaceAll("\n", "\r\n"))).toEqual(
    invalid(located("Cannot query field 'nope' on type 'Query'.", query, "nope")),
  );
});

describe("variables", () => {
  const query = "mutation ($data: BookInput!) { createBook(data: $data) { _id } }";
  const START = "Variable '$data' expected value of type 'BookInput!' but";

  test("a required one must be given", async () => {
    expect(await server.graphql(query)).toEqual(
      invalid(located(`${START} value is undefined.`, query, "$data:")),
    );
  });

  test.each([
    [null, "Expected non-null value, found null."],
    ["a", "Expected 'BookInput', found not an object."],
    [{}, "'title' Expected non-null value, found null."],
    [{ title: "a", __typename: "Book" }, "Field '__typename' is not defined in the input type 'BookInput'."],
    [{ title: "a", constructor: 1 }, "Field 'constructor' is not defined in the input type 'BookInput'."],
    [{ title: "a", parts: [{ name: "p" }, null] }, "'parts[1]' Expected non-null value, found null."],
    [{ title: "a", parts: [{ name: "p", notes: [1, 2.5] }] }, "'parts[0].notes[1]' Int value expected"],
  ])("%j is refused with the place of its fault", async (data, reason) => {
    expect(await server.graphql(query, { data })).toEqual(
      invalid(located(`${START} got: ${JSON.stringify(data)}. Reason: ${reason}`, query, "$data:")),
    );
    expect(await server.data('{ books(title: "a") { data { _id } } }')).toEqual({ books: { data: [] } });
  });

  test("each faulty one has its own error", async () => {
    const two = "query ($title: String, $size: Int!) { books(title: $title, _size: $size) { after } }";
    expect(await server.graphql(two, { title: 1 })).toEqual(
      invalid(
        located(
          "Variable '$title' expected value of type 'String' but got: 1. Reason: String value expected",
          two,
          "$title:",
        ),
        located("Variable '$size' expected value of type 'Int!' but value is undefined.", two, "$size:"),
      ),
    );
  });
});
