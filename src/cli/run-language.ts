import { Option, type Command } from "commander";
import { withClientOptions, type ClientFlags } from "./client";

export const LANGUAGES = ["auto", "v4", "v10"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface SessionFlags extends ClientFlags {
  readonly language: Language;
}

export function withSessionOptions(command: Command): Command {
  return withClientOptions(command)
    .addOption(
      new Option("--language <version>", "the version of FQL; auto goes by the text")
        .choices(LANGUAGES)
        .env("REWILD_LANGUAGE")
        .default("auto"),
    )
    .option("--explain", "show why access was denied; it takes an admin secret");
}
