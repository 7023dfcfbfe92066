const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { version } = require("../../package.json");
const { ROOT, curlLines, useCli } = require("../support/cli");
const { VERSIONS, connect, occupyPort, open } = require("../support/http");
const { clientOf } = require("../support/server");

const cli = useCli();
const IN_MEMORY = ["--data", ":memory:", "--port", "0"];
const CLEAN_EXIT = { code: 0, signal: null, stderr: "" };

const failure = (message) => ({ code: 1, signal: null, stdout: "", stderr: `error: ${message}\n` });

test("--version prints the package's version", async () => {
  expect(await cli.rewild(["--version"])).toEqual({ ...CLEAN_EXIT, stdout: `${version}\n` });
});

test("the help names each default and variable", async () => {
  const { stdout } = await cli.rewild(["serve", "--help"]);
  expect(stdout.replace(/\s+/g, " ").match(/default: [^)]*|REWILD_ROOT_SECRET/g)).toEqual([
    'default: "./data", env: REWILD_DATA',
    "default: 8443,8084, env: REWILD_PORT",
    'default: "127.0.0.1", env: REWILD_HOST',
    "default: 0, env: REWILD_DRAIN_DELAY",
    "default: 8, env: REWILD_DRAIN_TIMEOUT",
    'default: "info", env: REWILD_LOG_LEVEL',
    "REWILD_ROOT_SECRET",
  ]);
});

test("the banner leads to the console", async () => {
  const { banner } = await cli.serve(IN_MEMORY);
  const response = await fetch(/Console +(\S+)/.exec(banner)[1]);
  expect([response.status, await response.text()]).toEqual([200, expect.stringContaining("<title>")]);
});

describe("the printed curl lines run as pasted", () => {
  async function paste(server, options) {
    const [importLine, queryLine] = curlLines(server.banner);
    expect((await cli.run(["sh", "-c", importLine], options)).stdout).toMatch(
      /^Schema imported successfully/,
    );
    expect((await cli.run(["sh", "-c", queryLine], options)).stdout).toBe(
      '{"data":{"allTodos":{"data":[]}}}',
    );
  }

  test("in the checkout", async () => {
    const server = await cli.serve(IN_MEMORY, { cwd: ROOT });
    expect(server.banner).toContain(" @examples/todo/schema.gql\n");
    await paste(server, { cwd: ROOT });
  });

  test("elsewhere, with a kept secret that needs quoting", async () => {
    const cwd = cli.scratchFolder();
    fs.mkdirSync(path.join(cwd, "data"));
    fs.writeFileSync(path.join(cwd, "data", "root-secret"), `it's"$x!\r\n`);
    const server = await cli.serve(["--port", "0"], { cwd });
    expect(server.secret).toBe(`it's"$x!`);
    await paste(server, { cwd });
  });

  test("with a secret from the environment, which is never printed", async () => {
    const env = { REWILD_ROOT_SECRET: "from-the-environment" };
    const server = await cli.serve([...IN_MEMORY, "--log-level", "trace"], { env });
    await paste(server, { env });
    const { stdout, stderr } = await server.stop();
    expect(stdout + stderr).not.toContain(env.REWILD_ROOT_SECRET);
  });
});

describe("settings", () => {
  const loopback = expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/);

  test("come from the environment", async () => {
    const data = cli.scratchFolder();
    const env = { REWILD_DATA: data, REWILD_PORT: "0, 0", REWILD_HOST: "localhost" };
    const localhost = expect.stringMatching(/^http:\/\/localhost:\d+$/);
    expect((await cli.serve([], { env })).urls).toEqual([localhost, localhost]);
    expect(fs.readdirSync(data)).toContain("rewild.db");
  });

  test("on the command line win over it", async () => {
    const cwd = cli.scratchFolder();
    const env = { REWILD_DATA: "unused", REWILD_PORT: "0", REWILD_HOST: "localhost" };
    const server = await cli.serve([...IN_MEMORY, "--port", "0,0", "--host", "127.0.0.1"], { cwd, env });
    expect(server.urls).toEqual([loopback, loopback, loopback]);
    expect(fs.readdirSync(cwd)).toEqual([]);
  });
});

