const { describeInBrowser } = require("./browser");

describeInBrowser("definitions", (ui, server) => {
  async function grant(cell, choice, predicate) {
    await ui.button(cell).click();
    await ui.field(choice).check();
    if (predicate) await ui.write("Predicate", predicate);
    await ui.button("Apply").click();
  }

  test("indexes of both versions are searched by their terms", async () => {
    await server.v10(
      'Collection.create({ name: "Book", indexes: { byYear: { terms: [{ field: ".year" }] } } })',
    );
    await server.v10(
      'Set.sequence(0, 51).forEach(n => Book.create({ year: 1999, title: "Old" })); Book.create({ year: "1999", title: "Text" })',
    );
    await ui.open("indexes");
    await ui.field(".year").fill("1999");
    await ui.button("Search").click();
    await ui.see("1–50");
    await ui.button("Next").click();
    await ui.see("51–51 of 51");

    await ui.button("New index").click();
    await ui.field("Name").fill("titles");
    await ui.field("Source").selectOption("Book");
    await ui.field("Terms").fill("data.year");
    await ui.field("Values").fill("data.title desc");
    await ui.press("Create", "Created titles");
    await ui.field("data.year").fill('"1999"');
    await ui.button("Search").click();
    await ui.see("1–1 of 1");
    expect(await ui.page.getByRole("cell").allTextContents()).toEqual(["Text"]);
  });

  test("a stub stands out until it has a body, and a function of v10 is edited as that", async () => {
    await server.import("type Query { double(n: Int): Int @resolver }");
    await ui.open("functions");
    await ui.link("double Stub").waitFor();
    await ui.field("FQL v10").check();
    await ui.write("Body", "n => {\n  n *\n}");
    await ui.button("Save").click();
    await ui.see("Line 3, column 1: Expected expression");
    await ui.write("Body", "n => n * 2");
    await ui.field("Role").selectOption("server");
    await ui.button("Save").click();
    await ui.link("double v10").waitFor();
    expect(await server.data("{ double(n: 4) }")).toEqual({ double: 8 });
    expect(await server.v10('Function.byName("double") { body, role }')).toEqual({
      body: "n => n * 2",
      role: "server",
    });

    await ui.write("Body", "n => n * 3");
    await server.v10('Function.byName("double")!.update({ body: "n => n + n" })');
    await ui.button("Save").click();
    await ui.see("This was changed by someone else");
    expect(await server.data("{ double(n: 4) }")).toEqual({ double: 8 });
  });

  test("roles are edited in their own language, and given to a provider", async () => {
    await server.v10('Collection.create({ name: "User" })');
    await server.v10(
      'Role.create({ name: "newer", privileges: { resource: "User", actions: { read: "user => true" } } })',
    );
    await ui.open("roles");
    await grant("delete on User: never", "If a predicate holds", "user => user == Query.identity()");
    await ui.field("Add a collection").selectOption("User");
    await ui.press("Save", "Saved newer");
    expect(await server.v10('Role.byName("newer") { privileges, membership }')).toEqual({
      privileges: [
        { resource: "User", actions: { read: "user => true", delete: "user => user == Query.identity()" } },
      ],
      membership: [{ resource: "User" }],
    });

    await ui.button("New role").click();
    await ui.page.locator("h1", { hasText: "New role" }).waitFor();
    await ui.field("Name").fill("older");
    for (const label of ["User", "Tokens()"]) await ui.field("Add a resource").selectOption({ label });
    await grant("create on User: never", "If a predicate holds", "params => true");
    await grant("read on Tokens(): never", "Always");
    await ui.press("Save", "Saved older");
    expect(await server.v4('Select("privileges", Get(Role("older")))')).toBe(
      await server.v4(`[
        { resource: Collection("User"), actions: { create: Query(params => true) } },
        { resource: Tokens(), actions: { read: true } }]`),
    );

    await ui.go("Access providers");
    await ui.button("New access provider").click();
    await ui.field("Name").fill("campus");
    await ui.field("Issuer").fill("https://login.example.edu/");
    await ui.field("JWKS URI").fill("https://login.example.edu/keys");
    await ui.field("Add a role").selectOption("older");
    await ui.press("Save", "Saved campus");
    expect(await server.v4('Select("roles", Get(AccessProvider("campus")))')).toBe('[ Role("older") ]');
  });

  test("a key's secret is shown once, and a lesser key is told what it may not read", async () => {
    await ui.open("keys");
    await ui.button("New key").click();
    await ui.field("Role").selectOption("client");
    await ui.button("Create").click();
    const secret = await ui.field("Secret").inputValue();
    await ui.button("Done").click();
    await ui.page.getByRole("cell", { name: "client" }).waitFor();
    expect(await ui.page.content()).not.toContain(secret);

    await ui.button("Sign out").click();
    await ui.field("Secret").fill(`${secret}x`);
    await ui.button("Sign in").click();
    await ui.see("This server does not accept that secret.");
    await ui.field("Secret").fill(secret);
    await ui.button("Sign in").click();
    for (const page of [
      "Collections",
      "Indexes",
      "Functions",
      "Databases",
      "Keys",
      "Roles",
      "Access providers",
    ]) {
      await ui.go(page);
      await ui.see(`This secret may not read ${page.toLowerCase()}`);
    }
    await ui.go("Shell");
    expect(await ui.shell("Add(1, 2)")).toBe("3");
  });
});
