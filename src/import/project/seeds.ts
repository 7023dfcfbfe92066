import { createHash } from "node:crypto";
import type { Gate } from "../../auth/gate";
import { collectionRef, isNative, NATIVE } from "../../db/native";
import type { Value } from "../../values/value";
import { counted } from "../counted";
import { showPlace } from "../places";
import type { DocumentWrite } from "./journal";
import type { Findings } from "./report";
import type { Step } from "./step";

const NATIVE_NOUNS = new Map<number, string>([
  [NATIVE.databases, "database"],
  [NATIVE.keys, "key"],
  [NATIVE.tokens, "token"],
  [NATIVE.credentials, "credential"],
]);

/** Starts the digest of a seed that also writes definitions. */
const DEFINES = "*";

/** A step that writes documents runs once in a database. It is known again by its content. */
export class Seeds {
  /** The ids of the collections that each wrote to, by its digest. */
  private readonly ran: Map<string, Value>;
  private readonly digests = new Map<Step, string>();
  private readonly skipped = new Map<string, number>();
  private readonly counts = new Map<string, { what: (count: number) => string; count: number }>();

  constructor(
    private readonly gate: Gate,
    steps: readonly Step[],
    private readonly findings: Findings,
  ) {
    this.ran = new Map(gate.schema.record("seeds"));
    const seen = new Map<string, number>();
    for (const step of steps) {
      const digest = createHash("sha256").update(step.content).digest("base64");
      const earlier = seen.get(digest) ?? 0;
      seen.set(digest, earlier + 1);
      this.digests.set(step, (step.isAboutSchema ? DEFINES : "") + digest + String(earlier));
    }
    // Skipped after an edit had been taken back, such a step would leave its definitions as edited.
    const present = new Set(this.digests.values());
    for (const digest of this.ran.keys())
      if (digest.startsWith(DEFINES) && !present.has(digest)) this.ran.delete(digest);
  }

  /** Not if a collection that it wrote to has since been deleted. */
  skips(step: Step): boolean {
    const { gate, skipped } = this;
    const collections = this.ran.get(this.digests.get(step) ?? "") as readonly bigint[] | undefined;
    const remains = (id: number): boolean => isNative(id) || !!gate.find(collectionRef(gate.databaseId, id));
    if (!collections?.map(Number).every(remains)) return false;
    const { name } = step.span.source;
    skipped.set(name, (skipped.get(name) ?? 0) + 1);
    return true;
  }

  record(step: Step, writes: readonly DocumentWrite[]): void {
    if (writes.length === 0) return;
    const collections = new Set(writes.map(({ ref }) => BigInt(ref.collection)));
    if (writes.some(({ ref }) => ref.collection !== NATIVE.databases))
      this.ran.set(this.digests.get(step) ?? "", [...collections]);
    const place = showPlace(step.span);
    for (const { action, ref, meetsOldData } of writes) {
      const noun = NATIVE_NOUNS.get(ref.collection);
      const where = noun ? "" : ` in \`${this.gate.collectionName(ref.collection) ?? ""}\``;
      const key = `${action}/${ref.collection}`;
      const what = (count: number): string => `${action} ${counted(count, noun ?? "document")}${where}`;
      this.counts.set(key, { what, count: (this.counts.get(key)?.count ?? 0) + 1 });
      if (!meetsOldData) continue;
      if (action === "create")
        this.findings.duplicates.add(`${place} creates documents${where}, which has some already`);
      else this.findings.losses.add(`${place} ${action}s existing ${noun ?? "document"}s${where}`);
    }
  }

  /** Remembers what has run, and returns the changes. */
  finish(): string[] {
    for (const [file, count] of this.skipped)
      this.findings.notes.push(`${file}: Skipped ${counted(count, "seed")} that an earlier push ran.`);
    this.gate.schema.saveRecord("seeds", this.ran.size > 0 ? this.ran : undefined);
    return Array.from(this.counts.values(), ({ what, count }) => what(count));
  }
}
