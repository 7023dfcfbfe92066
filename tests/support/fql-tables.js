/**
 * Tables of FQL v4 expressions, a test for each row, for a server from `useFqlServer`.
 *
 * An expression is made with the driver, or is a string of wire JSON where the driver cannot say it: it writes `1.0`
 * as `1` and rounds integers past 2^53. It reads them that way too, so results are compared as the text on the wire.
 */

async function respond(server, expression, version) {
  if (typeof expression === "string" || version !== "4") {
    return server.post("/", wireText(expression), { "x-faunadb-api-version": version });
  }
  let response;
  const observer = ({ statusCode, responseRaw }) => (response = { status: statusCode, text: responseRaw });
  await server.driver.query(expression, { observer }).catch((error) => {
    if (!response) throw error;
  });
  return response;
}

function wireText(expression) {
  return typeof expression === "string" ? expression : JSON.stringify(expression);
}

/** Each row is an expression and the JSON text of its result. */
function testResults(server, rows, version = "4") {
  for (const [expression, resource] of rows) {
    test(`${wireText(expression)} is ${resource}`, async () => {
      expect(await respond(server, expression, version)).toEqual({
        status: 200,
        text: `{"resource":${resource}}`,
      });
    });
  }
}

/** Each row is an expression and the errors that it is refused with. */
function testErrors(server, rows, version = "4") {
  for (const [expression, ...errors] of rows) {
    test(`${wireText(expression)} is refused`, async () => {
      const { status, text } = await respond(server, expression, version);
      expect({ status, body: JSON.parse(text) }).toEqual({ status: 400, body: { errors } });
    });
  }
}

function invalidArgument(description, ...position) {
  return { position, code: "invalid argument", description };
}

module.exports = { invalidArgument, testErrors, testResults };
