// Compiles src/ into dist/, incrementally, and leaves nothing there whose source is gone.
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, run } = require("./run");

const SRC = path.join(ROOT, "src");
const DIST = path.join(ROOT, "dist");
const BUILD_INFO = ".tsbuildinfo";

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
const present = new Set(filesIn(DIST));
// The compiler trusts its record of the last build, so it would never rewrite an output that was deleted.
if ([...outputs].every((name) => present.has(name))) outputs.add(BUILD_INFO);

for (const name of present) {
  if (!outputs.has(name)) fs.rmSync(path.join(DIST, name));
}
run(process.execPath, [require.resolve("typescript/bin/tsc")]);
