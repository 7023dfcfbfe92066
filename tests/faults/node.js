const { spawn } = require("node:child_process");
const { randomUUID } = require("node:crypto");
const { once } = require("node:events");
const { REWILD, environment } = require("../support/cli");

const SECRET = randomUUID();
const LOG_TAIL = 4000;

/** A `rewild serve` process that can be killed and started again, each time on a new port. */
class Node {
  secret = SECRET;
  isServing = false;
  writesInFlight = 0;
  acknowledged = 0;
  /** The end of its log, for each time that it exited without being told to. */
  crashes = [];

  constructor(data) {
    this.data = data;
  }

  async start(env) {
    const [command, ...args] = [...REWILD, "serve", "--data", this.data, "--port", "0", "--readers", "1"];
    const child = spawn(command, args, { env: environment({ REWILD_ROOT_SECRET: SECRET, ...env }) });
    let banner = "";
    let log = "";
    child.stderr.setEncoding("utf8").on("data", (chunk) => (log = (log + chunk).slice(-LOG_TAIL)));
    this.child = child;
    this.exited = once(child, "close").then(([code, signal]) => {
      this.isServing = false;
      if (this.child === child) this.crashes.push(`exited with ${code ?? signal}: ${log}`);
    });
    this.url = await new Promise((resolve, reject) => {
      child.stdout.setEncoding("utf8").on("data", (chunk) => {
        const [, url] = /URLs +(\S+)\s/.exec((banner += chunk)) ?? [];
        if (url) resolve(url);
      });
      this.exited.then(() => reject(new Error(`A node did not start: ${log}`)));
    });
    this.isServing = true;
  }

  async kill() {
    this.isServing = false;
    this.child?.kill("SIGKILL");
    this.child = undefined;
    await this.exited;
  }

  /** It is sent nothing new meanwhile, or every client would soon be waiting for it and none would use the others. */
  pause() {
    this.isServing = false;
    this.child.kill("SIGSTOP");
  }

  resume() {
    this.child.kill("SIGCONT");
    this.isServing = true;
  }
}

module.exports = { Node };
