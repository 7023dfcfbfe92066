const { execFile } = require("node:child_process");
const { once } = require("node:events");
const http = require("node:http");
const { promisify } = require("node:util");
const { enter } = require("../../bench/contender");
const { generateDataset } = require("../../bench/dataset");
const dialect = require("../../bench/dialects/platformatic");
const { runLoad } = require("../../bench/load");
const { judge } = require("../../bench/response");
const { WORKLOADS } = require("../../bench/workloads");

const RESULT = '{"data":{"course":{"id":"1"}}}';

const sized = (body, status = 200) => `HTTP/1.1 ${status} -\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
function chunked(...chunks) {
  const framed = [...chunks, ""].map((chunk) => `${chunk.length.toString(16)}\r\n${chunk}\r\n`);
  return `HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${framed.join("")}`;
}

async function withServer(answer, work) {
  const server = http.createServer((request, response) => request.resume().on("end", () => answer(response)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await work(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}

test.each([
  ["a result", "success", sized(RESULT)],
  ["a result in chunks", "success", chunked(RESULT.slice(0, 5), RESULT.slice(5))],
  ["another status", "failure", sized(RESULT, 500)],
  ["a null", "failure", sized('{"data":{"course":null}}')],
  ["errors that two chunks share", "failure", chunked(`${RESULT.slice(0, -1)},"err`, 'ors":[]}')],
])("a response with %s is a %s, once it is whole", (_, outcome, text) => {
  const bytes = Buffer.from(text);
  for (let end = 0; end < bytes.length; end++) expect(judge(bytes.subarray(0, end))).toBe("incomplete");
  expect(judge(bytes)).toBe(outcome);
});

test("the load ends at the first failure, after answers that came in pieces", async () => {
  let count = 0;
  function answer(response) {
    const body = ++count === 20 ? '{"errors":[]}' : RESULT;
    response.write(body.slice(0, 9));
    setTimeout(() => response.end(body.slice(9)), 2);
  }
  await withServer(answer, async (url) => {
    const load = runLoad(url, () => ({ secret: "s", body: "{}" }), { connections: 4, seconds: 30 });
    await expect(load).rejects.toThrow("A request failed");
    expect(count).toBeGreaterThanOrEqual(20);
  });
});

test("a server whose answer is wrong is not measured", () =>
  withServer(
    (response) => response.end(RESULT),
    async (url) => {
      const server = { title: "Mock", url, dialect, dataset: generateDataset({ users: 2, courses: 64 }) };
      await expect(enter(server, WORKLOADS[0])).rejects.toThrow("Mock gave a wrong answer");
    },
  ));

test("every workload runs on Rewild", async () => {
  const flags =
    "--servers sqlite --parts table resolvers --users 5 --courses 200 --rounds 1 --seconds 0.01 --warmup 0.01";
  const args = [require.resolve("../../bench/run"), ...flags.split(" ")];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  for (const { title } of WORKLOADS) expect(stdout).toContain(`\n${title}\n`);
  expect(stdout).toContain("@resolver in FQL v10 / generated");
});
