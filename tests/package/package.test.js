// The packed package, unpacked outside the checkout beside nothing but its declared dependencies.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { ROOT, curlLines, useCli } = require("../support/cli");

const cli = useCli();
let consumer, installed, manifest, shipped;

beforeAll(() => {
  // The space shows whether the printed commands quote their paths.
  consumer = fs.mkdtempSync(path.join(os.tmpdir(), "rewild consumer-"));
  installed = path.join(consumer, "node_modules", "rewild");
  fs.mkdirSync(installed, { recursive: true });

  const pack = ["pack", "--ignore-scripts", "--json", "--pack-destination", consumer];
  const [{ filename, files }] = JSON.parse(execFileSync("npm", pack, { cwd: ROOT, stdio: "pipe" }));
  shipped = files.map((file) => file.path);
  execFileSync("tar", ["-xzf", path.join(consumer, filename), "--strip-components=1", "-C", installed]);

  manifest = JSON.parse(fs.readFileSync(path.join(installed, "package.json"), "utf8"));
  for (const name of Object.keys(manifest.dependencies)) {
    const link = path.join(consumer, "node_modules", name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(ROOT, "node_modules", name), link);
  }
});

afterAll(() => fs.rmSync(consumer, { recursive: true }));

test("it holds the build, the migrations, the docs and the examples, and nothing else", () => {
  const expected =
    /^(dist\/.*\.(js|d\.ts)|dist\/console\/.*\.(html|css|svg|txt|woff2)|migrations\/.*\.sql|docs\/.*|examples\/.*|package\.json|README\.md|LICENSE)$/;
  expect(shipped.filter((file) => !expected.test(file))).toEqual([]);
  expect(shipped).toEqual(
    expect.arrayContaining(["dist/index.d.ts", "examples/todo/schema.gql", expect.stringMatching(/\.sql$/)]),
  );
});

test("it holds all of the console, with the licences of what is bundled there", () => {
  const built = fs
    .readdirSync(path.join(ROOT, "dist", "console"), { recursive: true })
    .filter((name) => path.extname(name) !== "")
    .map((name) => `dist/console/${name}`);
  expect(shipped.filter((file) => file.startsWith("dist/console/")).sort()).toEqual(built.sort());
  const licences = fs.readFileSync(path.join(installed, "dist/console/licenses.txt"), "utf8");
  for (const name of ["react", "graphiql", "codemirror", "@fontsource-variable/inter"])
    expect(licences).toContain(`## ${name} - `);
});

test("its command serves a store, and the lines it prints work", async () => {
  const bin = path.join(installed, manifest.bin.rewild);
  // As npm does when it links a command.
  fs.chmodSync(bin, 0o755);
  const cwd = cli.scratchFolder();
  const server = await cli.serve(["--port", "0"], { command: [bin, "serve"], cwd });

  const { stdout } = await cli.run(["sh", "-c", curlLines(server.banner).join("\n")], { cwd });
  expect(stdout).toMatch(/^Schema imported successfully\.[^]*\{"data":\{"allTodos":\{"data":\[\]\}\}\}$/);
  const page = await fetch(`${/http:\/\/127\.0\.0\.1:\d+/.exec(server.banner)[0]}/console`);
  expect(await page.text()).toContain('<div id="root">');
  expect(await server.stop()).toMatchObject({ code: 0, stderr: "" });
});

test.each([
  ["app.mjs", 'import { startServer } from "rewild";'],
  ["app.cjs", 'const { startServer } = require("rewild");'],
])("%s can start a server, and exits by itself after closing it", async (name, importLine) => {
  const program = `${importLine}
    startServer({ data: process.argv[2], ports: [0] }).then(async (server) => {
      const headers = { authorization: "Bearer " + server.rootSecret };
      const response = await fetch(server.url + "/import", { method: "POST", headers, body: "type A { b: Int }" });
      console.log(response.status);
      await server.close();
    });`;
  fs.writeFileSync(path.join(consumer, name), program);
  expect(await cli.run([process.execPath, name, cli.scratchFolder()], { cwd: consumer })).toEqual({
    code: 0,
    signal: null,
    stdout: "200\n",
    stderr: "",
  });
});

test("its types check without any @types package", async () => {
  const program = `import { startServer, type Server, type ServerOptions } from "rewild";
    export async function main(): Promise<string[]> {
      const options: ServerOptions = { data: ":memory:", ports: [0], logLevel: "silent" };
      const server: Server = await startServer(options);
      await server.close();
      // @ts-expect-error: fails if the types have decayed to any.
      await startServer({ ports: "8443" });
      return [server.url, server.rootSecret, ...server.urls];
    }`;
  const files = ["typed.mts", "typed.cts"];
  for (const name of files) fs.writeFileSync(path.join(consumer, name), program);
  const compilerOptions = { strict: true, noEmit: true, module: "node16", lib: ["es2020"], types: [] };
  fs.writeFileSync(path.join(consumer, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));

  const result = await cli.run([process.execPath, require.resolve("typescript/bin/tsc")], { cwd: consumer });
  expect(result).toMatchObject({ code: 0, stdout: "" });
});
