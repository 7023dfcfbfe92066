import type { Document } from "../../../db/document";
import { oneOrMore } from "../../../db/indexes/definition";
import { builtInRoleOf } from "../../../db/kinds/roles";
import { isNative, NATIVE } from "../../../db/native";
import { type Fields, fields, isFields, Ref, type Value } from "../../../values/value";
import { dropsIndex } from "../collections/indexes";
import { checkDefinition, DEFINITION_SHAPES } from "../collections/shapes";
import type { Context } from "../context";
import type { ConstraintFailure } from "../failure";
import { globalNameFault, identifierFault, reservedMessage, unknownName } from "./names";
import {
  BOOLEAN,
  failureAt,
  FUNCTION_BODY,
  LONG,
  OBJECT,
  optional,
  predicate,
  record,
  refined,
  type Shape,
  type Shapes,
  SIGNATURE,
  STRING,
  TIME,
  union,
  zeroOrMore,
} from "./shapes";

/** What FQL v10 demands of the documents of one system collection, before the store has its say. */
export interface Rules {
  readonly name: string;
  /** The fields that a query may write. */
  readonly fields: Shapes;
  /** Those that the server fills in. */
  readonly readOnly?: readonly string[];
  /** For the fields that `create` and `replace` are not given. */
  readonly defaults?: Fields;
  /** What else is wrong, once the fields have their shapes. `next` is undefined for a deletion. */
  check?(context: Context, previous: Document | undefined, next: Fields | undefined): ConstraintFailure[];
}

const data = optional(OBJECT);
const IDENTIFIER = refined(STRING, identifierFault);
const DAYS = optional(refined(LONG, (days: bigint) => days < 0n && "Non-negative value required."));

/** FQL v4 writes a ref in its place, which may be written back as it is. */
const NAME: Shape = { type: "String", fits: (value) => typeof value === "string" || value instanceof Ref };

const USER_DOCUMENT = refined(
  { type: "Ref<Any>", fits: (value) => value instanceof Ref },
  (ref: Ref) => isNative(ref.collection) && "Expected document from a user-defined collection.",
);

function taking(...counts: number[]): Shape {
  return predicate({ counts, isVariadic: false });
}

function action(shape: Shape): Shape {
  return optional(union(BOOLEAN, shape));
}

const ACTIONS = record({
  read: action(taking(1)),
  write: action(taking(2, 3)),
  create: action(taking(1)),
  create_with_id: action(taking(1, 2)),
  delete: action(taking(1)),
  history_write: action(taking(4)),
  history_read: action(taking(1)),
  unrestricted_read: action(taking(1)),
  call: action(predicate({ counts: [0], isVariadic: true })),
});

const PROVIDER_ROLES = refined(
  zeroOrMore(union(NAME, record({ role: NAME, predicate: taking(1) }))),
  (roles: Value) => {
    const seen = new Set<string>();
    for (const each of oneOrMore(roles)) {
      const role = isFields(each) ? each.get("role") : each;
      if (typeof role !== "string") continue;
      if (builtInRoleOf(role)) return `Builtin role \`${role}\` not allowed.`;
      if (seen.has(role))
        return `The role \`${role}\` is present more than once, there can only be one entry per role.`;
      seen.add(role);
    }
    return false;
  },
);

function checkGlobalNames(context: Context, previous?: Document, next?: Fields): ConstraintFailure[] {
  return ["name", "alias"].flatMap((key) => {
    const name = next?.get(key);
    const fault =
      typeof name === "string" && name !== previous?.fields.get(key) && globalNameFault(context, name);
    return fault ? failureAt([key], fault) : [];
  });
}

/** What a protected database refuses, since documents or their history would be lost. */
function destructiveChanges({ fields: previous }: Document, next: Fields | undefined): string[] {
  if (!next) return ["Cannot delete collection"];
  const shortens = (key: string): boolean =>
    previous.has(key) && next.has(key) && (next.get(key) as bigint) < (previous.get(key) as bigint);
  return [
    previous.has("history_days") && !next.has("history_days") && "Cannot remove `history_days` field",
    shortens("history_days") && "Cannot decrease `history_days` field",
    !previous.has("ttl_days") && next.has("ttl_days") && "Cannot add `ttl_days` field",
    shortens("ttl_days") && "Cannot decrease `ttl_days` field",
    dropsIndex(previous, next) && "Cannot cause deletion of backing index",
  ].filter((change) => change !== false);
}

