/** Random queries, run by the server and by graphql-js over the same documents. */
const fc = require("fast-check");
const {
  buildClientSchema,
  getIntrospectionQuery,
  getNamedType,
  graphqlSync,
  isLeafType,
} = require("graphql");
const { create } = require("../support/graphql");
const { startTestServer } = require("../support/server");

const sdl = (required) => `
  enum Size { S L }
  type Note @embedded { text: String${required}, size: Size, inner: Note, about: Pet }
  type Owner { name: String${required}, age: Int, pets: [Pet] @relation, note: Note${required}, notes: [Note!], grid: [[Note]!] }
  type Pet { name: String, size: Size${required}, owner: Owner${required}, friends: [Pet], rivals: [Pet!]${required}, note: Note }
  type Query { owners: [Owner], pets(size: Size = L): [Pet], pet(size: Size = S): Pet, mustPet(size: Size = L): Pet! }`;

const SEED = 1;
const sometimes = (arbitrary) => fc.option(arbitrary, { freq: 4, nil: undefined });
const few = (arbitrary) => fc.array(arbitrary, { maxLength: 3 });
const names = fc.constantFrom("a", "b", 'c "d"');
const sizes = fc.constantFrom("S", "L");
const MISSING_ID = "1";

let server, schema;
const documents = { Owner: [], Pet: [] };

/** Documents that often lack what the final schema requires, or refer to what is not there. */
beforeAll(async () => {
  server = await startTestServer();
  await server.import(sdl(""));
  const idsOf = (type) => fc.constantFrom(MISSING_ID, ...documents[type].map(({ _id }) => _id));
  for (let turn = 0; turn < 24; turn++) {
    const flat = { text: sometimes(names), size: sometimes(sizes), about: sometimes(idsOf("Pet")) };
    const notes = fc.record({ ...flat, inner: sometimes(fc.record(flat)) });
    const common = { name: sometimes(names), note: sometimes(notes) };
    const [type, fields] =
      turn % 3 === 0
        ? [
            "Owner",
            { age: sometimes(fc.integer()), notes: sometimes(few(notes)), grid: sometimes(few(few(notes))) },
          ]
        : [
            "Pet",
            {
              size: sometimes(sizes),
              owner: sometimes(fc.record({ connect: idsOf("Owner") })),
              friends: sometimes(few(idsOf("Pet"))),
              rivals: sometimes(few(idsOf("Pet"))),
            },
          ];
    const [data] = fc.sample(fc.record({ ...common, ...fields }), {
      seed: SEED + turn,
      numRuns: 1,
      unbiased: true,
    });
    documents[type].push({ ...data, _id: await create(server, type, data) });
  }
  await server.import(sdl("!"));
  schema = buildClientSchema(await server.data(getIntrospectionQuery()));
});
afterAll(() => server.close());

const find = (type, id) => documents[type].find(({ _id }) => _id === id) ?? null;
const page = (rows, { _size }) => ({ data: rows.slice(0, _size ?? 50) });
const petsOfSize = ({ size }) => documents.Pet.filter((pet) => pet.size === size);

const RESOLVERS = {
  "Query.owners": (_root, args) => page(documents.Owner, args),
  "Query.pets": (_root, args) => page(petsOfSize(args), args),
  "Query.pet": (_root, args) => petsOfSize(args)[0],
  "Query.mustPet": (_root, args) => petsOfSize(args)[0],
  "Owner.pets": ({ _id }, args) =>
    page(
      documents.Pet.filter(({ owner }) => owner?.connect === _id),
      args,
    ),
  "Pet.owner": ({ owner }) => find("Owner", owner?.connect),
  "Pet.friends": ({ friends }) => friends?.map((id) => find("Pet", id)),
  "Pet.rivals": ({ rivals }) => rivals?.map((id) => find("Pet", id)),
  "Note.about": ({ about }) => find("Pet", about),
};

function fieldResolver(source, args, _context, { parentType, fieldName }) {
  const resolve = RESOLVERS[`${parentType.name}.${fieldName}`];
  return resolve ? resolve(source, args) : source[fieldName];
}

