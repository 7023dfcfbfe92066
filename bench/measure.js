const assert = require("node:assert");
const { seededRandom } = require("./dataset");
const { graphql } = require("./http");
const { runLoad } = require("./load");

const COMPARED_ANSWERS = 50;

/** Resolves to each server's median figures for one workload, having checked that they answer alike. */
async function measure(workload, servers, dataset, { rounds, seconds, warmup, connections }) {
  const contenders = [];
  for (const server of servers) {
    contenders.push({ server, variablesFrom: await workload.prepare(server, dataset), runs: [] });
  }
  await assertSameAnswers(workload, contenders);

  function load({ server, variablesFrom }, seed, duration) {
    const random = seededRandom(seed);
    const start = `{"query":${JSON.stringify(workload.query)},"variables":`;
    const nextBody = () => `${start}${JSON.stringify(variablesFrom(random))}}`;
    return runLoad(server, nextBody, { connections, seconds: duration });
  }

  for (const contender of contenders) await load(contender, 0, warmup);
  for (let round = 1; round <= rounds; round++) {
    // The order alternates, so that a drift in the machine's speed favours nobody.
    for (const contender of round % 2 === 1 ? contenders : contenders.toReversed()) {
      contender.runs.push(await load(contender, round, seconds));
    }
  }
  return contenders.map(({ server, runs }) => {
    const rates = runs.map((run) => run.perSecond);
    return {
      name: server.name,
      perSecond: median(rates),
      slowest: Math.min(...rates),
      fastest: Math.max(...rates),
      p99: median(runs.map((run) => run.p99)),
    };
  });
}

async function assertSameAnswers({ title, query, comparable = (result) => result }, contenders) {
  let expected;
  for (const { server, variablesFrom } of contenders) {
    const random = seededRandom(-1);
    const answers = [];
    while (answers.length < COMPARED_ANSWERS) {
      const [result] = Object.values(await graphql(server, query, variablesFrom(random)));
      answers.push(comparable(result));
    }
    expected ??= answers;
    try {
      assert.deepStrictEqual(answers, expected);
    } catch (cause) {
      throw new Error(`${title}: ${server.name} and ${contenders[0].server.name} disagree.`, { cause });
    }
  }
}

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

module.exports = { measure, median };
