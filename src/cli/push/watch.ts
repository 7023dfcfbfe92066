import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { escapeControls } from "../../udf/v4/text";
import { ConnectionError } from "../client";
import type { Folder } from "./folder";

/** Looking works alike on every file system, in containers, and with editors that save by renaming. */
const LOOK_MS = 300;
const RETRY_MS = 2000;

/** Pushes now, and whenever the files have changed and then stayed the same for a moment. It never ends. */
export async function watchFolder(
  read: () => Folder,
  push: (folder: Folder) => Promise<unknown>,
): Promise<never> {
  let seen = digestOf(read());
  let pushed: string | undefined;
  let lastFault: string | undefined;
  for (;;) {
    let pause = LOOK_MS;
    try {
      const folder = read();
      const digest = digestOf(folder);
      if (digest === seen && digest !== pushed) {
        await push(folder);
        pushed = digest;
        console.error("Watching for changes. Ctrl-C stops.");
      }
      seen = digest;
      lastFault = undefined;
    } catch (error) {
      const { message } = error as Error;
      if (message !== lastFault) console.error(escapeControls(`error: ${message}`));
      lastFault = message;
      if (error instanceof ConnectionError) pause = RETRY_MS;
    }
    await sleep(pause);
  }
}

function digestOf({ files }: Folder): string {
  const hash = createHash("sha256");
  for (const { name, bytes } of files) hash.update(`${name}\0${bytes.length}\0`).update(bytes);
  return hash.digest("base64");
}
