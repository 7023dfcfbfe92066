/** Runs the examples of docs/directives.md in order, and compares each result with the one printed below it. */
const fs = require("node:fs");
const path = require("node:path");
const { useServer } = require("../support/server");
const { TRANSPORTS } = require("../support/subscriptions");

const page = fs.readFileSync(path.join(__dirname, "../../docs/directives.md"), "utf8");
const blocksOf = (text) =>
  [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));

const server = useServer();

test("every directive has a section with a result", () => {
  const shown = page
    .split(/^## /m)
    .filter((section) => blocksOf(section).some(({ language }) => language === "json"));
  expect(shown.map((section) => section.split("\n", 1)[0])).toEqual(
    ["searchable", "indexed", "temporal", "computed", "onDelete", "crud", "live"].map((name) => `@${name}`),
  );
});

test("the examples give the printed results", async () => {
  const [schema, ...blocks] = blocksOf(page);
  await server.import(schema.code);
  let time, subscriber;
  for (const [at, { language, code }] of blocks.entries()) {
    if (code.startsWith("subscription")) {
      subscriber = await TRANSPORTS["graphql-ws"](server, code);
    } else if (language === "json" && subscriber) {
      expect(await subscriber.take(1)).toEqual([JSON.parse(code)]);
    } else if (language === "graphql") {
      expect({ code, result: await server.graphql(code, { time }) }).toEqual({
        code,
        result: JSON.parse(blocks[at + 1].code),
      });
    } else if (language === "fql") {
      const { text } = await server.post("/query/1", JSON.stringify({ query: code }));
      const { error, txn_ts: micros } = JSON.parse(text);
      expect(error).toBeUndefined();
      time ??= new Date(micros / 1000)
        .toISOString()
        .replace("Z", `${String(micros % 1000).padStart(3, "0")}Z`);
    }
  }
});
