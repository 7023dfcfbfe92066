import type { Rows, Statement } from "./protocol";

const MAX_STATEMENTS = 4;

/**
 * Most reads open with the same few look-ups: the secret, its database and its key. When the last two did, the next
 * asks for them all in its first round trip. The answers are of its own snapshot, so a wrong guess only wastes them.
 */
export class Opening {
  private previous: readonly Statement[] = [];
  private current: Statement[] = [];
  private isOver = true;
  private expected: readonly Statement[] = [];
  /** Of the expected statements, once they have been asked for. */
  private answers: readonly Rows[] = [];

  /** Call it as each transaction begins. Only a read's answers hold until its end. */
  begin(isRead: boolean): void {
    const { previous, current } = this;
    const end = current.findIndex((statement, at) => !isSame(statement, previous[at]));
    this.expected = end < 0 ? current : current.slice(0, end);
    this.previous = current;
    this.current = [];
    this.answers = [];
    this.isOver = !isRead;
  }

  /** @param ask sends statements in one round trip */
  rowsOf(statement: Statement, ask: (statements: readonly Statement[]) => readonly Rows[]): Rows {
    const askAlone = (): Rows => ask([statement])[0] as Rows;
    if (this.isOver) return askAlone();
    const at = this.current.length;
    const isExpected = isSame(statement, this.expected[at]);
    if (isExpected && at === 0) this.answers = ask(this.expected);
    const answer = (isExpected ? this.answers[at] : undefined) ?? askAlone();
    this.isOver = answer.rows.length > 1 || this.current.push(statement) === MAX_STATEMENTS;
    return answer;
  }
}

function isSame({ text, values }: Statement, other: Statement | undefined): boolean {
  return text === other?.text && values.every((value, at) => value === other.values[at]);
}
