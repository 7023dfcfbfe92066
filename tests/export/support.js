const fs = require("node:fs");
const path = require("node:path");
const { parseFql, wireJson } = require("../../dist/udf/v4/text");
const { useCli } = require("../support/cli");
const { startTestServer } = require("../support/server");

/** Resolves to the text of an answer that must be a success. Parsing it would blur numbers and the order of keys. */
async function succeed(request) {
  const { status, text } = await request;
  if (status >= 300) throw new Error(`The request failed with ${status}: ${text}`);
  return text;
}

/** A client with `wire`, `v4` and `v10`, which run wire JSON and the text of either language. */
function withLanguages(client) {
  const wire = (json, version = "4") => succeed(client.post("/", json, { "x-faunadb-api-version": version }));
  return {
    ...client,
    as: (secret) => withLanguages(client.as(secret)),
    wire,
    /** Resolves to the answer to the last statement. */
    async v4(text, version) {
      let answer;
      for (const { expression } of parseFql(text)) answer = await wire(wireJson(expression), version);
      return answer;
    },
    async v10(query) {
      const text = await succeed(
        client.post("/query/1", JSON.stringify({ query }), { "x-format": "tagged" }),
      );
      return text.slice(0, text.lastIndexOf(',"summary"'));
    },
  };
}

/** Servers, folders and commands for the calling file's tests. */
function useExport() {
  const cli = useCli();
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

  async function startServer(options) {
    servers.push(await startTestServer(options));
    return withLanguages(servers.at(-1));
  }

  const rewild = ({ url, secret }, ...args) =>
    cli.rewild(args, { env: { REWILD_URL: url, REWILD_SECRET: secret } });

  async function mustRun(server, ...args) {
    const result = await rewild(server, ...args);
    if (result.code !== 0) throw new Error(`rewild ${args[0]} failed:\n${result.stdout}${result.stderr}`);
    return result;
  }

  async function exportFrom(server) {
    const folder = path.join(cli.scratchFolder(), "export");
    return { folder, ...(await mustRun(server, "export", folder)) };
  }

  /** Resolves to what the export printed, and the `copy` that was restored from it. */
  async function roundTrip(server, ...loadFlags) {
    const [exported, copy] = [await exportFrom(server), await startServer()];
    await mustRun(copy, "push", exported.folder);
    await mustRun(copy, "load", exported.folder, ...loadFlags);
    return { ...exported, copy };
  }

  return { ...cli, startServer, rewild, mustRun, exportFrom, roundTrip };
}

/** Every file and folder below this one. */
function entriesOf(folder) {
  return fs.readdirSync(folder, { recursive: true }).sort();
}

/** Each document of the collections, as the text that FQL v4 answers with, less its `ts`. */
async function documentsOf(server, ...collections) {
  const texts = [];
  for (const name of collections) {
    const page = `Paginate(Documents(Collection(${JSON.stringify(name)})), { size: 100000 })`;
    const answer = await server.v4(`Select("data", Map(${page}, ref => Get(ref)))`);
    texts.push(...answer.split(/,"ts":\d{16}/));
  }
  return texts;
}

module.exports = { documentsOf, entriesOf, useExport };
