import { bearer, type Headers } from "../api/http";
import { scopedSecret } from "../state/session";
import { Store } from "../state/store";

/** Whom GraphQL and the shell run as: the scope of the secret, such as `@role/member`, or undefined for none. */
export const actor = new Store<string | undefined>(undefined);

export function actorHeaders(): Headers {
  const target = actor.get();
  return { ...bearer(scopedSecret(target)), ...(target !== undefined && { "x-rewild-explain": "true" }) };
}

export function describeActor(target: string): string {
  const [kind, name = "", id = ""] = target.split("/");
  return kind === "@doc" ? `${name} ${id}` : `role ${name || target}`;
}
