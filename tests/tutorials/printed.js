const fs = require("node:fs");
const path = require("node:path");
const { SHARED } = require("../support/corpus");

/** Lines `first` to `last` of a tutorial, counted from 1, exactly as printed. */
function printedIn(tutorial) {
  return (first, last = first) => {
    const lines = fs.readFileSync(path.join(SHARED, "tutorials", `${tutorial}.txt`), "utf8").split("\n");
    if (last > lines.length) throw new Error(`${tutorial} has no line ${last}.`);
    return lines.slice(first - 1, last).join("\n");
  };
}

module.exports = { printedIn };
