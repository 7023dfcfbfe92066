const { fql } = require("../support/graphql");

const KINDS = ["collections", "indexes", "functions"];

/** Every collection, index and function, as FQL's wire JSON by kind and name. */
async function definitions(server) {
  const all = (kind) => ({
    map: { lambda: "ref", expr: { get: { var: "ref" } } },
    collection: { paginate: { [kind]: null }, size: 1000 },
  });
  const pages = await fql(server, KINDS.map(all));
  return Object.fromEntries(
    KINDS.map((kind, n) => [kind, Object.fromEntries(pages[n].data.map((each) => [each.name, each]))]),
  );
}

/** The sorted names of those that carry `data.gql`, and of those that do not. */
async function namesByMark(server) {
  const all = Object.values(await definitions(server)).flatMap(Object.values);
  const names = (isMarked) =>
    all
      .filter(({ data }) => Boolean(data?.gql) === isMarked)
      .map(({ name }) => name)
      .sort();
  return { marked: names(true), unmarked: names(false) };
}

module.exports = { definitions, namesByMark };
