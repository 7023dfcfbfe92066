const http = require("node:http");
const { text } = require("node:stream/consumers");
const { setTimeout: sleep } = require("node:timers/promises");

const TIMEOUT_MS = 60_000;
const PAUSE_AFTER_FAILURE_MS = 50;

/** The errors that the workloads ask for: an overdraft, and a name that is taken. */
const REJECTIONS = ["transaction aborted", "abort", "instance not unique", "constraint_failure"];

/** Each makes a request: where it goes, its body, and how to find the result or the error code in the answer. */
const v4 = (expression) => ({
  path: "/",
  body: expression,
  open: ({ resource, errors }) => ({ value: resource, code: errors?.[0].code }),
});
const v10 = (query) => ({
  path: "/query/1",
  body: { query },
  open: ({ data, error }) => ({ value: data, code: error?.code }),
});
const graphql = (query, select) => ({
  path: "/graphql",
  body: { query },
  open: ({ data, errors }) =>
    errors ? { code: errors[0].extensions?.code ?? "none" } : { value: select(data) },
});
const feed = (body) => ({
  path: "/feed/1",
  body,
  open: (page) => ({ value: page, code: page.error?.code }),
});

/** Sends requests to nodes at random. It never repeats a write, and says of each what the server promised. */
class Client {
  agent = new http.Agent({ keepAlive: true, timeout: 2000 });
  writes = { acknowledged: 0, rejected: 0, refused: 0, unknown: 0 };
  /** Answers that neither the workload nor a fault accounts for. */
  surprises = [];

  constructor(nodes, random) {
    this.nodes = nodes;
    this.random = random;
  }

  /** Resolves to `{outcome, value, start, end}`. Of a "rejected" or "refused" write, nothing may be found. */
  async write(request) {
    const node = await this.pickNode();
    node.writesInFlight++;
    const result = await this.send(node, request);
    node.writesInFlight--;
    this.writes[result.outcome]++;
    if (result.outcome === "acknowledged") node.acknowledged++;
    else if (result.outcome !== "rejected") await sleep(PAUSE_AFTER_FAILURE_MS);
    return result;
  }

  /** Tries until a node answers. Resolves to `{value, start, end}` of that attempt. */
  async read(request) {
    for (const deadline = performance.now() + TIMEOUT_MS; performance.now() < deadline;) {
      const result = await this.send(await this.pickNode(), request);
      if (result.outcome === "acknowledged") return result;
      if (result.surprise) throw new Error(`A read failed: ${result.surprise}`);
      await sleep(PAUSE_AFTER_FAILURE_MS);
    }
    throw new Error(`No node answered a read within ${TIMEOUT_MS} ms.`);
  }

  /** Resolves to the response, whose body is yet to be read. */
  post(node, path, body) {
    const headers = { authorization: `Bearer ${node.secret}`, "x-format": "simple" };
    if (typeof body !== "string") headers["content-type"] = "application/json";
    return new Promise((resolve, reject) => {
      const request = http.request(node.url + path, { method: "POST", headers, agent: this.agent }, resolve);
      request.setTimeout(TIMEOUT_MS, () => request.destroy(new Error("No answer.")));
      request.on("error", reject).end(typeof body === "string" ? body : JSON.stringify(body));
    });
  }

  async pickNode() {
    for (;;) {
      if (this.isClosed) throw new Error("The client is closed.");
      const serving = this.nodes.filter((node) => node.isServing);
      if (serving.length > 0) return this.random.pick(serving);
      if (this.nodes.every(({ crashes }) => crashes.length > 0)) throw new Error("Every node has crashed.");
      await sleep(PAUSE_AFTER_FAILURE_MS);
    }
  }

  close() {
    this.isClosed = true;
    this.agent.destroy();
  }

  async send(node, request) {
    const start = performance.now();
    const result = await this.post(node, request.path, request.body)
      .then(async (response) => [response, await text(response)])
      .then(
        ([response, body]) => interpret(request, response, body),
        (error) => ({ outcome: error.code === "ECONNREFUSED" ? "refused" : "unknown" }),
      );
    if (result.surprise) this.surprises.push(result.surprise);
    return { ...result, start, end: performance.now() };
  }
}

function interpret({ path, open }, { statusCode, headers }, body) {
  if (statusCode === 503 && headers["x-rewild-outcome"] === "unknown") return { outcome: "unknown" };
  if (statusCode === 503 && headers["retry-after"]) return { outcome: "refused" };
  const { value, code } = open(JSON.parse(body));
  if (statusCode < 300 && code === undefined) return { outcome: "acknowledged", value };
  if (REJECTIONS.includes(code)) return { outcome: "rejected" };
  return { outcome: "unknown", surprise: `${path} answered ${statusCode} ${body.slice(0, 300)}` };
}

module.exports = { Client, feed, graphql, v10, v4 };
