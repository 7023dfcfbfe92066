/** The answers of `POST /export`. */

interface Answer {
  /** Goes into the next request. Each answer renews it. */
  readonly snapshot: string;
  readonly warnings: readonly string[];
}

/** To a request without parameters. */
export interface ExportStart extends Answer {
  /** The snapshot's, in ISO form. */
  readonly time: string;
  readonly files: readonly { readonly name: string; readonly text: string }[];
  /** The credentials come last. */
  readonly collections: readonly { readonly id: number; readonly name: string }[];
}

/** To one with `snapshot`, `collection` and, after a collection's first page, `from`. */
export interface ExportPage extends Answer {
  /** A document on each line. */
  readonly lines: string;
  readonly count: number;
  /** The `from` of the next page, if there is one. */
  readonly next?: string | undefined;
}
