import type { FieldDefinitionNode } from "graphql";
import type { DeclaredEntity } from "./declarations";
import { relationName } from "./names";
import { directive, directiveString, isList, typeName } from "./syntax";

/** A field that takes part in a relation. */
export interface Side {
  readonly owner: DeclaredEntity;
  readonly target: DeclaredEntity;
  readonly field: FieldDefinitionNode;
  readonly many: boolean;
  /** The `name` of its `@relation`. */
  readonly label: string | undefined;
}

/** A side and the field that points back at it, if there is one. */
export interface RelationEnd extends Side {
  readonly relation: string;
  readonly partner: Side | undefined;
}

export interface Relations {
  readonly ends: ReadonlyMap<FieldDefinitionNode, RelationEnd>;
  /** Sides with several possible partners, and those partners. All of them are left unpaired in `ends`. */
  readonly ambiguities: ReadonlyMap<Side, readonly Side[]>;
}

/** The sides between two types, split so that any on the left might pair with any on the right. */
type Facing = readonly [left: Side[], right: Side[]];

export function findRelations(entities: ReadonlyMap<string, DeclaredEntity>): Relations {
  const sides = [...entities.values()].flatMap((owner) => sidesOf(owner, entities));
  const pairing = new Pairing();
  for (const between of face(sides, typePair)) {
    const labelled = between.flat().filter((side) => side.label !== undefined);
    for (const sameLabel of face(labelled, (side) => side.label)) {
      if (sameLabel[1].length === 0) pairing.matchSelfLists(sameLabel[0]);
      pairing.match(sameLabel, () => true);
    }
    pairing.match(between, (side, other) => side.label === undefined || other.label === undefined);
    pairing.matchSelfLists(between[0].filter((side) => side.label === undefined));
  }
  const ends = new Map<FieldDefinitionNode, RelationEnd>();
  for (const side of sides) {
    const partner = pairing.partners.get(side);
    ends.set(side.field, { ...side, partner, relation: nameOf(side, partner ?? side) });
  }
  return { ends, ambiguities: pairing.ambiguities };
}

function sidesOf(owner: DeclaredEntity, entities: ReadonlyMap<string, DeclaredEntity>): Side[] {
  return owner.fields.flatMap((field) => {
    const target = entities.get(typeName(field.type));
    const many = isList(field.type);
    if (!target || (many && !directive(field, "relation"))) return [];
    return { owner, target, field, many, label: directiveString(field, "relation", "name") };
  });
}

function typePair({ owner, target }: Side): string {
  return [owner.name, target.name].sort().join(" ");
}

function face(sides: readonly Side[], keyOf: (side: Side) => string | undefined): Iterable<Facing> {
  const groups = new Map<string | undefined, Facing>();
  for (const side of sides) {
    const key = keyOf(side);
    const group = groups.get(key) ?? [[], []];
    groups.set(key, group);
    // Within one type, lists face single fields. Two lists pair only through `matchSelfLists`.
    const isLeft = side.owner === side.target ? side.many : side.owner.name < side.target.name;
    group[isLeft ? 0 : 1].push(side);
  }
  return groups.values();
}

function nameOf(side: Side, partner: Side): string {
  const own = relationName(side.owner.name, side.field.name.value);
  const other = relationName(partner.owner.name, partner.field.name.value);
  return side.label ?? partner.label ?? (own < other ? own : other);
}

/** Whether two sides may pair. Of the first side it may ask only whether it has a label. */
type Compatible = (side: Side, other: Side) => boolean;

class Pairing {
  readonly partners = new Map<Side, Side>();
  readonly ambiguities = new Map<Side, readonly Side[]>();
  readonly #settled = new Set<Side>();

  /** Two lists of their own type pair if they share a label. Without one they might as well be two relations. */
  matchSelfLists(sides: readonly Side[]): void {
    const lists = sides.filter((side) => side.owner === side.target && !this.#settled.has(side));
    const [first, second] = lists;
    if (!first || !second) return;
    for (const side of lists) this.#settled.add(side);
    if (lists.length > 2 || first.label === undefined) this.ambiguities.set(first, lists.slice(1));
    else this.partners.set(first, second).set(second, first);
  }

  /** Pairs the sides that are each other's only choice, until none is left, and notes the undecided. */
  match(facing: Facing, compatible: Compatible): void {
    const left = facing[0].filter((side) => !this.#settled.has(side));
    const right = facing[1].filter((side) => !this.#settled.has(side));
    const choices = new Map([...choicesOf(left, right, compatible), ...choicesOf(right, left, compatible)]);
    const onlyChoice = (side: Side): Side | undefined => {
      const candidates = choices.get(side);
      return candidates?.length === 1 ? candidates[0] : undefined;
    };

    const pairedBefore = this.partners.size;
    for (const side of choices.keys()) {
      const partner = onlyChoice(side);
      if (!partner || onlyChoice(partner) !== side) continue;
      this.partners.set(side, partner);
      this.#settled.add(side);
    }
    // A pair uses up all the choices of its kind, so this repeats a few times at most.
    if (this.partners.size > pairedBefore) {
      this.match(facing, compatible);
      return;
    }

    for (const [side, candidates] of choices) {
      if (candidates.length > 0) this.#settled.add(side);
      if (candidates.length > 1) this.ambiguities.set(side, candidates);
    }
  }
}

/** Like sides share one array, which keeps the work linear. */
function choicesOf(sides: Side[], others: Side[], compatible: Compatible): [Side, readonly Side[]][] {
  const shared = new Map<string, Side[]>();
  return sides.map((side) => {
    const likeness = [side.many, side.label === undefined].join();
    const choices =
      shared.get(likeness) ??
      preferred(
        side,
        others.filter((other) => compatible(side, other)),
      );
    shared.set(likeness, choices);
    return [side, choices];
  });
}

/**
 * One-to-many wins a tie, as in schemas that Fauna accepted: a list passes over other lists for a single field,
 * and a single field passes over single fields without `@relation` for a list.
 */
function preferred(side: Side, candidates: Side[]): Side[] {
  if (candidates.every((other) => other.many === side.many)) return candidates;
  return candidates.filter((other) => (side.many ? !other.many : directive(other.field, "relation")));
}

/** `Type.field`, for messages. */
export function pathOf({ owner, field }: Side): string {
  return `${owner.name}.${field.name.value}`;
}
