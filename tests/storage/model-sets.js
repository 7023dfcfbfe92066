/**
 * Sets for the model. Each has `query`, which makes it; `reversed`, the direction of each of its terms;
 * `elements(model, at)`, the terms of its rows in order; and `events(model)` if it has a history.
 */
const { q } = require("../support/driver");
const { compare, compareEvents, compareLists, sameList, unique } = require("./model");

const termsOf = ({ data, document }) => data ?? [document];
const holds = (set, model, terms, at) => set.elements(model, at).some((other) => sameList(terms, other));

/** Lists of terms as a page shows them. */
const shown = (elements) => elements.map((terms) => (terms.length === 1 ? terms[0] : terms));

function match(index, terms) {
  return {
    query: q.Match(index.name, terms),
    reversed: index.values.map(({ reverse }) => reverse ?? false),
    elements: (model, at = Infinity) =>
      model
        .match(index, terms, Math.max(at, model.floorOfIndex(index)))
        .map(({ values, ref }) => (values.length > 0 ? values : [ref])),
    events: (model) => model.eventsOfMatch(index, terms),
  };
}

/** A set with the same order as `source`, and no history. */
const view = (source, query, elementsOf) => ({
  query,
  reversed: source.reversed,
  elements: (model, at) => elementsOf(source.elements(model, at)),
});

function range(source, from, to) {
  const isWithin = (terms) =>
    compareLists(terms, from, source.reversed) >= 0 && compareLists(terms, to, source.reversed) <= 0;
  return view(source, q.Range(source.query, from, to), (elements) => elements.filter(isWithin));
}

function reverse(source) {
  const reversed = source.reversed.length > 0 ? source.reversed.map((each) => !each) : [true];
  return { ...view(source, q.Reverse(source.query), (elements) => elements.toReversed()), reversed };
}

function distinct(source) {
  return { ...view(source, q.Distinct(source.query), (all) => unique(all, sameList)), events: source.events };
}

/** Keeps the rows whose first term is not `value`. */
function filter(source, value) {
  const first = source.reversed.length > 1 ? q.Select(0, q.Var("row")) : q.Var("row");
  const query = q.Filter(source.query, q.Lambda("row", q.Not(q.Equals([first], [value]))));
  return view(source, query, (elements) => elements.filter(([term]) => compare(term, value) !== 0));
}

const inOrder = (events) => unique(events, (a, b) => compareEvents(a, b) === 0).sort(compareEvents);

/** `countOf` turns how often the operands have an element into how often the result does. */
function combination(make, sets, countOf) {
  const { reversed } = sets[0];
  return {
    query: make(...sets.map(({ query }) => query)),
    reversed,
    elements(model, at) {
      const lists = sets.map((set) => set.elements(model, at));
      return unique(lists.flat(), sameList)
        .sort((a, b) => compareLists(a, b, reversed))
        .flatMap((terms) => {
          const counts = lists.map((list) => list.filter((other) => sameList(terms, other)).length);
          return Array(countOf(counts)).fill(terms);
        });
    },
    events:
      sets.every(({ events }) => events) && ((model) => inOrder(sets.flatMap((set) => set.events(model)))),
  };
}

/** Of the operands' events, one for each time that an element came or went. */
function byMembership(set) {
  const events = (model) =>
    inOrder(
      unique(set.events(model), (a, b) => a.ts === b.ts && sameList(termsOf(a), termsOf(b))).flatMap(
        (event) => {
          const [before, after] = [event.ts - 1, event.ts].map((at) => holds(set, model, termsOf(event), at));
          return before === after ? [] : [{ ...event, action: after ? "add" : "remove" }];
        },
      ),
    );
  return { ...set, events: set.events && events };
}

const union = (sets) => combination(q.Union, sets, (counts) => Math.max(...counts));
const intersection = (sets) =>
  byMembership(combination(q.Intersection, sets, (counts) => Math.min(...counts)));
const difference = (sets) =>
  byMembership(combination(q.Difference, sets, ([first, ...others]) => (others.some(Boolean) ? 0 : first)));

/** `index` has one term, and so have the source's rows. */
function join(source, index, throughLambda) {
  const { reversed } = match(index, []);
  const target = throughLambda ? q.Lambda("term", q.Match(index.name, q.Var("term"))) : q.Index(index.name);
  const events = (model) =>
    inOrder(
      unique([...source.elements(model), ...source.events(model).map(termsOf)], sameList).flatMap((terms) =>
        match(index, terms)
          .events(model)
          .filter(({ ts, action }) => holds(source, model, terms, action === "add" ? ts : ts - 1)),
      ),
    );
  return {
    query: q.Join(source.query, target),
    reversed,
    elements: (model, at) =>
      unique(
        unique(source.elements(model, at), sameList).flatMap((terms) =>
          match(index, terms).elements(model, at),
        ),
        sameList,
      ).sort((a, b) => compareLists(a, b, reversed)),
    events: source.events && events,
  };
}

module.exports = { difference, distinct, filter, intersection, join, match, range, reverse, shown, union };
