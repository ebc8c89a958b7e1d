// strongSwan's daemon with its best settings, and with the plugins that install.sh builds.
import { cp, mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SUBSCRIBER, type Namespace } from "../../interop/peers/index.ts";
import { built } from "../../interop/peers/installed.ts";
import { run } from "../../support/process.ts";
import { toolEnvironment } from "../../interop/peers/strongswan/pki.ts";
import { render, type Settings } from "../../interop/peers/strongswan/settings.ts";
import { until } from "../../support/wait.ts";

export const PLUGINS =
  `random nonce openssl fips-prf hmac kdf pem pkcs1 pkcs8 x509 pubkey constraints socket-default
  vici eap-identity eap-aka eap-aka-3gpp`.split(/\s+/);

const USERSPACE_ESP = [...PLUGINS, "kernel-libipsec", "kernel-netlink"];
/**
 * The first plugin that has a cipher supplies it. aesni makes ESP about a tenth cheaper than openssl does, but
 * eap-aka-3gpp keys one cipher from all threads, so with it devices have to attach one at a time.
 */
export const TUNED_FOR = { attaches: USERSPACE_ESP, packets: ["aesni", ...USERSPACE_ESP] };

export const TUNED = {
  // The job group's one line tells that the daemon has started.
  filelog: { stderr: { default: -1, job: 1 } },
  ikesa_table_size: 32_768,
  ikesa_table_segments: 16,
  dos_protection: false,
  // Short exponents, as ours are.
  dh_exponent_ansi_x9_42: false,
};

/** @param credentials files for swanctl, by the name of its folder for them */
export async function startCharon(
  namespace: Namespace,
  plugins: string[],
  settings: Settings,
  swanctlConf: Settings = {},
  credentials: Record<string, string> = {},
) {
  const folder = await namespace.folder("charon");
  const at = (...names: string[]) => join(folder, ...names);
  await mkdir(at("run"));
  for (const from of ["/usr/lib/ipsec/plugins", dirname(built("../bench/fingerprint"))])
    await cp(from, at("plugins"), { recursive: true });
  for (const [kind, file] of Object.entries(credentials)) await cp(file, at(kind, "own.pem"));
  const load = plugins.join(" ");
  await writeFile(at("strongswan.conf"), render({ charon: { load, ...TUNED } }, { charon: settings }));
  const secrets = { eap: { id: "%any", secret: `0x${SUBSCRIBER.k}${SUBSCRIBER.opc}` } };
  await writeFile(at("swanctl.conf"), render({ secrets }, swanctlConf));

  const script =
    'mount --bind "$0/plugins" /usr/lib/ipsec/plugins && mount --bind "$0/run" /run && exec /usr/lib/ipsec/charon';
  const daemon = namespace.spawn("sh", ["-c", script, folder], {
    env: { ...process.env, STRONGSWAN_CONF: at("strongswan.conf") },
  });
  await daemon.waitForLog(/spawning \d+ worker threads/);
  const env = await toolEnvironment(folder);
  const swanctl = async (...args: string[]): Promise<string> => {
    const uri = `--uri=unix://${at("run", "charon.vici")}`;
    const { code, stdout, stderr } = await run("swanctl", [...args, uri], { env, timeout: 600_000 });
    if (code !== 0) throw new Error(`swanctl ${args.join(" ")}: ${stderr}${daemon.log.slice(-2000)}`);
    return stdout;
  };
  await until("charon's control socket", () => swanctl("--stats"));
  await swanctl("--load-all", "--noprompt");
  return { daemon, swanctl, run: at("run") };
}
