const fs = require("node:fs");
const path = require("node:path");
const { useCli } = require("../support/cli");
const { useServer } = require("../support/server");

/** A fresh server for each test, and ways to load files into it and to look at what it holds. */
function useLoad() {
  const server = useServer();
  const cli = useCli();

  /** Writes `files`, by their paths, into a folder `dump`, and runs `rewild load dump` beside it. */
  async function load(
    files,
    args = [],
    { secret = server.secret, url = server.url, cwd = cli.scratchFolder() } = {},
  ) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(cwd, "dump", name)), { recursive: true });
      fs.writeFileSync(path.join(cwd, "dump", name), content);
    }
    const env = { REWILD_URL: url, REWILD_SECRET: secret };
    const { code, stdout, stderr } = await cli.rewild(["load", "dump", ...args], { cwd, env });
    return { code, stdout, stderr };
  }

  /** Resolves to the report of `POST /load`. */
  async function post(records, search = "") {
    return JSON.parse((await server.post(`/load${search}`, lines(records))).text);
  }

  /** Resolves to the result of an FQL v10 query that must succeed, in the tagged format. */
  async function tagged(query) {
    const { text } = await server.post("/query/1", JSON.stringify({ query }), { "x-format": "tagged" });
    const { data, error, summary } = JSON.parse(text);
    if (error) throw new Error(`${error.message} ${summary}`);
    return data;
  }

  return { server, load, post, tagged, scratchFolder: cli.scratchFolder };
}

/** A string is taken as it is. */
function lines(records) {
  return records
    .map((record) => `${typeof record === "string" ? record : JSON.stringify(record)}\n`)
    .join("");
}

const TS = "2024-01-02T03:04:05.678Z";
const simple = (coll, id, fields) => ({ id, coll, ts: TS, ...fields });
const taggedRef = (coll, id) => ({ "@ref": { id, coll: { "@mod": coll } } });
const taggedDoc = (coll, id, fields) => ({ id, coll: { "@mod": coll }, ts: { "@time": TS }, ...fields });
const succeeded = (stdout) => ({ code: 0, stdout, stderr: "" });

module.exports = { TS, lines, simple, succeeded, taggedDoc, taggedRef, useLoad };
