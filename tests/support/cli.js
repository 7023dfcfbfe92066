const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const ROOT = path.join(__dirname, "..", "..");
const REWILD = [process.execPath, path.join(ROOT, "dist", "cli", "main.js")];

/** The environment without what would steer Rewild or npm, or send curl through a proxy. Servers log only trouble. */
function environment(extra) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(REWILD_|npm_)/.test(name));
  return {
    ...Object.fromEntries(inherited),
    no_proxy: "127.0.0.1,localhost",
    REWILD_LOG_LEVEL: "warn",
    // Starting threads is most of what these tests take.
    REWILD_READERS: "1",
    ...extra,
  };
}

/** Child processes and scratch folders for the calling file's tests. None outlives its test. */
function useCli() {
  const children = [];
  const folders = [];

  afterEach(async () => {
    for (const { child, exited } of children.splice(0)) {
      if (!child.stdout.closed) killGroup(child);
      await exited;
    }
    for (const folder of folders.splice(0)) fs.rmSync(folder, { recursive: true });
  });

  function scratchFolder() {
    folders.push(fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rewild-test-"))));
    return folders.at(-1);
  }

  /** `exited` resolves to `{code, signal, stdout, stderr}`. */
  function start([command, ...args], { cwd = scratchFolder(), env } = {}) {
    const child = spawn(command, args, { cwd, env: environment(env), detached: true });
    const output = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (chunk) => (output.stdout += chunk));
    child.stderr.setEncoding("utf8").on("data", (chunk) => (output.stderr += chunk));
    const exited = once(child, "close").then(([code, signal]) => ({ code, signal, ...output }));
    children.push({ child, exited });
    return { child, output, exited };
  }

  /** Runs `command`, by default `rewild serve`, and resolves when it has printed its banner. */
  async function serve(args, { command = [...REWILD, "serve"], ...options } = {}) {
    const { child, output, exited } = start([...command, ...args], options);
    await new Promise((resolve, reject) => {
      child.stdout.on("data", () => /\/graphql.*\n\n/.test(output.stdout) && resolve());
      exited.then(({ code, stderr }) => reject(new Error(`The server exited with ${code}: ${stderr}`)));
    });
    const urls = /URLs +(.*)/.exec(output.stdout)[1].split(/ +/);
    return {
      pid: child.pid,
      banner: output.stdout,
      url: urls[0],
      urls,
      secret: options.env?.REWILD_ROOT_SECRET ?? /Root secret +(.*)/.exec(output.stdout)[1],
      exited,
      stop(signal = "SIGTERM") {
        child.kill(signal);
        return exited;
      },
    };
  }

  const run = (command, options) => start(command, options).exited;
  return { scratchFolder, serve, run, rewild: (args, options) => run([...REWILD, ...args], options) };
}

function killGroup(child) {
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

/** The commands that a banner invites people to paste. */
function curlLines(banner) {
  return banner.match(/^ +curl .*$/gm);
}

module.exports = { REWILD, ROOT, curlLines, environment, useCli };
