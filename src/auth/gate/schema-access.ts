import type { Document } from "../../db/document";
import { permissionDenied } from "../../db/errors";
import { NATIVE } from "../../db/native";
import { Transaction } from "../../db/transaction";
import { type Fields, Ref } from "../../values/value";
import type { Gate } from "../gate";
import type { Guard } from "./guard";
import { isFromV10 } from "./origin";
import type { Supervisor } from "./supervisor";

/** Their ids among the settings, which are part of the storage format. */
const RECORDS = { active: 2n, staged: 3n, seeds: 4n } as const;
export type SchemaRecord = keyof typeof RECORDS;

const UNDO = new Error("The rehearsal is over.");

/** The schema as a whole, and its files. Admins and server keys may read them, and only admins write them. */
export class SchemaAccess {
  /** @throws QueryError unless the caller may read the schema */
  constructor(private readonly guard: Guard) {
    const { builtIn } = guard.rights;
    if (builtIn === undefined || builtIn === "client") throw permissionDenied();
  }

  get mayWrite(): boolean {
    return this.guard.rights.builtIn === "admin";
  }

  requireWrite(): void {
    if (!this.mayWrite) throw permissionDenied();
    this.guard.database.transaction.requireWrite();
  }

  /** Whether the caller may be shown definitions of this kind. A server key sees no role and no access provider. */
  shows(kind: number): boolean {
    return this.guard.blanket("read", this.guard.database.id, kind) === true;
  }

  /** Any kind, since it takes them all to tell which files there are. Ask `shows` before passing one on. */
  definitions(kind: number): Document[] {
    return this.guard.database.catalog.all(kind);
  }

  isFromV10(definition: Document): boolean {
    return isFromV10(this.guard.database, definition);
  }

  record(which: SchemaRecord): Fields | undefined {
    return this.guard.database.get(this.refOf(which))?.fields;
  }

  /** Undefined removes it. */
  saveRecord(which: SchemaRecord, content: Fields | undefined): void {
    this.requireWrite();
    const { database } = this.guard;
    if (content) database.put(this.refOf(which), content);
    else database.remove(this.refOf(which));
  }

  /** From now to the end of the request, behind any of its gates. */
  supervise(supervisor: Supervisor): void {
    this.requireWrite();
    this.guard.session.supervisor = supervisor;
  }

  /** Runs `work` to its end as a transaction of its own, and undoes it. The caller's must not have written yet. */
  rehearse(work: (gate: Gate) => void): void {
    this.requireWrite();
    const { session, rights, database } = this.guard;
    const { store, sql } = database.transaction;
    try {
      sql.savepoint(() => {
        const transaction = new Transaction(store, true);
        work(session.within(transaction).gate(rights));
        transaction.finish();
        throw UNDO;
      });
    } catch (thrown) {
      if (thrown !== UNDO) throw thrown;
    }
  }

  private refOf(which: SchemaRecord): Ref {
    return new Ref(this.guard.database.id, NATIVE.settings, RECORDS[which]);
  }
}
