import { Bytes, CalendarDate, isArray, isFields, Time, type Value } from "../../values/value";
import { callV4 } from "../calls/into-v4";
import { reviveClosure } from "./compile/programs";
import type { Context, Library } from "./context";
import { DOCUMENT_MEMBERS } from "./documents/collection-module";
import { DELETED_COLLECTION, Doc } from "./documents/doc";
import { SCHEMA_MODULE, SYSTEM_COLLECTIONS } from "./documents/system-collections";
import { userCollection, userCollectionNamed } from "./documents/user-collections";
import { EventSource } from "./events/event-source";
import { confine, CONFINED, WITHIN_SERVER } from "./functions/confine";
import { USER_FUNCTION_MEMBERS, UserFunction, userFunctionNamed } from "./functions/user-function";
import { ARRAY_MEMBERS, ARRAY_MODULE } from "./library/arrays";
import { EVENT_SOURCE_MEMBERS } from "./library/event-sources";
import { GLOBAL_FUNCTIONS, QUERY_MODULE } from "./library/globals";
import { MATH_MODULE } from "./library/math";
import { NUMBER_MEMBERS } from "./library/numbers";
import { OBJECT_MODULE } from "./library/objects";
import { BOOLEAN_MEMBERS, BYTES_MEMBERS, SCALAR_MODULES, VALUE_MEMBERS } from "./library/scalars";
import { SET_MEMBERS, SET_MODULE } from "./library/sets";
import { STRING_MEMBERS } from "./library/strings";
import { DATE_MEMBERS, TIME_MEMBERS, TIME_MODULES } from "./library/time";
import { Members, type MemberTable } from "./members";
import { IndexSet } from "./sets/index-set";
import { SetCursor } from "./sets/pages";
import { FqlSet } from "./sets/set";
import { ArraySet, SequenceSet } from "./sets/sources";
import { reviveStep } from "./sets/steps";
import { Id, isNumber, Module } from "./values/runtime";

/** FQL v10 as a whole: every global name, every type's members, and every kind of value that a cursor can hold. */

const MODULES = [
  ...SCALAR_MODULES,
  ...TIME_MODULES,
  ...SYSTEM_COLLECTIONS,
  ARRAY_MODULE,
  MATH_MODULE,
  OBJECT_MODULE,
  QUERY_MODULE,
  SET_MODULE,
];

const GLOBALS = new Members(GLOBAL_FUNCTIONS);
for (const module of MODULES) GLOBALS.field(module.name, () => module);
GLOBALS.field("Credentials", (context) => GLOBALS.get(context, FQL, "Credential") ?? null);

/** It reaches a global that a variable hides. */
const FQL = new Module(
  "FQL",
  new Members(GLOBALS).field("Schema", () => SCHEMA_MODULE),
);

const NO_MEMBERS = new Members();

export const LIBRARY: Library = {
  global(context: Context, name: string): Value | undefined {
    if (name === "FQL") return FQL;
    return (
      GLOBALS.get(context, FQL, name) ??
      userCollectionNamed(context, name) ??
      userFunctionNamed(context, name)
    );
  },

  isBuiltIn: (name) => name === "FQL" || GLOBALS.has(name),

  // The two languages import each other, so neither may use the other while it loads.
  callV4: (...args) => callV4(...args),

  membersOf(context: Context, value: Value): MemberTable {
    if (isNumber(value)) return NUMBER_MEMBERS;
    if (typeof value === "string") return STRING_MEMBERS;
    if (typeof value === "boolean") return BOOLEAN_MEMBERS;
    if (isArray(value)) return ARRAY_MEMBERS;
    if (isFields(value)) return NO_MEMBERS;
    if (value instanceof Doc) return value.collection(context)?.model.members ?? DOCUMENT_MEMBERS;
    if (value instanceof Module) return value.members;
    if (value instanceof UserFunction) return USER_FUNCTION_MEMBERS;
    if (value instanceof FqlSet) return SET_MEMBERS;
    if (value instanceof EventSource) return EVENT_SOURCE_MEMBERS;
    if (value instanceof Time) return TIME_MEMBERS;
    if (value instanceof CalendarDate) return DATE_MEMBERS;
    return value instanceof Bytes ? BYTES_MEMBERS : VALUE_MEMBERS;
  },

  collection(context, id) {
    return userCollection(context, id) ?? SYSTEM_COLLECTIONS.find((each) => each.id === id);
  },

  revive(context: Context, kind: string, parts: readonly Value[]): Value | undefined {
    const [first = null, second] = parts;
    switch (kind) {
      case "id":
        return new Id(first as bigint);
      case "doc":
        return Doc.revive(parts);
      case "module":
        return [...MODULES, FQL, SCHEMA_MODULE, DELETED_COLLECTION].find(({ path }) => path === first);
      case "collection":
        return this.collection(context, first as number);
      case "function":
        return UserFunction.withId(context.gate, first as number);
      case CONFINED:
        return confine(context, first, context.gate.unborrowed);
      case WITHIN_SERVER:
        return confine(context, first, WITHIN_SERVER);
      case "closure":
        return reviveClosure(context, parts);
      case "method":
        return this.membersOf(context, first).get(context, first, second as string);
      case "cursor":
        return SetCursor.revive(parts);
      case "events":
        return EventSource.revive(parts);
      case "index":
        return IndexSet.revive(context, parts);
      case "toSet":
      case "single":
        return new ArraySet(context, parts, kind);
      case "sequence":
        return new SequenceSet(first as number, second as number);
      default:
        return reviveStep(kind, parts);
    }
  },
};
