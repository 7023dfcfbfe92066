const whole = (number) => Math.round(number).toLocaleString("en");

const verdict = (target, isMet) => `(target ${target}: ${isMet ? "met" : "MISSED"})`;

function printRow(name, ...figures) {
  console.log(`  ${name.padEnd(30)}${figures.map((text) => text.padStart(16)).join("")}`);
}

/** `names` label the results of `measure`. */
function printResults(title, results, names = results.map(({ server }) => server.title)) {
  console.log(`\n${title}`);
  printRow("", "Requests/s", "Range", "p99 (ms)", "Resident (MB)");
  for (const [at, { perSecond, slowest, fastest, p99, megabytes }] of results.entries())
    printRow(
      names[at],
      whole(perSecond),
      `${whole(slowest)}-${whole(fastest)}`,
      p99.toFixed(1),
      whole(megabytes),
    );
}

/** The figure is rounded away from its target, so that a near miss never reads as a hit. */
function printRatio(label, ratio, { atLeast, atMost } = {}) {
  const shown = ((atMost ? Math.ceil : Math.floor)(ratio * 100) / 100).toFixed(2);
  const verdicts = [
    ...(atLeast ? [verdict(`at least ${atLeast}x`, ratio >= atLeast)] : []),
    ...(atMost ? [verdict(`at most ${atMost}x`, ratio <= atMost)] : []),
  ];
  console.log([`  ${label}: ${shown}x`, ...verdicts].join(" "));
}

const MEMORY_LIMIT_MB = 300;

function printMemory(label, megabytes) {
  console.log(
    `${label}: ${whole(megabytes)} MB ${verdict(`under ${MEMORY_LIMIT_MB} MB`, megabytes < MEMORY_LIMIT_MB)}`,
  );
}

/** Says what takes the time, on standard error so that the report stays clean. */
async function timed(label, work) {
  const start = performance.now();
  const result = await work();
  console.error(`[${label}: ${((performance.now() - start) / 1000).toFixed(1)} s]`);
  return result;
}

module.exports = { printMemory, printRatio, printResults, printRow, timed, verdict, whole };
