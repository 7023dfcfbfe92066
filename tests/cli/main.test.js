const { useCli } = require("../support/cli");

const cli = useCli();

test("the help lists every command", async () => {
  const { code, stdout } = await cli.rewild(["--help"]);
  const [, commands] = stdout.split("Commands:");
  expect({ code, names: commands.match(/(?<=^ {2})\w+/gm).join(" ") }).toEqual({
    code: 0,
    names: "serve shell run push schema load export key database backup restore check help",
  });
});

test("a mistyped command gets a hint", async () => {
  expect(await cli.rewild(["sreve"])).toEqual({
    code: 1,
    signal: null,
    stdout: "",
    stderr: "error: unknown command 'sreve'\n(Did you mean serve?)\n",
  });
});
