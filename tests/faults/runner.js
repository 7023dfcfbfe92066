const { execFile } = require("node:child_process");
const { createHash } = require("node:crypto");
const { setTimeout: sleep } = require("node:timers/promises");
const { promisify } = require("node:util");
const { REWILD, environment } = require("../support/cli");
const { breaking } = require("./broken-stores");
const checkers = require("./checkers");
const { Client } = require("./client");
const { follow } = require("./followers");
const { SETUPS } = require("./nemeses");
const { WORKLOADS, prepare } = require("./workloads");

const CLIENTS_PER_WORKLOAD = 3;
const MAX_THINKING_MS = 20;
/** Before each fault and after the last, every workload and every node must have this many more writes acknowledged. */
const PROGRESS = 10;
const PATIENCE_MS = 60_000;
const CATCH_UP_MS = 15_000;

function seededRandom(seed) {
  let draws = 0;
  const below = (limit) => createHash("sha1").update(`${seed} ${draws++}`).digest().readUInt32BE() % limit;
  return { below, pick: (items) => items[below(items.length)] };
}

/** One run: clients work while faults strike, and then what they saw is checked. */
class Run {
  faults = {};
  writesInFlight = 0;
  /** For each kind, how many there were and the first. */
  anomalies = {};
  undoings = [];
  isWorking = true;

  /** `broken` names one of the broken stores. `signal` cuts the run short. */
  constructor({ engine, faults, seed, broken, patienceMs = PATIENCE_MS, signal, onFault }) {
    this.options = { engine, faults, seed, patienceMs, signal, onFault };
    this.env = broken && breaking(broken);
  }

  async perform() {
    try {
      await this.setUp();
      const working = Object.values(this.workloads).flatMap((workload) =>
        Array.from({ length: CLIENTS_PER_WORKLOAD }, () => this.work(workload)),
      );
      await this.strike().catch((error) => this.note("run", "cut short", error.message));
      this.isWorking = false;
      await Promise.all(working);
      await this.check().catch((error) => this.note("run", "not checked", error.message));
      await this.checkStore();
      return this.report();
    } finally {
      this.isWorking = false;
      for (const undo of this.undoings.reverse()) await undo();
    }
  }

  async setUp() {
    const onEnd = (undo) => this.undoings.push(undo);
    this.setup = await SETUPS[this.options.engine](onEnd);
    const { nodes } = this.setup;
    this.random = seededRandom(`clients ${this.options.seed}`);
    this.client = new Client(nodes, this.random);
    for (const node of nodes) onEnd(() => node.kill());
    onEnd(() => this.client.close());
    await Promise.all(nodes.map((node) => node.start()));
    await prepare(this.client);
    const { told, loops } = await follow(this.client);
    for (const loop of loops)
      loop.catch((error) => this.client.isClosed || this.note("run", "follower failed", error.message));
    this.told = told;
    // A store breaks only now, so that it starts from sound definitions.
    if (this.env) await Promise.all(nodes.map((node) => node.kill().then(() => node.start(this.env))));
    this.workloads = Object.fromEntries(
      Object.entries(WORKLOADS).map(([name, make]) => [name, make(this.client, this.random)]),
    );
  }

  async work({ steps }) {
    while (this.isWorking) {
      await this.random
        .pick(steps)()
        .catch((error) => this.note("run", "client failed", error.message));
      await sleep(this.random.below(MAX_THINKING_MS));
    }
  }

  /** Takes the kinds of fault in turn at first, so that a short run meets them, and then at random. */
  async strike() {
    const { nodes, faults } = this.setup;
    const random = seededRandom(`faults ${this.options.seed}`);
    const kinds = Object.keys(faults);
    for (let struck = 0; (await this.progress()) && struck < this.options.faults; struck++) {
      this.options.signal?.throwIfAborted();
      const kind = kinds[struck] ?? random.pick(kinds);
      const node = random.pick(nodes);
      await sleep(random.below(100));
      if (!(await this.require("a write in flight", () => node.writesInFlight > 0))) return;
      for (const { writesInFlight } of nodes) this.writesInFlight += writesInFlight;
      await faults[kind]({ node, random, env: this.env });
      this.faults[kind] = (this.faults[kind] ?? 0) + 1;
      this.options.onFault?.(struck + 1);
    }
  }

  progress() {
    const acknowledgedSince = (writes, from) =>
      writes.slice(from).filter(({ outcome }) => outcome === "acknowledged").length;
    const counts = [
      ...this.setup.nodes.map((node) => {
        const before = node.acknowledged;
        return () => node.acknowledged - before;
      }),
      ...Object.values(this.workloads).map(({ history: { writes } }) => {
        const before = writes.length;
        return () => acknowledgedSince(writes, before);
      }),
    ];
    return this.require("enough acknowledged writes", () => counts.every((count) => count() >= PROGRESS));
  }

  async require(what, holds) {
    if (await this.waitUntil(holds, this.options.patienceMs)) return true;
    this.note("run", "stalled", `waited ${this.options.patienceMs} ms for ${what}`);
    return false;
  }

  async waitUntil(holds, ms) {
    for (const deadline = performance.now() + ms; !holds(); await sleep(5)) {
      if (performance.now() > deadline) return false;
    }
    return true;
  }

  async check() {
    const { told } = this;
    for (const [name, { finish, history }] of Object.entries(this.workloads)) {
      await finish();
      for (const anomaly of checkers[name](history)) this.note(name, ...anomaly);
    }
    const ledger = this.workloads.transfers.history.found;
    const isCaughtUp = (serials) =>
      serials.at(-1) === ledger.at(-1)?.serial || serials.length >= ledger.length;
    await this.waitUntil(() => Object.values(told).every(isCaughtUp), CATCH_UP_MS);
    for (const anomaly of checkers.followers({ told, ledger })) this.note("followers", ...anomaly);
    for (const surprise of this.client.surprises) this.note("run", "unexpected answer", surprise);
    for (const crash of this.setup.nodes.flatMap(({ crashes }) => crashes))
      this.note("run", "node crashed", crash);
  }

  async checkStore() {
    const [command, ...args] = [...REWILD, "check", "--data", this.setup.data];
    try {
      this.checked = (await promisify(execFile)(command, args, { env: environment() })).stdout.trim();
    } catch ({ stdout, stderr }) {
      this.checked = stderr.trim();
      this.note("rewild check", "failed", stdout.split("\n")[0]);
    }
  }

  note(checker, kind, detail) {
    (this.anomalies[`${checker}: ${kind}`] ??= { count: 0, first: detail }).count++;
  }

  report() {
    const { told, faults, writesInFlight, anomalies } = this;
    const reads = Object.values(this.workloads).reduce(
      (count, { history }) => count + history.reads.length,
      0,
    );
    const events = told.feed.length + told.stream.length;
    return {
      faults,
      writesInFlight,
      writes: this.client.writes,
      reads,
      events,
      store: this.checked,
      anomalies,
    };
  }
}

module.exports = { runFaults: (options) => new Run(options).perform() };
