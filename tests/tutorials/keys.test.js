const { describeShared } = require("../support/corpus");
const { q, useFqlServer } = require("../support/driver");
const { printedIn } = require("./printed");

const printed = printedIn("v10-keys");

const UNAUTHORIZED = { status: 401, errors: [{ code: "unauthorized", description: "Unauthorized" }] };
const DENIED = { status: 403, errors: [{ code: "permission denied" }] };

/** The page's queries are FQL v10, so their steps are taken in v4. Its scoped keys are used as printed. */
describeShared("the page on keys", () => {
  const server = useFqlServer();
  const collections = q.Select(
    "data",
    q.Map(q.Paginate(q.Collections()), (ref) => q.Select("id", ref)),
  );
  let key;

  beforeEach(async () => {
    key = await server.query(q.CreateKey({ role: "admin" }));
  });

  test("a secret is shown once, and works until its key is deleted", async () => {
    const { secret, ...stored } = key;
    expect(secret).toMatch(/^fn/);
    expect(await server.query(q.Get(key.ref))).toEqual(stored);
    expect(await server.as(secret).query(q.CurrentToken())).toEqual(key.ref);
    await server.query(q.Delete(key.ref));
    expect(await server.as(secret).failure(q.Now())).toEqual(UNAUTHORIZED);
  });

  test("a change of role holds from the next query", async () => {
    const holder = server.as(key.secret);
    await holder.query(q.CreateDatabase({ name: "first" }));
    await server.query(q.Update(key.ref, { role: "server" }));
    expect(await holder.failure(q.CreateDatabase({ name: "second" }))).toMatchObject(DENIED);
    await holder.query(q.CreateCollection({ name: "notes" }));
    expect(await server.query(collections)).toEqual(["notes"]);
  });

  test("a key is gone when its ttl has passed", async () => {
    const { ref, secret } = await server.query(
      q.CreateKey({ role: "admin", ttl: q.TimeAdd(q.Now(), 1, "days") }),
    );
    expect(await server.as(secret).query(q.Exists(ref))).toBe(true);

    const { ttl } = await server.query(q.Update(ref, { ttl: q.TimeAdd(q.Now(), 50, "milliseconds") }));
    await new Promise((resolve) => setTimeout(resolve, ttl.date - Date.now() + 10));
    expect(await server.as(secret).failure(q.Now())).toEqual(UNAUTHORIZED);
    expect(await server.query(q.Paginate(q.Keys()))).toEqual({ data: [key.ref] });
  });

  describe("scoped keys", () => {
    const example = (line, secret = key.secret) => secret + /fn(?:…|\.\.\.)(\S+)/.exec(printed(line))[1];
    const customer = q.Ref(q.Collection("Customer"), "12345");
    const customers = q.Map(q.Select("data", q.Paginate(q.Documents(q.Collection("Customer")))), (ref) =>
      q.Select("id", ref),
    );
    const admin = (path) => server.as(`${key.secret}:${path}:admin`);

    async function addCustomers(database) {
      await database.query(q.CreateCollection({ name: "Customer" }));
      await database.query([q.Create(customer), q.Create(q.Ref(q.Collection("Customer"), "67890"))]);
      const isSelf = q.Query((ref) => q.Equals(ref, q.CurrentIdentity()));
      await database.query(
        q.CreateRole({
          name: "customer",
          membership: { resource: q.Collection("Customer") },
          privileges: { resource: q.Collection("Customer"), actions: { read: isSelf, create: true } },
        }),
      );
    }

    beforeEach(async () => {
      await server.query([q.CreateDatabase({ name: "childDB" }), q.CreateDatabase({ name: "test" })]);
      await admin("test").query(q.CreateDatabase({ name: "performance" }));
    });

    test("a built-in role in a child, and in a child's child", async () => {
      await server
        .as(example(117))
        .query([q.CreateCollection({ name: "inChild" }), q.CreateKey({ role: "admin" })]);
      expect(await server.as(example(135)).query(collections)).toEqual(["inChild"]);

      const performance = server.as(example(119));
      await performance.query(q.CreateCollection({ name: "nested" }));
      expect(await performance.failure(q.CreateKey({ role: "server" }))).toMatchObject(DENIED);
      expect(await admin("test/performance").query(collections)).toEqual(["nested"]);
      expect(await admin("test").query(collections)).toEqual([]);
      expect(await server.query(collections)).toEqual([]);
    });

    test("server-readonly reads and cannot write", async () => {
      await addCustomers(server);
      const reader = server.as(`${key.secret}:server-readonly`);
      expect(await reader.failure(q.Delete(customer))).toMatchObject(DENIED);
      expect(await reader.query(customers)).toEqual(["12345", "67890"]);
    });

    describe.each([
      ["the key's own database", ""],
      ["a nested child", "test/performance"],
    ])("in %s", (_name, path) => {
      const prefix = () => (path ? `${key.secret}:${path}` : key.secret);
      beforeEach(() => addCustomers(admin(path)));

      test("an end user has that identity and its roles", async () => {
        const user = server.as(example(171, prefix()));
        expect(await user.query([q.Equals(q.CurrentIdentity(), customer), customers])).toEqual([
          true,
          ["12345"],
        ]);
      });

      test("a user role has its privileges and no identity", async () => {
        const role = server.as(example(212, prefix()));
        expect(await role.query([q.HasCurrentIdentity(), customers])).toEqual([false, []]);
        await role.query(q.Create(q.Collection("Customer")));
        expect(await admin(path).query(q.Count(customers))).toBe(3);
      });
    });

    test("no scope gains privileges, or reaches a parent or a peer", async () => {
      await addCustomers(server);
      const { secret: serverKey } = await server.query(q.CreateKey({ role: "server" }));
      const { secret: childKey } = await admin("test").query(q.CreateKey({ role: "admin" }));
      for (const secret of [
        `${serverKey}:admin`,
        example(117, serverKey),
        example(212, serverKey),
        example(117, childKey),
        example(171, childKey),
        `${childKey}:..:admin`,
      ]) {
        expect(await server.as(secret).failure(q.Now())).toEqual(UNAUTHORIZED);
      }
      expect(await server.as(`${childKey}:performance:server`).query(collections)).toEqual([]);
    });
  });
});
