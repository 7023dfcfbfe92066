const fc = require("fast-check");
const { buildClientSchema, introspectionFromSchema, validateSchema } = require("graphql");
const { SdlError } = require("../../dist/import/sdl/problems");
const { buildModel } = require("../../dist/resolvers/model/build-model");
const { plan } = require("./support");

/** Mostly the first choices, so that a good share of the schemas is sound. */
const mostly = (common, rare) =>
  fc.oneof({ arbitrary: fc.constantFrom(...common), weight: 25 }, fc.constantFrom(...rare));

const types = (names, rare) =>
  fc
    .tuple(mostly(names, rare), mostly(["_", "_", "_!", "[_]", "[_!]!"], ["[[_]]"]))
    .map(([name, wrapping]) => wrapping.replace("_", name));

const inputs = fc
  .tuple(
    types(["Int", "Long", "AInput"], ["A", "I", "ABRelation", "Missing"]),
    mostly([""], ["= 1", "= 1.0", "= null", "= {}", "= [{a: {}}]", '= "1"', "@deprecated"]),
  )
  .map((parts) => parts.join(" "));

const outputs = types(["A", "B", "C", "Int"], ["I", "APage", "Query", "Missing"]);

const directives = mostly(
  ["", "", "@relation", '@relation(name: "r")', "@unique", "@resolver(paginated: true)"],
  [
    '@relation(name: "A")',
    '@index(name: "a")',
    '@unique(index: "a")',
    "@relation(name: 1)",
    "@indexed",
    "@computed",
    "@onDelete(action: UNSET)",
    "@onDelete(action: 1)",
  ],
);

const body = (member) =>
  fc
    .array(member, { minLength: 1, maxLength: 3 })
    .map((members) => `{ ${members.map((text, i) => "abc"[i] + text).join("\n")} }`);

const fields = body(
  fc
    .tuple(fc.option(inputs, { freq: 2 }), outputs, directives)
    .map(([input, type, directive]) => `${input ? `(x: ${input})` : ""}: ${type} ${directive}`),
);

const object = (name) =>
  fc
    .tuple(
      mostly(["type"], ["extend type"]),
      mostly(
        ["", "", "", "@embedded", "@generateUDFResolvers"],
        ['@collection(name: "A")', "@searchable", "@temporal @live", "@crud(only: [FIND])"],
      ),
      fields,
    )
    .map(([keyword, directive, members]) => `${keyword} ${name} ${directive} ${members}`);

const schemas = fc
  .tuple(...["A", "B", "C", "Query"].map(object), body(inputs.map((input) => `: ${input}`)))
  .map((parts) => `${parts.slice(0, -1).join("\n")}\ninput I ${parts.at(-1)}`);

/** The stored SDL if the import is accepted. Either way, the outcome must be sound. */
function importChecked(source, previous) {
  let planned;
  try {
    planned = plan(source, previous);
  } catch (error) {
    if (!(error instanceof SdlError)) throw error;
    if (!previous) expect(error.problems.filter(({ line }) => line === undefined)).toEqual([]);
    return undefined;
  }
  const { served, objects, queries } = buildModel(planned.sdl);
  expect(validateSchema(buildClientSchema(introspectionFromSchema(served)))).toEqual([]);

  const models = [...queries.values(), ...[...objects.values()].flatMap((type) => [...type.fields.values()])];
  const needed = (...keys) => models.flatMap((model) => keys.flatMap((key) => model[key] ?? []));
  const names = (list) => list.map(({ name }) => name);
  expect(names(planned.indexes)).toEqual(expect.arrayContaining(needed("index", "pairIndex")));
  expect(names(planned.functions)).toEqual(expect.arrayContaining(needed("function")));
  expect(names(planned.collections)).toEqual(
    expect.arrayContaining(planned.indexes.map(({ source }) => source)),
  );
  return planned.sdl;
}

test("any SDL is either refused with positions, or servable from what its plan creates", () => {
  let accepted = 0;
  let merged = 0;
  fc.assert(
    fc.property(schemas, schemas, (first, second) => {
      const stored = importChecked(first);
      if (!stored) return;
      accepted++;
      if (importChecked(second, stored)) merged++;
    }),
    { seed: 2, numRuns: 250 },
  );
  expect(accepted).toBeGreaterThan(15);
  expect(merged).toBeGreaterThan(0);
}, 60_000);
