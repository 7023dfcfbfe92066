/** Round trips on real schemas, with inputs made from what introspection says. */
const {
  buildClientSchema,
  getIntrospectionQuery,
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  parse,
} = require("graphql");
const { corpusSchemas, describeShared } = require("../support/corpus");
const { useServer } = require("../support/server");

const MAX_DEPTH = 3;
const ROOTS = ["Query", "Mutation"];
const isPage = (type) => isObjectType(type) && Object.keys(type.getFields()).join() === "data,after,before";
const isEntity = (type) => isObjectType(type) && "_id" in type.getFields();
const capitalized = (name) => name[0].toUpperCase() + name.slice(1);

/** No two values are equal, so that unique fields never collide and an update shows. */
const SCALARS = {
  String: (n) => `text ${n}`,
  ID: (n) => String(n),
  Int: (n) => n,
  Long: (n) => 2 ** 40 + n,
  Float: (n) => n + 0.5,
  Boolean: (n) => n % 2 === 0,
  Date: (n) => new Date(n * 86_400_000).toISOString().slice(0, 10),
  Time: (n) => new Date(n * 1000 + 1).toISOString(),
};
let counter = 0;

/**
 * A value of an input type, with the selection that reads it back from the output type and what that must give.
 * The last two are absent where there is nothing to compare: for ids, and where a declared input differs from its entity.
 */
function sample(inputType, outputType, depth, withRelations = false) {
  const [input, output] = [getNullableType(inputType), getNullableType(outputType)];
  if (isPage(output)) {
    const { value, selection, expected } = sample(input, output.getFields().data.type, depth);
    return expected ? { value, selection: `{ data ${selection} }`, expected: { data: expected } } : { value };
  }
  if (isListType(input)) {
    const item = sample(input.ofType, isListType(output) ? output.ofType : undefined, depth);
    return {
      ...item,
      value: [item.value],
      expected: item.expected === undefined ? undefined : [item.expected],
    };
  }
  if (isLeafType(input)) {
    const n = ++counter;
    // A declared input may call an id a String.
    const scalar = isEntity(output) ? SCALARS.ID : SCALARS[input.name];
    const value = isEnumType(input) ? input.getValues()[n % input.getValues().length].name : scalar(n);
    return input === output ? { value, selection: "", expected: value } : { value };
  }
  const outputs = isObjectType(output) ? output.getFields() : {};
  const value = {};
  const expected = {};
  const selections = [];
  for (const { name, type } of Object.values(input.getFields())) {
    const member = sampleField(type, outputs[name]?.type, depth + 1, withRelations);
    if (!member) continue;
    value[name] = member.value;
    if (member.expected === undefined || outputs[name].args.some((arg) => isNonNullType(arg.type))) continue;
    expected[name] = member.expected;
    selections.push(`${name} ${member.selection}`);
  }
  if (!isObjectType(output)) return { value };
  return {
    value,
    selection: `{ __typename ${selections.join(" ")} }`,
    expected: { __typename: output.name, ...expected },
  };
}

/** Undefined for an optional field that is left out. */
function sampleField(inputType, outputType, depth, withRelations) {
  const [input, output] = [getNamedType(inputType), getNamedType(outputType)];
  if (!isInputObjectType(input)) return sample(inputType, outputType, depth);
  const isRelation = isEntity(output) || isPage(output);
  if (!isNonNullType(inputType) && (isRelation ? !withRelations : depth > MAX_DEPTH)) return undefined;
  // An update adds to a list, so only a create knows all that it holds.
  if (isPage(output) && !withRelations) return { value: sample(inputType, outputType, depth).value };
  const { create } = input.getFields();
  if (!isRelation || !create) return sample(inputType, outputType, depth);
  const created = sample(create.type, outputType, depth);
  return { ...created, value: { create: created.value } };
}

function declaredEntities(sdl) {
  const isEmbedded = ({ directives }) => directives.some(({ name }) => name.value === "embedded");
  const types = parse(sdl).definitions.filter(
    (node) => node.kind === "ObjectTypeDefinition" && !isEmbedded(node),
  );
  return types.map(({ name }) => name.value).filter((name) => !ROOTS.includes(name));
}

function declaredRootFields(sdl) {
  const roots = parse(sdl).definitions.filter(({ name }) => ROOTS.includes(name?.value));
  return new Set(roots.flatMap(({ fields }) => fields.map(({ name }) => name.value)));
}

describeShared("on every entity, the generated operations make a round trip", () => {
  const server = useServer();

  test.each(corpusSchemas())("$name", async ({ input }) => {
    await server.import(input);
    const schema = buildClientSchema(await server.data(getIntrospectionQuery()));
    const declared = declaredRootFields(input);
    const mutations = schema.getMutationType()?.getFields();
    const entities = Object.values(schema.getTypeMap()).filter(isEntity);
    expect(new Set(entities.map(({ name }) => name))).toEqual(new Set(declaredEntities(input)));

    for (const entity of entities) {
      const name = capitalized(entity.name);
      const run = async (kind, field, parameters, args, { selection }, variables) =>
        server.graphql(
          `${kind} ${parameters} { result: ${field}(${args}) { _id ... ${selection} } }`,
          variables,
        );
      const result = (_id, { expected }) => ({ data: { result: { _id, ...expected } } });
      const write = async (field, id) => {
        const { type } = mutations[field].args.find((arg) => arg.name === "data");
        // A create also makes a target for each of its relations.
        const state = sample(type, entity, 0, id === undefined);
        const body = await run(
          "mutation",
          field,
          `($data: ${type})`,
          `${id ? `id: "${id}", ` : ""}data: $data`,
          state,
          { data: state.value },
        );
        expect(body).toEqual(result(id ?? expect.stringMatching(/^\d+$/), state));
        return { ...state, id: body.data.result._id };
      };
      const expectFound = async (state, expected) => {
        if (declared.has(`find${name}ByID`)) return;
        expect(await run("query", `find${name}ByID`, "", `id: "${state.id}"`, state)).toEqual(
          expected ?? result(state.id, state),
        );
      };

      let state;
      if (declared.has(`create${name}`)) {
        state = { id: await createByFql(server, input, entity.name), selection: "{ _id }", expected: {} };
      } else {
        state = await write(`create${name}`);
      }
      await expectFound(state);
      for (const field of [`update${name}`, `partialUpdate${name}`].filter((each) => !declared.has(each))) {
        state = await write(field, state.id);
        await expectFound(state);
      }
      if (declared.has(`delete${name}`)) continue;
      expect(await run("mutation", `delete${name}`, "", `id: "${state.id}"`, state)).toEqual(
        result(state.id, state),
      );
      await expectFound(state, { data: { result: null } });
    }
  });
});

/** Where an app replaced the generated create with a function of its own, the other operations still need a document. */
async function createByFql(server, sdl, typeName) {
  const { directives } = parse(sdl).definitions.find(({ name }) => name?.value === typeName);
  const collection =
    directives.find(({ name }) => name.value === "collection")?.arguments[0].value.value ?? typeName;
  const { body } = await server.fqlResponse({ create: { collection } });
  return body.resource.ref["@ref"].id;
}
