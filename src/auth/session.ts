import type { Database } from "../db/database";
import type { Document } from "../db/document";
import { oneOrMore } from "../db/indexes/definition";
import { builtInRoleOf, findRole } from "../db/kinds/roles";
import { NATIVE } from "../db/native";
import type { Transaction } from "../db/transaction";
import type { Fields, Ref, Value } from "../values/value";
import { Errands } from "./errands";
import type { Explanation } from "./explanation";
import { Gate } from "./gate";
import type { Guard } from "./gate/guard";
import type { Supervisor } from "./gate/supervisor";
import {
  BUILT_IN_RIGHTS,
  type Code,
  PREDICATE_RIGHTS,
  type Question,
  type Rights,
  type Verdict,
} from "./roles/rights";
import { Role } from "./roles/role";
import { grants, type Judge, UserRights } from "./roles/user-rights";

/** Who sent a request. It stays the same inside functions, whatever their roles. */
export interface Caller {
  /** A document, or the subject of a JWT. */
  readonly identity?: Ref | string | undefined;
  /** The document of its token or key, or the claims of its JWT. */
  readonly token?: Ref | Fields | undefined;
  /** The key or token that its secret belongs to, in whichever database. */
  readonly credential?: Document | undefined;
  /** The root secret without a scope. It stays an admin inside every function. */
  readonly isRoot?: boolean;
}

/** Roles know no query language, so they are handed this. The predicate may read but not write. */
export type PredicateRunner = (gate: Gate, predicate: Code, question: Question) => Verdict;

/** What all the callers of a server share. */
export interface Environment {
  readonly runPredicate: PredicateRunner;
  /** Throws unless a document that has just been written passes the check constraints of its collection. */
  readonly runChecks: (gate: Gate, definition: Document, document: Document) => void;
  /** Whether a `jwks_uri` may be plain http, or lie in a private network. */
  readonly allowPrivateJwks: boolean;
}

/** One authenticated request in its database. It works out rights, and makes the gates that apply them. */
export class Session {
  /** The gate with the caller's own rights, which is made before any that a function runs behind. */
  firstGate: Gate | undefined;
  supervisor: Supervisor | undefined;

  constructor(
    readonly database: Database,
    readonly caller: Caller,
    readonly environment: Environment,
    readonly errands: Errands,
    readonly explanation?: Explanation,
  ) {}

  gate(rights: Rights): Gate {
    return new Gate(this, rights);
  }

  /** The same caller in the same database, as another transaction sees it. */
  within(transaction: Transaction): Session {
    const database = transaction.database(this.database.id) as Database;
    return new Session(database, this.caller, this.environment, this.errands);
  }

  /** As in Fauna, they read with the rights of the writer. */
  checkConstraints({ rights, lender }: Guard, document: Document): void {
    const definition = this.database.catalog.get(NATIVE.collections, document.ref.collection);
    if (definition?.fields.has("constraints"))
      this.environment.runChecks(new Gate(this, rights, lender), definition, document);
  }

  /** The `role` field of a key. A user role that has been deleted grants nothing. */
  rightsOfRole(role: Value | undefined, judge = this.judge()): Rights {
    const builtIn = builtInRoleOf(role);
    return builtIn ? BUILT_IN_RIGHTS[builtIn] : new UserRights(this.database, this.userRoles(role), judge);
  }

  /** As in Fauna, the predicates of a function's own role see the subject of a JWT, but no identity document. */
  rightsOfFunction(role: Value): Rights {
    const { identity, token } = this.caller;
    return this.rightsOfRole(
      role,
      this.judge(typeof identity === "string" ? { identity, token } : { token }),
    );
  }

  rightsOfIdentity(identity: Ref): Rights {
    return new UserRights(
      this.database,
      this.rolesOf(identity, this.caller.token, this.explanation),
      this.judge(),
      identity,
    );
  }

  /** The roles of a provider whose predicates, if they have any, accept a JWT's claims. */
  rightsOfClaims(offered: Value | undefined, claims: Fields): Rights {
    const judge = this.judge();
    const accepted = oneOrMore(offered).flatMap((each) => {
      if (!(each instanceof Map)) return [each];
      const entry = each as Fields;
      const role = entry.get("role") ?? null;
      const verdict = judge(entry.get("predicate") as Code, { argument: () => claims });
      if (grants(verdict)) return [role];
      for (const { name } of this.userRoles(role)) this.explanation?.notMember(name, verdict);
      return [];
    });
    return new UserRights(this.database, this.userRoles(accepted), judge);
  }

  userRoles(namesOrRefs: Value | undefined): Role[] {
    return oneOrMore(namesOrRefs).flatMap((each) => {
      const role = findRole(this.database, each);
      return role ? [Role.of(this.database, role)] : [];
    });
  }

  /** The roles of which a document is a member when it comes with this token. */
  rolesOf(identity: Ref, token: Caller["token"], explanation?: Explanation): Role[] {
    const judge = this.judge({ identity, token });
    const roles = this.database.catalog.all(NATIVE.roles).map((role) => Role.of(this.database, role));
    return roles.filter(({ name, memberships }) => {
      const verdicts: Verdict[] = [];
      for (const { collection, predicate } of memberships) {
        if (collection !== identity.collection) continue;
        const verdict = predicate ? judge(predicate, { argument: () => identity }) : { returned: true };
        if (grants(verdict)) return true;
        verdicts.push(verdict);
      }
      for (const verdict of verdicts) explanation?.notMember(name, verdict);
      return false;
    });
  }

  private judge(caller = this.caller): Judge {
    const { database, environment, errands } = this;
    let gate: Gate | undefined;
    return (predicate, question) => {
      gate ??= new Gate(new Session(database, caller, environment, errands), PREDICATE_RIGHTS, "predicate");
      return environment.runPredicate(gate, predicate, question);
    };
  }
}

/** For code that may look names up and nothing more. With no roles, it has no predicates to run and writes nothing. */
export function gateForNobody(database: Database): Gate {
  const environment = {
    runPredicate: () => ({ returned: false }),
    runChecks: () => undefined,
    allowPrivateJwks: false,
  };
  return new Session(database, {}, environment, new Errands([])).gate(BUILT_IN_RIGHTS.client);
}
