import { isUtf8 } from "node:buffer";
import type { Gate } from "../../auth/gate";
import type { Restored } from "../../auth/gate/load-access";
import { NATIVE } from "../../db/native";
import { parseJson } from "../../values/json";
import type { Ref } from "../../values/value";
import { Collections } from "./collections";
import { BadRecord, describeFault, NOT_YET } from "./faults";
import { type BatchReport, type LoadOptions, noCounts } from "./protocol";
import { type LoadedDocument, RecordReader } from "./records";

interface Numbered extends LoadedDocument {
  readonly line: number;
}

/** Documents are written in groups, since being able to undo each alone would cost more than writing it. */
const GROUP_SIZE = 250;
const LINE_FEED = 0x0a;

/** Loads the records of `body`, one to a line. A bad one leaves no document behind and holds up no other. */
export function loadBatch(gate: Gate, body: Buffer, options: LoadOptions): BatchReport {
  return new Batch(gate, options).load(body);
}

class Batch {
  private readonly collections: Collections;
  private readonly report: BatchReport;

  constructor(
    private readonly gate: Gate,
    private readonly options: LoadOptions,
  ) {
    this.collections = new Collections(gate);
    this.report = { counts: noCounts(), newCollections: this.collections.created, waiting: [], problems: [] };
  }

  load(body: Buffer): BatchReport {
    const reader = new RecordReader(this.gate, this.collections, this.options.pending === "collections");
    let group: Numbered[] = [];
    for (let line = 1, start = 0; start < body.length; line++) {
      const found = body.indexOf(LINE_FEED, start);
      const bytes = body.subarray(start, found < 0 ? body.length : found);
      start += bytes.length + 1;
      this.gate.transaction.spend(1);
      try {
        const text = textOf(bytes);
        if (text !== "") group.push({ line, ...reader.read(parseJson(text)) });
      } catch (thrown) {
        this.refuse(line, thrown);
      }
      if (group.length < GROUP_SIZE) continue;
      this.write(group);
      group = [];
    }
    this.write(group);
    this.report.problems.sort((a, b) => a.line - b.line);
    return this.report;
  }

  private write(group: readonly Numbered[]): void {
    const { loading } = this.gate;
    let results: (readonly [Numbered, Restored])[];
    try {
      results = loading.allOrNothing(() =>
        group.map((each) => [each, loading.restore(each.ref, each.fields, this.options)] as const),
      );
    } catch (thrown) {
      const message = describeFault(thrown);
      for (const each of group) {
        if (group.length > 1) this.write([each]);
        else this.fail(each, message);
      }
      return;
    }
    for (const [document, result] of results) this.count(document, result);
  }

  private count(document: Numbered, result: Restored): void {
    if (result === "differs") {
      this.fail(document, "It differs from the stored one, which was kept. Use --replace to overwrite that.");
    } else if (result !== "no identity") {
      this.report.counts[result]++;
    } else if (this.options.pending) {
      this.report.waiting.push(document.line);
    } else {
      this.fail(
        document,
        `Its document, ${this.nameOf(document.fields.get("instance") as Ref)}, does not exist.`,
      );
    }
  }

  private refuse(line: number, thrown: unknown): void {
    if (thrown === NOT_YET) this.report.waiting.push(line);
    else this.report.problems.push({ line, message: describeFault(thrown) });
  }

  private fail({ line, ref }: Numbered, message: string): void {
    this.report.problems.push({ line, message: `${this.nameOf(ref)}: ${message}` });
  }

  private nameOf({ collection, id }: Ref): string {
    const name = collection === NATIVE.credentials ? "Credential" : this.gate.collectionName(collection);
    return `${name ?? "document"} ${id}`;
  }
}

/** Guessing at a code page would store other text than was meant. */
function textOf(bytes: Buffer): string {
  if (!isUtf8(bytes)) throw new BadRecord("Not valid UTF-8. Save the file as UTF-8.");
  return bytes.toString().trim();
}
