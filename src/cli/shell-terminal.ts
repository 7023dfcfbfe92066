import { createInterface, type Interface } from "node:readline";
import { escapeControls, FUNCTION_NAMES } from "../udf/v4/text";
import type { Client } from "./client";
import type { Language } from "./run-language";
import { summary } from "./run-report";
import { Session } from "./run-session";
import { Entry } from "./shell-entry";
import { History, HISTORY_SIZE } from "./shell-history";
import { outliveOutputReader } from "./standard-streams";

const PROMPT = "> ";
const MORE_PROMPT = "... ";

/** Lines that follow each other faster than this were pasted, and make one entry. */
const PASTE_GAP_MS = 30;

const HELP = `Type or paste FQL v4, such as Paginate(Collections()), or v10, such as Collection.all().
An entry runs once its brackets are closed.
  Tab       completes the name of a function
  Up, Down  recall earlier entries
  Ctrl-C    drops the entry, or stops waiting for its result
  Ctrl-D    leaves the shell, as does .exit
  .v4, .v10 read all that follows as that version; .auto goes by the text
  .clear    clears the screen`;

export async function runTerminalShell(client: Client, language: Language): Promise<void> {
  const session = new Session(client, language);
  const greeting = await client.query(null);
  if ("errors" in greeting) {
    session.explain(greeting.explanation);
    throw new Error(escapeControls(`${client.url} refused: ${greeting.errors.map(summary).join(" ")}`));
  }
  outliveOutputReader();
  const history = await History.open(client.secret);
  // With the results sent to a file, the conversation stays on the screen.
  const screen = process.stdout.isTTY ? process.stdout : process.stderr;
  screen.write(`Connected to ${client.url}\nType .help for help, Ctrl-D or .exit to leave.\n`);
  try {
    await new Terminal(session, history, screen).converse();
  } finally {
    await history.close();
  }
}

class Terminal {
  private readonly editor: Interface;
  /** The list that the editor's arrow keys walk. */
  private recalled: string[];
  private entry = new Entry();
  private running: AbortController | undefined;
  private pause: NodeJS.Timeout | undefined;
  private isClosed = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly session: Session,
    private readonly history: History,
    private readonly screen: NodeJS.WriteStream,
  ) {
    this.recalled = [...history.entries];
    this.editor = createInterface({
      input: process.stdin,
      output: screen,
      completer: complete,
      history: this.recalled,
      historySize: HISTORY_SIZE,
    })
      .on("history", (list) => this.showHistory(list))
      .on("line", (line) => this.read(line))
      .on("SIGINT", () => this.interrupt())
      .on("close", () => {
        this.isClosed = true;
        this.wake?.();
      });
  }

  async converse(): Promise<void> {
    try {
      while (!this.isClosed || this.isReady()) {
        if (this.isReady()) {
          await this.runEntry();
        } else {
          if (!this.pause) this.prompt();
          await new Promise<void>((resolve) => (this.wake = resolve));
        }
      }
      this.screen.write("\n");
    } finally {
      clearTimeout(this.pause);
      this.editor.close();
    }
  }

  /** A paste that does not end in a line break waits for Enter, so that none of it runs unless all of it parses. */
  private isReady(): boolean {
    const isSettled = this.isClosed || (!this.pause && !this.editor.line);
    return isSettled && !this.entry.isEmpty && this.entry.isComplete;
  }

  private async runEntry(): Promise<void> {
    const { text, oneLine } = this.entry;
    this.entry = new Entry();
    this.running = new AbortController();
    await this.history.add(oneLine, text);
    this.showHistory(this.recalled);
    await this.session.run(text, { signal: this.running.signal });
    this.running = undefined;
  }

  private read(line: string): void {
    if (this.isClosed) return;
    const command = this.entry.commandIn(line);
    if (command === undefined) this.entry.add(line);
    else this.obey(command);
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      this.pause = undefined;
      this.wake?.();
    }, PASTE_GAP_MS);
  }

  private obey(command: string): void {
    if (command === "exit") this.editor.close();
    else if (command === "clear") console.clear();
    else if (!this.session.switchTo(command))
      this.screen.write(`${command === "help" ? HELP : `There is no command .${command}. Try .help.`}\n`);
  }

  private interrupt(): void {
    const isIdle = this.entry.isEmpty && !this.editor.line && !this.running;
    this.entry = new Entry();
    this.running?.abort();
    // The editor has no call that abandons a line, so the line is left on the screen and then erased from it.
    this.editor.write(null, { ctrl: true, name: "e" });
    this.screen.write(`^C\n${isIdle ? "Ctrl-D or .exit leaves the shell.\n" : ""}`);
    this.screen.write("\n".repeat(this.editor.getCursorPos().rows));
    this.editor.setPrompt("");
    this.editor.write(null, { ctrl: true, name: "u" });
    this.wake?.();
  }

  private prompt(): void {
    this.editor.setPrompt(this.entry.isEmpty ? PROMPT : MORE_PROMPT);
    this.editor.prompt(true);
  }

  /** The editor would recall single lines; it gets whole entries in their place. */
  private showHistory(list: string[]): void {
    this.recalled = list;
    list.splice(0, list.length, ...this.history.entries);
  }
}

function complete(line: string): [string[], string] {
  const word = /\w*$/.exec(line.slice(-100))?.[0] ?? "";
  if (word === "") return [[], word];
  return [FUNCTION_NAMES.filter((name) => name.startsWith(word)), word];
}
