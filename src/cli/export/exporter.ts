import { extname, join } from "node:path";
import type { ExportPage, ExportStart } from "../../engine/export/protocol";
import type { Client } from "../client";
import { FileNames } from "./file-names";
import { type ExportFolder, METADATA_FILE } from "./folder";

export interface ExportSummary {
  readonly time: string;
  readonly definitionFiles: readonly string[];
  readonly collections: number;
  readonly documents: number;
  readonly credentials: number;
  readonly warnings: readonly string[];
}

/** Copies one snapshot from a server into a folder, holding one page of it at a time. */
export class Exporter {
  private snapshot = "";
  private readonly warnings = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly folder: ExportFolder,
    private readonly signal: AbortSignal,
  ) {}

  async run(): Promise<ExportSummary> {
    const { folder } = this;
    const { time, files, collections } = await this.ask<ExportStart>("");
    const [fileNames, folderNames] = [new FileNames(), new FileNames()];
    const definitionFiles: string[] = [];
    for (const { name, text } of files) {
      const extension = /^\.\w+$/.test(extname(name)) ? extname(name) : ".fsl";
      const safe = fileNames.claim(name.slice(0, -extension.length), extension);
      await folder.write(safe, [text]);
      definitionFiles.push(safe);
    }
    const written: { count: number; bytes: number }[] = [];
    for (const { id, name } of collections) {
      const safe = folderNames.claim(name);
      const tally = { count: 0, bytes: 0 };
      const path = join("data", "collections", safe, `${safe}_00_000000.jsonl`);
      tally.bytes = await folder.write(path, this.lines(id, tally));
      written.push(tally);
    }
    const warnings = [...this.warnings];
    const metadata = {
      collections: collections.map(({ name }) => name),
      snapshot_ts: time,
      doc_format: "tagged",
      datafile_format: "jsonl",
      datafile_compression: false,
      datafile_ext: "jsonl",
      part: 0,
      total_parts: 1,
      files_count: written.filter(({ bytes }) => bytes > 0).length,
      files_bytes: written.reduce((sum, { bytes }) => sum + bytes, 0),
      warnings,
    };
    await folder.write(METADATA_FILE, [`${JSON.stringify(metadata, null, 2)}\n`]);
    await folder.complete();
    const credentials = written.pop()?.count ?? 0;
    const documents = written.reduce((sum, { count }) => sum + count, 0);
    return { time, definitionFiles, collections: written.length, documents, credentials, warnings };
  }

  private async *lines(collection: number, tally: { count: number }): AsyncGenerator<string> {
    let from: string | undefined;
    do {
      const parameters = new URLSearchParams({ snapshot: this.snapshot, collection: String(collection) });
      if (from !== undefined) parameters.set("from", from);
      const page = await this.ask<ExportPage>(`?${parameters.toString()}`);
      tally.count += page.count;
      yield page.lines;
      from = page.next;
    } while (from !== undefined);
  }

  private async ask<Answer extends ExportStart | ExportPage>(search: string): Promise<Answer> {
    const answer = await this.client.call<Answer>(`/export${search}`, "snapshot", { signal: this.signal });
    if ("error" in answer) throw new Error(answer.error.message);
    this.snapshot = answer.snapshot;
    for (const warning of answer.warnings) this.warnings.add(warning);
    return answer;
  }
}
