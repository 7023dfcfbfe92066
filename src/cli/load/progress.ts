import { counted } from "../../import/counted";
import { escapeControls } from "../../udf/v4/text";

const BAR_WIDTH = 30;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** The standard error of a load: its messages and, on a terminal, a progress bar below them. */
export class Progress {
  private total = 0;
  private done = 0;
  private drawnAt = -Infinity;
  private label = "";
  private documents = 0;

  /** Begins a pass over that many bytes. */
  begin(label: string, total: number): void {
    [this.label, this.total, this.done] = [label, total, 0];
  }

  read(bytes: number): void {
    this.done += bytes;
    this.draw();
  }

  loaded(documents: number): void {
    this.documents += documents;
    this.draw();
  }

  /** Messages quote files, whose control characters must not steer the terminal. */
  say(message: string): void {
    this.clear();
    console.error(escapeControls(message));
  }

  clear(): void {
    if (this.drawnAt !== -Infinity) process.stderr.write(CLEAR_LINE);
    this.drawnAt = -Infinity;
  }

  private draw(): void {
    const { stderr } = process;
    if (!stderr.isTTY || performance.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = performance.now();
    const share = Math.min(1, this.done / Math.max(1, this.total));
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const text = `${this.label} [${bar}] ${Math.floor(share * 100)}%  ${counted(this.documents, "document")}`;
    stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || Infinity) - 1));
  }
}
