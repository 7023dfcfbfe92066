/** Whole responses of FQL v4, and the shapes in them, as parsed wire JSON. */

/** Sends an expression through the driver. Resolves to the status and the members of the body. */
async function ask(client, expression) {
  let response;
  const observer = ({ statusCode, responseRaw }) =>
    (response = { status: statusCode, ...JSON.parse(responseRaw) });
  await client.driver.query(expression, { observer }).catch((error) => {
    if (!response) throw error;
  });
  return response;
}

const ok = (resource) => ({ status: 200, resource });
const created = (resource) => ({ status: 201, resource });
const refused = (status, ...errors) => ({ status, errors });

const problem = (code, description, ...position) => ({ position, code, description });
const badSyntax = (description, ...position) => problem("invalid expression", description, ...position);
const undefinedName = (what, ...position) =>
  problem("invalid ref", `Ref refers to undefined ${what}`, ...position);

/** Each failure is a field's path, a code and a description. */
const invalidDocument = (position, ...failures) => ({
  ...problem("validation failed", "document data is not valid.", ...position),
  failures: failures.map(([field, code, description]) => ({ field, code, description })),
});

const builtIn = (id, database) => ({ "@ref": { id, database } });
const named = (kind, id, database) => ({ "@ref": { id, collection: builtIn(kind), database } });
const documentRef = (collection, id, database) => ({
  "@ref": { id, collection: named("collections", collection, database) },
});

const ts = expect.any(Number);

module.exports = {
  ask,
  badSyntax,
  builtIn,
  created,
  documentRef,
  invalidDocument,
  named,
  ok,
  problem,
  refused,
  ts,
  undefinedName,
};
