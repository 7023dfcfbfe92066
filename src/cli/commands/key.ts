import { Command, InvalidArgumentError } from "commander";
import { BUILT_IN_ROLE_NAMES, builtInRoleOf } from "../../db/kinds/roles";
import { escapeControls } from "../../udf/v4/text";
import { fields, isArray, parseLong, valueAt, type Value } from "../../values/value";
import { Admin, object, showPath, textAt, withAdminOptions, type AdminFlags } from "../admin";
import { printList, withListOptions, type ListFlags, type Row } from "../listing";

interface CreateFlags extends AdminFlags {
  readonly role: string;
  readonly name?: string;
  /** In seconds. */
  readonly ttl?: bigint;
}

const SECONDS_IN = new Map([
  ["s", 1n],
  ["m", 60n],
  ["h", 3600n],
  ["d", 86400n],
]);

const BUILT_IN_ROLES = BUILT_IN_ROLE_NAMES.join(", ");

const KEYS = fields({ keys: null });

const LIST_HELP = `
A key is listed, and deleted, in the database that stores it. One that FQL made
with \`database\` is stored in the parent, and names its child under DATABASE.`;

export function keyCommand(): Command {
  return new Command("key")
    .description("create, list and delete keys")
    .addCommand(
      withAdminOptions(
        new Command("create")
          .description("create a key, and print its secret alone on standard output")
          .requiredOption("--role <role>", `${BUILT_IN_ROLES}, or one of your own roles`)
          .option("--name <name>", "a label to know it by")
          .option("--ttl <duration>", "how long it lasts, such as 30m, 12h or 7d", parseDuration),
      ).action(create),
    )
    .addCommand(
      withAdminOptions(withListOptions(new Command("list")).addHelpText("after", LIST_HELP))
        .description("list keys, without their secrets")
        .action(list),
    )
    .addCommand(
      withAdminOptions(new Command("delete"))
        .description("delete a key; its secret stops working at once")
        .argument("<id>", "as `rewild key list` shows it")
        .action(remove),
    );
}

function parseDuration(text: string): bigint {
  const [, count, unit = ""] = /^([1-9]\d{0,5})(.)$/.exec(text) ?? [];
  const seconds = SECONDS_IN.get(unit);
  if (count === undefined || seconds === undefined) {
    throw new InvalidArgumentError("Give a number from 1 to 999999 and then s, m, h or d, as in 30m or 7d.");
  }
  return BigInt(count) * seconds;
}

async function create(flags: CreateFlags): Promise<void> {
  const { role, name, ttl } = flags;
  const admin = await Admin.connect(flags);
  const params = object({
    role: builtInRoleOf(role) ?? (await userRole(admin, flags)),
    // By the server's clock, which is the one that will end it.
    ttl: ttl && fields({ time_add: fields({ now: null }), offset: ttl, unit: "seconds" }),
    // Where Fauna's dashboard kept it.
    data: name === undefined ? undefined : object({ name }),
  });
  const key = await admin.query(fields({ create_key: params }));
  const [id, expires] = [idOf(valueAt(key, "ref")), textAt(key, "ttl", "@ts")];
  const until = expires === null ? "" : `, until ${expires}`;
  console.error(escapeControls(`Created key ${id ?? ""}${inDatabase(flags)} with the role ${role}${until}.`));
  console.error("Keep its secret: it cannot be shown again.");
  console.log(textAt(key, "secret"));
}

async function userRole(admin: Admin, flags: CreateFlags): Promise<Value> {
  const ref = fields({ role: flags.role });
  if ((await admin.query(fields({ exists: ref }))) === true) return ref;
  throw new Error(
    `There is no role "${escapeControls(flags.role)}"${inDatabase(flags)}. The built-in ones are ${BUILT_IN_ROLES}.`,
  );
}

async function list(flags: AdminFlags & ListFlags): Promise<void> {
  const admin = await Admin.connect(flags);
  printList((await admin.documents(KEYS)).map(rowOf), flags, `There are no keys${inDatabase(flags)}.`);
}

function rowOf(key: Value): Row {
  const role = valueAt(key, "role") ?? [];
  return {
    id: idOf(valueAt(key, "ref")),
    roles: (isArray(role) ? role : [role]).flatMap((each) => textAt(each) ?? idOf(each) ?? []),
    database: idOf(valueAt(key, "database")),
    expires: textAt(key, "ttl", "@ts"),
    name: textAt(key, "data", "name"),
  };
}

async function remove(id: string, flags: AdminFlags): Promise<void> {
  // It is not quoted, since it may be the secret.
  if (parseLong(id) === undefined) throw new Error("A key's id is the number that `rewild key list` shows.");
  const admin = await Admin.connect(flags);
  await admin.query(fields({ delete: fields({ ref: KEYS, id }) }), {
    "instance not found": `There is no key ${id}${inDatabase(flags)}.`,
  });
  console.error(`Deleted key ${id}${inDatabase(flags)}.`);
}

function idOf(ref: Value | undefined): string | null {
  return textAt(ref, "@ref", "id");
}

function inDatabase({ database }: AdminFlags): string {
  return database ? ` in ${showPath(database)}` : "";
}
