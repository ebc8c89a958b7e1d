import { ENCRYPTIONS, INTEGRITIES, type Encryption, type Group, type Integrity, type Prf } from "./tables.ts";

/** What protects a message: an AEAD alone, or a cipher with an integrity algorithm. */
export interface CipherSuite {
  readonly encryption: Encryption;
  readonly integrity?: Integrity;
}

export interface IkeSuite extends CipherSuite {
  readonly prf: Prf;
  readonly group: Group;
}

export interface EspSuite extends CipherSuite {
  readonly esn: boolean;
}

/** The keys of one direction. An AEAD's salt ends `encryption`, and its `integrity` is empty. */
export interface CipherKeys {
  readonly encryption: Buffer;
  readonly integrity: Buffer;
}

export type EspKeys = CipherKeys;

export function keyLengths({ encryption, integrity }: CipherSuite): Record<keyof CipherKeys, number> {
  return {
    encryption: ENCRYPTIONS[encryption].keyLength,
    integrity: integrity ? INTEGRITIES[integrity].keyLength : 0,
  };
}

/** In strongSwan's spelling. */
export function formatSuite(suite: IkeSuite | EspSuite): string {
  const rest = "prf" in suite ? [suite.prf, suite.group] : [suite.esn && "esn"];
  return [suite.encryption, suite.integrity, ...rest].filter(Boolean).join("-");
}
