// Loaded first into each app under test. A socket for anything but the test's own servers fails before its name is
// looked up, so a request that the redirect misses goes nowhere.
const net = require("node:net");

const allowed = process.env.FENCE_ALLOWS.split(",");
const { connect } = net.Socket.prototype;

net.Socket.prototype.connect = function (...args) {
  const { host, port } = args.flat()[0];
  if (allowed.includes(`${host}:${port}`)) return connect.apply(this, args);
  this.connecting = true;
  process.nextTick(() => this.destroy(new Error(`Fenced off: ${host}:${port}`)));
  return this;
};
