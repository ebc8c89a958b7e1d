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
import { sql, type RawBuilder } from "kysely";
import { Refusal } from "./refusal.ts";

const FORMAT = 1;
const HEADER_END = 5;
const NONCE_END = 17;
const TAG_END = 33;

interface Key {
  /** The format, and what tells this key from another. */
  header: Buffer;
  secret: KeyObject;
}

function derive(masterKey: Buffer, purpose: string, length: number): Buffer {
  return Buffer.from(hkdfSync("sha256", masterKey, "", `wlancore ${purpose}`, length));
}

function keyOf(masterKey: Buffer): Key {
  return {
    header: concat(u8(FORMAT), derive(masterKey, "id", HEADER_END - 1)),
    secret: createSecretKey(derive(masterKey, "seal", 32)),
  };
}

/**
 * Encrypts what is stored under the master key, as format (1), key id (4), nonce (12), tag (16), AES-256-GCM text.
 * The label names the row that a value belongs to, so that it opens nowhere else.
 */
export class Vault {
  private readonly current: Key;
  private readonly keys: Key[];
  private readonly digestKey: KeyObject;

  /** @param others only open, during a rotation */
  constructor(masterKey: Buffer, ...others: Buffer[]) {
    this.current = keyOf(masterKey);
    this.keys = [this.current, ...others.map(keyOf)];
    this.digestKey = createSecretKey(derive(masterKey, "digest", 32));
  }

  get rotating(): boolean {
    return this.keys.length > 1;
  }

  /** Holds for a column's values that are under another key than the current one. */
  isStale(column: string): RawBuilder<boolean> {
    return sql`substring(${sql.ref(column)} for ${sql.lit(HEADER_END)}) <> ${this.current.header}`;
  }

  /** The same for the same text on every replica, and meaningless without the master key. */
  digest(text: string): Buffer {
    return createHmac("sha256", this.digestKey).update(text).digest();
  }

  seal(label: string, plain: Uint8Array): Buffer {
    const nonce = randomBytes(NONCE_END - HEADER_END);
    const cipher = createCipheriv("aes-256-gcm", this.current.secret, nonce).setAAD(Buffer.from(label));
    const text = concat(cipher.update(plain), cipher.final());
    return concat(this.current.header, nonce, cipher.getAuthTag(), text);
  }

  open(label: string, sealed: Buffer): Buffer {
    const plain = this.tryOpen(label, sealed);
    if (!plain) throw new Refusal("wrong-master-key", `the master key does not open the stored ${label}`);
    return plain;
  }

  tryOpen(label: string, sealed: Buffer): Buffer | undefined {
    const key = this.keys.find(({ header }) => header.equals(sealed.subarray(0, HEADER_END)));
    if (!key) return undefined;
    try {
      const decipher = createDecipheriv("aes-256-gcm", key.secret, sealed.subarray(HEADER_END, NONCE_END), {
        authTagLength: 16,
      });
      decipher.setAAD(Buffer.from(label)).setAuthTag(sealed.subarray(NONCE_END, TAG_END));
      return concat(decipher.update(sealed.subarray(TAG_END)), decipher.final());
    } catch {
      return undefined;
    }
  }
}
