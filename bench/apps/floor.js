// The least that a Node server can do: read the request, and answer with a constant.
const http = require("node:http");

const body = Buffer.from(process.env.ANSWER);
const headers = { "content-type": "application/json", "content-length": body.length };

const server = http.createServer((request, response) => {
  request.resume().on("end", () => response.writeHead(200, headers).end(body));
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
