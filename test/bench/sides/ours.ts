import { RADIUS_SECRET } from "../../interop/peers/index.ts";
import { Lab, WLANCORE } from "../../support/lab.ts";
import { Meter, processesOf } from "../cpu.ts";
import type { Options } from "../options.ts";
import { profilerEnvironment, recordProfiles } from "../profiles.ts";
import { APN, cardOf, cardsOf, hostOf, newNetwork, onClose, POOL, reach, strongswanDevice } from "./side.ts";
import type { Side } from "./side.ts";

export interface Ours extends Side {
  /** Notes on work that the core shed, which would make it look cheaper than it is. */
  shed(): Promise<string[]>;
  /** The sum over all processes, of the samples that have that label. */
  metric(name: string, label: string): Promise<number>;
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
  const metric = async (name: string, of: any[], label = ""): Promise<number> => {
    const script = "for (const url of process.argv.slice(1)) console.log(await (await fetch(url)).text())";
    const urls = of.flatMap(({ metrics }) => metrics ?? []);
    const text = await core.must(process.execPath, ["--input-type=module", "--eval", script, ...urls]);
    const samples = text.matchAll(new RegExp(`^wlancore_${name}(?:\\{.*\\})? (.*)`, "gm"));
    return [...samples]
      .filter(([line]) => line.includes(label))
      .reduce((total, [, value]) => total + Number(value), 0);
  };
  let subscribers = 0;
  return {
    network,
    ca,
    gatewayPid: epdg.pid,
    meter: await meter.calibrate(),
    tunnels: () => metric("tunnels", [epdg]),
    metric: (name, label) => metric(name, processes, label),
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