describe("stopping", () => {
  test.each([
    ["SIGTERM", VERSIONS[0]],
    ["SIGINT", VERSIONS[1]],
  ])("%s lets an %s write in flight finish, even when it comes twice", async (signal, httpVersion) => {
    const args = ["--data", cli.scratchFolder(), "--port", "0"];
    const server = await cli.serve(args);
    await clientOf(server.url, server.secret).import("type Note { n: Int } type Query { notes: [Note] }");
    const idle = await connect(server.url);
    const headers = { authorization: `Bearer ${server.secret}`, expect: "100-continue" };
    const { stream, response } = open(httpVersion, `${server.url}/graphql`, { headers });
    await once(stream, "continue");

    server.stop(signal);
    await idle.closed;
    server.stop(signal);
    stream.end(JSON.stringify({ query: "mutation { createNote(data: {n: 1}) { n } }" }));

    expect((await response).text).toBe('{"data":{"createNote":{"n":1}}}');
    expect(await server.exited).toMatchObject(CLEAN_EXIT);
    const restarted = await cli.serve(args);
    expect(await clientOf(restarted.url, server.secret).data("{ notes { data { n } } }")).toEqual({
      notes: { data: [{ n: 1 }] },
    });
  });

  test.each([
    ["SIGTERM sent to npm", (pid) => process.kill(pid, "SIGTERM")],
    ["Ctrl-C, which reaches its whole process group", (pid) => process.kill(-pid, "SIGINT")],
  ])("npm start ends cleanly on %s", async (_name, signal) => {
    // Without its set-up step, which must not rebuild under the other tests.
    const command = ["npm", "start", "--ignore-scripts", "--"];
    const server = await cli.serve(IN_MEMORY, { command, cwd: ROOT });
    signal(server.pid);
    expect(await server.exited).toMatchObject({ code: 0, signal: null });
    await expect(connect(server.url)).rejects.toMatchObject({ code: "ECONNREFUSED" });
  });
});

describe("a failed start gives its cause in one line", () => {
  test("a port in use", async () => {
    const { port, close } = await occupyPort();
    const result = await cli.rewild(["serve", "--port", `0,${port}`]);
    await close();
    expect(result).toEqual(failure(`Cannot listen on 127.0.0.1:${port}: the port is already in use.`));
  });

  test.each(["file", "file/below"])("a data folder at %s", async (name) => {
    const cwd = cli.scratchFolder();
    fs.writeFileSync(path.join(cwd, "file"), "");
    expect(await cli.rewild(["serve", "--port", "0", "--data", name], { cwd })).toEqual(
      failure(`Cannot use ${path.join(cwd, name)} as the data folder: a file is in its place.`),
    );
  });

  test("a data folder that is not writable", async () => {
    const data = cli.scratchFolder();
    fs.chmodSync(data, 0o555);
    // Root may write anywhere, so it becomes nobody once the code is loaded.
    const script = `require("./dist/cli/main");
      if (process.getuid() === 0) process.setuid(65534);`;
    const args = ["serve", "--port", "0", "--data", data];
    expect(await cli.run([process.execPath, "-e", script, ...args], { cwd: ROOT })).toEqual(
      failure(`Cannot use ${data} as the data folder: it is not writable by this user.`),
    );
  });

  test.each([
    [
      { REWILD_DATA: "mysql://app:hunter2@localhost/app" },
      "Storing data at a mysql:// URL is not supported. Give a folder, a postgres:// URL or :memory:.",
    ],
    [
      { REWILD_READERS: "" },
      "option '--readers <count>' value '' from env 'REWILD_READERS' is invalid. It must be a whole number from 0 to 64.",
    ],
    [{ REWILD_TLS_KEY: "key.pem" }, "TLS takes a certificate and a key, and no certificate was given."],
    [{ REWILD_ROOT_SECRET: "" }, "The root secret must not be empty."],
    [
      { REWILD_PORT: "80a" },
      "option '--port <number>' value '80a' from env 'REWILD_PORT' is invalid. A port is a whole number from 0 to 65535.",
    ],
  ])("%j", async (env, message) => {
    const cwd = cli.scratchFolder();
    expect(await cli.rewild(["serve"], { cwd, env: { REWILD_PORT: "0", ...env } })).toEqual(failure(message));
    expect(fs.readdirSync(cwd)).toEqual([]);
  });
});
