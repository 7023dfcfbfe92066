const fs = require("node:fs");
const path = require("node:path");
const { buildSchema, lexicographicSortSchema, printSchema } = require("graphql");
const { introspect } = require("../sdl/support");
const { ROOT, useCli } = require("../support/cli");
const { useServer } = require("../support/server");

const SDL = fs.readFileSync(path.join(ROOT, "examples/courses/schema.gql"), "utf8");
const cli = useCli();
const server = useServer(SDL);

function printFile(content) {
  const cwd = cli.scratchFolder();
  if (content !== undefined) fs.writeFileSync(path.join(cwd, "schema.gql"), content);
  return cli.rewild(["schema", "schema.gql"], { cwd });
}

const sorted = (schema) => printSchema(lexicographicSortSchema(schema));
const failure = (stderr) => ({ code: 1, signal: null, stdout: "", stderr });

test.each([
  ["UTF-8", SDL],
  ["UTF-16 with CRLF", Buffer.from(`\ufeff${SDL.replaceAll("\n", "\r\n")}`, "utf16le")],
])("prints what a server serves for an SDL in %s", async (_name, content) => {
  const { code, stdout, stderr } = await printFile(content);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(sorted(buildSchema(stdout))).toBe(sorted(await introspect(server)));
});

test("a faulty SDL gives its problems and no schema", async () => {
  expect(await printFile("type A { x: Nope }")).toEqual(
    failure("error: schema.gql cannot be imported.\nUnknown type 'Nope' at 'A.x'. (line 1, column 13)\n"),
  );
});

test("a missing file is named", async () => {
  expect(await printFile()).toEqual(
    failure("error: Cannot read schema.gql. There is no such file or folder.\n"),
  );
});
