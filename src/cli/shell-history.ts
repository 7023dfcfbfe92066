import { open, type FileHandle } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

export const HISTORY_SIZE = 1000;

/** A password is often a bare argument, as in `Call("RegisterUser", "a@b.c", "…")`, so names count as well. */
const TELLTALE_WORDS =
  /passw|passphrase|pwd|secret|credential|identify|verify|log_?in|sign_?(in|up)|register|authenticat|(create|add|new)_?(user|account)|api_?key/i;

/** Keys and tokens, JWTs, bcrypt hashes and root secrets. */
const SECRET_SHAPES = /\bfn[\w-]{30}|\beyJ[\w-]{10}|\$2[abxy]\$\d\d\$|\b[\da-f]{48}\b/;

/** Earlier entries, one to a line, in a file that only its owner can read. */
export class History {
  private constructor(
    /** Newest first. */
    readonly entries: string[],
    private readonly ownSecret: string,
    private file: FileHandle | undefined,
  ) {}

  /** A history that cannot be kept is reported, and the shell goes on without it. */
  static async open(ownSecret: string): Promise<History> {
    const history = new History([], ownSecret, undefined);
    await history.orWarn(() =>
      history.load(process.env.REWILD_HISTORY ?? join(homedir(), ".rewild_history")),
    );
    return history;
  }

  /** An entry that may hold a password or a secret can be recalled until the shell ends, but is not saved. */
  async add(entry: string, asTyped: string): Promise<void> {
    if (entry === "" || entry === this.entries[0]) return;
    this.entries.unshift(entry);
    this.entries.splice(HISTORY_SIZE);
    const [unscoped = ""] = this.ownSecret.split(":");
    const isPrivate =
      asTyped.startsWith(" ") ||
      TELLTALE_WORDS.test(entry) ||
      SECRET_SHAPES.test(entry) ||
      entry.includes(unscoped);
    if (!isPrivate) await this.orWarn(() => this.file?.appendFile(`${entry}\n`));
  }

  async close(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    await file?.close();
  }

  private async load(path: string): Promise<void> {
    if (path === "") return;
    const file = (this.file = await open(path, "a+", 0o600));
    // Such as /dev/null, whose mode is not ours to change.
    if (!(await file.stat()).isFile()) return this.close();
    await file.chmod(0o600);
    const lines = (await file.readFile("utf8")).split("\n").filter((line) => line !== "");
    const kept = lines.slice(-HISTORY_SIZE);
    if (lines.length > 2 * HISTORY_SIZE) {
      await file.truncate();
      await file.appendFile(`${kept.join("\n")}\n`);
    }
    this.entries.push(...kept.reverse());
  }

  private async orWarn(work: () => Promise<void> | undefined): Promise<void> {
    try {
      await work();
    } catch (error) {
      console.error(`warning: The history will not be saved. ${(error as Error).message}`);
      await this.close();
    }
  }
}
