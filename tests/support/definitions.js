/** A `constraint_failure`, with a `[message, ...paths]` for each of its reasons. */
const constraintFailure = (message, ...reasons) => ({
  code: "constraint_failure",
  message,
  constraint_failures: reasons.map(([reason, ...paths]) => ({ paths, message: reason })),
});

const notCreated = (collection, ...reasons) =>
  constraintFailure(`Failed to create document in collection \`${collection}\`.`, ...reasons);

const notUnique = (...paths) =>
  constraintFailure("Failed unique constraint.", ["Failed unique constraint", ...paths]);

const invalidSchema = (collection, ...errors) => ({
  code: "invalid_schema",
  message: `Invalid database schema update.${errors.map((error) => `\n    error: ${error}\n    in Collection \`${collection}\``).join("")}`,
});

/** The answer of FQL v4 to a `Create` at the top of a query, with an error for each description. */
const v4Refusal = (code, ...descriptions) => ({
  status: 400,
  body: { errors: descriptions.map((description) => ({ position: ["create"], code, description })) },
});

/** Creates a role with these actions on each resource, and resolves to a client that has it. */
async function clientWith(server, privileges) {
  const list = Object.entries(privileges).map(([resource, actions]) => ({ resource, actions }));
  const name = await server.query(
    `Role.create({ name: "role#{Role.all().count()}", privileges: ${JSON.stringify(list)} }).name`,
  );
  return server.as(await server.query(`Key.create({ role: "${name}" }).secret`));
}

module.exports = { clientWith, constraintFailure, invalidSchema, notCreated, notUnique, v4Refusal };
