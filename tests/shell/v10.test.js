/** FQL v10 in `rewild run` and `rewild shell`. Most of it runs in this process, since children are slow to start. */
const { Client } = require("../../dist/cli/client");
const { Session } = require("../../dist/cli/run-session");
const { Entry } = require("../../dist/cli/shell-entry");
const { ROOT, useCli } = require("../support/cli");
const { useFql10Server } = require("../support/driver10");

const server = useFql10Server({ collections: ["Note"], shared: true });
const lines = (...list) => list.join("\n");

afterEach(() => jest.restoreAllMocks());

async function run(text, { language = "auto", secret = server.secret, explain, firstLine } = {}) {
  const [out, err] = ["log", "error"].map((name) =>
    jest.spyOn(packageGlobal.console, name).mockClear().mockImplementation(),
  );
  const client = await Client.create({ url: server.url, secret, explain });
  const outcome = await new Session(client, language, "a.fql").run(text, { firstLine });
  return { outcome, out: lines(...out.mock.calls), err: lines(...err.mock.calls) };
}

const done = (out, err = "") => ({ outcome: "done", out, err });
const failed = (...err) => ({ outcome: "failed", out: "", err: lines(...err) });

describe("the language", () => {
  test.each([
    ["Add(1, 2)", "3"],
    ["'a'", "'a'"],
    ['Concat(["#{1}", "a.b()"])', "'#{1}a.b()'"],
    ["1 + 2", "3"],
    ['"#{1 + 2}"', '"3"'],
    ["Note", "Note"],
    ['// Get(Ref(x))\nCollection.byName("Note") { name }', '{\n  name: "Note"\n}'],
    ["let n = Note.all()\n  .count()\nif (n == 0) 'Get(none)'", '"Get(none)"'],
  ])("of %j is found", async (text, out) => expect(await run(text)).toEqual(done(out)));

  test("can be chosen", async () => {
    expect(await run("'a'", { language: "v10" })).toEqual(done('"a"'));
    expect((await run("Note.all()", { language: "v4" })).err).toMatch(/^a.fql:1:\d+: syntax error/);
    expect((await run("// nothing", { language: "v10" })).outcome).toBe("empty");
  });

  test("decides whose syntax error is shown", async () => {
    expect((await run("Paginate(Colections())")).err).toMatch(
      /^a.fql:1:10: .* Did you mean 'Collections'\?\n.*\n.*$/,
    );
    expect((await run("Note.all(.map(")).err).toMatch(/^error: .*\nat a.fql:1:/);
  });

  test("is named in the error where it was a guess", async () => {
    expect((await run("Colections()")).err.split("\n").at(-1)).toBe(
      "This was run as FQL v10. As FQL v4, line 1 has a fault: Unknown function 'Colections'. Did you mean 'Collections'?",
    );
    expect((await run("Get(Login(1, 2)).secret")).err.split("\n").at(-1)).toBe(
      "This was read as FQL v4. For FQL v10, use --language v10, or .v10 in the shell.",
    );
  });
});

describe("what is shown", () => {
  test("a failure undoes the file, and has the file's lines", async () => {
    expect(await run('log("a")\r\nNote.create({})\r\n\tabort("no")\r\n', { firstLine: 98 })).toEqual(
      failed(
        "error: Query aborted.",
        "at a.fql:100:7",
        "    |",
        '100 |  abort("no")',
        "    |       ^^^^^^",
        "    |",
        "",
        "info at a.fql:98: a",
        'abort: "no"',
      ),
    );
    expect(await server.query("Note.all().count()")).toBe(0);
  });

  test("the lines of a function stay its own", async () => {
    await server.query('Function.create({ name: "fail", body: "() => abort(1)" })');
    const { err } = await run("fail()", { firstLine: 5 });
    expect(err.match(/^(at .*|\d \| .*)$/gm)).toEqual([
      "at *udf:fail*:1:12",
      "1 | () => abort(1)",
      "at a.fql:5:5",
      "5 | fail()",
    ]);
  });

  test("control characters are escaped in heredocs and logs", async () => {
    expect(await run('let s = "\\x1b[2J\\n\\u009b"; log(s); s', { language: "v10" })).toEqual(
      done("<<-END\n  \\x1B[2J\n  \\x9B\nEND", "info at a.fql:1: \\x1B[2J\n\\x9B"),
    );
  });

  test("a refusal of the request", async () => {
    expect(await run("1 + 1", { secret: "wrong" })).toEqual(
      failed("error: unauthorized: Access token required"),
    );
  });

  test("an explanation, in both languages and for admins only", async () => {
    await server.query('Role.create({ name: "none" })');
    for (const text of ["Note.create({})", 'Create(Collection("Note"), {})']) {
      const { err } = await run(text, { secret: `${server.secret}:@role/none`, explain: true });
      expect(err).toMatch(/\nexplanation: \{[^]*No role grants create on Collection\("Note"\)/);
    }
    const secret = await server.query('Key.create({ role: "server" }).secret');
    expect(await run("1 + 1", { secret, explain: true })).toEqual(
      done("2", "No explanation: it takes an admin key, which may be scoped to a role or a document."),
    );
  });
});

test.each([
  [["let a = 1", "let b =", "  2", "a +", "b"], "let a = 1; let b = 2; a + b", 3],
  [["if (1 > [2].at(0))", "  1 else", "  2"], "if (1 > [2].at(0)) 1 else 2", 2],
  [
    ["[1].map(x => {", "  let y = [x]", "    .at(0)", "  y * 2", "})"],
    "[1].map(x => { let y = [x] .at(0); y * 2 })",
    [2],
  ],
  [["{", "  a: true &&", "    false", "}"], "{ a: true && false }", { a: false }],
  [["[<<-END", "  ) 'a", "END", "]"], "", [") 'a\n"]],
])("%j is one entry, recalled as %j", async (typed, oneLine, value) => {
  const entry = new Entry();
  const completeness = typed.map((line) => {
    entry.add(line);
    return entry.isComplete;
  });
  expect(completeness).toEqual(typed.map((_, index) => index === typed.length - 1));
  expect(entry.oneLine).toBe(oneLine);
  expect(await server.query(oneLine || entry.text)).toEqual(value);
});

describe("a piped shell", () => {
  const cli = useCli();

  test("joins chains, switches languages and counts its lines", async () => {
    const text = lines(
      "'a'",
      ".auto",
      "'b'",
      "[1, 2]",
      "  // chained",
      "  .length",
      "Add(1, 2)",
      "log(4)",
      ".v4",
      "'c'",
    );
    const command = [
      "sh",
      "-c",
      'printf %s "$TEXT" | "$@"',
      "sh",
      process.execPath,
      `${ROOT}/dist/cli/main.js`,
      "shell",
    ];
    const env = { TEXT: text, REWILD_URL: server.url, REWILD_SECRET: server.secret, REWILD_LANGUAGE: "v10" };
    expect(await cli.run(command, { env })).toEqual({
      code: 0,
      signal: null,
      stdout: lines('"a"', "'b'", "2", "3", "null", "'c'", ""),
      stderr: "info at <stdin>:8: 4\n",
    });
  });
});
