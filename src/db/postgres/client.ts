import { Client } from "pg";
import type { PostgresAddress } from "./address";

const CONNECT_TIMEOUT_MS = 3000;
const KEEP_ALIVE_MS = 5000;
const PATIENCE_MS = 3000;

/** After this long without a word from a node, PostgreSQL ends its transaction and so frees the write lock. */
export const SILENCE_LIMIT_MS = 10_000;

const SETTINGS: Readonly<Record<string, string>> = {
  bytea_output: "hex",
  idle_in_transaction_session_timeout: String(SILENCE_LIMIT_MS),
  lock_timeout: "30000",
  tcp_keepalives_idle: "5",
  tcp_keepalives_interval: "2",
  tcp_keepalives_count: "3",
  // Every statement of ours is written to walk an index in its order, whatever the statistics say.
  plan_cache_mode: "force_generic_plan",
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  enable_hashjoin: "off",
  enable_mergejoin: "off",
  enable_sort: "off",
  jit: "off",
  max_parallel_workers_per_gather: "0",
};

/** It leaves out the settings that the engine does not know, and makes sure that a commit waits for the disk. */
const CONFIGURE = `
  SELECT set_config(name, value, false) FROM unnest($1::TEXT[], $2::TEXT[]) AS wanted (name, value)
  WHERE current_setting(name, true) IS NOT NULL
  UNION ALL
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;

/** A connection to the one host that takes writes. A standby will not do even for reads, since it may lag. */
export class Primary {
  private constructor(
    readonly client: Client,
    private readonly url: string,
  ) {}

  /** Asks all the hosts at once, so that a dead one delays nothing. Rejects with what each said. */
  static async connect({ urls, schema }: PostgresAddress): Promise<Primary> {
    const attempts = urls.map(async (url) => new Primary(await connectIfWritable(url, schema), url));
    const primary = await Promise.any(attempts).catch((failure: unknown) => {
      throw new Error(reasonOf(failure));
    });
    for (const attempt of attempts) {
      attempt.then((other) => other === primary || other.drop()).catch(() => undefined);
    }
    return primary;
  }

  /**
   * Waits for the answer to a query. A host that vanishes or freezes tells nobody, so while the answer is late a new
   * connection is tried now and then. If the host does not take that, this one is dropped, which fails the query.
   */
  async watch<T>(answer: Promise<T>): Promise<T> {
    let isWaiting = true;
    const timer = setInterval(() => {
      isAnswering(this.url)
        .then((answers) => answers || !isWaiting || this.drop())
        .catch(() => undefined);
    }, PATIENCE_MS);
    try {
      return await answer;
    } finally {
      isWaiting = false;
      clearInterval(timer);
    }
  }

  /** Closes it at once, without waiting for the host. */
  drop(): void {
    drop(this.client);
  }
}

function newClient(url: string): Client {
  const client = new Client({
    connectionString: url,
    fallback_application_name: "rewild",
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
  });
  // The query under way, or else the next one, fails with it.
  return client.on("error", () => undefined);
}

function drop(client: Client): void {
  client.connection.end();
  client.connection.stream.destroy();
}

async function connectIfWritable(url: string, schema: string): Promise<Client> {
  const client = newClient(url);
  const timer = setTimeout(() => drop(client), 2 * CONNECT_TIMEOUT_MS);
  try {
    await client.connect();
    const { rows } = await client.query<[string]>({ text: "SHOW transaction_read_only", rowMode: "array" });
    if (rows[0]?.[0] !== "off")
      throw new Error(`${client.host}:${client.port} is read-only, as a standby is`);
    const settings = { ...SETTINGS, search_path: `"${schema}"` };
    await client.query(CONFIGURE, [Object.keys(settings), Object.values(settings)]);
    return client;
  } catch (error) {
    drop(client);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * A refusal, such as one for too many connections, is an answer too. Rejects if it cannot ask, as when a certificate's
 * file cannot be opened, which says nothing of the host.
 */
async function isAnswering(url: string): Promise<boolean> {
  const client = newClient(url);
  try {
    await client.connect();
    return true;
  } catch (error) {
    return sqlStateOf(error) !== undefined;
  } finally {
    drop(client);
  }
}

/** Undefined for an error that did not come from the server. */
export function sqlStateOf(error: unknown): string | undefined {
  const { severity, code } = error as { severity?: string; code?: string };
  return severity === undefined ? undefined : code;
}

/** Node reports a host that refused on each of its addresses as a list of errors with no message. */
function reasonOf(error: unknown): string {
  const { errors, message } = error as { errors?: unknown[]; message: string };
  return errors ? [...new Set(errors.map(reasonOf))].join("; ") : message;
}
