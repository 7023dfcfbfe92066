const fs = require("node:fs");
const path = require("node:path");

/** Other people's schemas and tutorials are read in place from beside the checkout, never copied into it. */
const SHARED = path.resolve(__dirname, "../../../shared");
const SCHEMAS = path.join(SHARED, "corpus/schemas");
const present = fs.existsSync(SCHEMAS);

if (!present && process.env.CI) throw new Error(`CI needs the corpus of real schemas at ${SCHEMAS}.`);

/** `describe` for tests that read the shared folder. Without the folder it leaves a skipped test in their place. */
function describeShared(name, tests) {
  if (present) describe(name, tests);
  else test.skip(`${name} (../shared is absent)`, () => {});
}

/** Each real schema: `{name, input, source}`, and `generated` where Fauna's own output is known. */
function corpusSchemas() {
  return fs.readdirSync(SCHEMAS).map((name) => {
    const file = (base) => path.join(SCHEMAS, name, base);
    return {
      name,
      input: fs.readFileSync(file("input.gql"), "utf8"),
      source: JSON.parse(fs.readFileSync(file("source.json"), "utf8")),
      generated: fs.existsSync(file("generated.graphql"))
        ? fs.readFileSync(file("generated.graphql"), "utf8")
        : undefined,
    };
  });
}

module.exports = { SHARED, describeShared, corpusSchemas };
