import type { Logger } from "pino";
import type { ApiRequest, ApiResponse } from "./messages";

export interface EngineOptions {
  /** The path of the SQLite file, whose folder exists, or `:memory:`. */
  readonly file: string;
  readonly rootSecret: string;
  readonly log: Logger;
}

export interface Engine {
  /** Never rejects: a fault of ours is logged and answered with status 500. */
  handle(request: ApiRequest): Promise<ApiResponse>;
  /** Finishes the requests it was given, then closes the store. */
  close(): Promise<void>;
}

/** Opens the store, migrating it if need be. Rejects, touching nothing, if the store is not one we can use. */
export declare function openEngine(options: EngineOptions): Promise<Engine>;
