/** The bodies that /graphql answers with, and shorthands for setting documents up. */

/** Where `culprit` starts in `query`, counted from 1. It must occur once, so that no test means the wrong one. */
function locationOf(query, culprit) {
  const [before, ...rest] = query.split(culprit);
  if (rest.length !== 1) throw new Error(`'${culprit}' occurs ${rest.length} times in the query.`);
  const lines = before.split("\n");
  return { line: lines.length, column: lines.at(-1).length + 1 };
}

/** An error of syntax, validation or variables: each position follows the message, with its line and a caret. */
function located(message, query, ...culprits) {
  const locations = culprits.map((culprit) => locationOf(query, culprit));
  const excerpts = locations.map(
    ({ line, column }) =>
      ` (line ${line}, column ${column}):\n${query.split("\n")[line - 1]}\n${" ".repeat(column - 1)}^`,
  );
  return { message: message + excerpts.join("\n"), locations };
}

/** The body for a request that was never run. */
const invalid = (...errors) => ({ data: null, errors });

/** The body for a request that was rolled back. */
const failed = (code, message) => ({ errors: [{ message, extensions: { code } }] });

const NOT_UNIQUE = failed("instance not unique", "Instance is not unique.");

/** The error for a value that does not fit the schema. */
const fieldError = (message, path, query, culprit) => ({
  message,
  path,
  locations: [locationOf(query, culprit)],
});

/** Resolves to the id of a new document. */
async function create(server, type, data = {}) {
  const query = `mutation ($data: ${type}Input!) { created: create${type}(data: $data) { _id } }`;
  return (await server.data(query, { data })).created._id;
}

/** Resolves to the ids of new documents, which ascend. */
async function createAll(server, type, inputs) {
  const ids = [];
  for (const input of inputs) ids.push(await create(server, type, input));
  return ids;
}

/** The result of an FQL expression as wire JSON, to see what GraphQL stored. */
async function fql(server, expression) {
  const { status, body } = await server.fqlResponse(expression);
  if (status >= 300) throw new Error(`FQL answered ${status}: ${JSON.stringify(body)}`);
  return body.resource;
}

/** A ref as wire JSON. */
const wireRef = (collection, id) => ({ "@ref": { id, ...(collection && { collection }) } });
const collectionRef = (name) => wireRef(wireRef(null, "collections"), name);
const documentRef = (collection, id) => wireRef(collectionRef(collection), id);

/** What a document holds, as wire JSON. */
async function storedData(server, collection, id) {
  return (await fql(server, { get: documentRef(collection, id) })).data;
}

module.exports = {
  NOT_UNIQUE,
  collectionRef,
  create,
  createAll,
  documentRef,
  failed,
  fieldError,
  fql,
  invalid,
  located,
  storedData,
};
