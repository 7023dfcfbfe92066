import { createInterface } from "node:readline";
import { Command } from "commander";
import { fields } from "../../values/value";
import { Admin, object, parsePath, showPath, textAt, withAdminOptions, type AdminFlags } from "../admin";
import { printList, withListOptions, type ListFlags } from "../listing";

const NAME_HELP = "its name; shop/test means the same as test with --database shop";

export function databaseCommand(): Command {
  return new Command("database")
    .description("create, list and delete child databases")
    .addCommand(
      withAdminOptions(new Command("create"))
        .description("create an empty database")
        .argument("<name>", NAME_HELP, parsePath)
        .action(create),
    )
    .addCommand(
      withAdminOptions(withListOptions(new Command("list")))
        .description("list the children of a database")
        .action(list),
    )
    .addCommand(
      withAdminOptions(new Command("delete").option("--yes", "do not ask first"))
        .description("delete a database for good, with its documents, keys and children")
        .argument("<name>", NAME_HELP, parsePath)
        .action(remove),
    );
}

/** An admin of the database's parent, its name there, and its path as messages show it. */
async function locate(
  names: readonly string[],
  flags: AdminFlags,
): Promise<{ parent: Admin; name: string; path: string }> {
  const path = [...(flags.database ?? []), ...names];
  const parent = await Admin.connect({ ...flags, database: path.slice(0, -1) });
  return { parent, name: path.at(-1) ?? "", path: showPath(path) };
}

async function create(names: readonly string[], flags: AdminFlags): Promise<void> {
  const { parent, name, path } = await locate(names, flags);
  await parent.query(fields({ create_database: object({ name }) }), {
    "instance already exists": `There is already a database ${path}.`,
  });
  console.error(`Created database ${path}.`);
}

async function list(flags: AdminFlags & ListFlags): Promise<void> {
  const admin = await Admin.connect(flags);
  const rows = (await admin.documents(fields({ databases: null }))).map((database) => ({
    name: textAt(database, "name"),
    global_id: textAt(database, "global_id"),
  }));
  printList(rows, flags, "There are no child databases.");
}

async function remove(names: readonly string[], flags: AdminFlags & { yes?: boolean }): Promise<void> {
  const { parent, name, path } = await locate(names, flags);
  const ref = fields({ database: name });
  const messages = { "invalid ref": `There is no database ${path}.` };
  if (!flags.yes) {
    await parent.query(fields({ get: ref }), messages);
    await confirm(path);
  }
  await parent.query(fields({ delete: ref }), messages);
  console.error(`Deleted database ${path}.`);
}

async function confirm(path: string): Promise<void> {
  const warning = `This deletes ${path} for good, with its documents, keys and child databases.`;
  if (!process.stdin.isTTY) throw new Error(`${warning} Pass --yes to go ahead.`);
  console.error(warning);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string | undefined>((resolve) => {
    terminal.on("close", () => resolve(undefined)).question(`Type ${path} to go ahead: `, resolve);
  });
  terminal.close();
  // Ctrl-C and Ctrl-D give no answer, and leave the cursor on the question's line.
  if (answer === undefined) console.error();
  if (answer?.trim() !== path) throw new Error("Nothing was deleted.");
}
