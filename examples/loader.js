// What the examples' load.js scripts share. Each loads its folder into a child database named after that folder.
const fs = require("node:fs");
const path = require("node:path");
const { Command } = require("commander");
const { Admin } = require("../dist/cli/admin");
const { withClientOptions } = require("../dist/cli/client");
const { Session } = require("../dist/cli/run-session");
const { parseFql } = require("../dist/udf/v4/text");

// The mark keeps an example from replacing the schema and roles of a real database with the same name.
async function claimDatabase(flags, name) {
  const [{ expression }] = parseFql(`If(
    Exists(Database("${name}")),
    Or(
      Select(["data", "example"], Get(Database("${name}")), false),
      Abort("There is already a database ${name}, and it is not this example.")
    ),
    CreateDatabase({ name: "${name}", data: { example: true } })
  )`);
  await (await Admin.connect(flags)).query(expression);
  return (await Admin.connect({ ...flags, database: [name] })).client;
}

/** Each `[name, text]` with that extension, in order of name. */
function filesOf(folder, extension) {
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]);
}

async function pushFsl(client, files) {
  const form = new FormData();
  for (const [name, text] of files) form.append(name, new Blob([text]));
  const upload = new Response(form);
  const headers = Object.fromEntries(upload.headers);
  const { status, text } = await client.post("/schema/1/update", await upload.text(), headers);
  if (status !== 200) throw new Error(`The .fsl files were refused. ${JSON.parse(text).error.message}`);
}

/** The import adopts what the .fsl files declare, and the .fql files fill in the stubs that the import makes. */
async function load(folder, flags) {
  const name = path.basename(folder);
  const client = await claimDatabase(flags, name);

  const fsl = filesOf(folder, ".fsl");
  if (fsl.length > 0) await pushFsl(client, fsl);
  const schema = fs.readFileSync(path.join(folder, "schema.gql"), "utf8");
  const { status, text } = await client.post("/import?mode=replace", schema, {});
  if (status !== 200) throw new Error(`schema.gql was refused. ${text}`);
  for (const [file, script] of filesOf(folder, ".fql")) {
    if ((await new Session(client, file).run(script)) !== "done") throw new Error(`${file} failed.`);
  }
  console.log(`Loaded the example into the database ${name}.`);
}

function runLoader(folder) {
  withClientOptions(new Command("load.js"))
    .description(`load the ${path.basename(folder)} example; running it again keeps the documents`)
    .action((flags) => load(folder, flags))
    .parseAsync()
    .catch((error) => {
      console.error(`error: ${error.message}`);
      process.exitCode = 1;
    });
}

module.exports = { runLoader };
