const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const http2 = require("node:http2");
const https = require("node:https");
const path = require("node:path");
const { text } = require("node:stream/consumers");
const tls = require("node:tls");
const { pino } = require("pino");
const { startServer } = require("../../dist");
const { readCertificate } = require("../../dist/http/certificate");
const { listen } = require("../../dist/http/listener");
const { DEFAULT_TIMEOUTS } = require("../../dist/http/protocol");
const { ROOT, curlLines, useCli } = require("../support/cli");
const { connect, send } = require("../support/http");
const { ROOT_SECRET } = require("../support/server");
const { IN_MEMORY, logLines, makeCertificate, until } = require("./support");

const cli = useCli();
const authorization = `Bearer ${ROOT_SECRET}`;
const flagsOf = ({ tlsCert, tlsKey }) => [...IN_MEMORY, "--tls-cert", tlsCert, "--tls-key", tlsKey];
const start = (options) => startServer({ data: ":memory:", ports: [0], rootSecret: ROOT_SECRET, ...options });

let folder, files, ca;
beforeEach(() => {
  folder = cli.scratchFolder();
  files = makeCertificate(folder, "first");
  ca = [fs.readFileSync(files.tlsCert)];
});

async function handshake(url, options) {
  const socket = tls.connect({ host: "127.0.0.1", port: new URL(url).port, ca, ...options });
  await once(socket, "secureConnect");
  return socket.on("error", () => {}).resume();
}

async function servedName(url) {
  const socket = await handshake(url);
  const name = socket.getPeerCertificate().subject.CN;
  socket.destroy();
  return name;
}

describe("a server with a certificate", () => {
  let server;
  beforeEach(async () => (server = await start(files)));
  afterEach(() => server.close());

  test.each([
    ["--http1.1", "1.1"],
    ["--http2", "2"],
    ["--no-alpn", "1.1"],
  ])("carries a long body both ways for curl %s", async (flag, version) => {
    const value = JSON.stringify("é".repeat(300_000));
    fs.writeFileSync(path.join(folder, "body"), value);
    const flags = [flag, "--cacert", files.tlsCert, "-H", `authorization: ${authorization}`];
    const command = ["curl", ...flags, "--data-binary", "@body", "-w", " %{http_version}", server.url];
    expect((await cli.run(command, { cwd: folder })).stdout).toBe(`{"resource":${value}} ${version}`);
  });

  test("serves both official drivers, with a stream", async () => {
    const script = `
      const { Client, query: q } = require("faunadb");
      const fauna = require("fauna");
      const [url, secret] = process.argv.slice(1);
      const v4 = new Client({ endpoint: url, secret, checkNewVersion: false });
      const v10 = new fauna.Client({ endpoint: new URL(url), secret });
      (async () => {
        console.log((await v4.query(q.CreateCollection({ name: "Note" }))).name);
        const source = (await v10.query(fauna.fql\`Note.all().eventSource()\`)).data;
        await v4.query(q.Create(q.Collection("Note"), { data: { text: "hello" } }));
        for await (const event of v10.stream(source)) {
          console.log(event.data.text);
          process.exit();
        }
      })();`;
    const options = { cwd: ROOT, env: { NODE_EXTRA_CA_CERTS: files.tlsCert } };
    const result = await cli.run([process.execPath, "-e", script, server.url, ROOT_SECRET], options);
    expect(result).toMatchObject({ code: 0, stdout: "Note\nhello\n" });
  });

  test("serves the commands, which say how to trust it", async () => {
    const env = { REWILD_URL: server.url, REWILD_SECRET: ROOT_SECRET };
    const args = ["database", "create", "shop"];
    expect(await cli.rewild(args, { env })).toMatchObject({
      code: 1,
      stderr: `error: Cannot reach ${server.url}: its certificate is not trusted. Set NODE_EXTRA_CA_CERTS to the file of the one that signed it.\n`,
    });
    expect((await cli.rewild(args, { env: { ...env, NODE_EXTRA_CA_CERTS: files.tlsCert } })).code).toBe(0);
  });

  test("tells a plain client to use https", async () => {
    expect(await send("HTTP/1.1", server.url.replace("https", "http"), { body: "1" })).toMatchObject({
      status: 400,
      text: '{"errors":[{"code":"bad request","description":"This port speaks TLS. Use https://."}]}',
    });
  });

  test.each([
    ["is junk", "\x16\x03\x01\x00\x04\x63\x00\x00\x00", () => {}],
    ["is given up", "\x16", (socket) => socket.end()],
    ["is reset", "\x16", (socket) => socket.resetAndDestroy()],
  ])("outlives a handshake that %s", async (_name, bytes, leave) => {
    const { socket, closed } = await connect(server.url);
    socket.write(bytes, "latin1");
    await servedName(server.url);
    leave(socket);
    await closed;
    expect(await servedName(server.url)).toBe("first");
  });
});

