const fs = require("node:fs");
const path = require("node:path");
const { Entry } = require("../../dist/cli/shell-entry");
const { parseFql, printResult } = require("../../dist/udf/v4/text");
const { parseJson } = require("../../dist/values/json");
const { SHARED, describeShared } = require("../support/corpus");
const { runText } = require("../support/fql-text");
const { useServer } = require("../support/server");

const read = (name) => fs.readFileSync(path.join(SHARED, "tutorials", `${name}.txt`), "utf8");

/** What the shell would take as one entry, from each line that matches `start`. */
function entries(text, start) {
  const found = [];
  let entry;
  for (const line of text.split("\n")) {
    if (start.test(line)) entry ??= new Entry();
    entry?.add(line);
    if (!entry?.isComplete) continue;
    found.push(entry.text);
    entry = undefined;
  }
  return found;
}

describeShared("the tutorials' FQL", () => {
  const server = useServer();

  test.each([
    [
      "course-app-temporality",
      ["map", "create_role", "map", "at", "at", "paginate", "update", "create_role", "map"],
    ],
    ["graphql-login-resolvers", ["query", "call", "query", "call"]],
  ])("%s parses as printed", (name, forms) => {
    const statements = entries(read(name), /^(Map|CreateRole|At|Paginate|Update|Query|Call)\(/).flatMap(
      parseFql,
    );
    expect(statements.map(({ expression }) => [...expression.keys()][0])).toEqual(forms);
  });

  test("results that Fauna's shell printed come back from the server letter for letter", async () => {
    const printed = entries(read("graphql-sorting"), /^[[{]$/).filter((text) => /^ref: /m.test(text));
    expect(printed).toHaveLength(3);
    for (const text of printed) {
      const [resource] = await runText(server, text);
      // The stored tutorials have lost their indentation.
      expect(printResult(parseJson(JSON.stringify(resource))).replace(/^ +/gm, "")).toBe(text);
    }
  });
});
