import type { NameNode } from "graphql";
import type { Analysis } from "../../resolvers/model/analyze";
import { modelRelationEnd } from "../../resolvers/model/field-models";
import { relationIndexName } from "../../resolvers/model/names";
import { pathOf } from "../../resolvers/model/relations";
import { directiveString } from "../../resolvers/model/syntax";
import { type Fields, fields, type Time } from "../../values/value";
import { queryMetadata, uniqueIndexOf } from "./metadata";
import type { PlannedIndex } from "./plan";
import { excerpt, positionOf, type Problems } from "./problems";

/** One field's need for an index. */
interface Need extends Omit<PlannedIndex, "gql" | "location"> {
  /** `Type.field`. */
  readonly path: string;
  readonly at: NameNode;
  /** Only queries have it. */
  readonly meta?: Fields;
}

/** Fields may share an index when they agree on its source, terms and values. */
export function planIndexes(analysis: Analysis, ts: Time, problems: Problems): PlannedIndex[] {
  const planned = new Map<string, Need>();
  for (const need of [...uniqueNeeds(analysis), ...relationNeeds(analysis), ...queryNeeds(analysis)]) {
    const first = planned.get(need.name);
    if (!first) {
      planned.set(need.name, need);
    } else if (canShare(first, need)) {
      planned.set(need.name, {
        ...first,
        unique: first.unique || need.unique,
        explicit: first.explicit && need.explicit,
        meta: first.meta ?? need.meta,
        at: first.at.loc ? first.at : need.at,
      });
    } else {
      problems.report(
        `Index '${excerpt(need.name)}' cannot serve both ${describe(first)} and ${describe(need)}. ` +
          "Give one of them another index name.",
        need.at,
        first.at,
      );
    }
  }
  return [...planned.values()].map(
    ({ name, source, terms, values, unique, explicit, selfList, meta, at }) => {
      return {
        name,
        source,
        terms,
        values,
        unique,
        explicit,
        selfList,
        gql: fields({ ts, meta }),
        location: positionOf(at),
      };
    },
  );
}

function canShare(first: Need, next: Need): boolean {
  if (first.source !== next.source || !same(first.values, next.values)) return false;
  // A query that names the index of a constraint or relation passes its arguments by position.
  const borrows = next.meta !== undefined && next.explicit && first.meta === undefined;
  return borrows ? first.terms.length === next.terms.length : same(first.terms, next.terms);
}

function same(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, i) => name === b[i]);
}

function describe({ path, source, terms }: Need): string {
  const by = terms.length > 0 ? ` by ${excerpt(terms.slice(0, 10).join(", "))}` : "";
  return `'${path}' (${excerpt(source)}${by})`;
}

function* uniqueNeeds({ declarations }: Analysis): Generator<Need> {
  for (const entity of declarations.entities.values()) {
    for (const field of entity.fields) {
      const name = uniqueIndexOf(entity, field);
      if (name === undefined) continue;
      yield {
        name,
        source: entity.collection,
        terms: [field.name.value],
        values: [],
        unique: true,
        explicit: directiveString(field, "unique", "index") !== undefined,
        path: `${entity.name}.${field.name.value}`,
        at: field.name,
      };
    }
  }
}

function* relationNeeds({ relations }: Analysis): Generator<Need> {
  for (const end of relations.ends.values()) {
    const model = modelRelationEnd(end);
    const common = { values: [], unique: false, explicit: false, path: pathOf(end), at: end.field.name };
    if (model.kind === "backRef") {
      const { index, refField, many } = model;
      yield { ...common, name: index, source: end.target.collection, terms: [refField], unique: !many };
    }
    if (model.kind !== "link") continue;
    const isSelf = end.owner === end.target;
    if (!isSelf && end.partner && !model.ownFirst) continue;
    const { linkCollection: source, ownField, targetField } = model;
    const reverseIndex = relationIndexName(end.relation, model.target);
    const pair = model.ownFirst ? [ownField, targetField] : [targetField, ownField];
    const selfList = isSelf ? common.path : undefined;
    yield { ...common, name: model.index, source, terms: [ownField], values: [targetField], selfList };
    // Each list of its own type asks for its own index.
    if (!isSelf) yield { ...common, name: reverseIndex, source, terms: [targetField], values: [ownField] };
    yield { ...common, name: model.pairIndex, source, terms: pair, unique: true };
  }
}

function* queryNeeds({ rootEntries }: Analysis): Generator<Need> {
  for (const { root, node, model } of rootEntries) {
    if (model.kind !== "index") continue;
    yield {
      name: model.index,
      source: model.entity.collection,
      terms: model.arguments,
      values: [],
      unique: false,
      explicit: directiveString(node, "index", "name") !== undefined,
      path: `${root}.${node.name.value}`,
      at: node.name,
      meta: queryMetadata(node, model.index),
    };
  }
}
