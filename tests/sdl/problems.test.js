const { useSharedServer } = require("./support");

const server = useSharedServer();

/** Each case is a name, an SDL and the lines of the response. */
function refuses(cases) {
  test.each(cases)("%s", async (_name, sdl, lines) => {
    expect(await server.tryImport(sdl, "replace")).toEqual({ status: 400, text: lines.join("\n") });
  });
}

describe("syntax", () => {
  refuses([
    [
      "an empty body",
      "",
      ["The schema is empty. Send the SDL as the body of the request. (line 1, column 1)"],
    ],
    [
      "only comments",
      "# nothing yet\n",
      ["The schema is empty. Send the SDL as the body of the request. (line 1, column 1)"],
    ],
    [
      "one error in each of several definitions",
      "type A {\n  x Int\n  type: String\n}\ntype B { y: Int }\ntype C {\n  z: [Int\n}\nenum D { 1 }",
      [
        'Syntax Error: Expected ":", found Name "Int". (line 2, column 5)',
        'Syntax Error: Expected "]", found "}". (line 8, column 1)',
        'Syntax Error: Expected Name, found Int "1". (line 9, column 10)',
      ],
    ],
    [
      "beside the other problems of the definitions that parse",
      [
        "type A { x: Nope, b: B, mood: Mood }",
        '"The second"',
        "type B { y Int }",
        "extend type B { z: Int }",
        "enum Mood { GLAD; SAD }",
        '"The root"',
        "type Query { a(b: BInput, mood: Mood = GLAD): A @resolve }",
      ].join("\n"),
      [
        "Unknown type 'Nope' at 'A.x'. (line 1, column 13)",
        'Syntax Error: Expected ":", found Name "Int". (line 3, column 12)',
        'Syntax Error: Unexpected character: ";". Remove the semicolon. (line 5, column 17)',
        "Unknown directive '@resolve' at 'Query.a'. Did you mean '@resolver'? (line 7, column 49)",
      ],
    ],
    [
      "a misspelt keyword, whose type is not reported as unknown",
      "type A { b: B }\ntype C { x: Int }\ntyp B { x: Int }",
      ['Syntax Error: Unexpected Name "typ". (line 3, column 1)'],
    ],
    [
      "a missing brace",
      "type A {\n  x: Int\n\ntype B {\n  y: Int\n}",
      ['Syntax Error: Expected ":", found Name "B". Is a "}" missing before this line? (line 4, column 6)'],
    ],
    [
      "an unterminated string",
      'type A @collection(name: "a) { x: Int }\ntype B { y: }',
      [
        "Syntax Error: Unterminated string. (line 1, column 40)",
        'Syntax Error: Expected Name, found "}". (line 2, column 13)',
      ],
    ],
    [
      "curly quotes",
      "type A @collection(name: “a”) { x: Int }",
      [
        'Syntax Error: Unexpected character: U+201C. Replace curly quotes with straight ones ("). (line 1, column 26)',
      ],
    ],
    [
      "habits from other languages",
      "// users\ntype A { x: Int; }\ntype B { año: Int }",
      [
        'Syntax Error: Unexpected character: "/". Comments start with #. (line 1, column 1)',
        'Syntax Error: Unexpected character: ";". Remove the semicolon. (line 2, column 16)',
        "Syntax Error: Unexpected character: U+00F1. Names may hold only A-Z, a-z, 0-9 and _. (line 3, column 11)",
      ],
    ],
    [
      "a Markdown fence",
      "```graphql\ntype A { x: Int }",
      [
        'Syntax Error: Unexpected character: "`". Send only the schema, without the Markdown or JavaScript around it. (line 1, column 1)',
      ],
    ],
    [
      "JSON",
      '{"query": "type A { x: Int }"}',
      [
        'Syntax Error: Expected Name, found String "query". This looks like JSON; send the schema itself as the body. (line 1, column 2)',
      ],
    ],
    [
      "a file name",
      "./schema.gql",
      [
        'Syntax Error: Unexpected character: ".". This is the name of a file; send its contents. (line 1, column 1)',
      ],
    ],
    [
      "line breaks removed by curl -d",
      "type A { x: Int }# The resttype B { y: Int }",
      [
        "The schema has no line breaks, so this comment hides the rest of it. With curl, use --data-binary and not -d. (line 1, column 18)",
      ],
    ],
    [
      "a misplaced description over several lines",
      'type A { x """one\ntwo""" }',
      ['Syntax Error: Expected ":", found BlockString "one two". (line 1, column 12)'],
    ],
  ]);
});

