import { ConfigError, readConfiguredFile } from "./config/index.ts";
import { Vault } from "./vault.ts";

/** Secrets come from the environment, or from the file that VARIABLE_FILE names, so that a config can be shared. */
export function optionalSetting(variable: string): string | undefined {
  const file = process.env[`${variable}_FILE`];
  return file ? readConfiguredFile(file, `${variable}_FILE`).toString().trim() : process.env[variable];
}

export function setting(variable: string, key?: string): string {
  const value = optionalSetting(variable);
  if (value) return value;
  throw new ConfigError(
    `Set ${variable}${key ? `, or ${key} in the config` : ""}; \`wlancore up\` does so for a lab.`,
  );
}

export function openVault(): Vault {
  const keys = setting("WLANCORE_MASTER_KEY");
  if (!/^[0-9a-f]{64}(,[0-9a-f]{64})?$/i.test(keys))
    throw new ConfigError(
      "WLANCORE_MASTER_KEY must be 64 hex digits, or two such keys with a comma between.",
    );
  const [current = "", ...others] = keys.split(",");
  return new Vault(Buffer.from(current, "hex"), ...others.map((key) => Buffer.from(key, "hex")));
}
