import { analyze } from "./analyze";
import { parseStored, type RootName } from "./declarations";
import type { RootField, SchemaModel } from "./model";
import { buildServedSchema } from "./served-schema";

/** @param sdl the SDL of an import plan, which has passed every check */
export function buildModel(sdl: string): SchemaModel {
  const { objects, rootEntries, served } = analyze(parseStored(sdl));
  const fieldsOf = (root: RootName): Map<string, RootField> =>
    new Map(
      rootEntries.filter((entry) => entry.root === root).map(({ node, model }) => [node.name.value, model]),
    );
  return {
    served: buildServedSchema(served),
    objects,
    queries: fieldsOf("Query"),
    mutations: fieldsOf("Mutation"),
    subscriptions: served.subscriptions,
  };
}
