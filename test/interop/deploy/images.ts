import { cpSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installedNats } from "../../../cli/src/lab/nats-binary.ts";
import { ROOT } from "../../support/lab.ts";
import { must } from "../peers/namespace.ts";

export interface Image {
  /** From the path in the container to the host's. */
  files: Record<string, string>;
  env: Record<string, string>;
  entrypoint: string[];
  user: string;
}

/** The Dockerfile's last stage, with this checkout for its build stage and the host's programs for its base. */
async function ours(folder: string): Promise<Image> {
  const text = readFileSync(join(ROOT, "Dockerfile"), "utf8");
  const line = (pattern: RegExp) => pattern.exec(text)!.slice(1);
  const [script, staged] = line(/^RUN node (scripts\/stage\.js) (\S+)$/m);
  const [source, target] = line(/^COPY --from=build (\S+) (\S+)$/m);
  await must(process.execPath, [script, join(folder, staged)], { cwd: ROOT, timeout: 300_000 });
  return {
    files: { [target]: join(folder, source), "/usr/bin/node": realpathSync(process.execPath) },
    env: Object.fromEntries(
      line(/^ENV (.*)$/m)[0]
        .split(" ")
        .map((pair) => pair.split("=")),
    ),
    entrypoint: JSON.parse(line(/^ENTRYPOINT (.*)$/m)[0]),
    user: line(/^USER (.*)$/m)[0],
  };
}

/** What the official image's entry point does with the variables that we set. */
const POSTGRES_ENTRYPOINT = `#!/bin/bash -e
export PGDATA=\${PGDATA:-/var/lib/postgresql/data}
if [[ $UID == 0 ]]; then
  chown postgres "$PGDATA"
  exec setpriv --reuid=999 --regid=999 --clear-groups "$0" "$@"
fi
if [[ ! -e $PGDATA/PG_VERSION ]]; then
  echo "\${POSTGRES_PASSWORD:-$(<"$POSTGRES_PASSWORD_FILE")}" >/tmp/password
  initdb --no-sync -U "$POSTGRES_USER" --pwfile=/tmp/password
  echo "host all all all scram-sha-256" >>"$PGDATA/pg_hba.conf"
  echo "create database $POSTGRES_USER" | postgres --single postgres
fi
exec postgres -k /tmp -c listen_addresses='*' "$@"
`;

/** By repository. Postgres and NATS are Debian's, in place of their official images. */
export async function buildImages(folder: string): Promise<Record<string, Image>> {
  const tools = join(folder, "tools");
  mkdirSync(tools, { recursive: true });
  const script = (name: string, text: string) => writeFileSync(join(tools, name), text, { mode: 0o755 });
  script("postgres-entrypoint", POSTGRES_ENTRYPOINT);
  script("pg_isready", '#!/bin/bash\nexec 3<>"/dev/tcp/$2/5432"');
  script(
    "wget",
    '#!/bin/bash\nexec node -e "fetch(process.argv[1]).then((r) => process.exit(r.ok ? 0 : 1))" "${@: -1}"',
  );
  // Debian's NATS 2.9 lacks this option of the image's 2.10.
  script(
    "nats-entrypoint",
    `#!/bin/bash\nexec nats-server -c /dev/stdin <<<"$(sed -E 's/, ?"?sync_interval"?: ?"?always"?//' "$2")"`,
  );
  cpSync(installedNats(undefined)!, join(tools, "nats-server"));
  const base = { env: { PATH: "/tools:/usr/lib/postgresql/15/bin:/usr/bin" }, user: "0:0" };
  const files = { "/tools": tools, "/usr/bin/node": realpathSync(process.execPath) };
  return {
    wlancore: await ours(folder),
    postgres: { ...base, files, entrypoint: ["postgres-entrypoint"] },
    nats: { ...base, files, entrypoint: ["nats-entrypoint"] },
  };
}
