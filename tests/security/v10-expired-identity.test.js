const { fql, useFql10Server } = require("../support/driver10");

const server = useFql10Server({ collections: ["User"] });

afterEach(() => jest.restoreAllMocks());

test("the tokens and password of an expired identity do not pass to a document that is given its id", async () => {
  // An id follows from the clock, so it can be taken ahead of time.
  const start = Date.now() + 1000;
  const clock = jest.spyOn(Date, "now").mockReturnValue(start);
  const first = BigInt(await server.query("newId()"));
  const later = String(first + (60_000n << 20n));
  const secret = await server.query(fql`
    let user = User.create({ id: ${later}, ttl: Time.now().add(1, "second") })
    Credential.create({ document: user, password: "old" })
    Token.create({ document: user }).secret`);
  clock.mockReturnValue(start + 60_000);
  expect(await server.query("User.create({}).id")).toBe(later);
  expect(await server.as(secret).wire("Query.identity()")).toEqual({
    status: 401,
    body: { error: { code: "unauthorized", message: "Access token required" } },
  });
  expect(await server.query("[Token.all().count(), Credential.all().count()]")).toEqual([0, 0]);
});
