const { seededRandom } = require("./dataset");
const { runLoad } = require("./load");

/** Resolves to each contender's figures. They take turns, and in each round all are asked the same questions. */
async function measure(contenders, { rounds, seconds, warmup, connections }) {
  async function load({ server, nextRequest }, seed, duration) {
    const random = seededRandom(seed);
    const run = await runLoad(server.url, () => nextRequest(random), { connections, seconds: duration });
    return { ...run, megabytes: await server.residentMegabytes() };
  }

  const runs = new Map(contenders.map((contender) => [contender, []]));
  for (const contender of contenders) await load(contender, 0, warmup);
  for (let round = 1; round <= rounds; round++) {
    // The order alternates, so that a drift in the machine's speed favours nobody.
    for (const contender of round % 2 === 1 ? contenders : contenders.toReversed())
      runs.get(contender).push(await load(contender, round, seconds));
  }
  return contenders.map((contender) => {
    const each = (figure) => runs.get(contender).map((run) => run[figure]);
    return {
      server: contender.server,
      perSecond: median(each("perSecond")),
      slowest: Math.min(...each("perSecond")),
      fastest: Math.max(...each("perSecond")),
      p99: median(each("p99")),
      megabytes: Math.max(...each("megabytes")),
    };
  });
}

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

module.exports = { measure, median };
