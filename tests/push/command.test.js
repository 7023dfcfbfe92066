const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, useCli } = require("../support/cli");
const { q, useFqlServer } = require("../support/driver");

const server = useFqlServer();
const cli = useCli();

const collection = (name) => `CreateCollection({ name: "${name}" })`;
const connection = () => ["--url", server.url, "--secret", server.secret];

function project(files) {
  const folder = cli.scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

async function push(folder, ...flags) {
  const { code, stdout, stderr } = await cli.rewild(["push", folder, ...flags, ...connection()]);
  return { code, stdout, stderr };
}

test("it finds a repository's definitions, and passes over the rest", async () => {
  const folder = project({
    'fauna/resources/größe "1".fql': collection("a"),
    "fauna/resources/dbs/child/b.fql": collection("b"),
    "fauna/migrations/2021/create-c.fql": collection("c"),
    "node_modules/x/d.fql": collection("d"),
    ".git/e.fql": collection("e"),
    "generated/schema.graphql": "broken {",
    "schema.gql": "type Query { f: Int @resolver }",
    "README.md": "# App",
  });
  fs.symlinkSync(folder, path.join(folder, "fauna", "loop"));
  const changes = "create the GraphQL schema\ncreate collection `a`\ncreate function `f`\n";
  const stderr =
    "note: fauna/migrations: Skipped, as the history of what `resources` defines.\n" +
    "note: fauna/resources/dbs: Skipped, as child databases are pushed one by one.\n" +
    "warning: The resolver `f` is still a stub: no file gives it a body.\n";
  expect(await push(folder, "--ignore", "generated", "--dry-run")).toEqual({
    code: 0,
    stdout: `${changes}Dry run: 3 changes not applied.\n`,
    stderr,
  });
  expect(await push(folder, "--ignore", "generated")).toEqual({
    code: 0,
    stdout: `${changes}Pushed 3 changes.\n`,
    stderr,
  });
});

test("a loss of data names its flag", async () => {
  await server.query(q.CreateCollection({ name: "a" }));
  const folder = project({ "a.fql": 'Delete(Collection("a"))' });
  const loss = "\n  deleting collection `a` deletes all of its documents\n";
  expect(await push(folder)).toEqual({
    code: 1,
    stdout: "",
    stderr: `error: This destroys data, which takes --allow-data-loss:${loss}Nothing was changed.\n`,
  });
  expect(await push(folder, "--allow-data-loss")).toEqual({
    code: 0,
    stdout: "delete collection `a`\nPushed 1 change.\n",
    stderr: `warning: This destroys data:${loss}`,
  });
});

test("--create makes the database and those above it", async () => {
  const folder = project({ "a.fql": collection("a") });
  expect(await push(folder, "--database", "app/test", "--create")).toEqual({
    code: 0,
    stdout: "create collection `a`\nPushed 1 change.\n",
    stderr: "Created database app.\nCreated database app/test.\n",
  });
  expect(await server.as(`${server.secret}:app/test:admin`).query(q.Exists(q.Collection("a")))).toBe(true);
});

test("a folder with nothing to push, or a misspelt --ignore, is an error", async () => {
  const [empty, full] = [project({ "a.txt": "" }), project({ "seed.fql": collection("a") })];
  const failure = (message) => ({ code: 1, stdout: "", stderr: `error: ${message}\n` });
  expect(await push(empty)).toEqual(failure(`${empty} holds no .gql, .graphql, .fsl or .fql file.`));
  expect(await push(full, "--ignore", "sed.fql")).toEqual(failure("There is no sed.fql to ignore."));
});

test("--ignore holds whichever links lead to the file", async () => {
  const folder = project({
    "a.fql": collection("a"),
    "b.fql": collection("b"),
    "dev/c.fql": collection("c"),
  });
  const link = path.join(cli.scratchFolder(), "link");
  fs.symlinkSync(folder, link);
  fs.symlinkSync("a.fql", path.join(folder, "0.fql"));
  fs.symlinkSync("dev/c.fql", path.join(folder, "latest.fql"));
  expect(
    await push(folder, "--ignore", path.join(link, "b.fql"), "--ignore", "dev", "--ignore", "0.fql"),
  ).toEqual({
    code: 0,
    stdout: "create collection `a`\nPushed 1 change.\n",
    stderr: "",
  });
});

test("--watch pushes each save, and goes on after a fault", async () => {
  const folder = project({ "a.fql": collection("a") });
  const child = spawn(process.execPath, ["dist/cli/main.js", "push", folder, "--watch", ...connection()], {
    cwd: ROOT,
  });
  const closed = once(child, "close");
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].on("data", (chunk) => (output[name] += chunk));
  async function pushes(count) {
    while (output.stderr.split("Watching").length <= count) await once(child.stderr, "data");
  }
  try {
    await pushes(1);
    fs.writeFileSync(path.join(folder, "b.fql"), 'Abort("not yet")');
    await pushes(2);
    fs.writeFileSync(path.join(folder, "b.fql"), collection("b"));
    await pushes(3);
  } finally {
    child.kill();
    await closed;
  }
  expect(output.stdout).toBe(
    "create collection `a`\nPushed 1 change.\ncreate collection `b`\nPushed 1 change.\n",
  );
  expect(output.stderr).toContain("error: transaction aborted: not yet\nat b.fql:1:1\n");
});
