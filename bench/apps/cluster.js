// Runs an app in several processes on one port: node cluster.js APP COUNT
const cluster = require("node:cluster");

const [app, count] = process.argv.slice(2);

// Each app prints its URL when it is ready, which is too early for all but the last.
cluster.setupPrimary({ exec: app, args: [], stdio: ["ignore", "ignore", "inherit", "ipc"] });
let waiting = Number(count);
cluster.on("listening", (_worker, { port }) => {
  if (--waiting === 0) console.log(`http://127.0.0.1:${port}`);
});
cluster.on("exit", () => process.exit(1));
for (let n = 0; n < Number(count); n++) cluster.fork();
