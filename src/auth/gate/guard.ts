import type { Database } from "../../db/database";
import { permissionDenied, type QueryError } from "../../db/errors";
import type { Action } from "../../db/kinds/roles";
import { collectionRef, NATIVE } from "../../db/native";
import type { Ref, Value } from "../../values/value";
import type { Attempt, Rights, Verdict } from "../roles/rights";
import { UserRights } from "../roles/user-rights";
import type { Session } from "../session";

/** Whose rights they are, if not the caller's own: those of a function's role, or those that predicates have. */
export type Lender = Ref | "predicate";

/** The checks behind the gate: which databases a caller can reach, and what it may do in them. */
export class Guard {
  readonly database: Database;

  constructor(
    readonly session: Session,
    readonly rights: Rights,
    readonly lender: Lender | undefined,
  ) {
    this.database = session.database;
  }

  /** The same for two guards only if they apply the same roles. */
  get authority(): string {
    const { builtIn, roles, isWithinServer = false } = this.rights;
    return builtIn ?? JSON.stringify([roles, isWithinServer]);
  }

  /** The guard for a read of that time, or of the present. It is another only behind `Gate.asOf`. */
  reading(at: number | undefined): Guard {
    const rights = this.rights instanceof UserRights ? this.rights.forReading(at) : this.rights;
    return rights === this.rights ? this : new Guard(this.session, rights, this.lender);
  }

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

  allows(
    action: Action,
    ref: Ref,
    argument?: Attempt["argument"],
    documents?: Attempt["documents"],
  ): boolean {
    return ref.collection !== NATIVE.settings && this.decide(attemptOn(action, ref, argument, documents));
  }

  /** Like `allows`, where a refusal is not the last word and so needs no explaining. */
  happensToAllow(
    action: Action,
    ref: Ref,
    argument?: Attempt["argument"],
    documents?: Attempt["documents"],
  ): boolean {
    return this.rights.allows(attemptOn(action, ref, argument, documents));
  }

  require(action: Action, ref: Ref, argument?: Attempt["argument"], documents?: Attempt["documents"]): void {
    if (!this.allows(action, ref, argument, documents)) throw permissionDenied();
  }

  /** For an index, a function or a collection as a whole. */
  allowsOn(action: Action, resource: Ref, argument: Value): boolean {
    const attempt = { action, resource, argument: () => argument };
    // Without this one, rows are merely filtered.
    return action === "unrestricted_read" ? this.rights.allows(attempt) : this.decide(attempt);
  }

  /** The error for something that the caller's privileges cover, but that a rule forbids all the same. */
  refusal(action: Action, ref: Ref, reason: string): QueryError {
    const attempt =
      action === "call" ? { action, resource: ref, argument: () => null } : attemptOn(action, ref);
    this.explain(attempt, [], reason);
    return permissionDenied();
  }

  /** A test of whether a document may be read. It is quick for a run of refs into one collection. */
  readTest(): (ref: Ref) => boolean {
    let last: Ref | undefined;
    let readsAll = false;
    return (ref) => {
      if (ref.collection !== last?.collection || ref.database !== last.database) {
        readsAll = this.blanket("read", ref.database, ref.collection) === true;
      }
      last = ref;
      return readsAll || this.allows("read", ref);
    };
  }

  /** A predicate nearly always reads the present version of its document, so those are fetched together. */
  prefetch(refs: readonly Ref[], action: Action = "read"): void {
    const [first] = refs;
    if (first && this.blanket(action, first.database, first.collection) === undefined)
      this.reach(first.database)?.getMany(refs.filter(({ database }) => database === first.database));
  }

  private decide(attempt: Attempt): boolean {
    if (!this.session.explanation) return this.rights.allows(attempt);
    const verdicts: [string, Verdict][] = [];
    const allowed = this.rights.allows(attempt, (role, verdict) => verdicts.push([role, verdict]));
    if (!allowed) this.explain(attempt, verdicts);
    return allowed;
  }

  private explain(attempt: Attempt, verdicts: readonly [string, Verdict][], rule?: string): void {
    const { session, rights, lender } = this;
    session.explanation?.deny(attempt, rights, lender === "predicate" ? undefined : lender, verdicts, rule);
  }
}

function attemptOn(
  action: Action,
  subject: Ref,
  argument: Attempt["argument"] = () => subject,
  documents?: Attempt["documents"],
): Attempt {
  return {
    action,
    resource: collectionRef(subject.database, subject.collection),
    subject,
    argument,
    documents,
  };
}
