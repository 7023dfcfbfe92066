const { useCli } = require("../support/cli");
const { describeShared } = require("../support/corpus");
const { q, useFqlServer } = require("../support/driver");
const { runText } = require("../support/fql-text");
const { printedIn } = require("./printed");

const printed = printedIn("v4-abac-contacts");

/** Its Node program keeps contacts in a file and never reaches the database, so only its shell steps are here. */
describeShared("the tutorial on a contacts app", () => {
  const server = useFqlServer();
  const cli = useCli();
  const name = () => printed(36).split(" ").at(-1);
  const shell = () => server.as(`${server.secret}:${name()}:admin`);

  test("a child database gets a server key, which works there and nowhere else", async () => {
    const created = await cli.rewild([
      "database",
      "create",
      name(),
      "--url",
      server.url,
      "--secret",
      server.secret,
    ]);
    expect(created.code).toBe(0);
    const [key] = await runText(shell(), printed(41, 49));
    expect(key).toEqual({
      ref: { "@ref": { id: expect.stringMatching(/^\d+$/), collection: { "@ref": { id: "keys" } } } },
      ts: expect.any(Number),
      role: "server",
      secret: expect.stringMatching(/^fnA/),
      hashed_secret: expect.any(String),
    });
    await runText(server.as(key.secret), printed(51));
    expect(await shell().query(q.Count(q.Collections()))).toBe(1);
    expect(await server.query(q.Count(q.Collections()))).toBe(0);
  });

  describe("its collections, indexes and data", () => {
    const createSchema = () =>
      runText(shell(), `${printed(51, 53).replace("phone_number", '"$&"')}\n${printed(55, 64)}`);

    beforeEach(() => server.query(q.CreateDatabase({ name: name() })));

    test("the third collection cannot be made as printed, since its name has no quotes", async () => {
      await expect(runText(shell(), printed(51, 53))).rejects.toMatchObject({
        message: expect.stringContaining("phone_number"),
        location: { line: 3 },
      });
    });

    test("the data cannot be made as printed, since it uses two variables that it never binds", async () => {
      await createSchema();
      const { status, errors } = await runText(shell(), printed(66, 82)).catch((error) => error);
      expect([status, errors.map(({ description }) => description)]).toEqual([
        400,
        ["Variable 'contacts' is not defined.", "Variable 'phone_number' is not defined."],
      ]);
      expect(await shell().query(q.Count(q.Documents(q.Collection("contacts"))))).toBe(0);
    });

    test("with the variables that it binds, both indexes find each contact", async () => {
      await createSchema();
      const text = printed(66, 82)
        .replace('Var("contacts")', 'Var("user")')
        .replace('Var("phone_number")', 'Var("salary")');
      await runText(shell(), text);
      for (const [contact, number] of JSON.parse(`[${printed(67, 69)}]`)) {
        const find = (index, term) => shell().query(q.Get(q.Match(q.Index(index), term)));
        const [user, phone] = [await find("user_by_name", contact), await find("user_by_number", number)];
        expect([user.data, phone.data]).toEqual([
          { name: contact },
          { user: user.ref, phone_number: number },
        ]);
      }
    });
  });
});