describe("what Fauna did not support", () => {
  refuses([
    [
      "interfaces and unions, but not their uses",
      "interface I { x: Int }\nunion U = A\ntype A implements I { x: Int i: I u: U }",
      [
        "Interfaces are not supported: 'I'. (line 1, column 11)",
        "Unions are not supported: 'U'. (line 2, column 7)",
        "Interfaces are not supported: 'A' implements 'I'. (line 3, column 19)",
      ],
    ],
    [
      "custom scalars and directives, but not their uses",
      "scalar JSON\ndirective @auth on OBJECT\ntype A @auth { x: JSON }",
      [
        "Custom scalars are not supported: 'JSON'. The scalars are String, Int, Float, Boolean, ID, Date, Time, Long. (line 1, column 8)",
        "Custom directives are not supported: '@auth'. (line 2, column 12)",
      ],
    ],
    [
      "subscriptions",
      "schema { subscription: Subscription }\ntype Subscription { added: A }\ntype A { x: Int }",
      [
        "Subscriptions cannot be declared. Put @live on a type to get one. (line 1, column 10)",
        'Subscriptions cannot be declared: @live on a type generates one. If this type is meant to be stored, add @collection(name: "Subscription"). (line 2, column 6)',
      ],
    ],
    [
      "operations and fragments",
      "query Q { a }\n{ b }\nfragment F on A { x }",
      [
        "A schema cannot hold operations or fragments. Send those to /graphql. (line 1, column 7)",
        "A schema cannot hold operations or fragments. Send those to /graphql. (line 2, column 1)",
        "A schema cannot hold operations or fragments. Send those to /graphql. (line 3, column 10)",
      ],
    ],
    [
      "faulty schema definitions",
      "schema { query: Missing mutation: Query }",
      [
        "The query root 'Missing' is not declared with 'type'. (line 1, column 17)",
        "'Query' cannot be the root of both queries and mutations. (line 1, column 35)",
      ],
    ],
    [
      "nothing to query",
      "type A @embedded { x: Int } type Mutation { m: A }",
      [
        "The schema has nothing to query. Declare a type that is not embedded, or a Query field. (line 1, column 1)",
      ],
    ],
  ]);
});

