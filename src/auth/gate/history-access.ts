import { invalidArgument, QueryError } from "../../db/errors";
import { type Change, changeOf, changesOf, documentsAt, requireHistory } from "../../db/history";
import { isNative, NATIVE, notFound } from "../../db/native";
import { type Period, selectVersionsAt } from "../../db/tables/versions";
import { fieldsAfter, validFields } from "../../db/writes";
import { type Fields, NO_FIELDS, type Ref, Time } from "../../values/value";
import type { Guard } from "./guard";
import { revokeLogins } from "./passwords";

export type DocumentAction = "create" | "update" | "delete";

export function invalidWriteTime(): QueryError {
  return new QueryError("invalid write time", "Cannot write outside of snapshot time.");
}

/** Reading and rewriting the versions of a document. */
export class HistoryAccess {
  constructor(private readonly guard: Guard) {}

  /** Whether the document existed at that time, or does now. Undefined if the caller may not know. */
  exists(ref: Ref, at: number | undefined, beyondFloor = false): boolean | undefined {
    if (!this.guard.reading(at).allows("history_read", ref)) return undefined;
    const database = this.guard.reach(ref.database);
    if (!database || at === undefined) return Boolean(database?.get(ref));
    if (!beyondFloor) requireHistory(database, [ref.collection], at);
    return Boolean(documentsAt(database, [ref], at)[0]);
  }

  /** Undefined if the caller may not read them. */
  changes(ref: Ref, period: Period): Iterable<Change> | undefined {
    if (!this.guard.reading(period.to).allows("history_read", ref)) return undefined;
    const database = this.guard.reach(ref.database);
    return database ? changesOf(database, ref, period) : [];
  }

  insert(ref: Ref, ts: number, action: DocumentAction, params: Fields): Change {
    // As in Fauna, an admin may insert a version of a key. It has no hash, so no secret opens it.
    const isKey = ref.collection === NATIVE.keys && this.guard.rights.builtIn === "admin";
    if (isNative(ref.collection) && !isKey) throw invalidArgument("Cannot insert event for specified ref.");
    const database = this.guard.ownDatabase(ref);
    database.transaction.requireWrite();
    if (ts > database.transaction.now) throw invalidWriteTime();
    this.guard.require("history_write", ref, () => [ref, Time.fromMicros(ts), action, params]);
    if (!database.catalog.hasCollection(ref.collection)) throw notFound(NATIVE.collections);
    const given = fieldsAfter(ref.collection, null, new Map(params).set("hashed_secret", null), false);
    const fields = action === "delete" ? null : validFields(database, ref, null, given);
    this.guard.session.supervisor?.notice(database.get(ref) ? "update" : "create", ref);
    if (!database.get(ref)) revokeLogins(database, ref);
    const version = database.putVersion(ref, ts, fields);
    if (version.document && database.get(ref)?.ts === ts)
      this.guard.session.checkConstraints(this.guard, version.document);
    return changeOf(database, version);
  }

  /** Does nothing if there is no such version. A create and an update count as the same action. */
  remove(ref: Ref, ts: number, action: DocumentAction): void {
    if (isNative(ref.collection)) throw invalidArgument("Cannot remove event for specified ref.");
    const database = this.guard.ownDatabase(ref);
    database.transaction.requireWrite();
    const [version] = selectVersionsAt(database.transaction.sql, [ref], ts);
    const fields = version?.document?.fields ?? NO_FIELDS;
    this.guard.require("history_write", ref, () => [ref, Time.fromMicros(ts), action, fields]);
    if (!database.catalog.hasCollection(ref.collection)) throw notFound(NATIVE.collections);
    if (version?.ts !== ts || (version.document === null) !== (action === "delete")) return;
    this.guard.session.supervisor?.notice("update", ref);
    if (!database.get(ref)) revokeLogins(database, ref);
    database.removeVersion(ref, ts);
  }
}
