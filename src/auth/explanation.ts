import type { Database } from "../db/database";
import { capitalize } from "../db/errors";
import { storedTypeOf } from "../db/kinds/validation";
import { collectionRef, isBuiltInCollection, isNamed, NATIVE } from "../db/native";
import { isArray, isFields, Ref, Transient, type Value } from "../values/value";
import { type Attempt, isAdminOnly, type Rights, type Verdict } from "./roles/rights";

/** What a role's predicate said. */
type Refusal = { readonly role: string } & ({ readonly returned: unknown } | { readonly threw: string });

/** Attempts that failed for the same reason share one. */
interface Denial {
  readonly action: string;
  readonly resource: string;
  /** The function whose role was in force, instead of the caller's. */
  readonly function: string | undefined;
  readonly roles: readonly string[];
  readonly reason: string;
  readonly predicates: readonly Refusal[];
  readonly documents: string[];
}

const MAX_DENIALS = 50;
const MAX_DOCUMENTS = 10;
const MAX_MESSAGE_LENGTH = 1000;

const NO_IDENTITY_IN_FUNCTIONS = "The predicates of a function's own role do not see the caller's identity.";
const LENT_TO_SERVER_CODE =
  "A server key wrote a function that was called, so it is lent no more than a server key may do.";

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
  private unauthorized: string | undefined;
  private identity: string | null = null;
  private roles: readonly string[] = [];
  private readonly notMemberOf: Refusal[] = [];
  private readonly denials = new Map<string, Denial>();
  private omitted = 0;

  constructor(private readonly database: Database) {}

  caller(identity: Ref | string | undefined, roles: readonly string[]): void {
    this.identity = identity instanceof Ref ? this.show(identity) : (identity ?? null);
    this.roles = roles;
  }

  /** The secret was not accepted at all. */
  reject(reason: string): void {
    this.unauthorized = reason;
  }

  notMember(role: string, verdict: Verdict): void {
    this.notMemberOf.push(refusal(role, verdict, []));
  }

  /** @param rule for a refusal that no missing privilege accounts for */
  deny(
    attempt: Attempt,
    { roles, isWithinServer }: Rights,
    lender: Ref | undefined,
    verdicts: readonly [string, Verdict][],
    rule?: string,
  ): void {
    const { action, subject } = attempt;
    const resource = this.show(attempt.resource);
    const passwords = verdicts.length > 0 ? passwordsIn(attempt.argument(1), action === "call") : [];
    const missesIdentity = verdicts.some(([, each]) => "threw" in each && each.code === "missing identity");
    const sentences = [
      rule ??
        (verdicts.length === 0
          ? `No role grants ${action} on ${resource}.`
          : `No predicate for ${action} on ${resource} returned true.`),
      lender && missesIdentity ? NO_IDENTITY_IN_FUNCTIONS : undefined,
      isWithinServer && isAdminOnly(attempt.resource) ? LENT_TO_SERVER_CODE : undefined,
    ];
    this.add(
      {
        action,
        resource,
        function: lender && this.show(lender),
        roles,
        reason: sentences.filter(Boolean).join(" "),
        predicates: verdicts.map(([role, verdict]) => refusal(role, verdict, passwords)),
        documents: [],
      },
      // The id of a document that was never created means nothing.
      subject && action !== "create" ? this.show(subject) : undefined,
    );
  }

  toJSON(): object {
    const { unauthorized, identity, roles, notMemberOf, denials, omitted } = this;
    return { unauthorized, identity, roles, notMemberOf, denials: [...denials.values()], omitted };
  }

  private add(denial: Denial, document: string | undefined): void {
    const key = JSON.stringify(denial);
    if (!this.denials.has(key) && this.denials.size < MAX_DENIALS) this.denials.set(key, denial);
    const documents = this.denials.get(key)?.documents;
    if (documents && (document === undefined || documents.includes(document))) return;
    if (documents && documents.length < MAX_DOCUMENTS) documents.push(document as string);
    else this.omitted++;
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

/** A predicate can see passwords, so values are shown by their type alone, and messages without them. */
function refusal(role: string, verdict: Verdict, passwords: readonly string[]): Refusal {
  if ("threw" in verdict) {
    const message = passwords
      .reduce((text, password) => text.replaceAll(password, "***"), verdict.threw)
      .replace(/fn[A-H][\w-]{37,48}/g, "***");
    return {
      role,
      threw: `${verdict.code} at [${verdict.position}]: ${message.slice(0, MAX_MESSAGE_LENGTH)}`,
    };
  }
  const { returned } = verdict;
  const isPlain = returned === null || typeof returned === "boolean";
  return { role, returned: isPlain ? returned : `a value of type ${storedTypeOf(returned)}` };
}

/** The strings under keys that speak of a password or a secret. Any argument of a function may be one. */
function passwordsIn(value: Value, isSuspect: boolean): string[] {
  if (typeof value === "string") return isSuspect && value !== "" ? [value] : [];
  if (value instanceof Transient) return passwordsIn(value.toPlain(), isSuspect);
  if (isArray(value)) return value.flatMap((item) => passwordsIn(item, isSuspect));
  if (!isFields(value)) return [];
  return [...value].flatMap(([key, member]) =>
    passwordsIn(member, isSuspect || /password|secret/i.test(key)),
  );
}
