import type { Gate } from "../../auth/gate";
import { NATIVE } from "../../db/native";
import { error } from "../../udf/v10/syntax/diagnostics";
import { fields } from "../../values/value";
import { applyPlan, type Schedule } from "../fsl/apply";
import { type Definition, FslError } from "../fsl/item";
import { filesIn, Schema } from "../fsl/schema";
import { parseFile } from "../fsl/syntax/parse";
import { showPlace } from "../places";
import { stubBody } from "../sdl/function-bodies";
import { LinkDirections } from "../sdl/link-directions";
import { Journal } from "./journal";
import { type Named, titleOf } from "./kinds";
import { orderSteps, type Turn } from "./order";
import type { Project } from "./read-project";
import type { Findings, Report } from "./report";
import { importFiles, stubNames } from "./sdl-files";
import { Seeds } from "./seeds";
import { Snapshot } from "./snapshot";
import type { Step } from "./step";

/** One application of a project to a database. It does all that the files ask; its caller keeps that or undoes it. */
export class Push {
  private readonly findings: Findings = { notes: [], losses: new Set(), duplicates: new Set() };
  private readonly journal: Journal;
  private readonly seeds: Seeds;
  /** What waits until every name is there. */
  private readonly lastSteps: (() => void)[] = [];
  private readonly schedule: Schedule = (check) => this.lastSteps.push(check);

  constructor(
    private readonly gate: Gate,
    private readonly project: Project,
  ) {
    this.journal = new Journal(gate);
    this.seeds = new Seeds(gate, project.steps, this.findings);
  }

  /** @throws FslError or StagingError, after which the transaction must be undone */
  run(): Report {
    const { gate, project, findings } = this;
    const before = new Snapshot(gate);
    const directions = new LinkDirections(gate);
    gate.schema.supervise(this.journal);
    const { first, rest } = orderSteps(project.steps);
    for (const turn of first) this.take(turn);
    if (project.fsl.length > 0) this.pushFsl();
    if (project.sdl.length > 0) importFiles(gate, project.sdl, directions);
    for (const turn of rest) this.take(turn);
    // A script may have deleted what the SDL needs.
    if (project.sdl.length > 0) importFiles(gate, project.sdl, directions);
    before.followRebuiltIndexes();
    for (const step of this.lastSteps) step();

    const stubs = stubNames(gate).map(
      (name) => `The resolver \`${name}\` is still a stub: no file gives it a body.`,
    );
    return {
      changes: [...before.changes(this.journal.updatedDatabases.values()), ...this.seeds.finish()],
      notes: findings.notes,
      warnings: [...project.warnings, ...rivalries(project.steps), ...stubs],
      losses: [...before.losses(), ...findings.losses],
      duplicates: [...findings.duplicates],
      secrets: this.journal.keys.map((key) => key.fields.get("secret") as string),
    };
  }

  private take({ step, awaited }: Turn): void {
    const { gate, seeds } = this;
    if (seeds.skips(step)) return;
    for (const named of awaited) this.reserve(named, step);
    step.run(gate, this.schedule);
    seeds.record(step, this.journal.takeWrites());
  }

  /** Breaks a cycle with a role that grants nothing, or a function that does nothing, for a later step to replace. */
  private reserve(named: Named, { span }: Step): void {
    const { gate, journal } = this;
    const { kind, name } = named;
    if ((kind !== NATIVE.roles && kind !== NATIVE.functions) || gate.refNamed(kind, name)) return;
    const { ref } = gate.create(kind, fields({ name, body: stubBody(name) }));
    this.schedule(() => {
      if (journal.writeCount(ref) > 1) return;
      const message =
        `This and the ${titleOf(named)} refer to each other, so a push makes that first and then fills it in. ` +
        "Create it without asking whether it exists.";
      throw new FslError([error(message, span)]);
    });
  }

  /** It deletes only what the files of the last push declared: last of all, and unless a script has taken it over. */
  private pushFsl(): void {
    const { gate, journal, project } = this;
    const schema = new Schema(gate);
    const plan = schema.plan(project.fsl);
    const scripted = new Set(project.steps.flatMap(({ defines }) => defines.map(titleOf)));
    for (const item of plan.items) {
      if (item.kind !== NATIVE.collections && scripted.has(titleOf(item)))
        project.warnings.push(`${showPlace(item.span)}: The ${titleOf(item)} is also created by a script.`);
    }
    const declared = new Set(
      filesIn(gate.schema.record("active")).flatMap((file) => parseFile(file, []).map(titleOf)),
    );
    const writes = plan.changes.filter(({ action }) => action !== "remove");
    const removals = plan.changes
      .filter((change) => change.action === "remove")
      .filter(({ before }) => declared.has(titleOf(before)) && !scripted.has(titleOf(before)));
    const taken = new Set(plan.items.flatMap(claimsOf));
    const inTheWay = removals.filter(({ before }) => claimsOf(before).some((claim) => taken.has(claim)));
    this.schedule(() => {
      const changes = removals.filter(({ before: { ref } }) => journal.writeCount(ref) === 0);
      applyPlan(gate, { ...plan, changes });
    });
    schema.push({ ...plan, changes: [...writes, ...inTheWay] }, this.schedule);
  }
}

/** What no two definitions may share. */
function claimsOf({ name, fields: members }: Definition): string[] {
  return [name, members.get("alias"), members.get("issuer")].filter((each) => typeof each === "string");
}

function rivalries(steps: readonly Step[]): string[] {
  const creators = new Map<string, Step>();
  return steps.flatMap((step) =>
    step.defines.flatMap((named) => {
      const title = titleOf(named);
      const earlier = creators.get(title) ?? step;
      creators.set(title, step);
      if (earlier.content === step.content) return [];
      return `${showPlace(step.span)}: The ${title} is also created at ${showPlace(earlier.span)}.`;
    }),
  );
}
