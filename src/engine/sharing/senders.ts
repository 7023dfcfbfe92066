import { LRUCache } from "lru-cache";
import { AuthenticationError, secretOf } from "../../auth/authenticate";
import type { Gate } from "../../auth/gate";
import { hashSecret } from "../../auth/secrets/secret";

/** Whom a request is counted against when the server is shared out. It decides nothing about rights. */
export interface Sender {
  readonly id: string;
  /** A `key` may stand for all the visitors of a site, and a `user` is one identity with all its tokens. */
  readonly kind: "trusted" | "key" | "user";
}

/** The id of a sender, which begins with its kind. */
export function senderIdOf({ caller: { identity, credential }, databaseId, transaction }: Gate): string {
  if (typeof identity === "string") return `user ${databaseId} sub ${identity}`;
  if (identity) return `user ${databaseId} ${identity.collection} ${identity.id}`;
  return `${transaction.isTrusted ? "trusted" : "key"} ${databaseId} ${credential?.ref.id ?? "root"}`;
}

const REMEMBERED_CHARACTERS = 8_000_000;
const ENTRY_CHARACTERS = 200;

/** Only a transaction can check a secret, so queues go by what the last one found for the same header. */
export class Senders {
  private readonly known = new LRUCache<string, Sender>({
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: ({ id }, header) => ENTRY_CHARACTERS + id.length + header.length,
  });

  of(authorization = ""): Sender {
    return this.known.get(authorization) ?? stranger(authorization);
  }

  knows(authorization = ""): boolean {
    return this.known.has(authorization);
  }

  /** @param id null if the secret was not accepted */
  learn(authorization = "", id: string | null): void {
    if (id === null) this.known.delete(authorization);
    else this.known.set(authorization, { id, kind: id.slice(0, id.indexOf(" ")) as Sender["kind"] });
  }
}

/** One secret can be spelt in many ways, and all of them count as one sender. */
function stranger(authorization: string): Sender {
  try {
    return { id: hashSecret(secretOf(authorization).split(":", 1)[0] ?? ""), kind: "key" };
  } catch (error) {
    if (error instanceof AuthenticationError) return { id: "", kind: "key" };
    throw error;
  }
}