const VARIABLES = { on: "Boolean!", off: "Boolean = false", size: "Size", large: "Size = L", count: "Int" };
const ARGUMENTS = { size: ["S", "L", "null", "$size", "$large"], _size: ["1", "2", "$count"] };
const DIRECTIVES = [
  "@skip(if: $on)",
  "@include(if: $on)",
  "@skip(if: $off)",
  "@include(if: true) @skip(if: true)",
];

/** Cursors and times are the server's own, and ids make no argument worth drawing. */
const LEFT_OUT = /^(before|after|_ts|find.*)$/;

/** A valid query. A field with arguments has them in its alias, so that equal keys always merge. */
function queryFrom(draw) {
  const pick = (items) => items[draw(items.length)];
  const fragments = [];

  function selectionSet(type, depth) {
    return `{ ${Array.from({ length: 1 + draw(4) }, () => selection(type, depth)).join(" ")} }`;
  }

  function selection(type, depth) {
    const directive = draw(5) === 0 ? pick(DIRECTIVES) : "";
    const kind = depth > 0 ? draw(8) : -1;
    if (kind === 0) return `... ${pick(["", `on ${type}`])} ${directive} ${selectionSet(type, depth - 1)}`;
    if (kind === 1) return `...${fragmentOn(type, depth)} ${directive}`;
    const fields = Object.values(type.getFields()).filter(
      (field) => !LEFT_OUT.test(field.name) && (depth > 0 || isLeafType(getNamedType(field.type))),
    );
    if (fields.length === 0 || kind === 2) return `__typename ${directive}`;
    const field = pick(fields);
    const args = field.args
      .filter(({ name }) => name in ARGUMENTS && draw(2))
      .map(({ name }) => `${name}: ${pick(ARGUMENTS[name])}`)
      .join(", ");
    const alias = `${field.name}_${args.replaceAll(/\W/g, "_")}:`;
    const head = args ? `${alias} ${field.name}(${args})` : `${pick(["", alias])} ${field.name}`;
    const inner = getNamedType(field.type);
    return `${head} ${directive} ${isLeafType(inner) ? "" : selectionSet(inner, depth - 1)}`;
  }

  function fragmentOn(type, depth) {
    const known = fragments.filter((fragment) => fragment.type === type);
    if (known.length > 0 && draw(2)) return pick(known).name;
    const body = selectionSet(type, depth - 1);
    fragments.push({ type, body, name: `F${fragments.length}` });
    return fragments.at(-1).name;
  }

  const text = [
    selectionSet(schema.getQueryType(), 5),
    ...fragments.map(({ name, type, body }) => `fragment ${name} on ${type} ${body}`),
  ].join("\n");
  const used = Object.entries(VARIABLES).filter(([name]) => text.includes(`$${name}`));
  return used.length > 0
    ? `query (${used.map(([name, type]) => `$${name}: ${type}`).join(", ")}) ${text}`
    : text;
}

test("data is the same to the letter, and every error of graphql-js is reported at the same path", async () => {
  const variableSets = fc.record(
    {
      on: fc.boolean(),
      off: fc.boolean(),
      size: fc.option(sizes),
      large: fc.option(sizes),
      count: fc.constantFrom(null, 1, 3),
    },
    { requiredKeys: ["on"] },
  );
  const outcomes = new Set();
  const property = fc.asyncProperty(
    fc.infiniteStream(fc.noBias(fc.nat())),
    fc.tuple(variableSets, variableSets),
    async (numbers, pair) => {
      const source = queryFrom((count) => numbers.next().value % count);
      // The second run meets the plans that the first one cached.
      for (const variableValues of pair) {
        const expected = graphqlSync({ schema, source, variableValues, fieldResolver });
        const actual = await server.graphql(source, variableValues);
        expect([source, JSON.stringify(actual.data)]).toEqual([source, JSON.stringify(expected.data)]);
        // graphql-js gives up on an object at its first error, where the server goes on and may find more.
        const places = ({ errors = [] }) =>
          errors.map(({ path, locations }) => JSON.stringify([path, locations[0]]));
        expect(places(actual)).toEqual(expected.errors ? expect.arrayContaining(places(expected)) : []);
        outcomes.add(expected.errors ? (expected.data ? "partial" : "null") : "whole");
      }
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 120, endOnFailure: true });
  expect(outcomes).toEqual(new Set(["whole", "partial", "null"]));
});
