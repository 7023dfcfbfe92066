const { execFile } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { promisify } = require("node:util");
const { useCli } = require("../support/cli");

const cli = useCli();

// In a process of its own, where a rejection that nobody handles is fatal.
const LATE_ANSWER = `
  const [client, url, certificate] = process.argv.slice(1);
  const every = setInterval;
  globalThis.setInterval = (check) => every(check, 5);
  require(client).Primary.connect({ urls: [url], schema: "public" }).then(async (primary) => {
    require("node:fs").rmSync(certificate);
    const { rows } = await primary.watch(primary.client.query("SELECT 'late' AS answer FROM pg_sleep(0.05)"));
    console.log(rows[0].answer);
    primary.drop();
  });`;

test("a late answer is awaited even if no second connection can be made to ask after the host", async () => {
  const certificate = path.join(cli.scratchFolder(), "authority.pem");
  fs.writeFileSync(certificate, "");
  const url = new URL(process.env.TEST_POSTGRES_URL);
  url.searchParams.set("sslmode", "disable");
  url.searchParams.set("sslrootcert", certificate);
  const client = require.resolve("../../dist/db/postgres/client");
  const run = promisify(execFile)(process.execPath, ["-e", LATE_ANSWER, client, url.href, certificate]);
  expect(await run).toEqual({ stdout: "late\n", stderr: "" });
});