test("stopping finishes requests on both versions, and waits for no other connection", async () => {
  const server = await start({ ...files, drainTimeout: 3600 });
  const halfShaken = await connect(server.url);
  halfShaken.socket.write("\x16");
  const silent = await handshake(server.url);
  const headers = { authorization, expect: "100-continue" };
  const request = https.request(server.url, { method: "POST", ca, headers });
  const session = http2.connect(server.url, { ca });
  const stream = session.request({ ":method": "POST", ":path": "/", ...headers });
  await Promise.all([once(request, "continue"), once(stream, "continue")]);

  const closed = server.close();
  await Promise.all([once(session, "goaway"), once(silent, "close"), halfShaken.closed]);
  const [response] = await once(request.end("1"), "response");
  expect([response.headers.connection, await text(response)]).toEqual(["close", '{"resource":1}']);
  expect(await text(stream.end("2"))).toBe('{"resource":2}');
  await closed;
});

test("a client that stalls in or after its handshake is dropped", async () => {
  const listener = await listen({
    host: "127.0.0.1",
    ports: [0],
    certificate: await readCertificate({ cert: files.tlsCert, key: files.tlsKey }),
    timeouts: { ...DEFAULT_TIMEOUTS, headers: 500, idle: 100, linger: 100, drain: 600_000 },
    log: pino({ level: "silent" }),
  });
  const [url] = listener.urls;
  const { socket, closed } = await connect(url);
  socket.write("\x16");
  const silent = ["h2", "http/1.1"].map(async (name) => {
    const secure = await handshake(url, { ALPNProtocols: [name] });
    await once(secure, "close");
    return secure.alpnProtocol;
  });
  expect(await Promise.all([closed, ...silent])).toEqual(["", "h2", "http/1.1"]);
  await listener.close();
});

describe("renewal", () => {
  let renewed;
  beforeEach(() => {
    renewed = makeCertificate(folder, "second");
    ca.push(fs.readFileSync(renewed.tlsCert));
  });

  test("SIGHUP takes the new certificate, and open connections go on", async () => {
    const server = await cli.serve([...flagsOf(files), "--log-level", "info"]);
    const session = http2.connect(server.url, { ca });
    await once(session, "connect");
    for (const name of ["tlsCert", "tlsKey"]) fs.copyFileSync(renewed[name], files[name]);
    process.kill(server.pid, "SIGHUP");
    await until(async () => (await servedName(server.url)) === "second");

    expect(await text(session.request({ ":path": "/ready" }))).toBe('{"status":"ready"}');
    const lines = logLines((await server.stop()).stderr).filter(({ msg }) => msg === "Certificate loaded");
    expect(lines.map(({ subject }) => subject)).toEqual(["CN=first", "CN=second"]);
  });

  test("that is half done leaves the old certificate in use", async () => {
    const server = await start({ ...files, logLevel: "silent" });
    fs.copyFileSync(renewed.tlsCert, files.tlsCert);
    await expect(server.reloadCertificate()).rejects.toThrow("does not belong to the first certificate");
    expect(await servedName(server.url).finally(server.close)).toBe("first");
  });
});

test.each(["IP:127.0.0.1", "DNS:*.example.test"])(
  "the banner's lines run as pasted for %s",
  async (names) => {
    const { tlsCert, tlsKey } = makeCertificate(folder, "banner", names);
    const server = await cli.serve(IN_MEMORY, { env: { REWILD_TLS_CERT: tlsCert, REWILD_TLS_KEY: tlsKey } });
    const { stdout } = await cli.run(["sh", "-c", curlLines(server.banner).join("\n")], {
      env: { no_proxy: "*" },
    });
    expect(stdout).toMatch(/^Schema imported successfully[^]*\{"data":\{"allTodos":\{"data":\[\]\}\}\}$/);
  },
);

test("unusable files are refused before anything is created", async () => {
  const { tlsCert, tlsKey } = files;
  const [data, missing, locked] = ["data", "missing", "locked"].map((name) => path.join(folder, name));
  const otherKey = makeCertificate(folder, "other").tlsKey;
  execFileSync("openssl", ["pkey", "-in", tlsKey, "-aes128", "-passout", "pass:word", "-out", locked]);

  for (const [options, message] of [
    [{ tlsCert: missing }, `Cannot use ${missing} as the TLS certificate: there is no such file or folder.`],
    [{ tlsKey: folder }, `Cannot use ${folder} as the TLS key: it is a folder.`],
    [
      { tlsCert: tlsKey },
      `Cannot use ${tlsKey} as the TLS certificate: it holds no certificate in PEM format.`,
    ],
    [{ tlsKey: tlsCert }, `Cannot use ${tlsCert} as the TLS key: it holds no private key in PEM format.`],
    [{ tlsKey: locked }, `Cannot use ${locked} as the TLS key: it is protected by a passphrase.`],
    [
      { tlsKey: otherKey },
      `Cannot use ${otherKey} as the TLS key: it does not belong to the first certificate in ${tlsCert}.`,
    ],
    [{ tlsKey: fs.readFileSync(tlsKey, "utf8") }, "The TLS key must be the path of a file, not its text."],
  ]) {
    await expect(start({ data, ...files, ...options })).rejects.toMatchObject({ message });
  }
  expect(fs.existsSync(data)).toBe(false);
});
