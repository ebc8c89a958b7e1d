import { RADIUS_SECRET } from "../../interop/peers/index.ts";
import { Lab, WLANCORE } from "../../support/lab.ts";
import { Meter, processesOf } from "../cpu.ts";
import type { Options } from "../options.ts";
import { profilerEnvironment, recordProfiles } from "../profiles.ts";
import { sum, whole } from "../report.ts";
import { APN, cardOf, cardsOf, hostOf, newNetwork, onClose, POOL, reach, strongswanDevice } from "./side.ts";
import type { Side } from "./side.ts";

export interface Ours extends Side {
  /** Notes on work that the core shed, which would make it look cheaper than it is. */
  shed(): Promise<string[]>;
  /** The flows that have failed since the last call, by cause. */
  failures(): Promise<string>;
}

/** A lab with the shipped defaults, but for its addresses. */
export async function startOurs({ profile, keep }: Options): Promise<Ours> {
  const network = await newNetwork();
  const { core, device } = network;
  const config = {
    epdg: { listen: core.ipv4 },
    aaa: { radius: { listen: core.ipv4, clients: [{ address: device.ipv4, secret: RADIUS_SECRET }] } },
    apns: [{ name: APN, breakout: "tun", ipv4Pool: POOL }],
  };
  const lab = new Lab({ config, prefix: core.prefix, env: profile ? profilerEnvironment(profile) : {} });
  onClose(async () => (keep ? lab.supervisor?.stop() : lab.close()));
  if (keep) console.error(`The lab's folder stays: ${lab.state}`);
  const { processes, caCertificate: ca } = (await lab.start()).status;
  const names = processesOf(lab);
  const meter = new Meter(names, profile ? (label) => recordProfiles(profile, names, label) : undefined);
  const epdg = processes.find(({ name }: any) => name === "epdg");

  // From inside the namespace, where the lab's loopback is.
  const samplesOf = async (name: string, of: { metrics?: string }[]): Promise<RegExpExecArray[]> => {
    const script = "for (const url of process.argv.slice(1)) console.log(await (await fetch(url)).text())";
    const urls = of.flatMap(({ metrics }) => metrics ?? []);
    const text = await core.must(process.execPath, ["--input-type=module", "--eval", script, ...urls]);
    return [...text.matchAll(new RegExp(`^wlancore_${name}(?:\\{.*\\})? (.*)`, "gm"))];
  };
  const metric = async (name: string, of: typeof processes): Promise<number> =>
    sum((await samplesOf(name, of)).map(([, value]) => Number(value)));
  const counted = new Map<string, number>();
  let subscribers = 0;
  return {
    network,
    ca,
    gatewayPid: epdg.pid,
    meter: await meter.calibrate(),
    tunnels: () => metric("tunnels", [epdg]),
    async failures() {
      const news = (await samplesOf("flows_total", processes)).flatMap(([line, value]) => {
        const [labels, flow, cause] = /flow="(.*?)",outcome="failed",cause="(.*?)"/.exec(line) ?? [];
        if (!labels) return [];
        const more = Number(value) - (counted.get(labels) ?? 0);
        counted.set(labels, Number(value));
        return more > 0 ? `${whole(more)} ${flow} ${cause}` : [];
      });
      return `flows that the core counted as failed: ${news.join(", ") || "none"}`;
    },
    async shed() {
      const lost = await metric("spans_lost_total", processes);
      return lost > 0 ? [`NOT A FAIR FIGURE: the core dropped ${lost} spans`] : [];
    },
    async provision(count) {
      if (count <= subscribers) return;
      const rows = cardsOf(subscribers + 1, count - subscribers).map(
        (it) => `${it.imsi},${it.k},${it.opc}\n`,
      );
      await lab.json("subscribers", "import", lab.write("cards.csv", `imsi,k,opc\n${rows.join("")}`));
      subscribers = count;
    },
    async attachOwn(index, esp) {
      await core.ip(`address replace ${hostOf(index)} dev lo`);
      const { imsi, k, opc } = cardOf(index);
      const card = [imsi, "--gateway", core.ipv4, "--k", k, "--opc", opc, "--ca", ca, "--apn", APN];
      const tunnel = ["--esp", esp, "--tun", `ue${index}`, "--route", `${hostOf(index)}/32`];
      const ue = device.spawn(WLANCORE[0], [WLANCORE[1], "attach", ...card, ...tunnel]);
      onClose(() => ue.stop());
      await reach(device, index).catch((cause) => Promise.reject(new Error(ue.log, { cause })));
    },
    attachStrongswan: strongswanDevice(network, ca),
  };
}
