import { Command, Option } from "commander";
import { fields } from "../../values/value";
import { Admin, type AdminFlags, object, showPath, withAdminOptions } from "../admin";
import { type Folder, readFolder } from "../push/folder";
import { type PushOptions, sendFolder } from "../push/send";
import { watchFolder } from "../push/watch";

interface PushFlags extends AdminFlags, PushOptions {
  readonly create?: boolean;
  readonly watch?: boolean;
  readonly ignore?: readonly string[];
}

export function pushCommand(): Command {
  return withAdminOptions(
    new Command("push")
      .description("apply a project's GraphQL schema, .fsl and .fql files, all or nothing")
      .argument("<folder>", "the project")
      .option("--dry-run", "show the changes and make none")
      .option("--watch", "push again whenever a file is saved")
      .option("--allow-data-loss", "go ahead even if documents, fields or history are destroyed")
      .option("--seed", "run new seeds even on collections that have documents")
      .option("--ignore <path>", "leave out a file or a folder; may be repeated", collect)
      .addOption(new Option("--create", "create the --database if it is missing").conflicts("dryRun")),
  ).action(push);
}

function collect(path: string, earlier: readonly string[] = []): string[] {
  return [...earlier, path];
}

async function push(root: string, flags: PushFlags): Promise<void> {
  const read = (): Folder => readFolder(root, flags.ignore ?? []);
  const folder = read();
  if (flags.create) await provideDatabase(flags);
  const { client } = await Admin.connect(flags);
  if (flags.watch) await watchFolder(read, (changed) => sendFolder(client, changed, flags));
  if (!(await sendFolder(client, folder, flags))) process.exitCode = 1;
}

async function provideDatabase(flags: AdminFlags): Promise<void> {
  const { database: path } = flags;
  if (!path) throw new Error("--create needs --database, with the name of the database.");
  for (const [depth, name] of path.entries()) {
    const parent = await Admin.connect({ ...flags, database: path.slice(0, depth) });
    if ((await parent.query(fields({ exists: fields({ database: name }) }))) === true) continue;
    await parent.query(fields({ create_database: object({ name }) }));
    console.error(`Created database ${showPath(path.slice(0, depth + 1))}.`);
  }
}