describe("names", () => {
  refuses([
    [
      "duplicates",
      "type A { x: Int x: Int f(a: Int, a: Int): Int }\ninput A { x: Int }\nenum E { X X }\nextend type A { f: Int }",
      [
        "'A.x' is declared more than once. (line 1, column 17)",
        "'A.f(a:)' is declared more than once. (line 1, column 34)",
        "Type 'A' is declared more than once. To add to it, use 'extend'. (line 2, column 7)",
        "'E.X' is declared more than once. (line 3, column 12)",
        "'A.f' is declared more than once. (line 4, column 17)",
      ],
    ],
    [
      "extensions without a fitting base",
      "enum E { X }\nextend type E { x: Int }\nextend input I { x: Int }",
      [
        "Cannot extend type 'E': it is declared with 'enum'. (line 2, column 13)",
        "Cannot extend input 'I': it is not declared. (line 3, column 14)",
      ],
    ],
    [
      "empty types",
      "type A {}\ninput I\nenum E {}",
      [
        "'A' must have at least one field. (line 1, column 6)",
        "'I' must have at least one field. (line 2, column 7)",
        "'E' must have at least one value. (line 3, column 6)",
      ],
    ],
    [
      "leading underscores",
      "type _A { x: Int }\ntype B { _id: ID f(_x: Int): Int }\nenum E { _1 }",
      [
        "Names may not begin with '_': '_A'. (line 1, column 6)",
        "Names may not begin with '_': 'B._id'. Remove it: it is generated where it applies. (line 2, column 10)",
        "Names may not begin with '_': 'B.f(_x:)'. (line 2, column 20)",
        "Names may not begin with '_': 'E._1'. (line 3, column 10)",
      ],
    ],
    [
      "names of built-in types",
      "type Time { x: Int }\ninput Query { x: Int }",
      [
        "'Time' is a built-in scalar. Give this type another name. (line 1, column 6)",
        "'Query' is a root type, and must be declared with 'type'. (line 2, column 7)",
      ],
    ],
    [
      "reserved names",
      'type events { x: Int @unique(index: "self") bs: [B] @relation(name: "sets") }\ntype B { x: Int }\ntype Query { documents: [B] f: Int @resolver(name: "_") }',
      [
        '"events" cannot be the name of a collection: it is reserved. Choose another with @collection(name: ...). (line 1, column 6)',
        '"self" cannot be the name of an index: it is reserved. Choose another with @unique(index: ...). (line 1, column 37)',
        '"sets" cannot be the name of a relation: it is reserved. Choose another with @relation(name: ...). (line 1, column 69)',
        '"documents" cannot be the name of an index: it is reserved. Choose another with @index(name: ...). (line 3, column 14)',
        '"_" cannot be the name of a function: it is reserved. Choose another with @resolver(name: ...). (line 3, column 52)',
      ],
    ],
    [
      "characters that a name cannot hold",
      'type A @collection(name: "a/b") { b: A @relation(name: "a-b") }\ntype Query { a: A @index(name: "") f: Int @resolver(name: "a\\nb") }',
      [
        '"a/b" cannot be the name of a collection: use letters, digits and any of _ - . ; @ + $ ! ~ %. (line 1, column 26)',
        '"a-b" cannot be the name of a relation: use A-Z, a-z, 0-9 and _. (line 1, column 56)',
        '"" cannot be the name of an index: use letters, digits and any of _ - . ; @ + $ ! ~ %. (line 2, column 32)',
        '"a\\nb" cannot be the name of a function: use letters, digits and any of _ - . ; @ + $ ! ~ %. (line 2, column 59)',
      ],
    ],
    [
      "declared types under generated names",
      "type A { bs: [B] @relation }\ntype B { x: Int }\ntype BPage { x: Int }\nenum AInput { X }",
      [
        "The type 'BPage' generated for 'A.bs' has the same name as a declared type. Rename one of them. (line 3, column 6)",
        "The type 'AInput' generated for 'A' has the same name as a declared type. Rename one of them. (line 4, column 6)",
      ],
    ],
    [
      "two generated types under one name",
      "type A { bC: A }\ntype AB { c: A }",
      [
        "The type 'ABCRelation' generated for 'AB.c' has the same name as the one generated for 'A.bC'. Rename one of them. (line 1, column 10)",
      ],
    ],
    [
      "types that differ only in their first letter's case",
      "type a { x: Int }\ntype A { x: Int }",
      [
        "The type 'PartialUpdateAInput' generated for 'A' has the same name as the one generated for 'a'. Rename one of them. (line 1, column 6)",
        "'a' and 'A' both generate 'findAByID'. Rename one of them. (line 2, column 6)",
        "'a' and 'A' both generate 'createA'. Rename one of them. (line 2, column 6)",
        "'a' and 'A' both generate 'updateA'. Rename one of them. (line 2, column 6)",
        "'a' and 'A' both generate 'partialUpdateA'. Rename one of them. (line 2, column 6)",
        "'a' and 'A' both generate 'deleteA'. Rename one of them. (line 2, column 6)",
      ],
    ],
    [
      "the word that upload scripts look for",
      "type A { x: SUCCESSuccess }",
      ["Unknown type 'SUCC*SSucc*ss' at 'A.x'. (line 1, column 13)"],
    ],
  ]);
});

