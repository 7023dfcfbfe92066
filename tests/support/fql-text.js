const { parseFql, wireJson } = require("../../dist/udf/v4/text");

/**
 * Runs FQL v4 as it is pasted into a shell, each statement in its own request, with a client from `server.js`.
 * Resolves to the `resource` of each response, as plain JSON. The first failure rejects, with `status` and `errors`.
 */
async function runText(client, text) {
  const results = [];
  for (const { expression, line } of parseFql(text)) {
    const response = await client.post("/", wireJson(expression), { "x-faunadb-api-version": "4" });
    const { resource, errors } = JSON.parse(response.text);
    if (errors) {
      const error = new Error(
        `The statement at line ${line} failed with ${response.status}: ${response.text}`,
      );
      throw Object.assign(error, { status: response.status, errors });
    }
    results.push(resource);
  }
  return results;
}

module.exports = { runText };
