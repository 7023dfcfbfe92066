import { createHash } from "node:crypto";
import type { Gate } from "../../auth/gate";
import { permissionDenied } from "../../db/errors";
import type { Diagnostic } from "../../udf/v10/syntax/diagnostics";
import type { Source } from "../../udf/v10/syntax/source";
import { type Fields, fields } from "../../values/value";
import { applyPlan, type Schedule } from "./apply";
import { type Stored, storedDefinitions } from "./catalog";
import { type DiffFormat, semanticDiff, summaryDiff, textualDiff } from "./diff";
import { byTitle, ITEM_KINDS, titleOf } from "./item";
import { type Plan, planSchema } from "./plan";
import { printDefinition } from "./print";
import { reconcile } from "./reconcile";
import { parseFile, parseSchema } from "./syntax/parse";

/** What is asked does not fit what is staged. The message is for the caller. */
export class StagingError extends Error {
  override readonly name = "StagingError";
}

export const STALE_STAGE =
  "The active schema has changed since this one was staged, and committing would undo that change. " +
  "Pull the active schema, then push again or abandon.";

/**
 * A database's schema as files. The definitions are the truth: the files of the last push are kept as they were
 * sent, and are brought in line with the definitions whenever they are read. A staged schema is only its files.
 * Make a new one after any write.
 */
export class Schema {
  private readonly definitions: readonly Stored[];
  private readonly staged: Fields | undefined;

  constructor(private readonly gate: Gate) {
    this.definitions = storedDefinitions(gate);
    this.staged = gate.schema.record("staged");
  }

  /** `failed` if a query has since changed something that the staged files would change back. */
  get status(): "none" | "ready" | "failed" {
    if (!this.staged) return "none";
    return digestOf(this.plan(filesIn(this.staged))) === this.staged.get("digest") ? "ready" : "failed";
  }

  fileNames(staged: boolean): string[] {
    return this.allFiles(staged).map(({ name }) => name);
  }

  file(name: string, staged: boolean): Source | undefined {
    const file = this.allFiles(staged).find((each) => each.name === name);
    if (file) this.requireSight([file]);
    return file;
  }

  /** With `staged`, the staged files if there are any. */
  files(staged: boolean): Source[] {
    const files = this.allFiles(staged);
    this.requireSight(files);
    return files;
  }

  /** The whole schema, when `files` replace only their namesakes among the latest. */
  completed(files: readonly Source[]): Source[] {
    if (this.status === "failed") throw new StagingError(STALE_STAGE);
    const stored = filesIn(this.staged ?? this.gate.schema.record("active"));
    const names = new Set(files.map(({ name }) => name));
    const declared = byTitle(parseSchema(files));
    const isStored = byTitle(stored.flatMap((file) => parseFile(file, [])));
    // An item that only `main.fsl` shows, since a query made it, may move into one of the files.
    const staying = this.printable(true).filter(
      (each) => isStored.has(titleOf(each)) || !declared.has(titleOf(each)),
    );
    const others = reconcile(stored, staying).filter(({ name }) => !names.has(name));
    this.requireSight(others);
    return [...others, ...files];
  }

  /** @throws FslError for faults of syntax. Others show only when it is applied or validated. */
  plan(files: readonly Source[]): Plan {
    return planSchema(this.definitions, files);
  }

  /** Throws what `push` would throw, and changes nothing. */
  validate(plan: Plan): void {
    if (plan.changes.length > 0) this.gate.schema.rehearse((gate) => applyPlan(gate, plan));
  }

  push(plan: Plan, schedule?: Schedule): void {
    if (this.staged)
      throw new StagingError(
        "There is a staged schema. Commit or abandon it before pushing an active schema.",
      );
    this.activate(plan, schedule);
  }

  /** Replaces whatever was staged. */
  stage(plan: Plan): void {
    this.validate(plan);
    this.gate.schema.saveRecord("staged", fields({ files: toFields(plan.files), digest: digestOf(plan) }));
  }

  commit(): void {
    if (!this.staged) throw new StagingError("There is no staged schema to commit");
    if (this.status === "failed") throw new StagingError(STALE_STAGE);
    this.activate(this.plan(filesIn(this.staged)));
    this.gate.schema.saveRecord("staged", undefined);
  }

  abandon(): void {
    if (!this.staged) throw new StagingError("There is no staged schema to abandon");
    this.gate.schema.saveRecord("staged", undefined);
  }

  /** From the active schema, or with `staged` from the staged one if there is one, to `files`. */
  diff(files: readonly Source[], format: DiffFormat, staged: boolean): string {
    const before = this.files(staged);
    const { items, changes, kept } = planSchema(staged ? this.latest() : this.definitions, files);
    if (format === "textual") return textualDiff(before, reconcile(files, [...items, ...kept]));
    return format === "summary" ? summaryDiff(changes) : semanticDiff(changes);
  }

  /** What a commit would change. */
  stagedDiff(format: DiffFormat): string {
    if (!this.staged) return "";
    const files = filesIn(this.staged);
    this.requireSight(files);
    return this.diff(files, format, false);
  }

  private activate(plan: Plan, schedule?: Schedule): void {
    const { schema } = this.gate;
    schema.requireWrite();
    applyPlan(this.gate, plan, schedule);
    schema.saveRecord("active", fields({ files: toFields(plan.files) }));
  }

  /** The definitions as they will be after a commit. */
  private latest(): Omit<Stored, "ref">[] {
    if (!this.staged) return [...this.definitions];
    const active = byTitle(this.definitions);
    const items = parseSchema(filesIn(this.staged)).map((item) => {
      const before = active.get(titleOf(item));
      active.delete(titleOf(item));
      return { ...item, isPrintable: true, isOwned: !before?.isPrintable || before.isOwned };
    });
    return [...items, ...[...active.values()].filter(({ isOwned }) => !isOwned)];
  }

  private printable(staged: boolean): Omit<Stored, "ref">[] {
    return (staged ? this.latest() : this.definitions).filter(({ isPrintable }) => isPrintable);
  }

  private allFiles(staged: boolean): Source[] {
    const record = (staged ? this.staged : undefined) ?? this.gate.schema.record("active");
    return reconcile(filesIn(record), this.printable(staged));
  }

  /** A file is shown whole or not at all: with its roles left out, pushing it back would delete them. */
  private requireSight(files: readonly Source[]): void {
    const { schema } = this.gate;
    if (ITEM_KINDS.every((kind) => schema.shows(kind))) return;
    const faults: Diagnostic[] = [];
    const items = files.flatMap((file) => parseFile(file, faults));
    if (faults.length > 0 || items.some(({ kind }) => !schema.shows(kind))) throw permissionDenied();
  }
}

function toFields(files: readonly Source[]): Fields {
  return new Map(files.map(({ name, text }) => [name, text]));
}

export function filesIn(record: Fields | undefined): Source[] {
  const files = record?.get("files") as ReadonlyMap<string, string> | undefined;
  return [...(files ?? [])].map(([name, text]) => ({ name, text }));
}

/** The same for two plans of the same files only if they overwrite and delete the same definitions. */
function digestOf({ changes }: Plan): string {
  const summary = changes.map(({ before, after }) =>
    before ? [String(before.ref.id), before.isPrintable && printDefinition(before)] : titleOf(after),
  );
  return createHash("sha256").update(JSON.stringify(summary)).digest("base64");
}
