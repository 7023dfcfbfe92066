const { execFile, spawn } = require("node:child_process");
const { once } = require("node:events");
const { promisify } = require("node:util");

/** Of a process and its children. */
async function residentMegabytes(pid) {
  const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "rss="]);
  const rows = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const own = rows.filter(([id, parent]) => id === pid || parent === pid);
  return own.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0) / 1024;
}

/** Runs a Node program until `stop`, and resolves when it has printed the URL it serves. */
async function spawnServer(args, env, node = process.execPath) {
  const child = spawn(node, args, { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const kill = () => child.kill("SIGKILL");
  // First, so that the server is gone before its folder is removed.
  process.prependOnceListener("exit", kill);
  child.once("exit", () => process.off("exit", kill));

  const url = await new Promise((resolve, reject) => {
    let output = "";
    child.stdout.on("data", (chunk) => {
      output += chunk;
      const match = /(http:\/\/127\.0\.0\.1:\d+)\s/.exec(output);
      if (match) resolve(match[1]);
    });
    exited.then(([code]) => reject(new Error(`${args[0]} exited with ${code} before it was ready.`)), reject);
  });
  return {
    url,
    residentMegabytes: () => residentMegabytes(child.pid),
    async stop() {
      child.kill();
      await exited;
    },
  };
}

module.exports = { spawnServer };
