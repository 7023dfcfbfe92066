import { QueryError } from "../../../db/errors";
import { Ref } from "../../../values/value";
import { boolean, nothing, object, refOrSet, string } from "../casts";
import type { Context } from "../context";
import { type Form, named, reading, since, writing } from "../form";
import { rowsOf } from "../sets/reading";
import { type FqlSet, wholeSet } from "../sets/set";
import { CreatedDocument, requirePresent, storable } from "./writes";

/** Unlike other things that are not found, it has status 400. */
export class KeyNotFound extends QueryError {
  constructor(secret: string) {
    super("instance not found", `No key found for secret ${secret}.`);
  }
}

/** The first document of a set in the present, whether or not the caller may read it. */
function identityIn(context: Context, source: Ref | FqlSet, key: string): Ref | undefined {
  if (source instanceof Ref) return source;
  const [row] = rowsOf({ ...context, at: undefined }, source, { ...wholeSet(1), unfiltered: true }, key);
  return row?.ref;
}

const IDENTITY = reading({ identity: nothing }, (_args, { gate }) => {
  const { identity } = gate.caller;
  if (identity === undefined)
    throw new QueryError("missing identity", "Authentication does not contain an identity");
  return identity;
});

const HAS_IDENTITY = reading(
  { has_identity: nothing },
  (_args, { gate }) => gate.caller.identity !== undefined,
);

const CURRENT_TOKEN = reading({ current_token: nothing }, (_args, { gate }) => {
  const { token } = gate.caller;
  if (!token) throw new QueryError("invalid token", "Token metadata is not accessible.");
  return token;
});

export const AUTH: readonly Form[] = [
  writing({ login: refOrSet, params: object }, ({ login, params }, context) => {
    requirePresent(context);
    return new CreatedDocument(
      context.gate.logins.login(identityIn(context, login, "login"), storable(context, params)),
    );
  }),
  reading({ identify: refOrSet, password: string }, ({ identify, password }, context) =>
    context.gate.logins.identify(identityIn(context, identify, "identify"), password),
  ),
  writing({ logout: boolean }, ({ logout }, { gate }) => gate.logins.logout(logout)),
  reading({ key_from_secret: string }, ({ key_from_secret: secret }, { gate }) => {
    const holder = gate.logins.holderOf(secret);
    if (!holder) throw new KeyNotFound(secret);
    return holder;
  }),
  IDENTITY,
  HAS_IDENTITY,
  since("4", named("current_identity", IDENTITY)),
  since("4", named("has_current_identity", HAS_IDENTITY)),
  since("4", CURRENT_TOKEN),
  since(
    "4",
    reading({ has_current_token: nothing }, (_args, { gate }) => gate.caller.token !== undefined),
  ),
];
