async function post({ url, secret }, path, body, type) {
  const headers = { authorization: `Bearer ${secret}`, "content-type": type, "x-faunadb-api-version": "4" };
  const response = await fetch(url + path, { method: "POST", headers, body });
  const text = await response.text();
  if (!response.ok) throw new Error(`${url}${path} answered ${response.status}: ${text}`);
  return text;
}

/** Resolves to the `data` of a request that must succeed. */
async function graphql(server, query, variables) {
  const text = await post(server, "/graphql", JSON.stringify({ query, variables }), "application/json");
  const { data, errors } = JSON.parse(text);
  if (errors) throw new Error(`${server.url}/graphql answered with errors: ${JSON.stringify(errors)}`);
  return data;
}

module.exports = { graphql, post };
