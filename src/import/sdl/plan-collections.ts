import type { Analysis } from "../../resolvers/model/analyze";
import type { DeclaredEntity } from "../../resolvers/model/declarations";
import { modelRelationEnd } from "../../resolvers/model/field-models";
import { pathOf } from "../../resolvers/model/relations";
import { fields, type Time } from "../../values/value";
import { entityMetadata } from "./metadata";
import type { PlannedCollection } from "./plan";
import type { Problems } from "./problems";

/** Types may share a collection. The first describes it, and those of the upload come first. */
export function planCollections(analysis: Analysis, ts: Time, problems: Problems): PlannedCollection[] {
  const { declarations, relations, objects } = analysis;
  const owners = new Map<string, DeclaredEntity>();
  for (const entity of declarations.entities.values()) {
    if (!owners.has(entity.collection)) owners.set(entity.collection, entity);
  }

  const links = new Set<string>();
  for (const end of relations.ends.values()) {
    const link = modelRelationEnd(end);
    if (link.kind !== "link" || (end.partner && !link.ownFirst)) continue;
    const owner = owners.get(link.linkCollection);
    if (!owner) {
      links.add(link.linkCollection);
      continue;
    }
    // A type with both link fields is a deliberate view of the links. Any other would have them mixed in.
    const declared = objects.get(owner.name)?.fields;
    if (declared?.has(link.ownField) && declared.has(link.targetField)) continue;
    problems.report(
      `'${pathOf(end)}' would keep its links in '${link.linkCollection}', the collection of '${owner.name}'. ` +
        "Choose another name with @relation(name: ...).",
      end.field.name,
      owner.node.name,
    );
  }

  return [
    ...[...owners].map(([name, entity]) => ({
      name,
      gql: fields({ ts, meta: entityMetadata(entity, relations) }),
    })),
    ...[...links].map((name) => ({ name, gql: fields({ ts }) })),
  ];
}
