const fs = require("node:fs");
const path = require("node:path");
const { SHARED, describeShared } = require("../support/corpus");
const { describeInBrowser } = require("./browser");

const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script><b>bold</b>";

/** What the tutorial's earlier sections leave behind. */
const OWNERS = `type Owner { name: String! email: String! }
type Query { findOwnerByEmail(email: String!): Owner }
`;

/** The pieces of code in the tutorial that start so, each up to where its brackets close. */
function snippets(start) {
  const lines = fs
    .readFileSync(path.join(SHARED, "tutorials/graphql-login-resolvers.txt"), "utf8")
    .split("\n");
  return lines.flatMap((line, first) => {
    if (!line.startsWith(start)) return [];
    let [depth, end] = [0, first];
    do depth += lines[end].split(/[({]/).length - lines[end++].split(/[)}]/).length;
    while (depth > 0);
    return lines.slice(first, end).join("\n");
  });
}

describeInBrowser("queries", (ui, server) => {
  async function importSchema(sdl) {
    await ui.go("Schema");
    await ui.write("Schema", sdl);
    await ui.button("Import").click();
    await ui.link("Run a query").click();
  }

  async function createFunction(name, body) {
    await ui.go("Functions");
    await ui.button("New function").click();
    await ui.page.locator("h1", { hasText: "New function" }).waitFor();
    await ui.field("Name").fill(name);
    await ui.write("Body", body);
    await ui.press("Save", `Saved ${name}`);
  }

  describeShared("the tutorial on login resolvers", () => {
    test("works from an empty database, and its owner can be changed and restored", async () => {
      const [register, login] = snippets("Query(");
      const [callRegister, callLogin] = snippets("Call(");
      const [firstMutations, allMutations] = snippets("type Mutation");
      const [registerOwner, logIn] = snippets("mutation {");

      await ui.signIn(server.secret);
      await ui.see("This database has no GraphQL schema yet.");
      await importSchema(OWNERS);
      await createFunction("RegisterUser", register);
      await ui.go("Shell");
      const [, id, name] = /"(\d+)"[^]*name: '(.*?)'/.exec(await ui.shell(callRegister));
      await ui.go("Collections");
      await ui.page.getByRole("cell", { name }).waitFor();

      await importSchema(OWNERS + firstMutations);
      expect(JSON.parse(await ui.graphql(registerOwner))).toEqual({
        data: {
          registerOwner: { _id: expect.any(String), name: expect.any(String), email: expect.any(String) },
        },
      });
      await createFunction("LoginUser", login);
      await ui.go("Shell");
      expect(await ui.shell(callLogin)).toContain(`ownerId: '${id}'`);
      await importSchema([OWNERS, allMutations, ...snippets("type Token")].join("\n"));
      const { secret } = JSON.parse(await ui.graphql(logIn)).data.login;
      expect((await server.as(secret).fqlResponse('{"has_current_identity":null}')).body).toEqual({
        resource: true,
      });

      const stored = () => server.v10(`Owner.byId("${id}")!.name`);
      await ui.go("Collections");
      await ui.link(id).click();
      await ui.link("Edit").click();
      await ui.write("Fields", (await ui.read("Fields")).replace(name, MARKUP));
      await ui.press("Save", "Saved the document");
      expect(await stored()).toBe(MARKUP);
      await ui.dialog().locator(".tree").getByText(MARKUP).waitFor();
      await ui.link("History").click();
      expect(await ui.page.locator("ins").first().textContent()).toBe(MARKUP);
      await ui.page.locator("td", { hasText: MARKUP }).waitFor();
      expect(await ui.page.locator("img[src=x], body script, td b, ins b").count()).toBe(0);

      await ui.button("Restore").click();
      await ui.press("Restore", "Restored the version", ui.page.getByRole("dialog", { name: /^Restore/ }));
      expect(await stored()).toBe(name);
      await ui.page.keyboard.press("Escape");
      await ui.go("Shell");
      expect(await ui.shell(callLogin)).toContain("secret: 'fn");
    });
  });

  test("a newcomer gets to a first query, and then to the schema's faults, preview and diagram", async () => {
    await ui.open("graphql");
    await ui.button("Use this example").click();
    await ui.see("CreateTodo");
    await ui.page.getByRole("button", { name: /^Execute query/ }).click();
    await ui.page.locator(".result-window").getByText('"Hello"').waitFor();
    await ui.page.getByRole("button", { name: /settings/ }).click();
    await ui.page.keyboard.press("Escape");

    await ui.go("Schema");
    expect(await ui.read("Schema")).toContain("todos: [Todo!] @relation");
    const buffer = Buffer.from("\ufefftype Todo {\r\n  title: Strng\r\n}", "utf16le");
    await ui.page
      .locator("input[type=file]")
      .setInputFiles({ name: "a.gql", mimeType: "text/plain", buffer });
    await ui.see("Line 2:");
    expect(await ui.page.locator(".fault").textContent()).toBe("Strng");

    await ui.write("Schema", "type Todo { title: String tag: Tag } type Tag { todos: [Todo] @relation }");
    await ui.button("Import").click();
    await ui
      .dialog()
      .getByText(/These leave the GraphQL API.*\s+Collections: List/)
      .waitFor();
    expect(await ui.page.locator(".change-list li", { hasText: "New" }).allTextContents()).toEqual([
      "TagNew",
      "tag_todos_by_tagNew",
    ]);
    await ui.press("Import", "Imported the schema", ui.dialog());
    await ui.link("Diagram").click();
    await ui.page.locator(".link").waitFor();
    expect((await ui.page.locator(".type .name").allTextContents()).sort()).toEqual(["Tag", "Todo"]);
  });

  test("GraphiQL keeps 64-bit integers, and shows each event of a subscription", async () => {
    await server.import("type Count { n: Long }");
    await ui.open("graphql");
    await ui.button("Variables").click();
    await ui.page.locator(".graphiql-editor-tool textarea").first().focus();
    await ui.page.keyboard.insertText('{"n": 9223372036854775807}');
    expect(await ui.graphql("mutation($n: Long) { createCount(data: { n: $n }) { n } }")).toContain(
      '"n": 9223372036854775807',
    );

    let headers;
    await ui.page.route("**/graphql", (route) => {
      headers = route.request().headers();
      const events = [1, "9007199254740993"].map((n) => `event: next\ndata: {"data":{"n":${n}}}\n\n`);
      return route.fulfill({
        contentType: "text/event-stream",
        body: `${events.join("")}event: complete\ndata:\n\n`,
      });
    });
    await ui.graphql("subscription { n }");
    await ui.see('"Ended"');
    expect(JSON.parse(await ui.result())).toEqual({
      status: "Ended",
      "event 2": { data: { n: expect.any(Number) } },
      "event 1": { data: { n: 1 } },
    });
    expect(await ui.result()).toContain("9007199254740993");
    expect(headers).toMatchObject({ accept: "text/event-stream", authorization: `Bearer ${server.secret}` });
  });

  test("running as a user or a role explains each denial", async () => {
    await server.import("type User { name: String } type Query { users: [User!] }");
    await server.v4(`Map(["1", "2"], id => Create(Ref(Collection("User"), id), { data: { name: id } }))
      CreateRole({ name: "self", membership: { resource: Collection("User") }, privileges: [
        { resource: Index("users"), actions: { read: true } },
        { resource: Collection("User"), actions: { read: Query(ref => Equals(ref, CurrentIdentity())) } },
      ] })`);
    const explanation = () => ui.page.getByRole("region", { name: "Explanation" }).last().textContent();
    await ui.open("graphql");
    await ui.button("Run as…").click();
    await ui.field("A user document").check();
    await ui.field("Collection").selectOption("User");
    await ui.field("Document id").fill("3");
    await ui.button("Run as").click();
    await ui.see("The scope names a document that does not exist.");
    await ui.field("Document id").fill("1");
    await ui.button("Run as").click();
    await ui.see("Running as User 1");
    expect(JSON.parse(await ui.graphql("{ users { data { name } } }"))).toEqual({
      data: { users: { data: [{ name: "1" }] } },
    });
    expect(await explanation()).toContain('The predicate of self returned falseRef(Collection("User"), "2")');

    await ui.go("Shell");
    await ui.button("Running as User 1").click();
    await ui.field("A role").check();
    await ui.field("Role").selectOption("self");
    await ui.button("Run as").click();
    await ui.see("Running as role self");
    expect(await ui.shell("User.create({})")).toContain("Insufficient privileges");
    expect(await explanation()).toContain('No role grants create on Collection("User").');
    await ui.button("Run as admin again").click();
    expect(await ui.shell("User.all().count()")).toBe("2");
  });

  test("the shell keeps a history for each database, and the secret stays in the tab", async () => {
    await server.v4('CreateDatabase({ name: "child" })');
    await ui.signIn(server.secret);
    await ui.go("Shell");
    const text = 'CreateCollection({ name: "top" })\nAdd(1, "x")\nAbort("never")';
    expect(await ui.shell(text)).toMatch(
      /Number expected, String provided.\n2 \| Add.*\n.*\^\nStopped at statement 2 of 3.$/,
    );
    await ui.page.keyboard.press("ArrowUp");
    expect(await ui.read("Query")).toBe(text);

    await ui.page.getByRole("button", { name: /^Switch database/ }).click();
    await ui.link("child").click();
    await ui.see("Run FQL");
    expect(await ui.shell("Collection.all().count()")).toBe("0");
    await ui.button("History").click();
    expect(await ui.dialog().locator(".pick").allTextContents()).toEqual(["Collection.all().count()"]);
    await ui.page.keyboard.press("Escape");

    const lasting = await ui.page.evaluate(() =>
      JSON.stringify([location.href, localStorage, document.cookie]),
    );
    expect(lasting).not.toContain(server.secret);
    await ui.button("Sign out").click();
    await ui.see("Open a database");
    expect(await ui.page.evaluate(() => sessionStorage.length)).toBe(0);
  });

  test("a token is not taken for an admin's key, though the server ignores a scope after it", async () => {
    await server.v10('Collection.create({ name: "User" }); Database.create({ name: "child" })');
    await ui.signIn(await server.v10("Token.create({ document: User.create({}) }).secret"));
    await ui.go("Shell");
    await ui.see("Run FQL");
    expect(await ui.page.getByRole("button", { name: /^(Run as|Switch database)/ }).count()).toBe(0);
    await ui.visit("shell?db=child");
    await ui.see("The database child cannot be opened");
  });
});
