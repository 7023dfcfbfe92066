import { Option } from "commander";
import { DEFAULTS } from "../settings";

export interface DataFlags {
  readonly data: string;
}

export function dataOption(): Option {
  return new Option("--data <location>", "the store: a folder or a postgres:// URL")
    .env("REWILD_DATA")
    .default(DEFAULTS.data);
}
