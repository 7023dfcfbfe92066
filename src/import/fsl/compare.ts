import type { Definition } from "./item";
import { INDENT, type Member, outlineOf } from "./print";

/** At least one of the two is there. */
export interface MemberChange {
  readonly before: Member | undefined;
  readonly after: Member | undefined;
}

export interface Difference {
  /** Undefined if they have the same head. */
  readonly heads: readonly [before: string, after: string] | undefined;
  readonly members: readonly MemberChange[];
}

/** How two definitions of one name differ in what FSL can say; undefined if not at all. The order of members means nothing. */
export function compare(before: Definition, after: Definition): Difference | undefined {
  const [old, next] = [outlineOf(before), outlineOf(after)];
  const [oldMembers, nextMembers] = [membersByTitle(old.members), membersByTitle(next.members)];
  const members = [...new Set([...nextMembers.keys(), ...oldMembers.keys()])]
    .map((title) => ({ before: oldMembers.get(title), after: nextMembers.get(title) }))
    .filter((change) => change.before?.text !== change.after?.text);
  if (old.head !== next.head) return { heads: [old.head, next.head], members };
  return members.length > 0 ? { heads: undefined, members } : undefined;
}

/** A query can give a role two privileges on one resource. They count as one member. */
function membersByTitle(members: readonly Member[]): Map<string, Member> {
  const result = new Map<string, Member>();
  for (const member of members) {
    const earlier = result.get(member.title);
    result.set(
      member.title,
      earlier ? { ...earlier, text: `${earlier.text}\n${INDENT}${member.text}` } : member,
    );
  }
  return result;
}
