/**
 * The secret and the database are fixed for the life of the page. Changing either loads it again, so that nothing
 * read from one database, here or in GraphiQL's own global stores, can show up in another.
 */

const SECRET_KEY = "rewild:secret";

export function databaseIn(hash: string): string {
  return new URLSearchParams(hash.split("?")[1]).get("db") ?? "";
}

/** The path of a child database below the secret's own, or empty. */
export const database = databaseIn(location.hash);
export const secret = sessionStorage.getItem(SECRET_KEY);

/** The secret for the open database, or for the one at `path`, narrowed to `target` if there is one. */
export function scopedSecret(target?: string, path = database): string {
  if (target === undefined && path === "") return secret ?? "";
  // An admin's key that came scoped already is narrowed further.
  const [, key = secret, ownPath] = /^([^:]+)(?::([^:]*))?:admin$/.exec(secret ?? "") ?? [];
  return [key, [ownPath, path].filter(Boolean).join("/"), target ?? "admin"].join(":");
}

export function signIn(accepted: string): void {
  sessionStorage.clear();
  sessionStorage.setItem(SECRET_KEY, accepted);
  location.reload();
}

export function signOut(): void {
  sessionStorage.clear();
  history.replaceState(null, "", location.pathname);
  location.reload();
}

/** The part of the tab's storage that belongs to one tool in the open database. */
export function storageFor(
  tool: string,
): Pick<Storage, "getItem" | "setItem" | "removeItem" | "clear" | "length"> {
  const prefix = `rewild:${tool}:${database}:`;
  const keys = (): string[] => Object.keys(sessionStorage).filter((key) => key.startsWith(prefix));
  return {
    getItem: (key) => sessionStorage.getItem(prefix + key),
    setItem: (key, value) => sessionStorage.setItem(prefix + key, value),
    removeItem: (key) => sessionStorage.removeItem(prefix + key),
    clear: () => keys().forEach((key) => sessionStorage.removeItem(key)),
    get length() {
      return keys().length;
    },
  };
}
