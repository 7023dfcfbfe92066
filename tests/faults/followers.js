/** Two clients that follow the ledger of transfers, and after each fault go on from their cursor on any node. */
const { setTimeout: sleep } = require("node:timers/promises");
const { feed, v10 } = require("./client");

const PAUSE_MS = 50;

async function pollFeed(client, position, serials) {
  const { value } = await client.read(feed({ ...position, page_size: 100 }));
  serials.push(...value.events.map(({ data }) => serialOf(data)));
  position.cursor = value.cursor;
}

/** Resolves when the stream breaks. */
async function readStream(client, position, serials) {
  const response = await client.post(await client.pickNode(), "/stream/1", position).catch(() => undefined);
  if (!response) return;
  let rest = "";
  response.setEncoding("utf8").on("data", (chunk) => {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop();
    for (const { type, data, cursor } of lines.map((line) => JSON.parse(line))) {
      if (type === "add") serials.push(serialOf(data));
      position.cursor = cursor ?? position.cursor;
    }
  });
  await new Promise((resolve) => response.on("close", resolve));
}

const serialOf = (data) => Number(data?.["@int"] ?? data);

/** Resolves to the serials that each has been told so far, and a loop for each that runs until the client is closed. */
async function follow(client) {
  const { value: token } = await client.read(v10("Transfer.all().map(.serial).eventSource()"));
  const told = { feed: [], stream: [] };
  const loops = Object.entries({ feed: pollFeed, stream: readStream }).map(async ([name, step]) => {
    for (const position = { token }; !client.isClosed; await sleep(PAUSE_MS))
      await step(client, position, told[name]);
  });
  return { told, loops };
}

module.exports = { follow };
