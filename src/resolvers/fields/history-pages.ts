import { invalidArgument } from "../../db/errors";
import { cutPage } from "../../db/indexes/page";
import { ALL_TIME } from "../../db/tables/versions";
import { type Fields, fields, isArray, type Value } from "../../values/value";
import type { Execution } from "../execution";
import type { EntityModel } from "../model/model";
import type { Source } from "../output/objects";
import { otherOrder, pageBetween, pageRequest } from "./pages";
import { collectionId } from "./refs";

/** The `_history` of each document, up to the time that is being read. */
export function historyPages(
  execution: Execution,
  entity: EntityModel,
  sources: readonly Source[],
  args: Fields,
): Fields[] {
  const { gate, at } = execution;
  const { size, cursor } = pageRequest(gate, args);
  const newestFirst = args.get("_order") === "DESC";
  const order = newestFirst ? "ts DESC" : "ts ASC";
  const backwards = cursor?.direction === "before";
  const period = { ...ALL_TIME, to: at ?? ALL_TIME.to, descending: newestFirst !== backwards };
  if (cursor) {
    const [name, ts] = isArray(cursor.position) ? cursor.position : [];
    if (typeof name !== "string" || typeof ts !== "bigint" || !Number.isSafeInteger(Number(ts)))
      throw invalidArgument("Invalid cursor.");
    if (name !== order) throw otherOrder(order);
    // A page starts at its cursor, and the one before it ends just short of that.
    const step = backwards ? 1 : 0;
    if (period.descending) period.to = Math.min(period.to, Number(ts) - step);
    else period.from = Number(ts) + step;
  }

  const collection = collectionId(gate, entity.collection);
  gate.outermost.past.require(collection);
  // An object that a function made up has no history.
  const refs = sources.map(({ ref }) =>
    ref?.collection === collection && ref.database === gate.databaseId ? ref : null,
  );
  const histories = gate.past.histories(
    refs.filter((ref) => ref !== null),
    period,
    size + 1,
  );
  return refs.map((ref) => {
    const { rows, next } = cutPage((ref && histories.next().value) ?? [], size, backwards);
    execution.readPage(rows.length);
    const data = rows.map(({ ts, action, document }): Value =>
      fields({ ts: BigInt(ts), action: action.toUpperCase(), document }),
    );
    return pageBetween(gate, data, cursor, next && [order, BigInt(next.ts)]);
  });
}
