import { pathOf } from "../../../resolvers/model/relations";
import type { Rule } from "./context";

const MAX_LISTED = 3;

export const unambiguousRelationsRule: Rule = ({ relations }, problems) => {
  for (const [side, candidates] of relations.ambiguities) {
    // Lists of their own type that compete for one field are reported as self-references.
    if (side.owner === side.target && !side.many) continue;
    const listed = candidates.slice(0, MAX_LISTED);
    const names = listed.map(pathOf).join(" or ") + (candidates.length > MAX_LISTED ? " or others" : "");
    problems.report(
      `Ambiguous relation at ${pathOf(side)}. Add @relation(name: ...) to both fields. It could pair with ${names}.`,
      ...[side, ...listed].map(({ field }) => field.name),
    );
  }
};

export const noManyToManySelfReferencesRule: Rule = ({ relations }, problems) => {
  const ambiguous = new Set([...relations.ambiguities.keys()].map(({ field }) => field));
  for (const end of relations.ends.values()) {
    if (end.owner !== end.target || !end.many || end.partner || ambiguous.has(end.field)) continue;
    problems.report(
      `Many to many self-references are not allowed: '${pathOf(end)}'. ` +
        `Add a link type, or pair the list with a single '${end.owner.name}' field through @relation(name: ...).`,
      end.field.name,
    );
  }
};
