const { once } = require("node:events");
const http = require("node:http");
const { text } = require("node:stream/consumers");

/** Resolves to what `work` does with a URL that leads to `server`. Each request first waits for `before(request, body)`. */
async function withRelay(server, before, work) {
  const relay = http.createServer(async (request, response) => {
    const body = await text(request);
    await before(request, body);
    const headers = { authorization: request.headers.authorization, "x-faunadb-api-version": "4" };
    const answer = await server.post(request.url, body, headers);
    response.writeHead(answer.status).end(answer.text);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  try {
    return await work(`http://127.0.0.1:${relay.address().port}`);
  } finally {
    relay.close();
  }
}

module.exports = { withRelay };
