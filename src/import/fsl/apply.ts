import type { Gate } from "../../auth/gate";
import { NATIVE } from "../../db/native";
import { Context } from "../../udf/v10/context";
import { Doc } from "../../udf/v10/documents/doc";
import { LIBRARY } from "../../udf/v10/language";
import { failureOf } from "../../udf/v10/query";
import { type Diagnostic, error } from "../../udf/v10/syntax/diagnostics";
import { schemaProblems } from "../../udf/v10/system/check-schema";
import {
  changeSystemDocument,
  createSystemDocument,
  deleteSystemDocument,
} from "../../udf/v10/system/writes";
import { fields } from "../../values/value";
import type { Stored } from "./catalog";
import { byTitle, FslError, type Item, ITEM_KINDS, MAX_FAULTS, titleOf } from "./item";
import type { Change, Plan } from "./plan";

/** Says when the names in what has been written are checked, for a caller who has more to write. */
export type Schedule = (check: () => void) => void;

/**
 * Writes a plan's changes as a query of FQL v10 would, so that the same rules hold.
 *
 * @throws FslError, after which the transaction must be undone
 */
export function applyPlan(
  gate: Gate,
  { changes, items }: Plan,
  schedule: Schedule = (check) => check(),
): void {
  const context = Context.of(LIBRARY, gate);
  const faults: Diagnostic[] = [];
  const failed = new Set<Change>();
  const attempt = (change: Change<Stored>, write: () => unknown): void => {
    try {
      if (faults.length < MAX_FAULTS && !failed.has(change)) write();
    } catch (thrown) {
      failed.add(change);
      faults.push(...faultsOf(context, thrown, change));
    }
  };
  // Names, aliases and issuers are given up before any is taken.
  for (const change of changes) {
    const { before, after } = change;
    if (!before) continue;
    const doc = new Doc(before.ref);
    if (!after) attempt(change, () => deleteSystemDocument(context, doc));
    else if (before.fields.has("alias") && before.fields.get("alias") !== after.fields.get("alias"))
      attempt(change, () => changeSystemDocument(context, doc, "update", fields({ alias: null })));
  }
  // A migration may mention a collection by its new alias.
  for (const change of changes) {
    const { before, after } = change;
    const alias = after?.fields.get("alias");
    if (before?.kind === NATIVE.collections && alias !== undefined && alias !== before.fields.get("alias"))
      attempt(change, () => changeSystemDocument(context, new Doc(before.ref), "update", fields({ alias })));
  }
  // It may also mention a new collection. All else may need what a modified item gives up.
  const turn = ({ action, after }: Change): number =>
    action === "modify" ? 1 : after?.kind === NATIVE.collections ? 0 : 2;
  for (const change of changes.toSorted((a, b) => turn(a) - turn(b))) {
    const { before, after } = change;
    if (!after) continue;
    const content = new Map([...after.fields, ...fields({ data: before?.fields.get("data") })]);
    attempt(change, () =>
      before
        ? changeSystemDocument(context, new Doc(before.ref), "replace", content)
        : createSystemDocument(context, after.kind, content),
    );
  }
  // After a failed write, a name that leads nowhere is likely to be its echo.
  if (faults.length > 0) throw new FslError(faults);
  schedule(() => {
    const together = faultsTogether(context, byTitle(items));
    if (together.length > 0) throw new FslError(together);
  });
}

function faultsOf(context: Context, thrown: unknown, { before, after }: Change): Diagnostic[] {
  const heading = after
    ? `Invalid ${titleOf(after)}`
    : `Cannot remove ${titleOf(before)}, which no file declares`;
  const { message, details } = failureOf(context, thrown);
  const faults = details.problems ??
    details.constraintFailures?.map((failure) => ({ ...failure, path: failure.paths[0] ?? [] })) ?? [
      { message, path: [] },
    ];
  return faults.map((fault) => error(`${heading}: ${fault.message}`, after?.places.around(fault.path)));
}

/** What shows only once everything has been written. */
function faultsTogether(context: Context, declared: ReadonlyMap<string, Item>): Diagnostic[] {
  return schemaProblems(context).map(({ holder, path, name, message, failures = [] }) => {
    const kind = ITEM_KINDS.find((each) => each === holder.collection);
    const title = kind ? titleOf({ kind, name: context.gate.nameOf(holder) ?? "" }) : `key ${holder.id}`;
    const places = declared.get(title)?.places;
    if (!places) return error(`${message}, but the ${title} still refers to it`, undefined);
    const text = [message, ...failures.map((failure) => failure.message)].join(" ");
    return error(text, places.get([...path.slice(0, 1), "named", name ?? ""]) ?? places.around(path));
  });
}
