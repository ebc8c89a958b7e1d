import { randomBytes } from "node:crypto";
import type { EapMethod, NextIdentities } from "@wlancore/eap";
import {
  decryptTemporaryIdentity,
  encryptTemporaryIdentity,
  type Nai,
  type TemporaryKind,
} from "@wlancore/identity";
import type { AaaConfig } from "../config.ts";
import type { IdentityKeys } from "./identity-keys.ts";

/** From NAIs to IMSIs, and from IMSIs to temporary identities (TS 33.234 6.4). */
export class Identities {
  constructor(
    private readonly keys: IdentityKeys,
    private readonly config: AaaConfig["eap"],
  ) {}

  /** By the username alone (TS 24.234 6.1.1.3.2). The HSS has the last word on whether it is an IMSI of ours. */
  imsiOf({ user, username }: Nai): string | undefined {
    if (user.kind === "permanent") return user.imsi;
    const temporary = decryptTemporaryIdentity(username, this.keys.all, []);
    return temporary.ok ? temporary.value.imsi : undefined;
  }

  /** Like `imsiOf`, but also under a key that another replica has only just made. */
  async resolve(nai: Nai): Promise<string | undefined> {
    const imsi = this.imsiOf(nai);
    if (imsi !== undefined || nai.user.kind !== "pseudonym") return imsi;
    await this.keys.reload();
    return this.imsiOf(nai);
  }

  /**
   * A re-authentication identity is handed out even when the limit is reached. Some peers keep their last one
   * until they get another, and this one leads them to a full authentication.
   */
  next(imsi: string, method: EapMethod, realm: string): NextIdentities {
    const make = (kind: TemporaryKind): string =>
      encryptTemporaryIdentity({ imsi, method, kind }, this.keys.active, randomBytes);
    // The device would keep the realm, and its next ordinary attach would count as an emergency.
    const offersFast = this.config.fastReauth.limit > 0 && !realm.startsWith("sos.");
    return {
      // A re-authentication identity never comes without a pseudonym (TS 33.234 6.1.4.3).
      nextPseudonym:
        this.config.pseudonyms || this.config.fastReauth.limit > 0 ? make("pseudonym") : undefined,
      nextReauthId: offersFast ? `${make("reauth")}@${realm}` : undefined,
    };
  }
}
