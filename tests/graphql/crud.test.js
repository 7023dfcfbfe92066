const { create, failed, storedData } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Person @collection(name: "people") { name: String!, age: Int, tags: [String], home: Address, past: [Address] }
  type Address @embedded { street: String, city: String, geo: Geo }
  type Geo @embedded { lat: Int, lon: Int }
  type Pet { name: String }
`);

const ANN = {
  name: "Ann",
  age: 30,
  tags: ["a", "b"],
  home: { street: "High St", city: "Leeds", geo: { lat: 1, lon: 2 } },
  past: [{ street: "Low St", city: "York", geo: null }],
};
const FIELDS = "name age tags home { street city geo { lat lon } } past { street city geo { lat lon } }";
const find = (id, fields = FIELDS) => server.graphql(`{ findPersonByID(id: "${id}") { ${fields} } }`);

test("a created document has an id and a time, and is found by its id", async () => {
  const before = Date.now() * 1000;
  const fields = `_id _ts ${FIELDS}`;
  const body = await server.graphql(
    `mutation ($data: PersonInput!) { createPerson(data: $data) { ${fields} } }`,
    { data: ANN },
  );
  expect(body).toEqual({
    data: { createPerson: { _id: expect.stringMatching(/^\d{18}$/), _ts: expect.any(Number), ...ANN } },
  });
  const { createPerson } = body.data;
  expect(createPerson._ts).toBeGreaterThanOrEqual(before);
  expect(createPerson._ts).toBeLessThan((Date.now() + 1000) * 1000);
  expect(await find(createPerson._id, fields)).toEqual({ data: { findPersonByID: createPerson } });
});

test("nulls are not stored, and what is missing reads as null", async () => {
  const id = await create(server, "Person", {
    name: "Bo",
    age: null,
    tags: ["a", null],
    home: { city: null },
  });
  expect(await storedData(server, "people", id)).toEqual({ name: "Bo", tags: ["a"], home: {} });
  expect(await find(id)).toEqual({
    data: {
      findPersonByID: {
        name: "Bo",
        age: null,
        tags: ["a"],
        home: { street: null, city: null, geo: null },
        past: null,
      },
    },
  });
});

test("a lone value stands for a list of one", async () => {
  const id = await create(server, "Person", { name: "Bo", tags: "a", past: { city: "York" } });
  expect(await storedData(server, "people", id)).toEqual({
    name: "Bo",
    tags: ["a"],
    past: [{ city: "York" }],
  });
});

describe.each([
  ["updatePerson", "PersonInput"],
  ["partialUpdatePerson", "PartialUpdatePersonInput"],
])("%s", (mutation, input) => {
  const update = (id, data, fields = FIELDS) =>
    server.graphql(
      `mutation ($id: ID!, $data: ${input}!) { result: ${mutation}(id: $id, data: $data) { ${fields} } }`,
      { id, data: { name: "Ann", ...data } },
    );

  test.each([
    ["keeps omitted fields", { age: 31 }, { age: 31 }],
    ["removes a field that is null", { age: null, home: null }, { age: null, home: null }],
    [
      "merges embedded objects at every depth",
      { home: { street: null, geo: { lon: 9 } } },
      { home: { street: null, city: "Leeds", geo: { lat: 1, lon: 9 } } },
    ],
    [
      "replaces lists whole",
      { tags: ["c"], past: [{ city: "Hull" }] },
      { tags: ["c"], past: [{ street: null, city: "Hull", geo: null }] },
    ],
    ["keeps an empty list", { tags: [] }, { tags: [] }],
  ])("%s", async (_name, change, changed) => {
    const id = await create(server, "Person", ANN);
    expect(await update(id, change)).toEqual({ data: { result: { ...ANN, ...changed } } });
    expect(await find(id)).toEqual({ data: { findPersonByID: { ...ANN, ...changed } } });
  });

  test("a field whose variable is not given is omitted, and one whose variable is null is removed", async () => {
    const id = await create(server, "Person", ANN);
    const query = `mutation ($age: Int) { result: ${mutation}(id: "${id}", data: { name: "Ann", age: $age }) { age } }`;
    expect(await server.graphql(query, {})).toEqual({ data: { result: { age: 30 } } });
    expect(await server.graphql(query, { age: null })).toEqual({ data: { result: { age: null } } });
  });

  test("keeps the id and advances the time", async () => {
    const id = await create(server, "Person", ANN);
    const { _ts } = (await find(id, "_ts")).data.findPersonByID;
    const { result } = (await update(id, {}, "_id _ts")).data;
    expect(result._id).toBe(id);
    expect(result._ts).toBeGreaterThan(_ts);
  });

  test("an unknown id gives null and creates nothing", async () => {
    expect(await update("1", {})).toEqual({ data: { result: null } });
    expect(await find("1")).toEqual({ data: { findPersonByID: null } });
  });

  test("keeps stored fields that the schema no longer declares", async () => {
    const id = await create(server, "Person", { name: "Bo", age: 3 });
    await server.import('type Person @collection(name: "people") { name: String! }', "replace");
    expect(await update(id, {}, "name")).toEqual({ data: { result: { name: "Ann" } } });
    expect(await storedData(server, "people", id)).toEqual({ name: "Ann", age: 3 });
  });
});

test("delete returns the last state, and null the second time", async () => {
  const id = await create(server, "Person", ANN);
  const query = `mutation { deletePerson(id: "${id}") { _id ${FIELDS} } }`;
  expect(await server.graphql(query)).toEqual({ data: { deletePerson: { _id: id, ...ANN } } });
  expect(await server.graphql(query)).toEqual({ data: { deletePerson: null } });
  expect(await find(id)).toEqual({ data: { findPersonByID: null } });
});

test("the id of another type's document finds and deletes nothing", async () => {
  const id = await create(server, "Pet", { name: "Rex" });
  expect(await find(id)).toEqual({ data: { findPersonByID: null } });
  expect(await server.data(`mutation { deletePerson(id: "${id}") { _id } }`)).toEqual({ deletePerson: null });
  expect(await server.data(`{ findPetByID(id: ${id}) { name } }`)).toEqual({ findPetByID: { name: "Rex" } });
});

test.each([
  ["abc", "Number or numeric String expected, non-numeric 'abc' provided."],
  ["", "Number or numeric String expected, non-numeric '' provided."],
  ["9223372036854775808", "The id provided is too large: '9223372036854775808'"],
])("the id %j is an invalid argument", async (id, message) => {
  for (const query of [
    `{ findPetByID(id: "${id}") { _id } }`,
    `mutation { updatePet(id: "${id}", data: {}) { _id } }`,
    `mutation { partialUpdatePet(id: "${id}", data: {}) { _id } }`,
    `mutation { deletePet(id: "${id}") { _id } }`,
  ]) {
    expect(await server.graphql(query)).toEqual(failed("invalid argument", message));
  }
});

test("fields may have the names of an object's own properties, or of a document's", async () => {
  await server.import(
    "type Odd { constructor: String, toString: Int, data: String, ref: String, ts: Int, ttl: Time }",
  );
  const data = { constructor: "c", data: "d", ref: "r", ts: 1, ttl: "2000-01-01T00:00:00Z" };
  const id = await create(server, "Odd", data);
  expect(
    await server.graphql(`{ findOddByID(id: "${id}") { constructor toString data ref ts ttl } }`),
  ).toEqual({
    data: { findOddByID: { ...data, toString: null } },
  });
});

test("a declared input type is used as it is, with its defaults and the fields that the entity lacks", async () => {
  await server.import('type Pet { name: String } input PetInput { name: String = "Stray", secret: Int }');
  const id = await create(server, "Pet", { secret: 7 });
  expect(await storedData(server, "Pet", id)).toEqual({ name: "Stray", secret: 7 });
});

test("a collection that was deleted since the import is an invalid ref", async () => {
  await server.fqlResponse({ delete: { collection: "Pet" } });
  expect(await server.graphql("mutation { createPet(data: {}) { _id } }")).toEqual(
    failed("invalid ref", "Ref refers to undefined class 'Pet'"),
  );
});
