import type { Gate } from "../../auth/gate";
import type { Document } from "../../db/document";
import { indexOf } from "../../db/indexes/definition";
import { NATIVE } from "../../db/native";
import { relationIndexName, SELF_LINK_FIELDS } from "../../resolvers/model/names";
import { sameValue } from "../../values/order";
import type { ImportPlan, PlannedIndex } from "./plan";
import { excerpt, type Problem, SdlError } from "./problems";

/**
 * Which way the stored links of each type with itself are read, as the indexes of its lists show. An SDL derives that
 * from the lists' names, so renaming, adding or dropping a list could turn every follower into one who is followed.
 */
export class LinkDirections {
  /** By collection that has links: the field under which each index finds them. */
  private readonly termsByCollection = new Map<string, Map<string, string>>();

  constructor(gate: Gate) {
    const lists = gate.definitions(NATIVE.indexes).flatMap((definition) => listOf(gate, definition) ?? []);
    const served = new Set(lists.filter(({ isServed }) => isServed).map(({ collection }) => collection));
    for (const { index, collection, term, isServed } of lists) {
      // The indexes that earlier schemas left behind count where the relation is in the schema no longer.
      if (served.has(collection) && !isServed) continue;
      if (!hasDocuments(gate, collection)) continue;
      const known = this.termsByCollection.get(collection) ?? new Map<string, string>();
      this.termsByCollection.set(collection, known.set(index, term));
    }
  }

  /** @throws SdlError if the plan reads links the other way, or has no list left that tells */
  requireKept({ indexes }: ImportPlan): void {
    const problems: Problem[] = [];
    for (const [collection, before] of this.termsByCollection) {
      const lists = indexes.filter(({ source, selfList }) => selfList && source === collection);
      const kept = lists.filter(({ name }) => before.has(name));
      const turned = kept.find(({ name, terms }) => before.get(name) !== terms[0]);
      const staysOneWay = lists.length === 1 && new Set(before.values()).size === 1;
      if (turned) problems.push(reversal(turned));
      else if (lists[0] && kept.length === 0 && !staysOneWay) problems.push(doubt(lists[0]));
    }
    if (problems.length > 0) throw new SdlError(problems);
  }
}

interface StoredList {
  readonly index: string;
  readonly collection: string;
  readonly term: string;
  readonly isServed: boolean;
}

/** Undefined unless the index has the name and the shape that an import gives that of such a list. */
function listOf(gate: Gate, definition: Document): StoredList | undefined {
  const { name: index, data } = definition;
  const { sources, terms, values } = indexOf(definition);
  const from = terms.length === 1 && values.length === 1 ? terms[0]?.from : undefined;
  const term = SELF_LINK_FIELDS.find((each) => from && "length" in from && sameValue(from, ["data", each]));
  const source = sources[0]?.collections?.[0];
  const collection = term && source !== undefined ? gate.collectionName(source) : undefined;
  if (!term || !collection || !index.startsWith(relationIndexName(collection))) return undefined;
  return { index, collection, term, isServed: data.has("gql") };
}

function hasDocuments(gate: Gate, collection: string): boolean {
  const ref = gate.refNamed(NATIVE.collections, collection);
  const [[first] = []] = ref ? gate.match(ref, [[]], { expected: 1 }) : [];
  return first !== undefined;
}

function reversal({ selfList, source, terms, location }: PlannedIndex): Problem {
  const place = terms[0] === SELF_LINK_FIELDS[0] ? "after" : "before";
  const message =
    `This would reverse the links in '${excerpt(source)}': they run from the list whose name sorts last. ` +
    `'${selfList ?? ""}' needs an opposite list whose name sorts ${place} its own.`;
  return { message, ...location };
}

function doubt({ source, location }: PlannedIndex): Problem {
  const message =
    `This could reverse the links in '${excerpt(source)}', since none of their lists keeps its name. ` +
    "Rename, add or drop one list at a time.";
  return { message, ...location };
}
