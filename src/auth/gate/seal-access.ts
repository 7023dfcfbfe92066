import { createCipheriv, createHmac, timingSafeEqual } from "node:crypto";
import { selectSealingKey } from "../../db/tables/sealing-key";
import { encodeValue } from "../../values/stored";
import { isFields } from "../../values/value";
import type { Guard } from "./guard";

const TAG_BYTES = 16;
const FOR_ANYONE = 0;
const FOR_ITS_MAKER = 1;

/**
 * Text that a client holds for the server, and can neither read nor change. It opens only in the database that
 * sealed it, and for the same purpose. Its HMAC is also the cipher's IV, so equal texts give equal tokens.
 */
export class SealAccess {
  constructor(private readonly guard: Guard) {}

  /** @param isPersonal whether only this caller may open it */
  seal(purpose: string, text: string, isPersonal: boolean): string {
    const audience = isPersonal ? FOR_ITS_MAKER : FOR_ANYONE;
    const plain = Buffer.from(text);
    const tag = this.tag(purpose, audience, plain);
    return Buffer.concat([Buffer.of(audience), tag, this.cipher(tag, plain)]).toString("base64url");
  }

  open(purpose: string, token: string): { text: string; isPersonal: boolean } | undefined {
    const bytes = Buffer.from(token, "base64url");
    // Decoding skips what it does not understand.
    if (bytes.length <= TAG_BYTES || bytes.toString("base64url") !== token) return undefined;
    const audience = bytes.readUInt8(0);
    const tag = bytes.subarray(1, 1 + TAG_BYTES);
    const plain = this.cipher(tag, bytes.subarray(1 + TAG_BYTES));
    if (!timingSafeEqual(tag, this.tag(purpose, audience, plain))) return undefined;
    return { text: plain.toString(), isPersonal: audience === FOR_ITS_MAKER };
  }

  private tag(purpose: string, audience: number, plain: Buffer): Buffer {
    const holder = audience === FOR_ITS_MAKER ? this.holder() : null;
    const heading = JSON.stringify([purpose, this.guard.database.id, audience, holder]);
    return createHmac("sha256", this.key("tag"))
      .update(heading)
      .update(plain)
      .digest()
      .subarray(0, TAG_BYTES);
  }

  /** An identity stays the same holder from one token to the next. Keys with the same roles are one holder. */
  private holder(): string {
    const { identity, token } = this.guard.session.caller;
    if (identity === undefined) return this.guard.authority;
    return encodeValue([identity, isFields(token) ? (token.get("iss") ?? null) : null]);
  }

  /** In counter mode, deciphering is the same as enciphering. */
  private cipher(iv: Buffer, bytes: Buffer): Buffer {
    return createCipheriv("aes-256-ctr", this.key("cipher"), iv).update(bytes);
  }

  private key(use: string): Buffer {
    return createHmac("sha256", selectSealingKey(this.guard.database.transaction)).update(use).digest();
  }
}
