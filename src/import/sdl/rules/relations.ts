import { pathOf } from "../../../resolvers/model/relations";
import type { Rule } from "./context";

const MAX_LISTED = 3;

export const unambiguousRelationsRule: Rule = ({ relations }, problems) => {
  for (const [side, candidates] of relations.ambiguities) {
    const listed = candidates.slice(0, MAX_LISTED);
    const names = listed.map(pathOf).join(" or ") + (candidates.length > MAX_LISTED ? " or others" : "");
    problems.report(
      `Ambiguous relation at ${pathOf(side)}. Add @relation(name: ...) to both fields. It could pair with ${names}.`,
      ...[side, ...listed].map(({ field }) => field.name),
    );
  }
};
