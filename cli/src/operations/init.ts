import { resolve } from "node:path";
import { readConfig } from "../config.ts";
import type { Context } from "../context.ts";
import { andsfNames, gatewayNames, labCertificate } from "../lab/certificates.ts";
import { State } from "../lab/state.ts";

/** One file for each secret, as the `_FILE` variables of our services and of Postgres's image want them. */
export async function init(context: Context, folder: string, configFile: string | undefined): Promise<void> {
  const config = readConfig(configFile);
  const state = new State(resolve(folder));
  const { masterKey, rpcToken, token, readToken, postgresPassword, natsToken } = state.ensureSecrets();
  const files = {
    "master-key": masterKey,
    "rpc-token": rpcToken,
    token,
    "read-token": readToken,
    "postgres-password": postgresPassword,
    "postgres-url": `postgres://wlancore:${postgresPassword}@postgres:5432/wlancore`,
    "nats-url": `nats://${natsToken}@nats:4222`,
    "nats.conf": JSON.stringify({
      http_port: 8222,
      authorization: { token: natsToken },
      // An outbox forgets what NATS has acknowledged, which by default may be two minutes from the disk.
      jetstream: { store_dir: "/data", max_file_store: 2 ** 32, sync_interval: "always" },
    }),
  };
  // Postgres's image reads its password after it has changed to a user of its own.
  for (const [name, content] of Object.entries(files))
    state.write(name, content, name === "postgres-password" ? 0o644 : 0o600);
  await labCertificate(state, "epdg", gatewayNames(config));
  await labCertificate(state, "andsf", andsfNames(config));
  context.answer({ folder: state.folder }, () => `The secrets and the certificates are in ${state.folder}.`);
}
