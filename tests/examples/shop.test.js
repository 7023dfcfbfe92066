const { execFile } = require("node:child_process");
const { promisify } = require("node:util");
const { ROOT } = require("../support/cli");
const { q } = require("../support/driver");
const { fql, useFql10Server } = require("../support/driver10");
const { failed } = require("../support/graphql");

const PASSWORD = "a long enough password";
const PLACE_ORDER = `mutation ($items: [ItemInput!]!, $total: Long!) {
  placeOrder(items: $items, expectedTotal: $total) { shop { name } customer { name } total }
}`;

function load({ url, secret }) {
  const push = ["dist/cli/main.js", "push", "examples/shop", "--database", "shop", "--create"];
  return promisify(execFile)(process.execPath, [...push, "--url", url, "--secret", secret], { cwd: ROOT });
}

const aborted = (abort) => ({ code: "abort", message: "Query aborted.", abort });

describe("the shop example", () => {
  const server = useFql10Server({ shared: true });
  const callers = {};
  let admin, clover, spade, order;

  const snapshot = () => admin.query("[User, Shop, Product, Order].map(each => each.all().toArray())");
  const stock = (shop, name, price, count) =>
    fql`Product.create({ shop: ${shop}, name: ${name}, price: ${price}, stock: ${count} }).id`;
  const OWN_SHOP = fql`myShops().first()`;

  beforeAll(async () => {
    await load(server);
    admin = server.as(`${server.secret}:shop:admin`);
    callers.guest = server.as(await admin.query('Key.create({ role: "guest" }).secret'));
    for (const name of ["seller", "rival", "buyer"]) {
      await callers.guest.query(fql`signUp(${name}, ${`${name}@Example.com`}, ${PASSWORD})`);
      callers[name] = server.as(await callers.guest.query(fql`logIn(${`${name}@example.com`}, ${PASSWORD})`));
    }
    clover = await callers.seller.query(stock(fql`openShop("Seeds")`, "Clover", 250, 10));
    spade = await callers.rival.query(stock(fql`openShop("Tools")`, "Spade", 2_000_000_000, 10));
    order = await callers.buyer.query(fql`placeOrder([{ product: ${clover}, quantity: 1 }], 250)[0].id`);
  });

  /** The query may use `clover`, `order` and `seeds`. It fails and changes nothing. */
  async function refusal(caller, query) {
    const before = await snapshot();
    const failure = await callers[caller].failure(fql`
      let clover = Product.byId(${clover})
      let order = ${order}
      let seeds = clover.shop
      ${fql([query])}`);
    expect(await snapshot()).toEqual(before);
    return failure;
  }

  test.each([
    ["guest", "placeOrder([{ product: clover.id, quantity: 1 }], 250)"],
    ["guest", 'User.create({ name: "a", email: "a@example.com" })'],
    ["guest", "seeds.owner.email"],
    ["guest", "Order.byId(order).total"],
    ["guest", "Token.create({ document: seeds.owner })"],
    ["buyer", "Credential.create({ document: seeds.owner, password: 'mine' })"],
    ["buyer", "Order.create({ customer: me(), shop: seeds, status: 'PLACED', lines: [], total: 0 })"],
    ["buyer", "Order.byId(order).update({ total: 0 })"],
    ["seller", "Order.byId(order).update({ total: 9999 })"],
    ["buyer", "Order.byId(order).delete()"],
    ["buyer", "clover.update({ price: 1 })"],
    ["buyer", "Shop.create({ name: 'Fake', owner: seeds.owner })"],
    ["buyer", "Shop.create({ name: 'Brief', owner: me(), ttl: Time.now().add(1, 'day') })"],
    ["rival", "seeds.update({ owner: me() })"],
    ["rival", "clover.update({ shop: myShops().first() })"],
    ["seller", "clover.update({ shop: Shop.firstWhere(.name == 'Tools') })"],
    ["rival", "Product.create({ shop: seeds, name: 'Weed', price: 1, stock: 1 })"],
    ["rival", "clover.delete()"],
    ["rival", "Order.byId(order).total"],
    ["rival", "seeds.owner.email"],
  ])("the %s is denied %s", async (caller, query) => {
    expect((await refusal(caller, query)).code).toBe("permission_denied");
  });

  const QUANTITY = "A quantity is a whole number from 1 to 1000.";
  test.each([
    ["buyer", "placeOrder([], 0)", "An order has 1 to 100 items."],
    ["buyer", "placeOrder([{ product: clover.id, quantity: -1 }], -250)", QUANTITY],
    ["buyer", "placeOrder([{ product: clover.id, quantity: 1.5 }], 375)", QUANTITY],
    ["buyer", "placeOrder([{ product: '1', quantity: 1 }], 0)", "There is no such product."],
    ["buyer", "placeOrder([{ product: clover.id, quantity: 1, price: 1 }], 1)", "The total is 250."],
    [
      "buyer",
      "placeOrder([1, clover.stock].map(n => { product: clover.id, quantity: n }), 0)",
      "Not enough in stock: Clover.",
    ],
    ["buyer", "shipOrder(order)", "Your shops have no such order."],
    ["rival", "shipOrder(order)", "Your shops have no such order."],
    ["guest", "signUp('a', 'a@example.com', 'short')", "A password has at least 12 characters."],
    ["guest", "logIn('buyer@example.com', 'wrong')", "The email address or the password is wrong."],
    ["guest", "logIn('nobody@example.com', 'wrong')", "The email address or the password is wrong."],
  ])("for the %s, %s aborts", async (caller, query, message) => {
    expect(await refusal(caller, query)).toEqual(aborted(message));
  });

  test.each([
    ["guest", `signUp('a', 'BUYER@example.com', '${PASSWORD}')`],
    ["guest", `signUp('a', 'nonsense', '${PASSWORD}')`],
    ["guest", `signUp(['a'], 'a@example.com', '${PASSWORD}')`],
    ["seller", "clover.update({ price: -1 })"],
    ["seller", "clover.update({ stock: -1 })"],
  ])("for the %s, %s breaks a constraint", async (caller, query) => {
    expect((await refusal(caller, query)).code).toBe("constraint_failure");
  });

  test("an order shows to its customer and its seller alone, in every language", async () => {
    const seenBy = async (caller) => [
      await caller.query(fql`Order.where(.id == ${order}).count()`),
      (await caller.data(`{ findOrderByID(id: ${order}) { customer { name } } }`)).findOrderByID,
      (await caller.fqlResponse(q.Get(q.Ref(q.Collection("Order"), order)))).status,
    ];
    expect(await seenBy(callers.buyer)).toEqual([1, { customer: { name: "buyer" } }, 200]);
    expect(await seenBy(callers.seller)).toEqual([1, { customer: null }, 200]);
    expect(await seenBy(callers.rival)).toEqual([0, null, 403]);
  });

  test("a basket becomes one order for each shop", async () => {
    const items = [clover, spade, clover].map((product) => ({ product, quantity: 2 }));
    expect(await callers.buyer.data(PLACE_ORDER, { items, total: 4_000_001_000 })).toEqual({
      placeOrder: [
        { shop: { name: "Seeds" }, customer: { name: "buyer" }, total: 1000 },
        { shop: { name: "Tools" }, customer: { name: "buyer" }, total: 4_000_000_000 },
      ],
    });
  });

  test("buyers who race get no more than there is", async () => {
    const product = await callers.seller.query(stock(OWN_SHOP, "Poppy", 100, 3));
    const buy = () => callers.buyer.graphql(PLACE_ORDER, { items: [{ product, quantity: 1 }], total: 100 });
    const answers = await Promise.all(Array.from({ length: 8 }, buy));
    expect(answers.filter(({ errors }) => errors)).toEqual(
      Array(5).fill(failed("transaction aborted", "Not enough in stock: Poppy.")),
    );
    expect(await admin.query(fql`Product.byId(${product})!.stock`)).toBe(0);
  });

  test("an order outlives its product", async () => {
    const product = await callers.seller.query(stock(OWN_SHOP, "Vetch", 100, 1));
    await callers.rival.query(fql`placeOrder([{ product: ${product}, quantity: 1 }], 100).length`);
    await callers.seller.data(`mutation { deleteProduct(id: ${product}) { _id } }`);
    expect(
      await callers.rival.data("{ myOrders { data { lines { name price product { name } } } } }"),
    ).toEqual({
      myOrders: { data: [{ lines: [{ name: "Vetch", price: 100, product: null }] }] },
    });
  });

  test("a guest pages through a shop's products", async () => {
    const shop = await callers.rival.query(fql`${OWN_SHOP}.id`);
    await callers.rival.query(stock(OWN_SHOP, "Hoe", 900, 1));
    const query = `query ($cursor: String) {
      page: shopProducts(shop: ${shop}, _size: 1, _cursor: $cursor) { data { name } after }
    }`;
    const { page } = await callers.guest.data(query);
    expect([page.data, await callers.guest.data(query, { cursor: page.after })]).toEqual([
      [{ name: "Hoe" }],
      { page: { data: [{ name: "Spade" }], after: null } },
    ]);
  });

  test("logging out ends that token", async () => {
    const again = server.as(await callers.guest.query(fql`logIn("buyer@example.com", ${PASSWORD})`));
    expect(await again.data("mutation { logOut }")).toEqual({ logOut: true });
    expect((await again.wire("me()")).status).toBe(401);
  });

  test("loading it again keeps documents and tokens", async () => {
    const before = await snapshot();
    expect(await load(server)).toEqual({ stdout: "Up to date.\n", stderr: "" });
    expect(await snapshot()).toEqual(before);
    expect(await callers.buyer.data("{ me { name } }")).toEqual({ me: { name: "buyer" } });
  });
});
