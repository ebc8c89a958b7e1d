import { constants } from "node:crypto";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { TLSSocket, createSecureContext, type SecureContext, type TlsOptions } from "node:tls";
import { Malformed, Reader, fail, ok, type Result } from "@wlancore/bytes";
import { PSK_HINT, btidOfPskIdentity, ksNaf } from "@wlancore/gba";
import type { StoredKey } from "./bsf.ts";
import { CLIENT_HELLO, CLIENT_KEY_EXCHANGE, offeredSuites, readHandshake } from "./handshake.ts";
import { codeOf } from "./http.ts";

/**
 * PSK-TLS and certificate TLS on one port. Node asks for a PSK synchronously and does not say which suite it is
 * for, so we read the two cleartext messages of TLS 1.2 ahead of it: the ClientHello, to choose the suite, and
 * the ClientKeyExchange, which waits until its key has been fetched.
 */

/** By OpenSSL's names, the preferred first. */
export const PSK_SUITES = {
  "ECDHE-PSK-CHACHA20-POLY1305": 0xccac,
  "ECDHE-PSK-AES128-CBC-SHA256": 0xc037,
  "PSK-AES128-GCM-SHA256": 0x00a8,
  "PSK-AES256-GCM-SHA384": 0x00a9,
  "PSK-AES128-CBC-SHA256": 0x00ae,
  "PSK-AES128-CBC-SHA": 0x008c,
} as const;
export type PskSuite = keyof typeof PSK_SUITES;

export interface TlsSettings {
  /** The name in NAF_Id, in the access list, and of the DM server: `publicFqdn("andsf", plmn)`. */
  readonly fqdn: string;
  /** Zn. An expired key may be returned: it is refused with its own cause. Left out: no PSK-TLS. */
  readonly fetchKey?: (btid: string) => Promise<StoredKey | undefined>;
  /** In PEM, for the fall-back. */
  readonly certificate?: { readonly cert: string; readonly key: string };
}

export interface Psk {
  readonly key: StoredKey;
  readonly ksNaf: Buffer;
}

export interface Secured {
  readonly socket: TLSSocket;
  /** Undefined on the fall-back, where the device is not yet authenticated. */
  readonly psk: Psk | undefined;
}

export type TlsCause = "tls-failed" | "unknown-btid" | "gba-key-expired" | "wrong-gba-key";

export class TlsAcceptor {
  readonly #certified: SecureContext | undefined;
  readonly #suites: { readonly code: number; readonly context: SecureContext }[];

  constructor(private readonly settings: TlsSettings) {
    // A resumed or renegotiated session would pass the check of the key.
    const secureOptions = constants.SSL_OP_NO_TICKET | constants.SSL_OP_NO_RENEGOTIATION;
    this.#certified = settings.certificate && createSecureContext({ ...settings.certificate, secureOptions });
    this.#suites = Object.entries(PSK_SUITES).map(([ciphers, code]) => ({
      code,
      context: createSecureContext({ ciphers, maxVersion: "TLSv1.2", secureOptions }),
    }));
  }

  /**
   * Undefined for a peer that sends nothing, such as a health check. Throws what `fetchKey` throws.
   * @param named told whose key the device claims to hold
   */
  async accept(tcp: Socket, named: (imsi: string) => void): Promise<Result<Secured, TlsCause> | undefined> {
    try {
      const hello = await readHandshake(tcp, CLIENT_HELLO);
      const offered = offeredSuites(hello.body);
      const suite = this.settings.fetchKey && this.#suites.find(({ code }) => offered.has(code));
      const secureContext = suite?.context ?? this.#certified;
      if (!secureContext)
        return fail("tls-failed", "the device offers no suite of PSK-TLS, and there is no certificate");

      let psk: Result<Psk, TlsCause> | undefined = undefined;
      const pskOptions: TlsOptions = {
        pskIdentityHint: PSK_HINT,
        pskCallback: () => (psk?.ok ? psk.value.ksNaf : null),
      };
      const { socket, feed, release } = layer(tcp, { secureContext, ...(suite && pskOptions) });
      const handshake = new Promise<unknown>((resolve) => {
        socket.once("secure", resolve).on("error", resolve);
        socket.once("close", () => resolve(new Error("the device closed the connection")));
      });
      feed(hello.records);
      if (suite) {
        const exchange = await readHandshake(tcp, CLIENT_KEY_EXCHANGE);
        const reader = new Reader(exchange.body, "the ClientKeyExchange");
        psk = await this.#pskFor(reader.take(reader.u16()).toString(), suite.code, named);
        feed(exchange.records);
      }
      release();
      const error = await handshake;
      if (psk?.ok === false) return psk;
      if (!error) return ok({ socket, psk: psk?.value });
      if (psk && /DECRYPT|BAD_RECORD_MAC/.test(codeOf(error)))
        return fail("wrong-gba-key", "the device's key is not the Ks_NAF of its B-TID");
      return fail("tls-failed", codeOf(error));
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return tcp.bytesRead > 0 ? fail("tls-failed", error.message) : undefined;
    }
  }

  async #pskFor(
    identity: string,
    suite: number,
    named: (imsi: string) => void,
  ): Promise<Result<Psk, TlsCause>> {
    const btid = btidOfPskIdentity(identity);
    const key = btid && (await this.settings.fetchKey?.(btid));
    if (!key) return fail("unknown-btid", "the PSK identity names no bootstrapped key");
    named(key.imsi);
    return checkFresh(key) ?? ok({ key, ksNaf: ksNaf(key, this.settings.fqdn, suite) });
  }
}

export function checkFresh({ expiresAt }: StoredKey): Result<never, "gba-key-expired"> | undefined {
  if (expiresAt > Date.now()) return undefined;
  return fail("gba-key-expired", `the key expired at ${new Date(expiresAt).toISOString()}`);
}

/** TLS over the socket, which gets only what it is fed until `release`. */
function layer(
  tcp: Socket,
  options: TlsOptions,
): { socket: TLSSocket; feed: (octets: Buffer) => void; release: () => void } {
  let released = false;
  const wire = new Duplex({
    read: () => {
      if (released) tcp.resume();
    },
    write: (chunk: Buffer, _, done) => void tcp.write(chunk, done),
    final: (done) => void tcp.end(done),
    destroy: (error, done) => {
      tcp.destroySoon();
      done(error);
    },
  });
  const socket = new TLSSocket(wire, { ...options, isServer: true });
  if (tcp.destroyed) socket.destroy();
  tcp.once("close", () => socket.destroy());
  const release = (): void => {
    released = true;
    tcp.on("data", (chunk) => wire.push(chunk) || tcp.pause()).resume();
  };
  return { socket, feed: (octets) => void wire.push(octets), release };
}