const COLLECTION: Rules = {
  name: "Collection",
  fields: {
    name: STRING,
    alias: optional(STRING),
    history_days: DAYS,
    ttl_days: DAYS,
    document_ttls: optional(BOOLEAN),
    ...DEFINITION_SHAPES,
    data,
  },
  defaults: fields({ history_days: 0n }),

  check(context, previous, next) {
    const refused =
      previous && context.gate.databaseFlag("protected") ? destructiveChanges(previous, next) : [];
    const reason = "destructive change forbidden because database is in protected mode.";
    return [
      ...checkGlobalNames(context, previous, next),
      ...(next ? checkDefinition(next) : []),
      ...refused.map((change) => ({ paths: [], message: `${change}: ${reason}` })),
    ];
  },
};

const FUNCTION: Rules = {
  name: "Function",
  fields: {
    name: STRING,
    alias: optional(STRING),
    role: optional(NAME),
    body: FUNCTION_BODY,
    signature: optional(SIGNATURE),
    data,
  },

  check(context, previous, next) {
    const failures = checkGlobalNames(context, previous, next);
    const { gate } = context;
    const role = next?.get("role");
    if (gate.builtInRole !== "server" || typeof role !== "string" || role === previous?.fields.get("role"))
      return failures;
    // The gate would refuse these too, but with fewer words.
    if (!builtInRoleOf(role) && !gate.refNamed(NATIVE.roles, role))
      failures.push(failureAt(["role"], unknownName("role", role)));
    if (role === "admin") {
      const deed = previous ? "grant a function" : "create a function with";
      failures.push(failureAt(["role"], `Cannot ${deed} admin permissions using the server role.`));
    }
    return failures;
  },
};

const ROLE: Rules = {
  name: "Role",
  fields: {
    name: refined(IDENTIFIER, (name: string) => ["admin", "server"].includes(name) && reservedMessage(name)),
    privileges: zeroOrMore(record({ resource: NAME, actions: optional(ACTIONS) })),
    membership: zeroOrMore(record({ resource: NAME, predicate: optional(taking(1)) })),
    data,
  },
};

const ACCESS_PROVIDER: Rules = {
  name: "AccessProvider",
  fields: { name: IDENTIFIER, issuer: STRING, jwks_uri: STRING, roles: PROVIDER_ROLES, data },
  readOnly: ["audience"],
};

const DATABASE: Rules = {
  name: "Database",
  fields: {
    name: IDENTIFIER,
    priority: optional(LONG),
    typechecked: optional(BOOLEAN),
    protected: optional(BOOLEAN),
    data,
  },
  readOnly: ["global_id"],
};

const KEY: Rules = {
  name: "Key",
  fields: { role: NAME, database: optional(NAME), ttl: optional(TIME), data },
  readOnly: ["secret"],

  check({ gate }, _previous, next) {
    const child = next?.get("database");
    return typeof child === "string" && !gate.refNamed(NATIVE.databases, child)
      ? [failureAt(["database"], unknownName("database", child))]
      : [];
  },
};

const TOKEN: Rules = {
  name: "Token",
  fields: { document: USER_DOCUMENT, ttl: optional(TIME), data },
  readOnly: ["secret"],
};

const CREDENTIAL: Rules = {
  name: "Credential",
  fields: { document: USER_DOCUMENT, password: optional(STRING), ttl: optional(TIME), data },
};

export const RULES: ReadonlyMap<number, Rules> = new Map([
  [NATIVE.collections, COLLECTION],
  [NATIVE.functions, FUNCTION],
  [NATIVE.roles, ROLE],
  [NATIVE.accessProviders, ACCESS_PROVIDER],
  [NATIVE.databases, DATABASE],
  [NATIVE.keys, KEY],
  [NATIVE.tokens, TOKEN],
  [NATIVE.credentials, CREDENTIAL],
]);
