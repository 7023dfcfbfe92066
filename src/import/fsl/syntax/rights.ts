import { ACTIONS } from "../../../db/kinds/roles";
import { error } from "../../../udf/v10/syntax/diagnostics";
import { type Fields, fields, type Value } from "../../../values/value";
import type { ItemReader, MemberReader } from "./reader";

export function readRole(reader: ItemReader): Fields {
  const privileges: Value[] = [];
  const membership: Value[] = [];
  const members: Record<string, MemberReader> = {
    membership() {
      const resource = readMention(reader, "membership", "membership");
      return ["membership", membership.push(fields({ resource, predicate: reader.predicate() })) - 1];
    },
    privileges() {
      const resource = readMention(reader, "privileges", "privileges");
      const path = ["privileges", privileges.length];
      const actions = new Map<string, Value>();
      const action: MemberReader = ({ text, span }) => {
        reader.once(`action \`${text}\``, span, path.join());
        actions.set(text, reader.predicate() ?? true);
        return [...path, "actions", text];
      };
      const readers = Object.fromEntries(ACTIONS.map((name) => [name, action]));
      reader.block(() => reader.member("action", readers));
      privileges.push(fields({ resource, actions: actions.size > 0 ? actions : undefined }));
      return path;
    },
  };
  reader.block(() => reader.member("member", members));
  return fields({ privileges, membership });
}

export function readAccessProvider(reader: ItemReader): Fields {
  const { scanner } = reader;
  const definition = new Map<string, Value>();
  const roles: Value[] = [];
  const address: MemberReader = ({ text, span }) => {
    reader.once(`\`${text}\``, span);
    const expression = reader.code.expression();
    const value = expression.kind === "literal" ? expression.value : null;
    if (typeof value !== "string") scanner.report(error("Expected string literal", expression.span));
    definition.set(text, value);
    return [text];
  };
  const role: MemberReader = () => {
    const name = readMention(reader, "role", "roles");
    const predicate = reader.predicate();
    return ["roles", roles.push(predicate === undefined ? name : fields({ role: name, predicate })) - 1];
  };
  reader.block(() => reader.member("member", { issuer: address, jwks_uri: address, role }));
  for (const key of ["issuer", "jwks_uri"])
    if (!definition.has(key)) scanner.report(error(`Missing \`${key}\``, reader.places.name));
  return roles.length > 0 ? definition.set("roles", roles) : definition;
}

/** The name of another item. Its place goes by the name, since the stored list may be in another order. */
function readMention(reader: ItemReader, keyword: string, field: string): string {
  const { text, span } = reader.uniqueName(keyword);
  reader.places.set([field, "named", text], span);
  return text;
}
