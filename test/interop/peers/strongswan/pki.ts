import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { must, type Namespace } from "../namespace.ts";
import { render } from "./settings.ts";

/** Paths of PEM files. */
export interface Pki {
  ca: string;
  certificate: string;
  key: string;
}

/** The environment in which pki and swanctl ignore the machine's strongswan.conf. */
export async function toolEnvironment(folder: string): Promise<NodeJS.ProcessEnv> {
  const tool = { load: "random openssl pem pkcs1 pkcs8 x509 pubkey" };
  const file = join(folder, "tools.conf");
  await writeFile(file, render({ pki: tool, swanctl: tool }));
  return { ...process.env, STRONGSWAN_CONF: file, SWANCTL_DIR: folder };
}

/** A new CA, and from it a gateway's certificate for these DNS names and addresses. */
export async function makePki(
  namespace: Namespace,
  names: string[],
  type: "rsa" | "ecdsa" = "rsa",
): Promise<Pki> {
  const folder = await namespace.folder("pki");
  const env = await toolEnvironment(folder);
  const make = async (file: string, ...args: string[]): Promise<string> => {
    await writeFile(join(folder, file), await must("pki", [...args, "--outform=pem"], { env }));
    return join(folder, file);
  };
  const generate = ["--gen", `--type=${type}`, `--size=${type === "rsa" ? 2048 : 256}`];
  const [caKey, key] = await Promise.all([make("ca.key", ...generate), make("gateway.key", ...generate)]);
  const ca = await make("ca.pem", "--self", "--ca", `--in=${caKey}`, "--dn=CN=Interop CA");
  const issuer = [`--cacert=${ca}`, `--cakey=${caKey}`];
  const subject = [
    "--type=priv",
    `--in=${key}`,
    "--dn=CN=Interop gateway",
    ...names.map((name) => `--san=${name}`),
  ];
  return {
    ca,
    key,
    certificate: await make("gateway.pem", "--issue", "--flag=serverAuth", ...issuer, ...subject),
  };
}
