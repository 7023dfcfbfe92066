import type { Gate } from "../../auth/gate";
import { NATIVE } from "../../db/native";
import { Context } from "../../udf/v10/context";
import { Doc } from "../../udf/v10/documents/doc";
import { showPath } from "../../udf/v10/errors";
import { LIBRARY } from "../../udf/v10/language";
import { failureOf } from "../../udf/v10/query";
import { type Diagnostic, error } from "../../udf/v10/syntax/diagnostics";
import { type SchemaProblem, schemaProblems } from "../../udf/v10/system/check-schema";
import {
  changeSystemDocument,
  createSystemDocument,
  deleteSystemDocument,
} from "../../udf/v10/system/writes";
import { fields } from "../../values/value";
import type { Stored } from "./catalog";
import { byTitle, FslError, type Item, ITEM_KINDS, MAX_FAULTS, titleOf } from "./item";
import type { Change, Plan } from "./plan";

/**
 * Writes a plan's changes as a query of FQL v10 would, so that the same rules hold.
 *
 * @throws FslError, after which the transaction must be undone
 */
export function applyPlan(gate: Gate, { changes, items }: Plan): void {
  const context = Context.of(LIBRARY, gate);
  const faults: Diagnostic[] = [];
  const attempt = (change: Change<Stored>, write: () => unknown): void => {
    try {
      if (faults.length < MAX_FAULTS) write();
    } catch (thrown) {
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
  // A migration may mention a new collection. All else may need what a modified item gives up.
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
  const declared = byTitle(items);
  const problems = schemaProblems(context);
  if (problems.length > 0)
    throw new FslError(problems.map((problem) => danglingFault(gate, declared, problem)));
}

function faultsOf(context: Context, thrown: unknown, { before, after }: Change): Diagnostic[] {
  const { message, details } = failureOf(context, thrown);
  const heading = after
    ? `Invalid ${titleOf(after)}`
    : `Cannot remove ${titleOf(before)}, which no file declares`;
  const problems = details.problems?.map(({ path, message: text }) => ({ paths: [path], message: text }));
  return (problems ?? details.constraintFailures ?? [{ paths: [], message }]).map(
    ({ paths: [path = []], message: text }) =>
      error(`${heading}: ${path.length > 0 ? `${showPath(path)}: ` : ""}${text}`, after?.places.around(path)),
  );
}

function danglingFault(
  gate: Gate,
  declared: ReadonlyMap<string, Item>,
  { holder, path, name, message }: SchemaProblem,
): Diagnostic {
  const kind = ITEM_KINDS.find((each) => each === holder.collection);
  const title = kind ? titleOf({ kind, name: gate.nameOf(holder) ?? "" }) : `key ${holder.id}`;
  const isInField = name === undefined || holder.collection === NATIVE.collections;
  const place = declared.get(title)?.places.around(isInField ? path : [...path.slice(0, 1), "named", name]);
  return error(place ? message : `${message}, but the ${title} still refers to it`, place);
}
