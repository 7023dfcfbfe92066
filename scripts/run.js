const { spawnSync } = require("node:child_process");
const path = require("node:path");

const ROOT = path.join(__dirname, "..");

/**
 * Runs a command in the project's root, and exits if it fails. All its output goes to standard error,
 * because people parse the standard output of `npm pack` and `npm start`.
 */
function run(command, args) {
  const shell = command === "npm" && process.platform === "win32";
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ["ignore", 2, 2], shell });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

module.exports = { ROOT, run };
