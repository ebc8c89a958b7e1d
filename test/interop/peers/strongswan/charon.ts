import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { run, type Background, type Finished } from "../../../support/process.ts";
import { until } from "../../../support/wait.ts";
import { built } from "../installed.ts";
import type { Namespace } from "../namespace.ts";
import { toolEnvironment } from "./pki.ts";
import { parseSas, type IkeSa } from "./sas.ts";
import { render, type Settings } from "./settings.ts";

export interface CharonOptions {
  /** Overrides the `charon` section of strongswan.conf, such as `{ fragment_size: 576 }`. */
  settings?: Settings;
  /** Pseudonyms and fast re-authentication. A device then keeps its context, even if its key is changed. */
  privacy?: boolean;
}

/** Where a daemon runs, and how swanctl reaches it. */
export interface Launched {
  namespace: Namespace;
  folder: string;
  env: NodeJS.ProcessEnv;
  process: Background;
}

// openssl has to supply AES: eap-aka-3gpp uses one context from several threads.
const PLUGINS = `random nonce openssl fips-prf hmac xcbc kdf pem pkcs1 pkcs8 x509 pubkey constraints
  socket-default kernel-libipsec kernel-netlink vici eap-identity eap-aka eap-aka-3gpp save-keys`.split(
  /\s+/,
);
const PRIVACY_PLUGINS = ["eap-simaka-pseudonym", "eap-simaka-reauth"];
/** swanctl complains of any that is missing. */
const CREDENTIAL_FOLDERS =
  "x509 x509ca x509ocsp x509aa x509ac x509crl pubkey private rsa ecdsa bliss pkcs8 pkcs12";

/** Starts charon with ESP in userspace, so the kernel needs no IPsec. */
export async function launch(
  namespace: Namespace,
  plugins: string[],
  role: (folder: string) => Settings,
  { settings, privacy }: CharonOptions,
): Promise<Launched> {
  const folder = await namespace.folder("charon");
  for (const name of ["run", "keys", ...CREDENTIAL_FOLDERS.split(" ")]) await mkdir(join(folder, name));
  const common = {
    load: [...PLUGINS, ...plugins, ...(privacy ? PRIVACY_PLUGINS : [])].join(" "),
    retransmit_timeout: 1,
    retransmit_base: 1.4,
    retransmit_tries: 5,
    dos_protection: false,
    filelog: { stderr: { default: 1, ike_name: true } },
    plugins: { "save-keys": { ike: true, esp: true, wireshark_keys: join(folder, "keys") } },
  };
  const file = join(folder, "strongswan.conf");
  const layers = render({ charon: common }, { charon: role(folder) }, { charon: settings });
  await writeFile(file, `${layers}include ${folder}/*.more\n`);
  // The mounts are private to this process, and give it our plugins, and a pid file and socket of its own.
  const script =
    'mount --bind "$0" /usr/lib/ipsec/plugins && mount --bind "$1" /run && exec /usr/lib/ipsec/charon';
  const daemon = namespace.spawn("sh", ["-c", script, built("plugins"), join(folder, "run")], {
    env: { ...process.env, STRONGSWAN_CONF: file },
  });
  await daemon.waitForLog(/spawning \d+ worker threads/);
  await until("charon's control socket", () => existsSync(join(folder, "run", "charon.vici")));
  return { namespace, folder, env: await toolEnvironment(folder), process: daemon };
}

/** What strongSwan does in either role. */
export class Charon {
  readonly namespace: Namespace;
  readonly process: Background;
  protected readonly folder: string;
  private readonly env: NodeJS.ProcessEnv;

  protected constructor(launched: Launched) {
    ({ namespace: this.namespace, process: this.process, folder: this.folder, env: this.env } = launched);
  }

  get log(): string {
    return this.process.log;
  }

  /** The folder of saved keys, with which a capture is decrypted. None are saved for AES-XCBC. */
  get keys(): string {
    return join(this.folder, "keys");
  }

  waitForLog(...args: Parameters<Background["waitForLog"]>): Promise<RegExpExecArray> {
    return this.process.waitForLog(...args);
  }

  /** SIGTERM deletes the SAs first; SIGKILL leaves the peer to find out. */
  async stop(signal?: NodeJS.Signals): Promise<void> {
    await this.process.stop(signal);
  }

  swanctl(...args: string[]): Promise<Finished> {
    return run("swanctl", [...args, `--uri=unix://${this.folder}/run/charon.vici`], { env: this.env });
  }

  /** All IKE SAs, or those of one connection. */
  async sas(connection?: string): Promise<IkeSa[]> {
    const sas = parseSas(await this.must("--list-sas", "--pretty"));
    return sas.filter(({ name }) => connection === undefined || name === connection);
  }

  /** Deletes the connection's IKE SAs, and waits for the answer. */
  async detach(connection: string): Promise<void> {
    await this.must("--terminate", `--ike=${connection}`, "--timeout=20");
  }

  async deleteChild(child: string): Promise<void> {
    await this.must("--terminate", `--child=${child}`, "--timeout=20");
  }

  /** Resolves once the old SA has been replaced and deleted. */
  async rekeyIke(connection: string): Promise<void> {
    await this.rekey(`--ike=${connection}`, () => this.sas(connection));
  }

  async rekeyChild(child: string): Promise<void> {
    await this.rekey(`--child=${child}`, async () =>
      (await this.sas())
        .flatMap((sa) => sa.children)
        .filter(({ name, state }) => name === child && state !== "DELETED"),
    );
  }

  /** Replaces swanctl.conf. */
  protected async load(...layers: Settings[]): Promise<void> {
    await writeFile(join(this.folder, "swanctl.conf"), render(...layers));
    await this.must("--load-all", "--noprompt");
  }

  protected async must(...args: string[]): Promise<string> {
    const { code, stdout, stderr } = await this.swanctl(...args);
    if (code !== 0)
      throw new Error(`swanctl ${args.join(" ")}: ${stdout}${stderr}\n${this.log.slice(-3000)}`);
    return stdout;
  }

  private async rekey(selector: string, list: () => Promise<{ id: number }[]>): Promise<void> {
    const old = new Set((await list()).map(({ id }) => id));
    await this.must("--rekey", selector);
    await until(`the rekey of ${selector}`, async () => {
      const now = await list();
      return now.length > 0 && now.every(({ id }) => !old.has(id));
    }).catch((cause) => Promise.reject(new Error(`${cause.message}:\n${this.log.slice(-3000)}`)));
  }
}
