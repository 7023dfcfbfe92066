const fs = require("node:fs");
const path = require("node:path");
const { withRelay } = require("../support/relay");
const { documentsOf, entriesOf, useExport } = require("./support");

const { exportFrom, rewild, roundTrip, scratchFolder, startServer } = useExport();

async function serverWith(...collections) {
  const server = await startServer();
  for (const name of collections)
    await server.v4(
      `CreateCollection({ name: "${name}" }); Create(Collection("${name}"), { data: { n: 1 } })`,
    );
  return server;
}

test("it says what it wrote and what it left out, and only its owner may read the files", async () => {
  const { folder, stdout } = await exportFrom(await serverWith("notes"));
  const { snapshot_ts: time } = JSON.parse(fs.readFileSync(path.join(folder, "metadata_00.json")));
  expect(stdout).toBe(`Exported the database as of ${time} to ${folder}.
  Definitions  definitions.fql
  Collections  1
  Documents    1
  Credentials  0
Not exported: keys, tokens, history and child databases.
To restore it, run \`rewild push\` and then \`rewild load\` on the folder.\n`);
  const modeOf = (name) => [name, (fs.statSync(path.join(folder, name)).mode & 0o777).toString(8)];
  expect(Object.fromEntries([".", ...entriesOf(folder)].map(modeOf))).toEqual({
    ".": "700",
    data: "700",
    "data/collections": "700",
    "data/collections/notes": "700",
    "data/collections/notes/notes_00_000000.jsonl": "600",
    "definitions.fql": "600",
    "metadata_00.json": "600",
  });
});

test("names neither leave the folder nor collide in it", async () => {
  const names = ["..", ".", "notes", "Notes", "NUL", "a;b", "a$b", "node_modules", "é".repeat(200)];
  const server = await serverWith(...names);
  const { copy, folder } = await roundTrip(server);
  expect(fs.readdirSync(path.join(folder, "data", "collections")).sort()).toEqual(
    ["__", "_", "notes", "Notes~2", "_NUL", "a_b", "a_b~2", "node_modules", "é".repeat(80)].sort(),
  );
  expect(await documentsOf(copy, ...names)).toEqual(await documentsOf(server, ...names));
}, 30_000);

test("a folder with content is left alone", async () => {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "schema.gql"), "mine");
  expect(await rewild(await serverWith("notes"), "export", folder)).toMatchObject({
    code: 1,
    stderr: `error: ${folder} is not empty. Name a new or an empty folder.\n`,
  });
  expect(entriesOf(folder)).toEqual(["schema.gql"]);
});

test("an export shows nothing while it runs, and leaves nothing if it fails", async () => {
  const [server, folder] = [await serverWith("first", "second"), scratchFolder()];
  let pages = 0;
  let midway;
  const disturb = async ({ url }) => {
    if (!url.includes("collection=") || ++pages !== 2) return;
    midway = fs.readdirSync(folder);
    await server.v4('Delete(Collection("second"))');
  };
  const result = await withRelay(server, disturb, (url) => rewild({ ...server, url }, "export", folder));
  expect(result).toMatchObject({
    code: 1,
    stderr:
      "error: The snapshot can no longer be read: the collection second has been deleted. Nothing was exported.\n",
  });
  expect(midway).toEqual([expect.stringMatching(/^\.incomplete-/)]);
  expect(entriesOf(folder)).toEqual([]);
});