describe("types and default values", () => {
  refuses([
    [
      "unknown types",
      "type User { name: Strng at: DateTime }\ntype Query { f(data: UserImput): Usr g: Elephant }",
      [
        "Unknown type 'Strng' at 'User.name'. Did you mean 'String'? (line 1, column 19)",
        "Unknown type 'DateTime' at 'User.at'. Did you mean 'Time'? (line 1, column 29)",
        "Unknown type 'UserImput' at 'Query.f(data:)'. Did you mean 'UserInput'? (line 2, column 22)",
        "Unknown type 'Usr' at 'Query.f'. Did you mean 'User'? (line 2, column 34)",
        "Unknown type 'Elephant' at 'Query.g'. (line 2, column 41)",
      ],
    ],
    [
      "root and page types as field types",
      "type A { q: Query }\ntype Query { all: [A] page: APage }",
      [
        "'A.q' cannot have the root type 'Query'. (line 1, column 13)",
        "'Query.page' cannot have the generated type 'APage'. Declare a list, which is served as a page. (line 2, column 29)",
      ],
    ],
    [
      "input and output types in each other's place",
      "type A { i: I j: AInput }\ninput I { a: A }\ntype Mutation { m(a: [A!]): Int }",
      [
        "'A.i' needs an output type, but 'I' is an input type. (line 1, column 13)",
        "'A.j' needs an output type, but 'AInput' is an input type. (line 1, column 18)",
        "'I.a' needs an input type, but 'A' is an output type. Use 'AInput'. (line 2, column 14)",
        "'Mutation.m(a:)' needs an input type, but 'A' is an output type. Use 'AInput'. (line 3, column 23)",
      ],
    ],
    [
      "pages of lists",
      "type A { bs: [[B]] @relation }\ntype B { x: Int }\ntype Query { all: [[B]] f: [[Int]] @resolver(paginated: true) }",
      [
        "'A.bs' is served as a page, so it cannot be a list of lists. Use '[B]'. (line 1, column 14)",
        "'Query.all' is served as a page, so it cannot be a list of lists. Use '[B]'. (line 3, column 19)",
        "'Query.f' is served as a page, so it cannot be a list of lists. Use '[Int]'. (line 3, column 28)",
      ],
    ],
    [
      "inputs that require themselves",
      "input I { j: J! }\ninput J { i: I! fine: [I!]! }\ntype E @embedded { e: E! }",
      [
        "'J.i' makes 'I' require itself. Make a field on the way nullable. (line 2, column 11)",
        "'EInput.e' makes 'EInput' require itself. Make a field on the way nullable. (line 3, column 20)",
      ],
    ],
    [
      "defaults of the wrong type",
      'enum E { X }\ntype Query { f(\na: Int = 1.0\nb: Int = 2147483648\nc: Date = "2021-02-30"\nd: [E!] = [X, "X", null]\ne: Float = 1e999\n): Int }',
      [
        "Invalid default value at 'Query.f(a:)': 1.0 does not fit the type 'Int'. (line 3, column 10)",
        "Invalid default value at 'Query.f(b:)': 2147483648 does not fit the type 'Int'. (line 4, column 10)",
        "Invalid default value at 'Query.f(c:)': \"2021-02-30\" does not fit the type 'Date'. (line 5, column 11)",
        "Invalid default value at 'Query.f(d:)': \"X\" does not fit the type 'E!'. (line 6, column 15)",
        "Invalid default value at 'Query.f(d:)': null does not fit the type 'E!'. (line 6, column 20)",
        "Invalid default value at 'Query.f(e:)': 1e999 does not fit the type 'Float'. (line 7, column 12)",
      ],
    ],
    [
      "faulty default objects",
      "input I { a: Int! b: Int }\ntype Query { f(i: I = {b: 1, b: 2, c: 3}, j: I = 1): Int }",
      [
        "Invalid default value at 'Query.f(i:)': the required field 'I.a' is missing. (line 2, column 23)",
        "Invalid default value at 'Query.f(i:)': 'b' is given more than once. (line 2, column 33)",
        "Invalid default value at 'Query.f(i:)': 'I' has no field 'c'. (line 2, column 39)",
        "Invalid default value at 'Query.f(j:)': 1 does not fit the type 'I'. (line 2, column 50)",
      ],
    ],
    [
      "a default that leads back to its own type",
      "input I { i: I = {i: null} }\ntype A { x: Int }",
      [
        "Invalid default value at 'I.i': it leads back to its own type, or to more than 100 objects. (line 1, column 18)",
      ],
    ],
  ]);
});

