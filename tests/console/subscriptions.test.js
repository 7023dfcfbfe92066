const { describeInBrowser } = require("./browser");

describeInBrowser("subscriptions", (ui, server) => {
  test("GraphiQL shows a @live type's events as they come, and why they end", async () => {
    await server.import("type Count @live { n: Long }");
    await ui.signIn(server.secret);
    const begun = ui.page.waitForResponse((each) => each.headers()["content-type"]?.includes("event-stream"));
    await ui.graphql("subscription { watchCount { action document { n } } }");
    await begun;
    await server.v10('Count.create({ id: "1", n: 9007199254740993 })');
    await ui.see("9007199254740993");
    await server.v10('Count.byId("1")!.update({ n: 2 })');
    await ui.see('"UPDATE"');
    await server.import("type Count @live { m: Long }", "replace");
    await ui.see('"Ended"');
    const event = (action, n) => ({ data: { watchCount: { action, document: { n } } } });
    expect(JSON.parse(await ui.result())).toEqual({
      status: "Ended",
      "event 3": {
        errors: [expect.objectContaining({ extensions: { code: "schema changed" } }), expect.anything()],
      },
      "event 2": event("UPDATE", 2),
      "event 1": event("CREATE", expect.any(Number)),
    });
  });
});
