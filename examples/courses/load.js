// Loads this folder into the child database `courses`: the schema, then each .fql file in order of name.
const fs = require("node:fs");
const path = require("node:path");
const { Command } = require("commander");
const { Admin } = require("../../dist/cli/admin");
const { withClientOptions } = require("../../dist/cli/client");
const { Session } = require("../../dist/cli/run-session");
const { parseFql } = require("../../dist/udf/v4/text");

// The mark keeps this from replacing the schema and roles of a real database with the same name.
const [CLAIM_DATABASE] = parseFql(`If(
  Exists(Database("courses")),
  Or(
    Select(["data", "example"], Get(Database("courses")), false),
    Abort("There is already a database courses, and it is not this example.")
  ),
  CreateDatabase({ name: "courses", data: { example: true } })
)`);

const read = (file) => fs.readFileSync(path.join(__dirname, file), "utf8");

async function load(flags) {
  await (await Admin.connect(flags)).query(CLAIM_DATABASE.expression);
  const { client } = await Admin.connect({ ...flags, database: ["courses"] });

  const { status, text } = await client.post("/import?mode=replace", read("schema.gql"), {});
  if (status !== 200) throw new Error(`schema.gql was refused. ${text}`);
  const scripts = fs.readdirSync(__dirname).filter((file) => file.endsWith(".fql"));
  for (const file of scripts.sort()) {
    if ((await new Session(client, file).run(read(file))) !== "done") throw new Error(`${file} failed.`);
  }
  console.log("Loaded the example into the database courses.");
}

withClientOptions(new Command("load.js"))
  .description("load the courses example; running it again keeps the documents")
  .action(load)
  .parseAsync()
  .catch((error) => {
    console.error(`error: ${error.message}`);
    process.exitCode = 1;
  });
