/** `rewild run` and a piped `rewild shell`, as child processes against a real server. */
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { ROOT, useCli } = require("../support/cli");
const { runText } = require("../support/fql-text");
const { startTestServer, useServer } = require("../support/server");

const cli = useCli();
const server = useServer();

/** Runs in a folder that holds the text as `script.fql`, which is also standard input. */
function rewild(args, text, { env, pipeTo = "" } = {}) {
  const cwd = cli.scratchFolder();
  fs.writeFileSync(path.join(cwd, "script.fql"), text);
  const command = [
    "sh",
    "-c",
    `cat script.fql | "$@" ${pipeTo}`,
    "sh",
    process.execPath,
    `${ROOT}/dist/cli/main.js`,
  ];
  return cli.run([...command, ...args], {
    cwd,
    env: env ?? { REWILD_URL: server.url, REWILD_SECRET: server.secret },
  });
}

const run = (text, options) => rewild(["run", "script.fql"], text, options);
const lines = (...list) => list.map((line) => `${line}\n`).join("");
const exit = (code, stdout, stderr = "") => ({ code, signal: null, stdout, stderr });
const create = (name) => `Select("ref", CreateCollection({name: "${name}"}))`;

async function collections() {
  const [{ data }] = await runText(server, "Paginate(Collections())");
  return data.map((ref) => ref["@ref"].id);
}

describe("rewild run", () => {
  test("runs each statement in turn and prints its result", async () => {
    const text = `// set-up
      ${create("notes")}
      Select("data", q.Create(Ref(Collection("notes"), "1"), {
        data: {big: 9007199254740993, double: 1.0, text: "é\\x1b[2J", at: Time("2020-01-01T00:00:00Z"),},
      }));
      {refs: Map(Paginate(Documents(Collection("notes"))), ref => [ref])}`;
    expect(await run(text)).toEqual(
      exit(
        0,
        lines(
          'Collection("notes")',
          "{",
          "  big: 9007199254740993,",
          "  double: 1.0,",
          "  text: 'é\\x1B[2J',",
          '  at: Time("2020-01-01T00:00:00Z")',
          "}",
          "{",
          '  refs: { data: [ [ Ref(Collection("notes"), "1") ] ] }',
          "}",
        ),
      ),
    );
  });

  test("what it prints can be run, and prints the same", async () => {
    const setUp = `${create("a")}; CreateIndex({name: "i", source: Collection("a"), terms: [{field: "ref"}]})`;
    await runText(server, setUp);
    const { stdout } = await run(`[
      Ref(Collection("a"), "1"), Ref(Tokens(), "1"), Ref("tokens"), Date("2020-01-02"), Bytes("AQID"), {"@ts": 1},
      UUID("123e4567-e89b-12d3-a456-426614174000"), "${"a line of text\\n".repeat(9)}", 1e30,
      Range(Union(Match(Index("i"), false), Documents(Collection("a"))), [], []),
      Filter(Documents(Collection("a")), x => true), Join(Documents(Collection("a")), x => Match(Index("i"), x)),
      Query((a, b) => Let({c: {"@ref": a}}, If(And(b, true), Paginate(Var("c"), {size: 1}), Now()))),
      Let({outer: {ref: Collection("a")}}, Query(x => Var("outer"))),
    ]`);
    expect(stdout).toContain('Query(Lambda(["a", "b"], Let({c: {"@ref": Var("a")}}, If(And(Var("b"), true),');
    expect(await run(stdout)).toEqual(exit(0, stdout));
  });

  test("sends nothing if any of the file does not parse", async () => {
    expect(await run(`${create("a")}\n\tGet(Colection("a"))\n`)).toEqual(
      exit(
        1,
        "",
        lines(
          "script.fql:2:6: syntax error: Unknown function 'Colection'. Did you mean 'Collection'?",
          '  2 |  Get(Colection("a"))',
          "    |      ^",
        ),
      ),
    );
    expect(await collections()).toEqual([]);
  });

  test("stops at the first failure, points at it, and keeps what came before", async () => {
    expect(await run(lines(create("a"), `Do(${create("b")},`, '  Add(1, "x"))', create("c")))).toEqual(
      exit(
        1,
        lines('Collection("a")'),
        lines(
          "script.fql:3:10: invalid argument: Number expected, String provided.",
          '  3 |   Add(1, "x"))',
          "    |          ^",
          "Stopped at statement 2 of 3, on line 2. Those before it took effect.",
        ),
      ),
    );
    expect(await collections()).toEqual(["a"]);
  });

  test("shows the cause inside a function, with its control characters escaped", async () => {
    await runText(server, 'CreateFunction({name: "f", body: Query(x => Do(1, Abort(x)))})');
    expect((await run('Call("f", "no\\x1b[2J")')).stderr).toBe(
      lines(
        "script.fql:1:1: call error: Calling the function resulted in an error.",
        '  1 | Call("f", "no\\x1b[2J")',
        "    | ^",
        "  in the function, at expr.do.1: transaction aborted: no\\x1B[2J",
      ),
    );
  });

  test("names the field that was refused", async () => {
    const { stderr } = await run("CreateCollection({})");
    expect(stderr.split("\n").slice(3)).toEqual([
      expect.stringMatching(/^ {2}field name: value required: /),
      "",
    ]);
  });

  test("shows only the part of a long line around the fault", async () => {
    const text = `[${"1, ".repeat(100)}oops${", 1".repeat(100)}]`;
    expect(
      (await rewild(["run", "script.fql", "--language", "v4"], text)).stderr.split("\n").slice(1),
    ).toEqual([`  1 | ... ${"1, ".repeat(16)}oops${", 1".repeat(15)}, ...`, `    | ${" ".repeat(52)}^`, ""]);
  });

  test("reads standard input, and files as Windows saves them", async () => {
    const utf16 = Buffer.from("\ufeff'é'\r\n`a\r\nb`\r\n", "utf16le");
    expect(await rewild(["run", "-"], utf16)).toEqual(exit(0, lines("'é'", "'a\\nb'")));
  });

  test("finishes its writes when nobody reads its output", async () => {
    const long = `'${"a".repeat(200_000)}'`;
    const result = await run(lines(long, long, create("a")), { pipeTo: "| head -c 1" });
    expect(result).toEqual(exit(0, "'"));
    expect(await collections()).toEqual(["a"]);
  });

  test.each([
    ["script.fql", "// nothing", exit(0, "", "script.fql holds no statement to run.\n")],
    ["absent.fql", "", exit(1, "", "error: Cannot read absent.fql. There is no such file or folder.\n")],
    [".", "", exit(1, "", "error: Cannot read .. It is a folder.\n")],
    [
      "-",
      "%PDF-1.4",
      exit(1, "", "error: Cannot read <stdin>. The file is a PDF document. Send plain text.\n"),
    ],
  ])("%s holding %j", async (file, text, expected) =>
    expect(await rewild(["run", file], text)).toEqual(expected),
  );
});

