import type { Database } from "../db/database";
import { capitalize } from "../db/errors";
import { storedTypeOf } from "../db/kinds/validation";
import { collectionRef, isBuiltInCollection, isNamed, NATIVE } from "../db/native";
import { Ref } from "../values/value";
import type { Attempt, Verdict } from "./roles/rights";

/** What a role's predicate said. */
type Refusal = { readonly role: string } & ({ readonly returned: unknown } | { readonly threw: string });

interface Denial {
  readonly action: string;
  readonly resource: string;
  readonly document: string | undefined;
  /** Those in force at that point. Inside a function with a role of its own, they are not the caller's. */
  readonly roles: readonly string[];
  readonly reason: string;
  readonly predicates: readonly Refusal[];
}

const MAX_DENIALS = 50;

const CONSTRUCTORS = new Map<number, string>([
  [NATIVE.databases, "Database"],
  [NATIVE.collections, "Collection"],
  [NATIVE.indexes, "Index"],
  [NATIVE.functions, "Function"],
  [NATIVE.roles, "Role"],
  [NATIVE.accessProviders, "AccessProvider"],
]);

/** Why a request was refused things, the documents that were silently left out included. Only admins get one. */
export class Explanation {
  private identity: string | null = null;
  private roles: readonly string[] = [];
  private readonly notMemberOf: Refusal[] = [];
  private readonly denials: Denial[] = [];
  private moreDenials = 0;

  constructor(private readonly database: Database) {}

  caller(identity: Ref | string | undefined, roles: readonly string[]): void {
    this.identity = identity instanceof Ref ? this.show(identity) : (identity ?? null);
    this.roles = roles;
  }

  notMember(role: string, verdict: Verdict): void {
    this.notMemberOf.push(refusal(role, verdict));
  }

  /** @param reason for a refusal that no missing privilege accounts for */
  deny(
    attempt: Attempt,
    roles: readonly string[],
    verdicts: readonly [string, Verdict][],
    reason?: string,
  ): void {
    if (this.denials.length === MAX_DENIALS) {
      this.moreDenials++;
      return;
    }
    const { action, subject } = attempt;
    const resource = this.show(attempt.resource);
    const missing =
      verdicts.length === 0
        ? `No role grants ${action} on ${resource}.`
        : `No predicate for ${action} on ${resource} returned true.`;
    this.denials.push({
      action,
      resource,
      // The id of a document that was never created means nothing.
      document: subject && action !== "create" ? this.show(subject) : undefined,
      roles,
      reason: reason ?? missing,
      predicates: verdicts.map(([role, verdict]) => refusal(role, verdict)),
    });
  }

  toJSON(): object {
    const { identity, roles, notMemberOf, denials, moreDenials } = this;
    return { identity, roles, notMemberOf, denials, moreDenials };
  }

  /** As it would be written in a role. */
  private show(ref: Ref): string {
    if (isBuiltInCollection(ref)) {
      const [name = ""] = Object.entries(NATIVE).find(([, id]) => id === Number(ref.id)) ?? [];
      return `${capitalize(name)}()`;
    }
    if (!isNamed(ref.collection))
      return `Ref(${this.show(collectionRef(ref.database, ref.collection))}, "${ref.id}")`;
    const name = this.database.transaction.database(ref.database)?.get(ref)?.name ?? "(none)";
    return `${CONSTRUCTORS.get(ref.collection) ?? ""}(${JSON.stringify(name)})`;
  }
}

/** Other values are shown by their type alone: a predicate can see passwords. */
function refusal(role: string, verdict: Verdict): Refusal {
  if ("threw" in verdict) return { role, threw: verdict.threw };
  const { returned } = verdict;
  return {
    role,
    returned:
      returned === null || typeof returned === "boolean"
        ? returned
        : `a value of type ${storedTypeOf(returned)}`,
  };
}
