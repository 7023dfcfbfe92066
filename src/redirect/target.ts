/** The APIs of every region, and of the preview. Fauna's other sites are not ours to answer for. */
const FAUNA_HOST = /^(?:db|graphql)(?:\.(?:us|eu))?\.fauna(?:-preview)?\.com\.?$/i;

export function isFaunaHost(hostname: unknown): boolean {
  return typeof hostname === "string" && FAUNA_HOST.test(hostname);
}

/** Undefined for anything but the URL of one of Fauna's APIs. */
export function faunaUrl(input: unknown): URL | undefined {
  const text = input instanceof URL ? input.href : input;
  const url = typeof text === "string" ? URL.parse(text) : null;
  return url && isFaunaHost(url.hostname) ? url : undefined;
}

/** @throws Error unless it is set and fit, since the app would send its secrets to whoever has Fauna's domain now */
export function targetOf(setting: string | undefined): URL {
  const url = URL.parse(setting ?? "");
  if (url && ["http:", "https:"].includes(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new Error(
    "rewild/redirect needs REWILD_URL to be a scheme, a host and a port, such as http://127.0.0.1:8443.",
  );
}