describe("rewild shell, piped", () => {
  test("runs entries of several lines, keeps constants, and ends at .exit", async () => {
    const text = lines(
      "const one = 1",
      "",
      "Add(one, // (",
      "  /* ] */ Count([`)",
      "`, 0]))",
      "'é'",
      ".exit",
      "3",
    );
    expect(await rewild(["shell"], text)).toEqual(exit(0, lines("3", "'é'")));
  });

  test("goes on after a failure, runs no part of a faulty entry, and exits with 1", async () => {
    const text = lines("If(false oops,", `  ${create("a")}`, "  , null)", "Abort('no')", "1", "Abs(");
    expect(await rewild(["shell"], text)).toEqual(
      exit(
        1,
        lines("1"),
        lines(
          "<stdin>:1:10: syntax error: Unexpected 'oops'. Is a comma or a closing bracket missing before it?",
          "  1 | If(false oops,",
          "    |          ^",
          "<stdin>:4:1: transaction aborted: no",
          "  4 | Abort('no')",
          "    | ^",
          "<stdin>:6:4: syntax error: This '(' is never closed.",
          "  6 | Abs(",
          "    |    ^",
        ),
      ),
    );
    expect(await collections()).toEqual([]);
  });

  test("reads Windows-1252, and sends UTF-16 to rewild run", async () => {
    expect(await rewild(["shell"], Buffer.from("'é'\r\n", "latin1"))).toEqual(exit(0, "'é'\n"));
    expect(await rewild(["shell"], Buffer.from("1\n", "utf16le"))).toEqual(
      exit(
        1,
        "",
        "error: The input holds zero bytes. If it is UTF-16, use `rewild run -`, which reads that.\n",
      ),
    );
  });
});

