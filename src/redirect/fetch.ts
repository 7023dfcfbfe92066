import { faunaUrl } from "./target";

export function redirectFetch(target: URL): void {
  const original = globalThis.fetch;
  globalThis.fetch = async function fetch(input, init) {
    const url = faunaUrl(input instanceof Request ? input.url : input);
    if (!url) return await original(input, init);
    // Joined as text: resolved against the target, a path that starts with two slashes would name a host.
    const moved = target.origin + url.pathname + url.search;
    return await original(input instanceof Request ? new Request(moved, input) : moved, init);
  };
}
