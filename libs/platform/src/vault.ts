import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  randomBytes,
  type KeyObject,
} from "node:crypto";
import { concat, u8 } from "@wlancore/bytes";
import { Refusal } from "./refusal.ts";

const FORMAT = 1;
const NONCE_END = 13;
const TAG_END = 29;

/**
 * Encrypts what is stored under the master key, as format (1), nonce (12), tag (16), AES-256-GCM text.
 * The label names the row that a value belongs to, so that it opens nowhere else.
 */
export class Vault {
  private readonly key: KeyObject;
  private readonly digestKey: Buffer;

  constructor(masterKey: Buffer) {
    this.key = createSecretKey(masterKey);
    this.digestKey = Buffer.from(hkdfSync("sha256", masterKey, "", "wlancore digest", 32));
  }

  /** The same for the same text on every replica, and meaningless without the master key. */
  digest(text: string): Buffer {
    return createHmac("sha256", this.digestKey).update(text).digest();
  }

  seal(label: string, plain: Uint8Array): Buffer {
    const nonce = randomBytes(NONCE_END - 1);
    const cipher = createCipheriv("aes-256-gcm", this.key, nonce).setAAD(Buffer.from(label));
    const text = concat(cipher.update(plain), cipher.final());
    return concat(u8(FORMAT), nonce, cipher.getAuthTag(), text);
  }

  open(label: string, sealed: Buffer): Buffer {
    const plain = this.tryOpen(label, sealed);
    if (!plain) throw new Refusal("wrong-master-key", `the master key does not open the stored ${label}`);
    return plain;
  }

  tryOpen(label: string, sealed: Buffer): Buffer | undefined {
    if (sealed[0] !== FORMAT) return undefined;
    try {
      const nonce = sealed.subarray(1, NONCE_END);
      const decipher = createDecipheriv("aes-256-gcm", this.key, nonce, { authTagLength: 16 });
      decipher.setAAD(Buffer.from(label)).setAuthTag(sealed.subarray(NONCE_END, TAG_END));
      return concat(decipher.update(sealed.subarray(TAG_END)), decipher.final());
    } catch {
      return undefined;
    }
  }
}