describe("finding the server and the secret", () => {
  const refusal = (message) => exit(1, "", `error: ${message}\n`);

  test("--secret comes before REWILD_SECRET, and that before REWILD_ROOT_SECRET", async () => {
    const attempt = (flags, env) => rewild(["run", "-", "--url", server.url, ...flags], "1", { env });
    const accepted = exit(0, "1\n");
    expect(await attempt(["--secret", server.secret], { REWILD_SECRET: "wrong" })).toEqual(accepted);
    expect(await attempt([], { REWILD_ROOT_SECRET: server.secret })).toEqual(accepted);
    expect(await attempt([], { REWILD_SECRET: "wrong", REWILD_ROOT_SECRET: server.secret })).toEqual(
      exit(1, "", lines("<stdin>:1:1: unauthorized: Unauthorized", "  1 | 1", "    | ^")),
    );
    expect(await attempt([], { REWILD_SECRET: "", REWILD_ROOT_SECRET: server.secret })).toEqual(
      refusal("The secret is empty."),
    );
  });

  test("a server on this machine is opened with the secret in its data folder", async () => {
    const data = cli.scratchFolder();
    const local = await startTestServer({ data, rootSecret: undefined });
    try {
      expect(await run("1", { env: { REWILD_URL: local.url, REWILD_DATA: data } })).toEqual(exit(0, "1\n"));
    } finally {
      await local.close();
    }
  });

  test("that secret is offered to no other host", async () => {
    const data = cli.scratchFolder();
    fs.writeFileSync(path.join(data, "root-secret"), "local-secret\n");
    // With no statement in the file, nothing would be sent even if the check failed.
    for (const url of ["https://db.invalid", "http://127.0.0.1.invalid", "http://localhost.invalid"]) {
      expect(await run("", { env: { REWILD_URL: url, REWILD_DATA: data } })).toEqual(
        refusal(`No secret was given for ${url}. Set REWILD_SECRET or pass --secret.`),
      );
    }
  });

  test.each([
    ["localhost:8443", "The URL must start with http:// or https://, as in http://127.0.0.1:8443."],
    ["http://hunter2@127.0.0.1", "The URL must not hold a secret. Use REWILD_SECRET."],
  ])("the URL %s is refused", async (url, message) => {
    expect(await run("", { env: { REWILD_URL: url, REWILD_SECRET: "s" } })).toEqual(refusal(message));
  });

  test("a server that is down, speaks no TLS, or is something else gets one line", async () => {
    const versions = [];
    const other = http.createServer((request, response) => {
      versions.push(request.headers["x-faunadb-api-version"]);
      if (request.url === "/cut/") request.socket.destroy();
      else response.writeHead(307, { location: server.url }).end("<html>");
    });
    await once(other.listen(0, "127.0.0.1"), "listening");
    const url = `http://127.0.0.1:${other.address().port}`;
    const attempt = (command, target) =>
      rewild(command, "1\n2\n", { env: { REWILD_URL: target, REWILD_SECRET: server.secret } });
    try {
      expect(await attempt(["run", "-"], url)).toEqual(
        refusal(`${url} answered with status 307, and not as an FQL server does.`),
      );
      expect(await attempt(["run", "-"], `${url}/cut`)).toEqual(
        refusal(`The connection to ${url}/cut was lost. The request may or may not have taken effect.`),
      );
      const https = url.replace("http", "https");
      expect(await attempt(["run", "-"], https)).toEqual(
        refusal(`Cannot reach ${https}: it does not speak TLS. Try http://.`),
      );
      expect(versions).toEqual(["4", "4"]);
    } finally {
      await once(other.close(), "close");
    }
    expect(await attempt(["shell"], url)).toEqual(
      refusal(
        `Cannot reach ${url}: nothing is listening there. Start a server with \`rewild serve\`, or pass --url.`,
      ),
    );
  });
});
