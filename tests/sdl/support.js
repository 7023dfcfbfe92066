const { buildClientSchema, getIntrospectionQuery, printType } = require("graphql");
const { planImport } = require("../../dist/import/sdl/plan-import");
const { Lambda, Time } = require("../../dist/values/value");
const { startTestServer } = require("../support/server");

const IMPORTED_AT = new Time(1_700_000_000_000_000_000n);

/** One server for all the tests of a file, each of which starts by importing over what is there. */
function useSharedServer() {
  const server = {};
  beforeAll(async () => Object.assign(server, await startTestServer()));
  afterAll(() => server.close());
  return server;
}

/** The served schema, as a client rebuilds it from introspection. */
async function introspect(server) {
  return buildClientSchema(await server.data(getIntrospectionQuery({ inputValueDeprecation: true })));
}

/** Imports the first SDL afresh and merges in the others. */
async function serve(server, first, ...merged) {
  await server.import(first, "override");
  for (const sdl of merged) await server.import(sdl, "merge");
  return introspect(server);
}

/** A served type on one line, without descriptions. */
function outline(schema, name) {
  return printType(schema.getType(name))
    .replace(/""".*?"""/gs, "")
    .replace(/\s+/g, " ")
    .replaceAll("( ", "(")
    .replaceAll(" )", ")")
    .trim();
}

/** Fauna's values as plain objects. */
function plain(value) {
  if (value instanceof Lambda) return { apiVersion: value.apiVersion, ...plain(value.source) };
  if (value instanceof Time || value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(plain);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, member]) => [key, plain(member)]));
}

function plan(source, previous) {
  return plain(planImport({ source, previous, importedAt: IMPORTED_AT }));
}

module.exports = { IMPORTED_AT, introspect, outline, plan, serve, useSharedServer };
