// Turns a workload's questions into one server's requests.
//
// A server's dialect has a form for each kind of question:
// - `query` and `variables(question, cursors)`, or else `text(question)`;
// - `read(result)`, which gives the root field's result the shape that the workloads expect;
// - `walk`, if it needs cursors: a `query` of `$cursor`, and `next(result)`.
const assert = require("node:assert");
const { seededRandom } = require("./dataset");
const { graphql } = require("./http");

const CHECKED_ANSWERS = 50;

const rootField = (data) => Object.values(data)[0];

async function walkPages(server, { query, next }) {
  const cursors = [null];
  while (cursors.length <= server.dataset.pages)
    cursors.push(next(rootField(await graphql(server, query, { cursor: cursors.at(-1) }))));
  return cursors;
}

/** Resolves to `{server, nextRequest(random)}`, once the server has given the answers that the data calls for. */
async function enter(server, workload, { answers = CHECKED_ANSWERS } = {}) {
  const { dataset } = server;
  const form = server.dialect[workload.form];
  const cursors = form.walk && (await walkPages(server, form.walk));
  const secretFor = ({ member }) => (member === undefined ? server.secret : server.tokens[member]);
  const bodyOf = (question) =>
    form.text
      ? { query: form.text(question) }
      : { query: form.query, variables: form.variables(question, cursors) };
  let serial = 0;
  const draw = (random) => workload.draw(dataset, random, serial++);

  const random = seededRandom(-1);
  const questions = Array.from({ length: answers }, () => draw(random));
  for (const question of server.isConstant ? [] : [...questions, ...(workload.corners?.(dataset) ?? [])]) {
    const { query, variables } = bodyOf(question);
    const data = await graphql({ url: server.url, secret: secretFor(question) }, query, variables);
    try {
      const answer = form.read(rootField(data));
      assert.deepStrictEqual(workload.comparable?.(answer) ?? answer, workload.expected(dataset, question));
    } catch (cause) {
      throw new Error(`${server.title} gave a wrong answer to ${JSON.stringify({ query, variables })}`, {
        cause,
      });
    }
  }

  return {
    server,
    nextRequest(random) {
      const question = draw(random);
      return { secret: secretFor(question), body: JSON.stringify(bodyOf(question)) };
    },
  };
}

/** A server that skipped authentication would have less to do than the others. */
async function assertAuthenticates(server) {
  if (server.isConstant) return;
  const query = server.dialect.inlined.text({ course: 0 });
  await graphql(server, query);
  const forged = { url: server.url, secret: `${server.secret.slice(0, -8)}AAAAAAAA` };
  await assert.rejects(graphql(forged, query), `${server.title} accepts a wrong secret.`);
}

module.exports = { assertAuthenticates, enter };
