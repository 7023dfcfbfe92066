const fs = require("node:fs");
const path = require("node:path");
const { startServer } = require("../../dist");
const { useCli } = require("../support/cli");
const { occupyPort } = require("../support/http");
const { clientOf } = require("../support/server");

const { scratchFolder } = useCli();
const modeOf = (file) => fs.statSync(file).mode & 0o777;

/** Starts a server, proves that its secret works, stops it, and returns the secret. */
async function secretOf(options) {
  const server = await startServer({ ports: [0], readers: 0, ...options });
  try {
    await clientOf(server.url, server.rootSecret).import("type Note { text: String }");
    return server.rootSecret;
  } finally {
    await server.close();
  }
}

describe("the root secret", () => {
  test("is made at the first start, kept for its owner alone, and reused", async () => {
    const data = path.join(scratchFolder(), "new", "data");
    const secret = await secretOf({ data });
    const file = path.join(data, "root-secret");

    expect(secret).toMatch(/^[0-9a-f]{48}$/);
    expect(fs.readFileSync(file, "utf8")).toBe(`${secret}\n`);
    expect([modeOf(data), modeOf(file)]).toEqual([0o700, 0o600]);
    expect(fs.readdirSync(data).sort()).toEqual(["rewild.db", "root-secret"]);
    expect(await secretOf({ data })).toBe(secret);
  });

  test("differs for each server in memory", async () => {
    expect(await secretOf({ data: ":memory:" })).not.toBe(await secretOf({ data: ":memory:" }));
  });

  test("when given, is not written down", async () => {
    const data = scratchFolder();
    expect(await secretOf({ data, rootSecret: "secret" })).toBe("secret");
    expect(fs.readdirSync(data)).toEqual(["rewild.db"]);
  });

  test("when given, shuts out the kept one without replacing it", async () => {
    const data = scratchFolder();
    const kept = await secretOf({ data });
    const server = await startServer({ data, ports: [0], rootSecret: "given" });
    const answer = await clientOf(server.url, kept).graphql("{ __typename }");
    await server.close();
    expect(answer).toEqual({ errors: [{ message: "Invalid database secret." }] });
    expect(await secretOf({ data })).toBe(kept);
  });

  test("is not silently replaced when its file is empty", async () => {
    const data = scratchFolder();
    const file = path.join(data, "root-secret");
    fs.writeFileSync(file, "\n");
    await expect(secretOf({ data })).rejects.toThrow(`The root secret in ${file} must not be empty.`);
    expect(fs.readdirSync(data)).toEqual(["root-secret"]);
  });
});

test.each([
  [{ rootSecret: "" }, "The root secret must not be empty."],
  [{ rootSecret: "two words" }, "must be printable ASCII without spaces"],
  [{ rootSecret: "line\n" }, "must be printable ASCII without spaces"],
  [{ rootSecret: "sécret" }, "must be printable ASCII without spaces"],
  [{ rootSecret: "secret:admin" }, "must not contain a colon"],
  [{ rootSecret: "eye.drops" }, "which marks a JWT"],
  [{ host: "" }, "The host must not be empty."],
  [{ ports: [] }, "The ports must be one or more whole numbers from 0 to 65535."],
  [{ ports: [65536] }, "The ports must be one or more whole numbers from 0 to 65535."],
  [{ ports: ["a.sock"] }, "The ports must be one or more whole numbers from 0 to 65535."],
  [{ ports: [8443, 8443] }, "Port 8443 is given twice."],
  [{ readers: -1 }, "The option readers must be a whole number from 0 to 64."],
  [{ readers: 1.5 }, "The option readers must be a whole number from 0 to 64."],
  [{ readers: "2" }, "The option readers must be a whole number from 0 to 64."],
  [{ drainDelay: NaN }, "The option drainDelay must be a number of seconds from 0 to 3600."],
  [{ drainTimeout: 8000 }, "The option drainTimeout must be a number of seconds from 0 to 3600."],
  [{ tlsCert: "cert.pem" }, "TLS takes a certificate and a key, and no key was given."],
  [{ tlsCert: "", tlsKey: "" }, "The path of the TLS certificate must not be empty."],
  [{ data: "" }, "The data folder must not be empty."],
  [{ data: "mysql://localhost/app" }, "Storing data at a mysql:// URL is not supported."],
])("%j is refused before anything is created", async (options, message) => {
  const parent = scratchFolder();
  await expect(startServer({ data: path.join(parent, "data"), ports: [0], ...options })).rejects.toThrow(
    message,
  );
  expect(fs.readdirSync(parent)).toEqual([]);
});

test("close frees the port and may be called again", async () => {
  const server = await startServer({ data: scratchFolder(), ports: [0] });
  await Promise.all([server.close(), server.close()]);
  await server.close();
  const port = Number(new URL(server.url).port);
  const successor = await occupyPort(port);
  await successor.close();
  expect(successor.port).toBe(port);
});

test("a start that fails on its second port releases the first and the store", async () => {
  const data = scratchFolder();
  const [free, taken] = [await occupyPort(), await occupyPort()];
  await free.close();
  const start = startServer({ data, ports: [free.port, taken.port], rootSecret: "secret" });
  await expect(start.finally(taken.close)).rejects.toThrow("the port is already in use");

  // SQLite removes its log when the last connection closes.
  expect(fs.readdirSync(data)).toEqual(["rewild.db"]);
  expect(await secretOf({ data, ports: [free.port], rootSecret: "secret" })).toBe("secret");
});
