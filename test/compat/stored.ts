// A lab's folder as a release left it, packed with its config, its backups, and what the commands said of it.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { Lab, ROOT } from "#test/lab.ts";
import { until } from "#test/wait.ts";

export const PASSPHRASE = "only for this test";
export const USIM = "001010000000001";
export const SIM = "001010000200001";
const TUAK = "001010000000002";

/** What must read the same for ever. */
export const READINGS = [
  "subscribers list --secrets",
  "slf list",
  "identity-keys list",
  "accounting list",
  "audit-log --limit 1000",
  "watch list",
  "andsf list",
];

const CONFIG = {
  apns: [{ name: "internet" }, { name: "ims", ipv4Pool: "198.19.0.0/24" }],
  aaa: { accounting: { keepDays: 3650 } },
  hssAdapter: { instances: ["main", "east"] },
};

export const archiveOf = (format: number) => join(import.meta.dirname, "stored", `format-${format}.tar.br`);

export function unpack(format: number, folder: string): void {
  const input = brotliDecompressSync(readFileSync(archiveOf(format)));
  execFileSync("tar", ["--extract", "--no-same-owner", "--directory", folder], { input });
  // Postgres does not run as root, and takes the user who owns its folder.
  if (process.getuid?.() === 0) execFileSync("chown", ["-R", "65534:65534", join(folder, "state/postgres")]);
}

async function fill(lab: Lab): Promise<void> {
  const key = (digit: string, length = 32) => digit.repeat(length);
  const add = (imsi: string, ...flags: string[]) => lab.json("subscribers", "add", imsi, ...flags);
  await lab.json("slf", "set", "001010000200000-001010000299999", "east");
  await add(
    USIM,
    "--k",
    key("1"),
    "--opc",
    key("2"),
    "--apn",
    "ims:2",
    "--apn",
    "internet",
    "--name",
    'Zoë, "QA"',
  );
  await add(SIM, "--k", key("3"), "--op", key("4"), "--sim", "--msisdn", "15550100");
  await add(
    TUAK,
    "--k",
    key("5"),
    "--opc",
    key("6", 64),
    "--algorithm",
    "tuak",
    "--sqn",
    "0x1000",
    "--barred",
  );
  await lab.json("subscribers", "generate", "20", "--first-imsi", "001010000100000");
  await lab.json("andsf", "apply", join(ROOT, "examples/andsf.yaml"));
  await lab.json("watch", "add", TUAK);
  await lab.json("attach", USIM, "--ping", "--identities", "identities.json");
  await lab.json("identity-keys", "rotate");
  await lab.json("attach", SIM, "--wifi", "--hold", "0");
  await lab.empty();
  for (const imsi of [USIM, SIM])
    await until("its records", async () => (await lab.json("accounting", "list", "--imsi", imsi)).length > 0);
  await lab.json("backup", "plain.backup");
  lab.env.WLANCORE_BACKUP_PASSPHRASE = PASSPHRASE;
  await lab.json("backup", "sealed.backup");
}

export async function store(format: number): Promise<void> {
  if (existsSync(archiveOf(format)))
    throw new Error(`format ${format} is stored already, and stays as it is`);
  const lab = await new Lab({ config: CONFIG }).start();
  try {
    await fill(lab);
    const readings: Record<string, unknown> = {};
    for (const command of READINGS) readings[command] = await lab.json(...command.split(" "));
    lab.write("readings.json", JSON.stringify(readings));
    await lab.stop();
    // Postgres's own commentary is no part of the format.
    const data = join(lab.state, "postgres/data");
    for (const name of readdirSync(data).filter((each) => each.endsWith(".conf")))
      writeFileSync(join(data, name), readFileSync(join(data, name), "utf8").replace(/\s*#.*/g, ""));
    const local = ["logs", "run", "lab.json", "postmaster.opts"].map((name) => `--exclude=${name}`);
    const flags = ["--create", "--sort=name", "--owner=0", "--group=0", "--numeric-owner", ...local];
    const tar = execFileSync("tar", [...flags, ...readdirSync(lab.folder)], {
      cwd: lab.folder,
      maxBuffer: 1 << 28,
    });
    const params = { [constants.BROTLI_PARAM_LGWIN]: 24, [constants.BROTLI_PARAM_QUALITY]: 9 };
    writeFileSync(archiveOf(format), brotliCompressSync(tar, { params }));
  } finally {
    await lab.close();
  }
}
