const { useFql10Server } = require("../support/driver10");

const server = useFql10Server({ shared: true });

test.each([
  [
    "escapes",
    `let s = Array.sequence(0, 20).fold("\\u0001", (s, _) => s + s); Array.sequence(0, 100).map(_ => s)`,
  ],
  [
    "indentation",
    `let wide = Array.sequence(0, 20).fold("\\n", (s, _) => s + s)
     Array.sequence(0, 40).fold([wide, wide, wide], (inner, _) => [inner])`,
  ],
])("the size of a result includes its %s", async (_title, query) => {
  expect(await server.failure(query)).toEqual({
    code: "value_too_large",
    message: "Value too large: size exceeds limit 128 MB.",
  });
});

test("comparing objects counts as work by their size", async () => {
  const { body } = await server.wire(`
    let a = Object.fromEntries(Array.sequence(0, 1000).map(n => ["k#{n}", n]))
    let b = Object.assign(a, { first: 1 })
    Array.sequence(0, 50).forEach(_ => a < b)`);
  // An op is 50 units of work.
  expect(body.stats.compute_ops).toBeGreaterThan(2000);
});

test("a long multipart boundary is refused before it is searched for", async () => {
  const { status, text } = await server.post("/schema/1/update", "a", {
    "content-type": `multipart/form-data; boundary=${"a".repeat(71)}`,
  });
  expect([status, JSON.parse(text)]).toEqual([
    400,
    { error: { message: "A multipart boundary may have at most 70 characters" } },
  ]);
});
