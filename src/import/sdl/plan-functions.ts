import type { Analysis } from "../../resolvers/model/analyze";
import { fields, type Time } from "../../values/value";
import { generatedBody, stubBody } from "./function-bodies";
import { resolverMetadata } from "./metadata";
import type { PlannedFunction } from "./plan";

/** Any fields may share a function. The first describes it, unless a later one comes with a real body. */
export function planFunctions({ rootEntries }: Analysis, ts: Time): PlannedFunction[] {
  const planned = new Map<string, PlannedFunction>();
  for (const entry of rootEntries) {
    const { model, generated } = entry;
    if (model.kind !== "function" || (planned.has(model.function) && !generated)) continue;
    const name = model.function;
    planned.set(name, {
      name,
      body: generated ? generatedBody(generated.operation, generated.entity.collection) : stubBody(name),
      gql: fields({ ts, meta: resolverMetadata(entry, name, model.paginated) }),
    });
  }
  return [...planned.values()];
}
