import { isUtf8 } from "node:buffer";
import type { Gate } from "../../auth/gate";
import type { LoadAccess, Restored } from "../../auth/gate/load-access";
import { NATIVE } from "../../db/native";
import { parseJson } from "../../values/json";
import type { Ref } from "../../values/value";
import { Collections } from "./collections";
import { BadRecord, describeFault, NOT_YET } from "./faults";
import { type BatchReport, type LoadOptions, noCounts, OUTCOMES } from "./protocol";
import { type LoadedDocument, RecordReader } from "./records";

/** Whole lines, the first of which has the number `line`. */
interface Lines {
  readonly bytes: Buffer;
  readonly line: number;
}

/**
 * Being able to undo each write alone would cost more than the write. So a batch is tried as a whole and, if the
 * store refuses a document, again in runs of these many lines.
 */
const RETRY_SIZES = [100, 1];
const LINE_FEED = 0x0a;

/** The store refused a document, which may be half written. */
class WriteRefused extends Error {}

/** Loads the records of `body`, one to a line. A bad one leaves no document behind and holds up no other. */
export function loadBatch(gate: Gate, body: Buffer, options: LoadOptions): BatchReport {
  const report = emptyReport();
  const load = (lines: Lines, [size, ...smaller]: readonly number[]): void => {
    try {
      const part = gate.loading.allOrNothing(() => new Attempt(gate, options).load(lines));
      for (const outcome of OUTCOMES) report.counts[outcome] += part.counts[outcome];
      for (const name of part.newCollections) report.newCollections.push(name);
      for (const line of part.waiting) report.waiting.push(line);
      for (const problem of part.problems) report.problems.push(problem);
    } catch (thrown) {
      if (!(thrown instanceof WriteRefused)) throw thrown;
      if (size === undefined) report.problems.push({ line: lines.line, message: thrown.message });
      else for (const run of runsOf(lines, size)) load(run, smaller);
    }
  };
  load({ bytes: body, line: 1 }, RETRY_SIZES);
  return report;
}

function emptyReport(newCollections: string[] = []): BatchReport {
  return { counts: noCounts(), newCollections, waiting: [], problems: [] };
}

function* runsOf({ bytes, line }: Lines, size: number): Generator<Lines> {
  for (let start = 0, end = 0; start < bytes.length; start = end, line += size) {
    for (let taken = 0; taken < size && end < bytes.length; taken++)
      end = bytes.indexOf(LINE_FEED, end) + 1 || bytes.length;
    yield { bytes: bytes.subarray(start, end), line };
  }
}

class Attempt {
  private readonly loading: LoadAccess;
  private readonly reader: RecordReader;
  private readonly report: BatchReport;

  constructor(
    private readonly gate: Gate,
    private readonly options: LoadOptions,
  ) {
    const collections = new Collections(gate);
    this.loading = gate.loading;
    this.reader = new RecordReader(gate, collections, options.pending === "collections");
    this.report = emptyReport(collections.created);
  }

  /** @throws WriteRefused */
  load(lines: Lines): BatchReport {
    for (const record of runsOf(lines, 1)) {
      this.gate.transaction.spend(1);
      const document = this.read(record);
      if (document) this.note(record.line, document, this.write(document));
    }
    return this.report;
  }

  private read({ bytes, line }: Lines): LoadedDocument | undefined {
    try {
      // Guessing at a code page would store other text than was meant.
      if (!isUtf8(bytes)) throw new BadRecord("Not valid UTF-8. Save the file as UTF-8.");
      const text = bytes.toString().trim();
      return text === "" ? undefined : this.reader.read(parseJson(text));
    } catch (thrown) {
      if (thrown === NOT_YET) this.report.waiting.push(line);
      else this.report.problems.push({ line, message: describeFault(thrown) });
      return undefined;
    }
  }

  private write({ ref, fields }: LoadedDocument): Restored {
    try {
      return this.loading.restore(ref, fields, this.options);
    } catch (thrown) {
      const fault = describeFault(thrown);
      throw new WriteRefused(`${this.nameOf(ref)}: ${fault}`);
    }
  }

  private note(line: number, { ref, fields }: LoadedDocument, result: Restored): void {
    const { counts, waiting, problems } = this.report;
    if (result === "differs") {
      const advice = "It differs from the stored one, which was kept. Use --replace to overwrite that.";
      problems.push({ line, message: `${this.nameOf(ref)}: ${advice}` });
    } else if (result !== "no identity") {
      counts[result]++;
    } else if (this.options.pending) {
      waiting.push(line);
    } else {
      const identity = this.nameOf(fields.get("instance") as Ref);
      problems.push({ line, message: `${this.nameOf(ref)}: Its document, ${identity}, does not exist.` });
    }
  }

  private nameOf({ collection, id }: Ref): string {
    const name = collection === NATIVE.credentials ? "Credential" : this.gate.collectionName(collection);
    return `${name ?? "document"} ${id}`;
  }
}
