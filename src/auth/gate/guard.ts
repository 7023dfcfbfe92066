import type { Database } from "../db/database";
import { permissionDenied } from "../db/errors";
import { collectionRef, NATIVE } from "../db/native";
import type { Ref, Value } from "../values/value";
import type { Action, Attempt, Rights } from "./rights";

/** The checks behind the gate: which databases a caller can reach, and what it may do in them. */
export class Guard {
  constructor(
    readonly database: Database,
    readonly rights: Rights,
  ) {}

  /** The caller's database or one below it. Undefined for any other, and for one that was deleted. */
  reach(id: number): Database | undefined {
    if (id === this.database.id) return this.database;
    const other = this.database.transaction.database(id);
    return other?.isWithin(this.database.id) ? other : undefined;
  }

  /** Nobody writes outside their own database. */
  ownDatabase(ref: Ref): Database {
    if (ref.database !== this.database.id || ref.collection === NATIVE.settings) throw permissionDenied();
    return this.database;
  }

  /** What holds for all the documents of a collection; undefined if each must be asked about. */
  blanket(action: Action, database: number, collection: number): boolean | undefined {
    return collection !== NATIVE.settings && this.rights.blanket(action, collectionRef(database, collection));
  }

  allows(action: Action, ref: Ref, argument: (arity: number) => Value = () => ref): boolean {
    if (ref.collection === NATIVE.settings) return false;
    return this.rights.allows({
      action,
      resource: collectionRef(ref.database, ref.collection),
      subject: ref,
      argument,
    });
  }

  require(action: Action, ref: Ref, argument?: Attempt["argument"]): void {
    if (!this.allows(action, ref, argument)) throw permissionDenied();
  }

  /** For an index, a function or a collection as a whole. */
  allowsOn(action: Action, resource: Ref, argument: Value): boolean {
    return this.rights.allows({ action, resource, argument: () => argument });
  }

  /** A test of whether a document may be read. It is quick for a run of refs into one collection. */
  readTest(): (ref: Ref) => boolean {
    let last: Ref | undefined;
    let blanket: boolean | undefined;
    return (ref) => {
      if (ref.collection !== last?.collection || ref.database !== last.database) {
        blanket = this.blanket("read", ref.database, ref.collection);
      }
      last = ref;
      return blanket ?? this.allows("read", ref);
    };
  }
}
