import type { Analysis } from "../../resolvers/model/analyze";
import { modelComputed } from "../../resolvers/model/field-models";
import { fields, type Time } from "../../values/value";
import { generatedBody, stubBody } from "./function-bodies";
import { computedMetadata, resolverMetadata } from "./metadata";
import type { PlannedFunction } from "./plan";

/** Any fields may share a function. The first describes it, unless a later one comes with a real body. */
export function planFunctions({ declarations, rootEntries }: Analysis, ts: Time): PlannedFunction[] {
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
  for (const { name: type, computed } of declarations.objects.values()) {
    for (const field of computed) {
      const name = modelComputed(field).function;
      if (planned.has(name)) continue;
      planned.set(name, {
        name,
        body: stubBody(name),
        gql: fields({ ts, meta: computedMetadata(type, field, name) }),
      });
    }
  }
  return [...planned.values()];
}
