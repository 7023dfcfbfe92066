import type { RestoreOptions } from "../../auth/gate/load-access";
import { type BatchReport, noCounts, OUTCOMES, PENDING, type Pending } from "../../import/data/protocol";
import type { Client } from "../client";
import { type DataFile, requireUnchanged } from "./files";
import { PieceSet } from "./piece-set";
import type { Progress } from "./progress";
import { readPieces } from "./read-file";
import type { Piece } from "./splitter";

/** A commit writes each index page that it touched, so the more documents share one, the less each costs. */
const BATCH_RECORDS = 40_000;
const BATCH_BYTES = 14 * 1024 * 1024;
/** One is being written while the next waits at the server. */
const BATCHES_IN_FLIGHT = 2;
const LINE_FEED = Buffer.from("\n");
const NO_BYTES = Buffer.alloc(0);

interface Source extends DataFile {
  /** The pieces that this pass sends; all if undefined. */
  readonly wanted?: PieceSet;
  readonly waiting: PieceSet;
}

interface Entry {
  readonly source: Source;
  readonly position: number;
  readonly piece: Piece;
}

/** Sends the records of files to a server in batches, and reports what became of each. */
export class Loader {
  readonly counts = noCounts();
  readonly newCollections: string[] = [];
  problems = 0;

  constructor(
    private readonly client: Client,
    private readonly progress: Progress,
    private readonly options: RestoreOptions,
  ) {}

  /** Files may come in any order: records that must wait for others are read again in a later pass. */
  async load(files: readonly DataFile[]): Promise<void> {
    // A wrong secret shows before anything is read.
    await this.send([], undefined);
    let sources: Source[] = files.map((file) => ({ ...file, waiting: new PieceSet() }));
    for (const pending of [...PENDING, undefined]) {
      const bytes = sources.reduce((sum, { size }) => sum + size, 0);
      this.progress.begin(pending === "collections" ? "Loading" : "Linking", bytes);
      await this.pass(sources, pending);
      sources = sources
        .filter(({ waiting }) => !waiting.isEmpty)
        .map((source) => ({ ...source, wanted: source.waiting, waiting: new PieceSet() }));
    }
  }

  private async pass(sources: readonly Source[], pending: Pending | undefined): Promise<void> {
    const inFlight: { batch: Entry[]; answer: Promise<BatchReport> }[] = [];
    const settleUntil = async (remaining: number): Promise<void> => {
      for (const { batch, answer } of inFlight.splice(0, Math.max(0, inFlight.length - remaining)))
        this.note(batch, await answer);
    };
    for await (const batch of this.batchesOf(sources)) {
      await settleUntil(BATCHES_IN_FLIGHT - 1);
      const answer = this.send(batch, pending);
      // Its failure is thrown when its turn comes.
      answer.catch(() => undefined);
      inFlight.push({ batch, answer });
    }
    await settleUntil(0);
  }

  private async *batchesOf(sources: readonly Source[]): AsyncGenerator<Entry[]> {
    let batch: Entry[] = [];
    let bytes = 0;
    for (const source of sources) {
      let position = -1;
      for await (const pieces of readPieces(source.path, (read) => this.progress.read(read))) {
        for (const piece of pieces) {
          position++;
          if (source.wanted?.has(position) === false) continue;
          batch.push({ source, position, piece: source.wanted ? detached(piece) : piece });
          bytes += bytesOf(piece).length;
          if (batch.length < BATCH_RECORDS && bytes < BATCH_BYTES) continue;
          yield batch;
          [batch, bytes] = [[], 0];
        }
      }
      await requireUnchanged(source);
      // An empty collection leaves such a file, but so does a dump that failed.
      if (position < 0) this.progress.say(`${source.path} holds no record.`);
    }
    if (batch.length > 0) yield batch;
  }

  private async send(batch: readonly Entry[], pending: Pending | undefined): Promise<BatchReport> {
    const search = new URLSearchParams({
      replace: String(this.options.replace),
      skip_constraints: String(this.options.skipConstraints),
      ...(pending && { pending }),
    });
    const body = Buffer.concat(batch.flatMap(({ piece }) => [bytesOf(piece), LINE_FEED]));
    const headers = { "Content-Type": "application/x-ndjson" };
    const answer = await this.client.call<BatchReport>(`/load?${search.toString()}`, "counts", {
      body,
      headers,
    });
    if ("error" in answer) throw new Error(answer.error.message);
    return answer;
  }

  private note(batch: readonly Entry[], { counts, newCollections, waiting, problems }: BatchReport): void {
    for (const outcome of OUTCOMES) {
      this.counts[outcome] += counts[outcome];
      this.progress.loaded(counts[outcome]);
    }
    this.newCollections.push(...newCollections);
    const waits = new Set(waiting);
    const messages = new Map(problems.map(({ line, message }) => [line, message]));
    batch.forEach(({ source, position, piece }, at) => {
      if (waits.has(at + 1)) source.waiting.add(position);
      const message = "fault" in piece ? piece.fault : messages.get(at + 1);
      if (message === undefined) return;
      this.problems++;
      const item = piece.item === undefined ? "" : ` (record ${piece.item})`;
      this.progress.say(`${source.path}:${piece.line}${item}: ${message}`);
    });
  }
}

/** A few scattered pieces must not each keep a whole chunk of the file in memory. */
function detached(piece: Piece): Piece {
  return "bytes" in piece ? { ...piece, bytes: Buffer.from(piece.bytes) } : piece;
}

/** A fault is sent as a blank line, so that all problems are reported in the order of the file. */
function bytesOf(piece: Piece): Buffer {
  return "bytes" in piece ? piece.bytes : NO_BYTES;
}
