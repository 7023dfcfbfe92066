const { faultsIn, ok, refused, useSchemaServer } = require("./support");

const { server, schema } = useSchemaServer();

const ACTIVE = { "a.fsl": "collection A {}\ncollection B {}\nfunction f() { 1 }" };
const NEXT = { "b.fsl": "collection A { index byN { terms [.n] } }\nfunction f() { 2 }" };
const STALE = expect.stringMatching(/^The active schema has changed since this one was staged/);

beforeEach(() => schema.push(ACTIVE));

test("a staged schema takes effect at commit, over the documents as they are then", async () => {
  expect(await schema.get("staged/status?format=summary")).toEqual(
    ok({ status: "none", pending_summary: "", diff: "" }),
  );
  const version = await schema.stage(NEXT);
  await server.query("[A, B].forEach(.create({ n: 7 }))");
  expect(await server.query("[f(), B.all().count(), A.definition.indexes]")).toEqual([1, 1, {}]);
  expect([await schema.pull(), await schema.pull("staged=true")]).toEqual([ACTIVE, NEXT]);
  expect(await schema.diff(NEXT, "staged=true")).toBe("");
  const diff =
    "* Modifying collection `A` at b.fsl:1:1\n* Modifying function `f` at b.fsl:2:1\n" +
    "* Removing collection `B`\n  ! This deletes all of its documents.\n";
  expect(await schema.diff(NEXT, "format=summary")).toBe(diff);
  expect(await schema.get("status?diff=summary")).toEqual(
    ok({ version, status: "ready", pending_summary: "", diff }),
  );

  expect(await schema.post(`staged/commit?version=${version}`)).toEqual(ok());
  expect(await server.query('[f(), A.byN(7).count(), Collection.byName("B").exists()]')).toEqual([
    2,
    1,
    false,
  ]);
  expect([await schema.pull(), await schema.get("status")]).toEqual([NEXT, ok({ status: "none" })]);
});

test("it can be replaced and abandoned, and stands in the way of an active push", async () => {
  await schema.stage(NEXT);
  await schema.stage({ "c.fsl": "role r {}" });
  await schema.push({ "d.fsl": "role s {}" }, "staged=true&override=false");
  expect(await schema.pull("staged=true")).toEqual({ "c.fsl": "role r {}", "d.fsl": "role s {}" });
  expect(await schema.post("update", NEXT)).toEqual(
    refused(400, "There is a staged schema. Commit or abandon it before pushing an active schema."),
  );
  expect(await schema.post("abandon")).toEqual(ok());
  expect(await schema.pull("staged=true")).toEqual(ACTIVE);
  for (const step of ["commit", "abandon"])
    expect(await schema.post(`staged/${step}`)).toEqual(refused(400, `There is no staged schema to ${step}`));
});

test("a commit validates again, and a failed one stays staged", async () => {
  await schema.stage({ "a.fsl": "collection A {\n  n: Int\n  *: Any\n}" });
  await server.query("A.create({})");
  const { status, body } = await schema.post("commit");
  expect([status, faultsIn(body.error.message)]).toEqual([400, [expect.stringMatching(/^a\.fsl:2:3 /)]]);
  expect(await schema.pull()).toEqual(ACTIVE);
  await server.query("A.all().forEach(.delete())");
  await schema.commit();
  expect(await server.query("A.definition.fields")).toEqual({ n: { signature: "Int" } });
});

test.each([
  'Collection.create({ name: "C" })',
  'f.definition.update({ body: "() => 3" })',
  "A.definition.delete()",
])("a commit does not undo %s", async (query) => {
  await schema.stage(NEXT);
  await server.query(query);
  expect(await schema.get("status?diff=true")).toEqual(
    ok({ status: "failed", pending_summary: STALE, diff: expect.any(String) }),
  );
  expect(await schema.post("commit")).toEqual(refused(400, STALE));
  await schema.stage(NEXT);
  await schema.commit();
});

test("changes that a commit leaves alone do not hold it up", async () => {
  await schema.stage(NEXT);
  await server.import("type Todo { title: String }");
  await server.query("f.definition.update({ data: { a: 1 } })");
  await schema.commit();
  expect(await server.query("[f(), f.definition.data, Todo.all().count()]")).toEqual([2, { a: 1 }, 0]);
});
