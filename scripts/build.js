// Compiles src/ into dist/, incrementally, and leaves nothing there whose source is gone. Then builds the console.
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, run } = require("./run");

const SRC = path.join(ROOT, "src");
const DIST = path.join(ROOT, "dist");
const BUILD_INFO = ".tsbuildinfo";
const CONSOLE = "console";
/** The console bundles the parsers and the value model of the server. */
const CONSOLE_INPUTS = [CONSOLE, "src/udf", "src/values"];

function filesIn(folder) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(path.join(folder, name)).isFile());
}

const outputs = new Set(
  filesIn(SRC)
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
    .flatMap((name) => [name.replace(/\.ts$/, ".js"), name.replace(/\.ts$/, ".d.ts")]),
);
const present = new Set(filesIn(DIST).filter((name) => !name.startsWith(CONSOLE + path.sep)));
// The compiler trusts its record of the last build, so it would never rewrite an output that was deleted.
if ([...outputs].every((name) => present.has(name))) outputs.add(BUILD_INFO);

for (const name of present) {
  if (!outputs.has(name)) fs.rmSync(path.join(DIST, name));
}
run(process.execPath, [require.resolve("typescript/bin/tsc")]);

/** Of all that the console is made from, and of the names of the files that were made. */
function consoleDigest() {
  const hash = createHash("sha256");
  const inputs = CONSOLE_INPUTS.flatMap((folder) =>
    filesIn(path.join(ROOT, folder)).map((name) => path.join(folder, name)),
  );
  for (const name of [...inputs.sort(), "package-lock.json"])
    hash.update(`${name}\0`).update(fs.readFileSync(path.join(ROOT, name)));
  const built = filesIn(path.join(DIST, CONSOLE)).filter((name) => name !== BUILD_INFO);
  return hash.update(built.sort().join("\0")).digest("hex");
}

function buildConsole() {
  const record = path.join(DIST, CONSOLE, BUILD_INFO);
  if (fs.existsSync(record) && fs.readFileSync(record, "utf8") === consoleDigest()) return;
  // Any other value would bundle React's development build.
  process.env.NODE_ENV = "production";
  const vite = path.join(path.dirname(require.resolve("vite/package.json")), "bin", "vite.js");
  run(process.execPath, [vite, "build", CONSOLE, "--configLoader", "native"]);
  fs.writeFileSync(record, consoleDigest());
}

if (fs.existsSync(path.join(ROOT, CONSOLE))) buildConsole();
