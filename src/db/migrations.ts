import fs from "node:fs";
import path from "node:path";

const FOLDER = path.join(__dirname, "../../migrations");

/** The text of each, in order. A store's format is the number of them that it has had. */
export function migrationsOf(engine: "sqlite" | "postgres"): string[] {
  const folder = path.join(FOLDER, engine);
  return fs
    .readdirSync(folder)
    .sort()
    .map((name) => fs.readFileSync(path.join(folder, name), "utf8"));
}

export function checkFormat(store: string, format: number, newestFormat: number): void {
  if (format > newestFormat) {
    throw new Error(
      `${store} has storage format ${format}, from a newer version of Rewild; this one reads up to format ` +
        `${newestFormat}. It was left as it is; upgrade Rewild.`,
    );
  }
}
