const { create, fieldError } = require("../support/graphql");
const { useServer } = require("../support/server");

const sdl = (required) => `
  type Part @embedded { code: String${required}, size: Int }
  type Kit { name: String${required}, loose: [Part], tight: [Part!], main: Part${required}, spare: Part, grid: [[Part!]] }
  type Query { kits: [Kit!]!, kit: Kit, mustKit: Kit! }`;
const server = useServer(sdl(""));

const GOOD = { code: "ok" };
const BAD = { size: 1 };
const NO_CODE = "Cannot return null for non-nullable type String! at Part.code.";
const NO_NAME = "Cannot return null for non-nullable type String! at Kit.name.";

/** Stores documents that the schema then comes to forbid. */
async function store(...kits) {
  for (const kit of kits) await create(server, "Kit", kit);
  await server.import(sdl("!"));
}

test.each([
  ["a nullable field", "spare", BAD, { spare: null }, []],
  ["a nullable element", "loose", [GOOD, BAD], { loose: [GOOD, null] }, [1]],
  ["the list of a non-null element", "tight", [GOOD, BAD], { tight: null }, [1]],
  ["the inner of two lists", "grid", [[GOOD], [], [GOOD, BAD]], { grid: [[GOOD], [], null] }, [2, 1]],
  ["the parent of a non-null field", "main", BAD, null, []],
])("a null stops at %s", async (_name, field, stored, kit, indexes) => {
  await store({ [field]: stored });
  const query = `{ __typename\n  kit { ${field} { code } } }`;
  expect(await server.graphql(query)).toEqual({
    data: { __typename: "Query", kit },
    errors: [fieldError(NO_CODE, ["kit", field, ...indexes, "code"], query, "code")],
  });
});

test("through non-null fields it reaches the root", async () => {
  await store({ main: BAD });
  const query = "{ __typename mustKit { main { code } } }";
  expect(await server.graphql(query)).toEqual({
    data: null,
    errors: [fieldError(NO_CODE, ["mustKit", "main", "code"], query, "code")],
  });
});

test("a missing field is no error unless it is selected", async () => {
  await store({ main: BAD });
  expect(await server.graphql("{ mustKit { main { size } } }")).toEqual({ data: { mustKit: { main: BAD } } });
});

test("a page loses only its faulty rows, and paths use aliases", async () => {
  await store({ name: "a", loose: [] }, { loose: [GOOD] }, { name: "c" }, { name: "d", loose: [GOOD, BAD] });
  const query = "{ all: kits { rows: data { label: name parts: loose { id: code } } } }";
  expect(await server.graphql(query)).toEqual({
    data: {
      all: {
        rows: [
          { label: "a", parts: [] },
          null,
          { label: "c", parts: null },
          { label: "d", parts: [{ id: "ok" }, null] },
        ],
      },
    },
    errors: [
      fieldError(NO_NAME, ["all", "rows", 1, "label"], query, "label"),
      fieldError(NO_CODE, ["all", "rows", 3, "parts", 1, "id"], query, "id:"),
    ],
  });
});

test("paths hold far into long lists", async () => {
  const faulty = [255, 256, 699];
  const loose = Array.from({ length: 700 }, (_, n) => (faulty.includes(n) ? BAD : GOOD));
  await store({ loose }, { loose });
  const query = "{ kits { data { loose { code } } } }";
  const kit = { loose: loose.map((part) => (part === BAD ? null : part)) };
  expect(await server.graphql(query)).toEqual({
    data: { kits: { data: [kit, kit] } },
    errors: [0, 1].flatMap((row) =>
      faulty.map((n) => fieldError(NO_CODE, ["kits", "data", row, "loose", n, "code"], query, "code")),
    ),
  });
});
