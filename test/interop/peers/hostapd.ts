import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Background } from "../../support/process.ts";
import { until } from "../../support/wait.ts";
import { built } from "./installed.ts";
import type { Namespace } from "./namespace.ts";
import { METHODS, RADIUS_SECRET, sqnHex, SUBSCRIBER, type Subscriber } from "./subscriber.ts";

export interface HostapdOptions {
  subscribers?: (Subscriber & { sqn?: number })[];
  /** On every IPv4 address of the namespace. Accounting is on the next port. Default 1812. */
  port?: number;
  secret?: string;
  /** Default true. */
  resultIndication?: boolean;
  /** Attributes for Access-Accept, in hostapd's syntax: `27:d:3600`, `11:s:name`, `25:x:00ff`. */
  acceptAttributes?: string[];
  /** Overrides in hostapd.conf. */
  settings?: Record<string, string | number>;
}

export interface Hostapd {
  server: string;
  port: number;
  accountingPort: number;
  secret: string;
  process: Background;
  stop(): Promise<void>;
}

/** With the separation bit, which EAP-AKA' needs. */
const AMF = "8000";

/** hostapd as a RADIUS server for EAP-SIM, AKA and AKA', with hlr_auc_gw as its HLR. */
export async function startHostapd(namespace: Namespace, options: HostapdOptions = {}): Promise<Hostapd> {
  const {
    subscribers = [SUBSCRIBER],
    port = 1812,
    secret = RADIUS_SECRET,
    resultIndication = true,
  } = options;
  const folder = await namespace.folder("hostapd");
  const write = async (name: string, lines: string[]): Promise<string> => {
    await writeFile(join(folder, name), `${lines.join("\n")}\n`);
    return join(folder, name);
  };

  const socket = join(folder, "hlr.sock");
  const cards = subscribers.map((each) => ({ sqn: 0, ...each }));
  const keys = await write(
    "milenage",
    cards.map(({ imsi, k, opc, sqn }) => `${imsi} ${k} ${opc} ${AMF} ${sqnHex(sqn)}`),
  );
  const hlr = namespace.spawn(built("bin/hlr_auc_gw"), ["-s", socket, "-m", keys]);
  await until("the socket of hlr_auc_gw", () => existsSync(socket));

  const settings = {
    driver: "none",
    interface: "aaa",
    logger_syslog: 0,
    eap_server: 1,
    eap_user_file: await write("users", users(options)),
    eap_sim_db: `unix:${socket}`,
    eap_sim_aka_result_ind: Number(resultIndication),
    radius_server_clients: await write("clients", [`0.0.0.0/0 ${secret}`]),
    radius_server_auth_port: port,
    radius_server_acct_port: port + 1,
    ...options.settings,
  };
  const file = await write(
    "hostapd.conf",
    Object.entries(settings).map((entry) => entry.join("=")),
  );
  const process = namespace.spawn("/usr/sbin/hostapd", [file]);
  await namespace.waitForUdpPort(process, port + 1);
  const stop = async () => void (await Promise.all([process.stop(), hlr.stop()]));
  return { server: namespace.ipv4, port, accountingPort: port + 1, secret, process, stop };
}

/** An identity's first digit picks the method. */
function users({ acceptAttributes = [] }: HostapdOptions): string[] {
  const attributes = acceptAttributes.map((attribute) => `radius_accept_attr=${attribute}`);
  return Object.values(METHODS).flatMap(({ name, digits }) =>
    [...digits].flatMap((digit) => [`"${digit}"* ${name}`, ...attributes]),
  );
}