describe("directives", () => {
  refuses([
    [
      "unknown directives",
      "type A @embeded { x: Int @skip(if: true) }",
      [
        "Unknown directive '@embeded' at 'A'. Did you mean '@embedded'? (line 1, column 8)",
        "Unknown directive '@skip' at 'A.x'. (line 1, column 26)",
      ],
    ],
    [
      "faulty arguments",
      'type A @collection {\na: Int @unique(name: "i")\nb: Int @unique(index: i)\nc: Int @embedded(x: 1)\n}\ntype Query { f: Int @resolver(paginated: "true", name: "f", name: "g") }',
      [
        "'@collection' needs the argument 'name'. (line 1, column 8)",
        "'@unique' has no argument 'name'. It takes 'index'. (line 2, column 16)",
        "The argument 'index' of '@unique' must be a string in double quotes, not i. (line 3, column 23)",
        "'@embedded' has no argument 'x'. It takes none. (line 4, column 18)",
        "The argument 'paginated' of '@resolver' must be true or false, not \"true\". (line 6, column 42)",
        "The argument 'name' of '@resolver' is given more than once. (line 6, column 61)",
      ],
    ],
    [
      "a repeat that disagrees",
      'type Query { f: Int @resolver(name: "f") @resolver(name: "g") }',
      ["'@resolver' is repeated at 'Query.f' with other arguments. (line 1, column 42)"],
    ],
    [
      "generated resolvers without a collection",
      "type A @embedded @generateUDFResolvers { x: Int }",
      ["'@generateUDFResolvers' needs a collection, but 'A' is embedded. (line 1, column 18)"],
    ],
    [
      "a deprecated required argument",
      "type Query { f(a: Int! @deprecated, b: Int! = 1 @deprecated): Int }",
      ["'Query.f(a:)' is required, so it cannot be deprecated. (line 1, column 24)"],
    ],
  ]);
});

