/** Loaded into worker threads, where it makes `toUpperCase` go wrong for certain words, as a bug of ours might. */
const { parentPort } = require("node:worker_threads");

const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

let isDoomed = false;
const postMessage = parentPort.postMessage.bind(parentPort);
let failsOnce = false;
parentPort.postMessage = (message) => {
  if (isDoomed) process.exit(1);
  if (!failsOnce) return postMessage(message);
  failsOnce = false;
  throw new Error("The message could not be copied.");
};

const FAULTS = new Map(
  Object.entries({
    spin() {
      for (;;);
    },
    hoard() {
      for (const kept = []; ;) kept.push(Array(10_000).fill(0));
    },
    exit: () => process.exit(1),
    "exit before answering": () => (isDoomed = true),
    "fail to answer": () => (failsOnce = true),
    pause: () => sleep(100),
    "long pause": () => sleep(1500),
  }),
);

const { toUpperCase } = String.prototype;
String.prototype.toUpperCase = function () {
  FAULTS.get(String(this))?.();
  return toUpperCase.call(this);
};
