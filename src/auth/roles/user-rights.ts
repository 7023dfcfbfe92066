import type { Database } from "../../db/database";
import type { Action } from "../../db/kinds/roles";
import { NATIVE } from "../../db/native";
import type { Ref } from "../../values/value";
import type { Attempt, Code, Question, Rights, Verdict } from "./rights";
import type { Role } from "./role";

/** Runs a predicate on behalf of one caller. */
export type Judge = (predicate: Code, question: Question) => Verdict;

export function grants(verdict: Verdict): boolean {
  return "returned" in verdict && verdict.returned === true;
}

const REMEMBERED_READS = 4096;

/** The rights of any number of user roles. Nothing is allowed unless one of them grants it. */
export class UserRights implements Rights {
  readonly roles: readonly string[];
  /** A page asks about each document twice: as a row, and when it is read. It holds until the next write. */
  private readonly readable = new Map<bigint, Ref>();
  private writesSeen = 0;

  /** @param identity the document that a token stands for, which has a few rights of its own */
  constructor(
    private readonly database: Database,
    readonly held: readonly Role[],
    private readonly judge: Judge,
    private readonly identity?: Ref,
    private readonly past?: { readonly at: number; readonly present: UserRights },
  ) {
    this.roles = held.map(({ name }) => name);
  }

  /** The same roles, with predicates that read a time in the past. */
  asOf(at: number): UserRights {
    const judge: Judge = (predicate, question) => this.judge(predicate, { ...question, at });
    return new UserRights(this.database, this.held, judge, this.identity, { at, present: this });
  }

  /** What a predicate allowed at a time in the past gives no right to anything written since. */
  forReading(at = Infinity): UserRights {
    return this.past && at > this.past.at ? this.past.present : this;
  }

  blanket(action: Action, resource: Ref): boolean | undefined {
    let answer: false | undefined = this.mayBeOwn(action, resource) ? undefined : false;
    for (const role of this.held) {
      for (const { predicate } of role.grantsFor(action, resource)) {
        if (!predicate) return true;
        answer = undefined;
      }
    }
    return answer;
  }

  allows(attempt: Attempt, refusals?: (role: string, verdict: Verdict) => void): boolean {
    const { action, resource, subject } = attempt;
    const read = action === "read" ? subject : undefined;
    if (read && this.wasReadable(read)) return true;
    const allowed =
      this.blanket(action, resource) ?? (this.isOwn(attempt) || this.anyPredicateGrants(attempt, refusals));
    if (read && allowed) this.readable.set(read.id, read);
    return allowed;
  }

  private wasReadable(ref: Ref): boolean {
    const { writes } = this.database.transaction.usage;
    if (writes !== this.writesSeen || this.readable.size > REMEMBERED_READS) this.readable.clear();
    this.writesSeen = writes;
    return ref.equals(this.readable.get(ref.id));
  }

  private anyPredicateGrants(attempt: Attempt, refusals?: (role: string, verdict: Verdict) => void): boolean {
    for (const role of this.held) {
      for (const { predicate } of role.grantsFor(attempt.action, attempt.resource)) {
        const verdict = this.judge(predicate as Code, attempt);
        if (grants(verdict)) return true;
        refusals?.(role.name, verdict);
      }
    }
    return false;
  }

  /** An identity may read its credentials, read and delete its tokens, and, while it has no role, read itself. */
  private mayBeOwn(action: Action, resource: Ref): boolean {
    const { identity } = this;
    if (!identity || resource.collection !== NATIVE.collections || resource.database !== identity.database)
      return false;
    const collection = Number(resource.id);
    if (collection === NATIVE.tokens) return action === "read" || action === "delete";
    return (
      action === "read" &&
      (collection === NATIVE.credentials || (collection === identity.collection && this.held.length === 0))
    );
  }

  private isOwn({ action, resource, subject }: Attempt): boolean {
    const { identity } = this;
    if (!identity || !subject || !this.mayBeOwn(action, resource)) return false;
    if (subject.collection === identity.collection) return subject.equals(identity);
    return identity.equals(this.database.get(subject)?.fields.get("instance"));
  }
}
