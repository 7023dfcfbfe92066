const fs = require("node:fs");
const path = require("node:path");
const { describeShared, SHARED } = require("../support/corpus");
const { fauna, fql, useFql10Server } = require("../support/driver10");

/** The page's text has lost most of its queries, but it prints what they returned. Those results are its JSON. */
function printedResults() {
  const text = fs.readFileSync(path.join(SHARED, "tutorials", "v10-ecommerce.txt"), "utf8");
  return text.match(/^{\n"[^]*?^}\n(?!})/gm).map((json) => JSON.parse(json.replace(/ \/\/.*/, "")));
}

describeShared("the e-commerce tutorial", () => {
  const server = useFql10Server();

  beforeEach(() =>
    server.query(`["Order", "OrderDetails", "Product", "Shop", "User", "UserProfile"]
      .forEach(name => Collection.create({ name: name }))`),
  );
  const addIndex = (collection, name, field) =>
    server.query(
      `${collection}.definition.update({ indexes: { ${name}: { terms: [{ field: "${field}" }] } } })`,
    );

  test("relationships, indexes and a function", async () => {
    const user = await server.query('User.create({ name: "test", email: "test@example.com" })');
    const shop = await server.query(fql`Shop.create({ name: "Seeds", owner: User.byId(${user.id}) })`);
    expect(await server.query(fql`Shop.where(.owner == ${user}).toArray()`)).toEqual([shop]);
    expect(await server.query(fql`${shop}.owner`)).toEqual(user);

    await server.query(fql`
      let order = Order.create({ user: ${user} })
      ["Clover", "Poppy"].forEach(name => {
        OrderDetails.create({ order: order, shop: ${shop}, product: Product.create({ name: name, shop: ${shop} }) })
      })`);
    const shoppedAt = fql`OrderDetails.where(.order.user == ${user}).map(.shop).distinct().toArray()`;
    expect(await server.query(shoppedAt)).toEqual([shop]);

    await addIndex("User", "byEmail", "email");
    await addIndex("Shop", "byOwner", "owner");
    await server.query(
      'Function.create({ name: "shopsOf", body: "email => Shop.byOwner(User.byEmail(email).first())" })',
    );
    expect(await server.query('shopsOf("test@example.com")')).toEqual(new fauna.Page({ data: [shop] }));
  });

  test("a public key signs up and logs in with the page's functions", async () => {
    const [key, signup, login, token] = printedResults();
    const { name, email } = token.document;
    await addIndex("User", "byEmail", "email");
    const reads = ["User", "Shop"].map((resource) => ({ resource, actions: { read: true } }));
    await server.query(fql`Role.create({ name: ${key.role}, privileges: ${reads} })`);
    const visitor = server.as(await server.query(fql`Key.create({ role: ${key.role} }).secret`));

    for (const { name, body, role } of [signup, login])
      await server.query(fql`Function.create(${{ name, body, role }})`);
    const signUp = fql`Signup(${name}, ${email}, "a password"); null`;
    expect((await visitor.failure(signUp)).code).toBe("permission_denied");
    const calls = [signup, login].map(({ name }) => ({ resource: name, actions: { call: true } }));
    await server.query(fql`Role.byName(${key.role})!.update({ privileges: ${[...reads, ...calls]} })`);
    await visitor.query(signUp);

    await server.query(`Role.create({
      name: "AuthenticatedRole",
      membership: [{ resource: "User" }],
      privileges: [{ resource: "User", actions: { read: true } }, { resource: "Shop", actions: { create: true } }]
    })`);
    expect((await visitor.failure(fql`Login(${email}, "another")`)).code).toBe("invalid_secret");
    const issued = await visitor.query(fql`Login(${email}, "a password")`);
    expect([issued.coll.name, issued.document.coll.name]).toEqual([token.coll, token.document.coll]);

    const member = server.as(issued.secret);
    expect(await member.query("Query.identity() { name, email }")).toEqual({ name, email });
    const openShop = 'Shop.create({ name: "Seeds", owner: Query.identity() }); null';
    expect((await visitor.failure(openShop)).code).toBe("permission_denied");
    await member.query(openShop);
    expect(await visitor.query("Shop.all().map(.owner.name).toArray()")).toEqual([name]);
  });
});
