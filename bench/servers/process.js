const { spawn } = require("node:child_process");
const { once } = require("node:events");

/** Runs a Node program until `stop`, and resolves when it has printed the URL it serves. */
async function spawnServer(args, env) {
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  // First, so that the server is gone before its folder is removed.
  process.prependOnceListener("exit", () => child.kill("SIGKILL"));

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
    async stop() {
      child.kill();
      await exited;
    },
  };
}

module.exports = { spawnServer };
