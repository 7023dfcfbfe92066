const { describeInBrowser } = require("./browser");

const NOTE = 'Ref(Collection("Note"), "1")';

const AWKWARD = String.raw`{
  max: 9223372036854775807, min: -9223372036854775808, whole: 2.0, huge: 1.0e21, tiny: 5e-324, zero: -0.0,
  time: Time("2024-02-29T01:02:03.123456789Z"), date: Date("0001-01-01"), bytes: Bytes("+/8A"),
  ref: Ref(Collection("Note"), "9223372036854775807"), collection: Collection("Note"),
  uuid: UUID("123e4567-e89b-12d3-a456-426614174000"), lambda: Query(x => Add(x, 1.0)),
  ["__proto__"]: { polluted: true }, tagged: { "@ref": "text" }, wrapped: { "@obj": { "@ts": 1 } }, "@date": 1,
  "2": "b", "1": "a", "": [[], {}], "a.b": "one key", text: "a, (b] \"c\" \\ \n\r\u2028\u202e 😀"
}`;

describeInBrowser("documents", (ui, server) => {
  beforeEach(() => server.v4('CreateCollection({ name: "Note" })'));

  const data = () => server.v4(`Select("data", Get(${NOTE}))`);

  async function edit(...replacements) {
    await ui.link("Edit").click();
    const text = replacements.reduce((all, [from, to]) => all.replaceAll(from, to), await ui.read("Fields"));
    await ui.write("Fields", text);
    await ui.button("Save").click();
  }
  const saved = (text) => ui.dialog().locator(".tree").getByText(text).first().waitFor();

  async function restoreOldest() {
    await ui.link("History").click();
    await ui.page.locator("li.create").last().getByRole("button", { name: "Restore" }).click();
    const count = await ui.page.locator(".timeline > li").count();
    await ui.button("Restore", ui.page.getByRole("dialog", { name: /^Restore/ })).click();
    await ui.page.locator(".timeline > li").nth(count).waitFor();
  }

  test("every kind of value survives an edit and a restore, as do the expiry and the password", async () => {
    // A list is written back whole, so its copy of the values passes through the editor's text.
    await server.v4(`Create(${NOTE}, {
      data: { kept: ${AWKWARD}, list: [${AWKWARD}, "before"], "@set": { ["__proto__"]: "before" } },
      ttl: Time("2200-01-01T00:00:00Z"), credentials: { password: "open sesame" } })`);
    const original = await data();
    await ui.open("collections/Note/1");
    await edit(['"before"', '"after"']);
    await saved("after");
    expect(await data()).toBe(original.replaceAll("'before'", "'after'"));
    await restoreOldest();
    expect(await data()).toBe(original);
    expect(await server.v4(`[Select("ttl", Get(${NOTE})), Identify(${NOTE}, "open sesame")]`)).toBe(
      '[ Time("2200-01-01T00:00:00Z"), true ]',
    );
  });

  test("what only FQL v10 can store is kept, or the edit is refused", async () => {
    await server.v10(
      'Note.create({ id: "1", gaps: [1, null, 2.0, Note.byId("1"), "before"], nan: 0.0 / 0.0, odd: [1.0 / 0.0, "x"] })',
    );
    await server.v4('Update(Collection("Note"), { ttl_days: 1 })');
    const original = await data();
    await ui.open("collections/Note/1");
    await edit(['"before"', '"after"']);
    await saved("after");
    expect(await data()).toBe(original.replace("'before'", "'after'"));
    await restoreOldest();
    expect(await data()).toBe(original);
    await edit(["odd:", 'added: "new", odd:']);
    await saved("new");
    expect(await server.v10('Note.byId("1")!.ttl')).toBe(null);
    await edit(['"x"', '"y"']);
    await ui.see("odd holds a number that is not finite");
    expect(
      await server.v10('let note = Note.byId("1")!; [note.nan isa Double, note.odd[0] isa Double]'),
    ).toEqual([true, true]);
  });

  test("an edit never overwrites a change made meanwhile, and is not dropped unasked", async () => {
    await server.v4(`Create(${NOTE}, { data: { text: "first" } })`);
    await ui.open("collections/Note/1?view=edit");
    await ui.write("Fields", '{ text: "mine" }');
    await server.v4(`Update(${NOTE}, { data: { text: "theirs" } })`);
    await ui.button("Save").click();
    await ui.see("This was changed by someone else");
    expect(await data()).toBe("{ text: 'theirs' }");

    await ui.page.keyboard.press("Escape");
    await ui.see("Discard your changes?");
    await ui.page.keyboard.press("Escape");
    expect(await ui.read("Fields")).toBe('{ text: "mine" }');
    await ui.button("Load latest").click();
    await ui.dialog().getByText('"theirs"').waitFor();
  });

  test("documents are paged, followed, created, deleted, seen in the past and brought back", async () => {
    await server.v10("Set.sequence(2, 53).forEach(n => Note.create({ id: n.toString() }))");
    await ui.open("collections");
    await ui.button("Next").click();
    await ui.see("51–51 of 51");
    await ui.button("New document").click();
    await ui.write("Fields", "{\n  next: Ref(Collection('Note'), '2'),\n  oops\n}");
    await ui.field("Id").fill("1");
    await ui.button("Create").click();
    await ui.see("Line 3, column 3");
    await ui.write("Fields", "{ next: Ref(Collection('Note'), '2') }");
    await ui.press("Create", "Created the document");
    await ui.dialog().locator("a.ref").click();
    await ui.see("It has no fields.");
    await ui.page.goBack();

    await ui.button("Delete document 1").click();
    expect(await server.v4(`Exists(${NOTE})`)).toBe("true");
    const moment = await server.v10("Time.now()");
    await ui.press("Delete", "Deleted the document");
    expect(await server.v4(`Exists(${NOTE})`)).toBe("false");

    await ui.visit(`collections/Note?at=${moment}`);
    await ui.link("1").click();
    await restoreOldest();
    expect(await data()).toBe('{ next: Ref(Collection("Note"), "2") }');
  });

  test("a dialog holds the focus, closes on Escape, and gives the focus back", async () => {
    await ui.open("collections");
    const focused = () =>
      ui.page.evaluate(
        () => document.activeElement.ariaLabel ?? (document.activeElement.textContent || "input"),
      );
    await ui.button("Delete collection Note").focus();
    await ui.page.keyboard.press("Enter");
    await ui.see("Type Note to confirm");
    const stops = [await focused()];
    for (const key of ["Tab", "Tab", "Shift+Tab", "Escape"]) {
      await ui.page.keyboard.press(key);
      stops.push(await focused());
    }
    expect(stops).toEqual(["input", "Cancel", "Close", "Cancel", "Delete collection Note"]);
    expect(await server.v4('Exists(Collection("Note"))')).toBe("true");
  });
});
