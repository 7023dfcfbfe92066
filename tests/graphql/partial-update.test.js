const { create, failed, invalid, located, storedData } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  type Shop { name: String!, motto: String, office: Address!, depot: Address, branches: [Address!], staff: [Clerk!]!, boss: Clerk! }
  type Address @embedded { city: String!, zip: String, geo: Geo, keeper: Clerk }
  type Geo @embedded { lat: Int!, lon: Int! }
  type Clerk { name: String }
`);

const SHOP = { name: "Corner", office: { city: "Leeds", geo: { lat: 1, lon: 2 } }, staff: [] };
const UPDATE =
  "mutation ($id: ID!, $data: PartialUpdateShopInput!) { partialUpdateShop(id: $id, data: $data) { _id } }";

test.each([
  ["nothing", {}, {}],
  ["an optional field alone", { motto: "Open" }, { motto: "Open" }],
  [
    "part of an embedded object",
    { office: { geo: { lon: 9 } } },
    { office: { city: "Leeds", geo: { lat: 1, lon: 9 } } },
  ],
  ["null for an optional embedded object", { office: { geo: null } }, { office: { city: "Leeds" } }],
  ["a whole new embedded object", { depot: { city: "York" } }, { depot: { city: "York" } }],
  ["a list of whole embedded objects", { branches: [{ city: "Hull" }] }, { branches: [{ city: "Hull" }] }],
  ["null for a required relation's input, which changes nothing", { boss: null }, {}],
])("it may be given %s", async (_name, data, changed) => {
  const id = await create(server, "Shop", SHOP);
  expect(await server.graphql(UPDATE, { id, data })).toEqual({ data: { partialUpdateShop: { _id: id } } });
  expect(await storedData(server, "Shop", id)).toEqual({ ...SHOP, ...changed });
});

test.each([
  ["nulls a required field", { name: null }],
  ["nulls a required embedded object", { office: null }],
  ["nulls a required plain list", { staff: null }],
  ["nulls a required field of an embedded object", { office: { city: null } }],
  ["nulls a required field two levels down", { office: { geo: { lat: null } } }],
  ["starts an embedded object without a required field", { depot: { zip: "1" } }],
  ["starts one two levels down", { depot: { city: "York", geo: { lat: 1 } } }],
  ["gives a list with an incomplete element", { branches: [{ city: "Hull" }, { zip: "1" }] }],
])("it fails and changes nothing if it %s", async (_name, change) => {
  const id = await create(server, "Shop", SHOP);
  const data = { motto: "Lost", ...change };
  expect(await server.graphql(UPDATE, { id, data })).toEqual(
    failed("validation failed", "Instance data is not valid."),
  );
  expect(await storedData(server, "Shop", id)).toEqual(SHOP);
});

test("required fields that were already missing do not matter until their object is touched", async () => {
  const id = await create(server, "Shop", SHOP);
  await server.import("type Shop { founded: Int! } type Geo @embedded { height: Int! }");
  expect(await server.graphql(UPDATE, { id, data: { office: { zip: "1" } } })).toEqual({
    data: { partialUpdateShop: { _id: id } },
  });
  expect(await server.graphql(UPDATE, { id, data: { office: { geo: { lat: 3 } } } })).toEqual(
    failed("validation failed", "Instance data is not valid."),
  );
});

test("a full update still demands every required field", async () => {
  const query = 'mutation { updateShop(id: 1, data: { office: { city: "York" }, staff: [] }) { _id } }';
  expect(await server.graphql(query)).toEqual(
    invalid(
      located("Field 'ShopInput.name' of required type 'String!' was not provided.", query, "{ office"),
    ),
  );
});
