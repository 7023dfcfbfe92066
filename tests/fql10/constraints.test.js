const { clientWith, constraintFailure, notCreated, notUnique, v4Refusal } = require("../support/definitions");
const { q } = require("../support/driver");
const { useFql10Server } = require("../support/driver10");

const server = useFql10Server();

const define = (constraints) =>
  server.query(`Collection.create({ name: "Item", constraints: ${constraints} })`);
const check = (name, body) => JSON.stringify({ check: { name, body } });

describe("unique constraints", () => {
  test("name their fields, and spare documents that have none of them", async () => {
    await define(`[{ unique: ["a", ".b.c"] }, { unique: [{ field: "tags", mva: true }] }]`);
    await server.query(`[{}, {}, { a: 1, b: { c: 2 } }, { a: 1 }, { tags: [1, 1, 2] }].forEach(Item.create)`);
    expect(await server.failure("Item.create({ a: 1, b: { c: 2 } })")).toEqual(notUnique(["a"], ["b", "c"]));
    expect(await server.failure("Item.all().first().update({ tags: [2] })")).toEqual(notUnique(["tags"]));
    expect(await server.query("Item.definition.constraints[0]")).toEqual({
      unique: ["a", ".b.c"],
      status: "active",
    });
  });

  test("hold from when they are added until they are removed", async () => {
    await server.query(`Collection.create({ name: "Item", indexes: { byA: { terms: [{ field: "a" }] } } })`);
    await server.query("[1, 2].forEach(id => Item.create({ id: id, a: 1 }))");
    await server.query(`Item.definition.update({ constraints: [{ unique: ["a"] }] })`);
    await server.query("Item(1).update({ b: 1 })");
    expect(await server.failure("Item.create({ a: 1 })")).toEqual(notUnique(["a"]));
    await server.query("Item.definition.update({ constraints: [] })");
    expect(await server.query("Item.create({ a: 1 }); Item.byA(1).count()")).toBe(3);
  });

  test("bind both languages, whichever declared them", async () => {
    await define(`[{ unique: ["a"] }]`);
    await server.v4(
      q.CreateIndex({
        name: "b",
        source: q.Collection("Item"),
        terms: [{ field: ["data", "b"] }],
        unique: true,
      }),
    );
    await server.query("Item.create({ a: 1, b: 1 })");
    expect(await server.fqlResponse(q.Create("Item", { data: { a: 1 } }))).toEqual(
      v4Refusal("instance not unique", "document is not unique."),
    );
    expect(await server.failure("Item.create({ b: 1 })")).toEqual(notUnique());
  });
});

describe("check constraints", () => {
  test("reject false, null and what is no boolean, in every API", async () => {
    await define(`[${check("ok", "(.ok)")}, ${check("cool", "doc => doc.cool ?? true")}]`);
    const failed = (name) => `Document failed check constraint \`${name}\``;
    expect(await server.failure("Item.create({ cool: false })")).toEqual(
      notCreated("Item", [failed("ok")], [failed("cool")]),
    );
    expect(await server.failure("Item.create({ ok: 1 })")).toEqual(
      notCreated("Item", ["Error evaluating check constraint `ok`: function returned a non-boolean value"]),
    );
    expect(await server.fqlResponse(q.Create("Item", { data: { cool: false } }))).toEqual(
      v4Refusal("check constraint failure", failed("ok"), failed("cool")),
    );
    const inserted = await server.fqlResponse(
      q.Insert(q.Ref(q.Collection("Item"), "1"), q.Now(), "create", {}),
    );
    expect(inserted.body.errors).toEqual([
      { position: [], code: "check constraint failure", description: failed("ok") },
    ]);
    await server.import("type Item { ok: Boolean }");
    expect(await server.graphql("mutation { createItem(data: { ok: false }) { ok } }")).toEqual({
      errors: [{ message: failed("ok"), extensions: { code: "check constraint failure" } }],
    });
    expect(await server.query("Item.create({ ok: true }); Item.all().count()")).toBe(1);
  });

  test("see the write, and what was before it", async () => {
    const rises = 'doc => doc.n > (at (Time.now().subtract(1, "microsecond")) { doc?.n ?? 0 })';
    await define(`[${check("alone", "_ => Item.all().count() == 1")}, ${check("rises", rises)}]`);
    await server.query("Item.create({ id: 1, n: 2 })");
    expect(await server.failure("Item.create({ n: 1 })")).toEqual(
      notCreated("Item", ["Document failed check constraint `alone`"]),
    );
    expect(await server.failure("Item(1).update({ n: 2 })")).toEqual(
      constraintFailure("Failed to update document with id 1 in collection `Item`.", [
        "Document failed check constraint `rises`",
      ]),
    );
  });

  test("pass on their own errors, and cannot write", async () => {
    await define(`[${check("odd", "doc => if (doc.stop == true) abort(7) else Item.create({})")}]`);
    expect(await server.failure("Item.create({ stop: true })")).toEqual({
      code: "abort",
      message: "Query aborted.",
      abort: 7,
    });
    const message = "`create` performs a write, which is not allowed in check constraints.";
    expect(await server.failure("Item.create({})")).toEqual({ code: "invalid_effect", message });
    expect(await server.fqlResponse(q.Create("Item", {}))).toEqual(v4Refusal("transaction aborted", message));
  });

  test("read the document itself, and all else with the writer's rights", async () => {
    await define(`[${check("seen", "doc => doc.seen == Item.all().count()")}]`);
    await server.query("Item.create({ seen: 1 })");
    const writer = await clientWith(server, { Item: { create: true } });
    expect(await writer.query("Item.create({ seen: 0 }); 1")).toBe(1);
  });

  test("are not for user roles to write", async () => {
    await define("[]");
    const editor = await clientWith(server, { Collection: { read: true, write: true } });
    await editor.query(`Item.definition.update({ constraints: [{ unique: ["a"] }] })`);
    for (const change of [
      `constraints: [${check("a", "_ => true")}]`,
      `computed_fields: { a: { body: "_ => 1" } }`,
      `fields: { isAdmin: { signature: "Boolean", default: "true" } }`,
    ]) {
      expect(await editor.failure(`Item.definition.update({ ${change} })`)).toEqual({
        code: "permission_denied",
        message: "Insufficient privileges to perform the action.",
      });
    }
  });
});

test("faulty constraints are refused", async () => {
  for (const [constraints, ...reason] of [
    [
      `[{ unique: ["a"] }, { unique: [".['a']"] }]`,
      "Duplicate unique constraint on path [.a]",
      ["constraints"],
    ],
    [`[{ unique: [] }]`, "Unique constraints must have at least one term", ["constraints"]],
    [
      `[{ unique: ["id"] }]`,
      "`id` is not supported as a unique constraint value.",
      ["constraints", 0, "unique", 0],
    ],
    [
      `[${check("a", "(.a)")}, ${check("a", "(.b)")}]`,
      "Duplicate check constraint name 'a'",
      ["constraints"],
    ],
    [`[${check("a b", "(.a)")}]`, "Invalid identifier.", ["constraints", 0, "check", "name"]],
    [
      `[${check("a", "() => true")}]`,
      "Invalid function arity. Expected exactly 1 argument, but the function was defined with 0 arguments",
      ["constraints", 0, "check", "body"],
    ],
  ]) {
    expect(await server.failure(`Collection.create({ name: "Item", constraints: ${constraints} })`)).toEqual(
      constraintFailure("Failed to create Collection.", reason),
    );
  }
});
