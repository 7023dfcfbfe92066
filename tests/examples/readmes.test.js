const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, useCli } = require("../support/cli");

const END_OF_STEP = "-- end of step --\n";

const hasJq = spawnSync("jq", ["--version"]).status === 0;
if (!hasJq && process.env.CI) throw new Error("CI needs jq, which the commands of the examples use.");

const cli = useCli();

/** Each block of commands, with the output that is printed below it. */
function stepsOf(example) {
  const readme = fs.readFileSync(path.join(ROOT, "examples", example, "README.md"), "utf8");
  const blocks = readme.matchAll(/^```sh\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm);
  return Array.from(blocks, ([, commands, output = ""]) => ({ commands, output }));
}

/** In printed output, a line with an ellipsis stands for any lines. */
function fits(actual, printed) {
  const literal = printed.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return new RegExp(`^${literal.replaceAll("\n…\n", "\n[^]*\n")}$`).test(actual);
}

const testEach = (hasJq ? test : test.skip).each(["courses", "shop"]);

testEach("the commands of the %s example print what its README says", async (example) => {
  const steps = stepsOf(example);
  const cwd = cli.scratchFolder();
  for (const name of ["dist", "examples"]) fs.symlinkSync(path.join(ROOT, name), path.join(cwd, name));
  const { url } = await cli.serve(["--port", "0", "--readers", "0"], { cwd });

  const script = steps.map(({ commands }) => `${commands}printf -- '${END_OF_STEP}'\n`);
  const { code, stdout, stderr } = await cli.run(["bash", "-euo", "pipefail", "-c", script.join("")], {
    cwd,
    env: { REWILD_URL: url },
  });
  expect({ code, stderr }).toEqual({
    code: 0,
    stderr: expect.stringMatching(`Deleted database ${example}\\.\n$`),
  });

  const outputs = stdout.split(END_OF_STEP);
  for (const [index, { commands, output }] of steps.entries()) {
    expect({ commands, output: fits(outputs[index], output) ? output : outputs[index] }).toEqual({
      commands,
      output,
    });
  }
});
