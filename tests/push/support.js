const { useFqlServer } = require("../support/driver");

const NOTHING = { changes: [], notes: [], warnings: [], losses: [], duplicates: [], secrets: [] };

/** A fresh server for each test, and ways to push texts by file name to it. */
function usePush() {
  const server = useFqlServer();

  async function tryPush(files, search = "", client = server) {
    const form = new FormData();
    for (const [name, content] of Object.entries(files)) form.append(name, new Blob([content]));
    const { status, text } = await client.post(`/push?${search}`, form);
    return { status, ...JSON.parse(text) };
  }

  /** Resolves to the parts of the report that are not empty. */
  async function push(files, search) {
    const { status, error, ...report } = await tryPush(files, search);
    if (status !== 200) throw new Error(`The push failed with ${status}: ${error.message}`);
    return Object.fromEntries(Object.entries(report).filter(([, lines]) => lines.length > 0));
  }

  /** Resolves to the message of a push that must be faulty, without the excerpts. */
  async function faults(files) {
    const { status, error } = await tryPush(files);
    expect(status).toBe(400);
    return error.message.split("\n").filter((line) => !/^ *\d* \||^$/.test(line));
  }

  async function v10(query) {
    const { text } = await server.post("/query/1", JSON.stringify({ query }));
    const { data, error } = JSON.parse(text);
    if (error) throw new Error(text);
    return data;
  }

  return { server, tryPush, push, faults, v10 };
}

module.exports = { NOTHING, usePush };
