/** `rewild shell` at a pseudo-terminal, which util-linux's `script` provides. */
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { stripVTControlCharacters } = require("node:util");
const { Entry } = require("../../dist/cli/shell-entry");
const { parseFql } = require("../../dist/udf/v4/text");
const { ROOT, useCli } = require("../support/cli");
const { runText } = require("../support/fql-text");
const { useServer } = require("../support/server");

const hasScript = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes("util-linux");

(hasScript ? describe : describe.skip)("at a terminal (needs util-linux)", () => {
  const cli = useCli();
  const server = useServer();
  const children = [];
  afterEach(() => children.splice(0).forEach((child) => child.kill("SIGKILL")));

  async function openShell(history) {
    const { PATH } = process.env;
    const child = spawn("script", ["-qec", 'exec "$NODE" dist/cli/main.js shell', "/dev/null"], {
      cwd: ROOT,
      env: {
        PATH,
        TERM: "xterm",
        NODE: process.execPath,
        REWILD_URL: server.url,
        REWILD_SECRET: server.secret,
        REWILD_HISTORY: history,
      },
    });
    children.push(child);
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (chunk) => (output += chunk));
    const screen = () => stripVTControlCharacters(output).replaceAll("\r", "");

    /** Types the keys, and waits until what appears ends as expected. */
    async function type(keys, ending) {
      output = "";
      child.stdin.write(keys);
      const signal = AbortSignal.timeout(20_000);
      while (!screen().endsWith(ending) && !signal.aborted)
        await once(child.stdout, "data", { signal }).catch(() => {});
      expect(screen().slice(-ending.length)).toBe(ending);
    }

    await type("", "leave.\n> ");
    return { type, leave: (keys) => child.stdin.write(keys) && once(child, "close").then(([code]) => code) };
  }

  test("entries of several lines, Tab, Ctrl-C, a paste and Ctrl-D", async () => {
    const { type, leave } = await openShell("");
    await type("Add(1,\r", "\n... ");
    await type("2)\r", "\n3\n> ");
    await type("IsNon", "IsNon");
    await type("\t", "Empty");
    await type("([1])\r", "\ntrue\n> ");
    await type("CreateCollection(\r", "\n... ");
    await type("{name: 'dropped'})\x03", "> ");
    await type("Do(\r\t1,\r\t'a\tb')\r[2]\r", "\n'a\\tb'\n[ 2 ]\n> ");
    await type(
      "Abort('no')\rCreateCollection({name: 'after'})\r",
      "Stopped at statement 1 of 2, on line 1.\n> ",
    );
    expect(await leave("\x04")).toBe(0);
    expect(await runText(server, "Paginate(Collections())")).toEqual([{ data: [] }]);
  });

  test("the history outlives the shell, for its owner alone and without secrets", async () => {
    const file = path.join(cli.scratchFolder(), "history");
    fs.writeFileSync(file, "", { mode: 0o644 });
    const first = await openShell(file);
    await first.type("Add(1, // one\r  2)\r", "\n3\n> ");
    for (const text of [
      "{password: 'a'}",
      "['RegisterUser', 'a']",
      `'${server.secret}'`,
      `'fn${"A".repeat(38)}'`,
    ]) {
      await first.type(`IsNull(${text})\r`, "\nfalse\n> ");
    }
    await first.type(" 7\r", "\n7\n> ");
    await first.type("\x1b[A\x1b[A\r", "\nfalse\n> ");
    expect(await first.leave(".exit\r")).toBe(0);
    expect(fs.readFileSync(file, "utf8")).toBe("Add(1, 2)\n");
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);

    const second = await openShell(file);
    await second.type("\x1b[A\r", "Add(1, 2)\n3\n> ");
    await second.leave("\x04");
  });
});

test.each([
  [["Abs( // )", "", "  1)"], "Abs( 1)"],
  [["[')', \"\\\"]\", // '", "'//']"], "[')', \"\\\"]\", '//']"],
  [["/* (", "*/ 1"], "/* ( */ 1"],
  [["`a ", " // b\\", "c`"], "`a \\n // bc`"],
  [["`a\\\\", "b`"], "`a\\\\\\nb`"],
  [["'a\\", " b'"], "'a b'"],
  [["'a' +", "'b',", "const f = x =>", "x"], "'a' + 'b', const f = x => x"],
  [["1, /*", "*/ 2"], "1, /* */ 2"],
])("%j is one entry, recalled as %s", (lines, oneLine) => {
  const entry = new Entry();
  const completeness = lines.map((line) => {
    entry.add(line);
    return entry.isComplete;
  });
  expect(completeness).toEqual(lines.map((_, index) => index === lines.length - 1));
  expect(entry.oneLine).toBe(oneLine);
  const expressions = (text) => parseFql(text).map(({ expression }) => expression);
  expect(expressions(oneLine)).toEqual(expressions(entry.text));
});
