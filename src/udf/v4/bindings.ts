import { gateForNobody } from "../../auth/session";
import type { Database } from "../../db/database";
import type { BindingLanguage } from "../../db/store";
import { isArray, type Value } from "../../values/value";
import { newContext, PURE } from "./context";
import { FqlFailure } from "./failure";
import { applyStored, FQL } from "./language";
import { UnresolvedRef } from "./values/names";

const IN_BINDINGS = { effect: PURE, place: "index bindings" } as const;

/** Index bindings in FQL v4. They run with no rights, so that an entry never depends on who wrote the document. */
export const V4_BINDINGS: BindingLanguage = {
  isPure: (binding) => FQL.compileStored(binding).effect === PURE,

  run(transaction, binding, document) {
    const gate = gateForNobody(transaction.database(document.ref.database) as Database);
    try {
      return withoutUnknownNames(applyStored(newContext(gate, "4", IN_BINDINGS), binding, document));
    } catch (thrown) {
      if (thrown instanceof FqlFailure) return null;
      throw thrown;
    }
  },
};

function withoutUnknownNames(value: Value): Value {
  if (isArray(value)) return value.map(withoutUnknownNames);
  return value instanceof UnresolvedRef ? null : value;
}