describe("relations and indexes", () => {
  refuses([
    [
      "two single fields for one list",
      "type User { mail: [Mail] @relation }\ntype Mail { from: User to: User }",
      [
        "Ambiguous relation at User.mail. Add @relation(name: ...) to both fields. It could pair with Mail.from or Mail.to. (line 1, column 13)",
      ],
    ],
    [
      "two lists for one single field",
      "type User { a: [Post] @relation b: [Post] @relation }\ntype Post { author: User }",
      [
        "Ambiguous relation at Post.author. Add @relation(name: ...) to both fields. It could pair with User.a or User.b. (line 2, column 13)",
      ],
    ],
    [
      "one name on three fields",
      'type A { b: B @relation(name: "r") }\ntype B { x: A @relation(name: "r") y: A @relation(name: "r") }',
      [
        "Ambiguous relation at A.b. Add @relation(name: ...) to both fields. It could pair with B.x or B.y. (line 1, column 10)",
      ],
    ],
    [
      "two lists of their own type without a name",
      "type User { fans: [User] @relation idols: [User] @relation }",
      [
        "Ambiguous relation at User.fans. Add @relation(name: ...) to both fields. It could pair with User.idols. (line 1, column 13)",
      ],
    ],
    [
      "three lists of their own type under one name",
      'type User { a: [User] @relation(name: "r") b: [User] @relation(name: "r") c: [User] @relation(name: "r") }',
      [
        "Ambiguous relation at User.a. Add @relation(name: ...) to both fields. It could pair with User.b or User.c. (line 1, column 13)",
      ],
    ],
    [
      "two lists of their own type for one single field",
      "type User { a: [User] @relation b: [User] @relation host: User }",
      [
        "Ambiguous relation at User.host. Add @relation(name: ...) to both fields. It could pair with User.a or User.b. (line 1, column 53)",
      ],
    ],
    [
      "a list with two single fields of its own type",
      "type User { kids: [User] @relation mother: User father: User }",
      [
        "Ambiguous relation at User.kids. Add @relation(name: ...) to both fields. It could pair with User.mother or User.father. (line 1, column 13)",
      ],
    ],
    [
      "links in an entity's collection",
      'type A { bs: [B] @relation(name: "B") }\ntype B { x: Int }',
      [
        "'A.bs' would keep its links in 'B', the collection of 'B'. Choose another name with @relation(name: ...). (line 1, column 10)",
      ],
    ],
    [
      "one index for different terms",
      'type A { x: Int @unique(index: "u") y: Int @unique(index: "u") }\ntype Query { p(x: Int): A q(y: Int): A @index(name: "p") }',
      [
        "Index 'u' cannot serve both 'A.x' (A by x) and 'A.y' (A by y). Give one of them another index name. (line 1, column 37)",
        "Index 'p' cannot serve both 'Query.p' (A by x) and 'Query.q' (A by y). Give one of them another index name. (line 2, column 27)",
      ],
    ],
    [
      "one index for different collections",
      'type A { x: Int }\ntype B { x: Int }\ntype Query { a: [A] @index(name: "all") b: [B] @index(name: "all") }',
      [
        "Index 'all' cannot serve both 'Query.a' (A) and 'Query.b' (B). Give one of them another index name. (line 3, column 41)",
      ],
    ],
  ]);
});

describe("limits", () => {
  const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i));
  const doubling = lines(30, (i) => `input I${i} { a: I${i + 1} b: I${i + 1} }`);
  const tree = (depth) => (depth === 0 ? "{}" : `{a: ${tree(depth - 1)} b: ${tree(depth - 1)}}`);
  refuses([
    [
      "lists nested without end",
      `type A { x: ${"[".repeat(100_000)}`,
      ["Brackets are nested more than 32 deep. (line 1, column 44)"],
    ],
    [
      "objects nested without end",
      `input I { x: I = ${"{x:".repeat(100_000)}`,
      ["Brackets are nested more than 32 deep. (line 1, column 111)"],
    ],
    [
      "a very long name",
      `type ${"A".repeat(256)} { x: Int }`,
      ["A name or number is longer than 255 characters. (line 1, column 6)"],
    ],
    [
      "a very long collection name",
      `type A @collection(name: "${"a".repeat(256)}") { x: Int }`,
      [
        `"${"a".repeat(60)}..." cannot be the name of a collection: it is longer than 255 characters. (line 1, column 26)`,
      ],
    ],
    [
      "a long chain of required inputs",
      [...lines(101, (i) => `input I${i} { next: I${i + 1}! }`), "input I101 { x: Int }"].join("\n"),
      [
        "'I100.next' nests required inputs over 100 deep. Make a field on the way nullable. (line 101, column 14)",
      ],
    ],
    [
      "a default that doubles at each step",
      `type Query { f(i: I0 = ${tree(7)}): Int } ${doubling.join(" ")} input I30 { x: Int }`,
      [
        "Invalid default value at 'Query.f(i:)': it leads back to its own type, or to more than 100 objects. (line 1, column 24)",
      ],
    ],
    [
      "more syntax errors than anyone would read",
      lines(1000, () => "type A { x }").join("\n"),
      [
        ...lines(25, (i) => `Syntax Error: Expected ":", found "}". (line ${i + 1}, column 12)`),
        "The rest of the file was not checked.",
      ],
    ],
  ]);
});
