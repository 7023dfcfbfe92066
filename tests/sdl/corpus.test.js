const fc = require("fast-check");
const { buildSchema, isEnumType, isScalarType, printSchema, validateSchema } = require("graphql");
const { corpusSchemas, describeShared } = require("../support/corpus");
const { introspect, plan, serve, useSharedServer } = require("./support");

/** Every type, field, argument and enum value of a schema, by path. */
function elements(schema) {
  const found = new Map();
  for (const type of Object.values(schema.getTypeMap())) {
    if (type.name.startsWith("__") || isScalarType(type)) continue;
    found.set(type.name, type);
    for (const member of isEnumType(type) ? type.getValues() : Object.values(type.getFields())) {
      const path = `${type.name}.${member.name}`;
      found.set(path, member);
      for (const argument of member.args ?? []) found.set(`${path}(${argument.name})`, argument);
    }
  }
  return found;
}

function project(entries, of) {
  return Object.fromEntries([...entries].map(([path, element]) => [path, of(element)]));
}

const shape = (element) => String(element.type ?? element.constructor.name);

/** The tools that saved the files wrapped and indented descriptions in their own ways. */
const wording = (element) => element.description?.replace(/\s+/g, " ").trim();

describeShared("the corpus of real schemas", () => {
  const server = useSharedServer();
  const schemas = corpusSchemas();
  const pairs = schemas.filter(({ generated }) => generated);

  test("holds at least 21 pairs", () => {
    expect(pairs.length).toBeGreaterThanOrEqual(21);
  });

  test("a stray character in any of them brings no reports about the rest", () => {
    fc.assert(
      fc.property(fc.constantFrom(...schemas), fc.nat(), ({ input }, choice) => {
        const lines = input.split("\n");
        const ends = [...lines.keys()].filter((at) => /^[^#"]*[{}!]\s*$/.test(lines[at]));
        lines[ends[choice % ends.length]] += ";";
        expect(() => plan(lines.join("\n"))).toThrow(/^Syntax Error: Unexpected character: ";"[^\n]*$/);
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  test.each(schemas)("$name is served as a valid schema, unchanged by a second import", async ({ input }) => {
    const schema = await serve(server, input);
    expect(validateSchema(schema)).toEqual([]);
    await server.import(input, "merge");
    const again = await introspect(server);
    expect(printSchema(again)).toBe(printSchema(schema));
  });

  test.each(pairs)("$name is served as Fauna served it", async ({ input, generated, source }) => {
    const ours = [...elements(await serve(server, input))].filter(
      ([path]) => source.era.partialUpdate || !/^(PartialUpdate|Mutation\.partialUpdate)/.test(path),
    );
    const faunas = elements(buildSchema(generated, { assumeValidSDL: true }));
    expect(project(ours, shape)).toEqual(project(faunas, shape));

    // Some files lost their descriptions and defaults on the way, all or those of arguments.
    const described = ([path]) => wording(faunas.get(path));
    expect(project(ours.filter(described), wording)).toEqual(project([...faunas].filter(described), wording));
    if (source.generatedFormat === "typescript") return;
    const defaultOf = (element) => element.defaultValue;
    expect(project(ours, defaultOf)).toEqual(project(faunas, defaultOf));
  });
});
