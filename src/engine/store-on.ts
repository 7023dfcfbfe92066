import type { Connection } from "../db/connection";
import { Store } from "../db/store";
import { V10_DEFINITIONS } from "../udf/v10/collections/language";
import { V4_BINDINGS } from "../udf/v4/bindings";

/** A store that knows the languages of its definitions. */
export function storeOn(sql: Connection): Store {
  return new Store(sql, V4_BINDINGS, V10_DEFINITIONS);
}
