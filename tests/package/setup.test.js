// The set-up scripts, on a miniature project. A stand-in for npm records what it is asked to do.
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, useCli } = require("../support/cli");

const cli = useCli();
const INSTALL = "ci --include=dev --ignore-scripts";
const REBUILD = "rebuild better-sqlite3";
const LOCKED = { "node_modules/better-sqlite3": { version: "1.0.0" } };

let project;

function write(name, content) {
  const file = path.join(project, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content), { mode: 0o755 });
}

const remove = (name) => fs.rmSync(path.join(project, name), { recursive: true });

beforeEach(() => {
  project = cli.scratchFolder();
  fs.cpSync(path.join(ROOT, "scripts"), path.join(project, "scripts"), { recursive: true });
});

describe("setup", () => {
  beforeEach(() => {
    write("bin/npm", '#!/bin/sh\necho "npm $*"\n');
    write("scripts/build.js", "");
    const otherPlatform = { "node_modules/fsevents": { version: "1.0.0", optional: true } };
    write("package-lock.json", { packages: { "": {}, ...LOCKED, ...otherPlatform } });
    write("node_modules/.package-lock.json", { packages: LOCKED });
    write("node_modules/better-sqlite3/index.js", "module.exports = class {};");
  });

  const changeLock = (packages) => write("package-lock.json", { packages: { ...LOCKED, ...packages } });

  function linkEmptyModules() {
    remove("node_modules");
    fs.symlinkSync(cli.scratchFolder(), path.join(project, "node_modules"));
  }

  test.each([
    ["everything is in place", () => {}, []],
    ["node_modules is missing", () => remove("node_modules"), [INSTALL, REBUILD]],
    ["an install was interrupted", () => remove("node_modules/.package-lock.json"), [INSTALL]],
    ["a package was deleted", () => remove("node_modules/better-sqlite3"), [INSTALL, REBUILD]],
    ["the lock file gained a package", () => changeLock({ "node_modules/new": { version: "1" } }), [INSTALL]],
    ["a version changed", () => changeLock({ "node_modules/better-sqlite3": { version: "2" } }), [INSTALL]],
    ["SQLite does not load", () => write("node_modules/better-sqlite3/index.js", "throw 1"), [REBUILD]],
    ["node_modules is a link, whatever it holds", linkEmptyModules, []],
  ])("when %s", async (_name, arrange, commands) => {
    arrange();
    const env = { PATH: path.join(project, "bin") + path.delimiter + process.env.PATH, NODE_PATH: "" };
    const { code, stderr } = await cli.run([process.execPath, "scripts/setup.js"], { cwd: project, env });
    expect({ code, commands: stderr.match(/(?<=^npm ).*/gm) ?? [] }).toEqual({ code: 0, commands });
  });
});

test("the build drops stale output, restores deleted output, and fails on a type error", async () => {
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(project, "node_modules"));
  const { compilerOptions } = require("../../tsconfig.json");
  write("tsconfig.json", { compilerOptions: { ...compilerOptions, types: [], lib: ["es5"] } });
  write("src/kept.ts", "export const kept = 1;");
  write("src/gone.ts", "export const gone = 1;");
  const build = () => cli.run([process.execPath, "scripts/build.js"], { cwd: project });
  expect((await build()).code).toBe(0);

  remove("src/gone.ts");
  remove("dist/kept.js");
  expect((await build()).code).toBe(0);
  expect(fs.readdirSync(path.join(project, "dist")).sort()).toEqual([".tsbuildinfo", "kept.d.ts", "kept.js"]);

  write("src/kept.ts", 'export const kept: number = "";');
  expect(await build()).toMatchObject({ code: 2, stderr: expect.stringContaining("error TS2322") });
});

test("the console is built again only when its inputs change or its output is missing", async () => {
  write("package-lock.json", {});
  write("console/page.ts", "1");
  write("node_modules/typescript/bin/tsc", "");
  write("node_modules/vite/package.json", {});
  write(
    "node_modules/vite/bin/vite.js",
    `const fs = require("node:fs");
    fs.mkdirSync("dist/console", { recursive: true });
    fs.writeFileSync("dist/console/index.html", "");
    console.log("built");`,
  );
  const builds = async (change) => {
    change();
    const { code, stderr } = await cli.run([process.execPath, "scripts/build.js"], { cwd: project });
    expect(code).toBe(0);
    return stderr === "built\n";
  };
  expect({
    first: await builds(() => {}),
    unrelated: await builds(() => write("src/db/other.ts", "")),
    page: await builds(() => write("console/page.ts", "2")),
    parser: await builds(() => write("src/udf/parser.ts", "")),
    libraries: await builds(() => write("package-lock.json", { packages: {} })),
    deleted: await builds(() => remove("dist/console/index.html")),
  }).toEqual({ first: true, unrelated: false, page: true, parser: true, libraries: true, deleted: true });
});
