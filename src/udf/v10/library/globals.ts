import { NATIVE } from "../../../db/native";
import { fields, Ref } from "../../../values/value";
import { type Context, OBSERVE } from "../context";
import { Doc } from "../documents/doc";
import { permissionDenied } from "../errors";
import { requireStringLength } from "../limits";
import { Members } from "../members";
import { any, func } from "../parameters";
import { debug, display } from "../values/display";
import { Id, Module } from "../values/runtime";
import { expand } from "../wire/expand";

/** Past either, further messages are dropped. */
const MAX_LOGS = 10_000;
const MAX_LOGGED_LENGTH = 16 * 1024 * 1024;

function log({ execution, span }: Context, message: string, showsExcerpt: boolean): void {
  // Cutting an excerpt can take a pass over the whole source.
  execution.loggedLength += message.length + (showsExcerpt && span ? span.source.text.length >> 4 : 0);
  if (execution.logs.length < MAX_LOGS && execution.loggedLength <= MAX_LOGGED_LENGTH)
    execution.logs.push({ message, span, showsExcerpt });
}

export const GLOBAL_FUNCTIONS = new Members()
  .method("abort", [any("return")], (context, _self, value) => {
    throw context.failure("abort", "Query aborted.", { abort: expand(context, value) });
  })
  .method("asc", [func("accessor")], (context, _self, accessor) =>
    fields({ asc: accessor.taking(context, "accessor", 1) }),
  )
  .method("desc", [func("accessor")], (context, _self, accessor) =>
    fields({ desc: accessor.taking(context, "accessor", 1) }),
  )
  .method("dbg", [any("value")], (context, _self, value) => {
    log(context, debug(context, value), true);
    return value;
  })
  .variadic("log", any("args"), (context, _self, values) => {
    let length = 0;
    const texts = values.map((value) => {
      const text = display(context, value);
      requireStringLength(context, (length += text.length), text.length);
      return text;
    });
    log(context, texts.join(" "), false);
    return context.nullBecause(undefined);
  })
  .method("newId", [], (context) => {
    context.require(OBSERVE, "`newId`");
    return new Id(context.gate.writes.newId());
  });

export const QUERY_MODULE = new Module(
  "Query",
  new Members()
    .method("identity", [], (context) => {
      const { identity } = context.gate.caller;
      return identity instanceof Ref ? new Doc(identity) : context.nullBecause("missing identity");
    })
    .method("token", [], (context) => {
      const { token } = context.gate.caller;
      if (token instanceof Ref)
        return token.collection === NATIVE.tokens ? new Doc(token) : context.nullBecause("no token");
      // The claims of a JWT are its holder's alone.
      context.execution.hasRead ||= token !== undefined;
      return token ?? context.nullBecause("no token");
    })
    .method("isEnvTypechecked", [], ({ gate }) => gate.databaseFlag("typechecked") ?? true)
    .method("isEnvProtected", [], (context) => {
      if (context.gate.builtInRole !== "admin") throw permissionDenied(context);
      return context.gate.databaseFlag("protected") ?? false;
    }),
);
