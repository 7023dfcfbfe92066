import { join } from "node:path";

/** The absolute path of a file that ships in the package, wherever that is installed. */
export function packagePath(path: string): string {
  return join(__dirname, "..", "..", path);
}
