const { once } = require("node:events");
const { gzipSync } = require("node:zlib");
const { VERSIONS, connect, open, send } = require("../support/http");
const { ROOT_SECRET, useServer } = require("../support/server");

const MEGABYTE = 1024 * 1024;
const authorization = `Bearer ${ROOT_SECRET}`;
const SDL = "type Note { text: String! } type Query { allNotes: [Note!] }";
const TYPENAME = JSON.stringify({ query: "{ __typename }" });
const ANSWER = { status: 200, text: '{"data":{"__typename":"Query"}}' };

const LIMITS = [
  {
    path: "/graphql",
    limit: 16 * MEGABYTE,
    valid: TYPENAME,
    text: '{"errors":[{"message":"The request body is larger than the limit of 16 MB."}]}',
  },
  {
    path: "/import",
    limit: 10 * MEGABYTE,
    valid: SDL,
    text: "The request body is larger than the limit of 10 MB.",
  },
];

const server = useServer(SDL);

describe.each(VERSIONS)("%s", (version) => {
  const begin = (path, headers) =>
    open(version, server.url + path, { headers: { authorization, ...headers } });

  describe.each(LIMITS)("$path", ({ path, limit, valid, text }) => {
    test("takes a body of exactly the limit", async () => {
      const { stream, response } = begin(path, { "content-length": limit });
      stream.end(valid.padStart(limit));
      expect((await response).status).toBe(200);
    });

    test("refuses a longer declared length without inviting or awaiting the body", async () => {
      const { stream, response } = begin(path, { "content-length": limit + 1, expect: "100-continue" });
      const invited = jest.fn();
      stream.on("continue", invited);
      expect(await response).toMatchObject({ status: 413, text });
      expect(invited).not.toHaveBeenCalled();
    });

    test("refuses a body of no declared length as soon as it passes the limit", async () => {
      const { stream, response } = begin(path);
      stream.write(Buffer.alloc(limit + 1));
      expect(await response).toMatchObject({ status: 413, text });
    });
  });

  test("a body may arrive in pieces", async () => {
    const { stream, response } = begin("/graphql");
    for (const character of TYPENAME) await new Promise((resolve) => stream.write(character, resolve));
    stream.end();
    expect(await response).toMatchObject(ANSWER);
  });

  test("Expect: 100-continue is honoured", async () => {
    const { stream, response } = begin("/graphql", { expect: "100-continue" });
    await once(stream, "continue");
    stream.end(TYPENAME);
    expect(await response).toMatchObject(ANSWER);
  });

  test("a compressed body is refused with what to send instead", async () => {
    const post = (encoding, body) =>
      send(version, `${server.url}/graphql`, {
        body,
        headers: { authorization, "content-encoding": encoding },
      });
    expect(await post("gzip", gzipSync(TYPENAME))).toEqual({
      status: 415,
      headers: { "content-type": "application/json;charset=utf-8", "accept-encoding": "identity" },
      text: '{"errors":[{"message":"Content-Encoding is not supported. Send the request body uncompressed."}]}',
    });
    expect(await post("identity", TYPENAME)).toMatchObject(ANSWER);
  });
});

test("a client that sends all of a long body before it reads still gets its 413", async () => {
  const { socket, closed } = await connect(server.url);
  const body = Buffer.alloc(30 * MEGABYTE);
  socket.pause();
  socket.write(
    `POST /import HTTP/1.1\r\nhost: x\r\nconnection: close\r\ncontent-length: ${body.length}\r\n\r\n`,
  );
  await new Promise((resolve, reject) => socket.write(body, (error) => (error ? reject(error) : resolve())));
  socket.resume();
  expect(await closed).toMatch(/^HTTP\/1.1 413 [^]*limit of 10 MB\.$/);
});

test("a connection serves the next request after a body that was not read", async () => {
  const { socket, receive } = await connect(server.url);
  socket.write("POST /nowhere HTTP/1.1\r\nhost: x\r\ncontent-length: 4\r\n\r\n");
  await receive("Not Found");
  socket.write("bodyGET /ping HTTP/1.1\r\nhost: x\r\n\r\n");
  expect((await receive("is OK")).match(/HTTP\/1.1 \d+/g)).toEqual(["HTTP/1.1 404", "HTTP/1.1 200"]);
  socket.destroy();
});
