import ipaddr from "ipaddr.js";

/**
 * Any admin of a child database can name a `jwks_uri`, and the server fetches it. Unchecked, that would reach the
 * services beside the server and the metadata address of its cloud.
 */

export function isPublicAddress(address: string): boolean {
  const parsed = ipaddr.process(address);
  // Only 2000::/3 is routed. The rest holds old forms of IPv4 addresses that the library takes for ordinary ones.
  return (
    parsed.range() === "unicast" && (parsed.kind() === "ipv4" || parsed.match(ipaddr.parseCIDR("2000::/3")))
  );
}

/** Why a URI may not be fetched, as far as its text tells. Where a name leads is checked on connecting. */
export function jwksUriFault(uri: string, allowPrivate: boolean): string | undefined {
  const url = URL.canParse(uri) ? new URL(uri) : undefined;
  if (!url || !["https:", "http:"].includes(url.protocol)) return `\`${uri}\` is a not valid URI`;
  if (allowPrivate) return undefined;
  const host = url.hostname.replace(/^\[|\]$|\.$/g, "");
  const isPrivate = ipaddr.isValid(host) ? !isPublicAddress(host) : /(^|\.)localhost$/.test(host);
  if (url.protocol === "https:" && !isPrivate) return undefined;
  return `\`${uri}\` is ${isPrivate ? "a private address" : "not https"}. The server's --allow-private-jwks permits that.`;
}
