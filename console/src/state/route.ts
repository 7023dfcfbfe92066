import { useEffect } from "react";
import { confirm } from "./prompts";
import { database, databaseIn } from "./session";
import { Store, useStore } from "./store";

/** Addresses are `#/page/name/id?option=…`. The fragment never reaches the server. */
export interface Route {
  readonly path: readonly string[];
  readonly options: URLSearchParams;
}

const shown = new Store(location.hash);
const unsaved = new Set<object>();

export function href(path: readonly string[], options: Record<string, string | undefined> = {}): string {
  const given = Object.entries({ db: database, ...options }).filter(([, value]) => value);
  const search = String(new URLSearchParams(given));
  return `#/${path.map(encodeURIComponent).join("/")}${search && `?${search}`}`;
}

export function useRoute(): Route {
  const [path = "", search] = useStore(shown).slice(2).split("?");
  return { path: path.split("/").filter(Boolean).map(decode), options: new URLSearchParams(search) };
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** As a link does: it asks first if there are unsaved changes. */
export function visit(address: string): void {
  location.hash = address;
}

/** For when the changes have just been saved, or their subject deleted. */
export function moveOn(address: string): void {
  unsaved.clear();
  visit(address);
}

export function useUnsaved(hasChanges: boolean): void {
  useEffect(() => {
    const mark = {};
    if (hasChanges) unsaved.add(mark);
    return () => void unsaved.delete(mark);
  }, [hasChanges]);
}

async function follow(): Promise<void> {
  const question = {
    title: "Discard your changes?",
    message: "They have not been saved.",
    action: "Discard",
  };
  if (unsaved.size > 0 && !(await confirm(question))) {
    history.replaceState(null, "", shown.get());
    return;
  }
  unsaved.clear();
  if (databaseIn(location.hash) === database) shown.set(location.hash);
  else location.reload();
}

addEventListener("hashchange", () => void follow());
addEventListener("beforeunload", (event) => {
  if (unsaved.size > 0) event.preventDefault();
});
