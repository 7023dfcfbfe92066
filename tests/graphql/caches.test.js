/** What the server remembers of queries must fit a small heap. Were it to keep more, the process would die. */
const path = require("node:path");
const { ROOT, useCli } = require("../support/cli");
const { clientOf } = require("../support/server");

const cli = useCli();
const command = [process.execPath, "--max-old-space-size=128", path.join(ROOT, "dist/cli/main.js"), "serve"];
const aliases = (count, field) => Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(" ");

let server;
beforeEach(async () => {
  const { url, secret } = await cli.serve(["--data", ":memory:", "--port", "0"], { command });
  server = clientOf(url, secret);
  await server.import("type Node { n: Int, next: Node } type Query { node: Node }");
});

test("a remembered query does not keep the variables that came with it", async () => {
  const variables = { unused: "x".repeat(4_000_000) };
  for (let n = 0; n < 40; n++) {
    expect(await server.graphql(`query Number${n} { node { n } }`, variables)).toEqual({
      data: { node: null },
    });
  }
});

test("a short query whose fragments make a large plan counts for the plan's size", async () => {
  const fragments = `
    fragment Top on Node { ${aliases(30, "next { ...Middle }")} }
    fragment Middle on Node { ${aliases(30, "next { ...Bottom }")} }
    fragment Bottom on Node { ${aliases(30, "n")} }`;
  for (let n = 0; n < 10; n++) {
    expect(await server.graphql(`query Number${n} { node { ...Top } } ${fragments}`)).toEqual({
      data: { node: null },
    });
  }
});
