import type { Client, Connection, FieldDef, Submittable } from "pg";
import type { Cells, Rows, Statement } from "./protocol";

/** A plan that was made while a table was small may be ruinous once it has grown, so none is kept for long. */
const USES_PER_PLAN = 2000;
const PLAN_LIFE_MS = 10_000;

interface Prepared {
  readonly name: string;
  readonly expiresAt: number;
  uses: number;
}

/** The statements after `completed` were not run, if the error came from the server. */
export class PipelineError extends Error {
  constructor(
    override readonly cause: Error,
    readonly completed: number,
  ) {
    super(cause.message);
  }
}

/**
 * Sends many statements in one round trip. After an error the server skips the rest, which the pipeline mode of `pg`
 * does not have it do. The connection is then of no more use, since it is unknown what was prepared.
 */
export class Pipeline {
  private readonly prepared = new Map<string, Prepared>();

  constructor(private readonly client: Client) {}

  /** Resolves to the rows of the last `wanted` statements, or rejects with a `PipelineError`. */
  send(statements: readonly Statement[], wanted: number): Promise<Rows[]> {
    return new Promise((resolve, reject) => {
      const firstWanted = statements.length - wanted;
      const results = statements
        .slice(firstWanted)
        .map(() => ({ types: [] as number[], rows: [] as Cells[] }));
      let completed = 0;
      const query = {
        submit: (connection: Connection) => this.write(connection, statements, firstWanted),
        handleRowDescription({ fields }: { fields: FieldDef[] }) {
          for (const { dataTypeID } of fields) results[completed - firstWanted]?.types.push(dataTypeID);
        },
        handleDataRow({ fields }: { fields: Cells }) {
          if (completed >= firstWanted) results[completed - firstWanted]?.rows.push(fields);
        },
        handleCommandComplete: () => completed++,
        handleError: (error: Error) => reject(new PipelineError(error, completed)),
        handleReadyForQuery: () => resolve(results),
      };
      this.client.query(query as Submittable);
    });
  }

  private write(connection: Connection, statements: readonly Statement[], firstWanted: number): void {
    const now = performance.now();
    connection.stream.cork();
    for (const [position, { text, values }] of statements.entries()) {
      connection.bind({ statement: this.prepare(connection, text, now), values }, true);
      if (position >= firstWanted) connection.describe({ type: "P" }, true);
      connection.execute({}, true);
    }
    connection.sync();
    connection.stream.uncork();
  }

  private prepare(connection: Connection, text: string, now: number): string {
    const known = this.prepared.get(text);
    if (known && now < known.expiresAt && known.uses++ < USES_PER_PLAN) return known.name;
    const name = known?.name ?? `s${this.prepared.size}`;
    if (known) connection.close({ type: "S", name }, true);
    connection.parse({ name, text, types: [] }, true);
    this.prepared.set(text, { name, expiresAt: now + PLAN_LIFE_MS, uses: 0 });
    return name;
  }
}
