import type { AndsfServer } from "@wlancore/api";
import type { Plmn } from "@wlancore/identity";
import { discoverAndsf, S14Client } from "@wlancore/s14";
import type { Device } from "@wlancore/ue";
import { Journey, loadWorld, select, type AndsfLink, type Step } from "@wlancore/ue/select";
import type { Host } from "../arguments.ts";
import { interruption, type Context } from "../context.ts";
import { refused } from "../failure.ts";
import { printable, printJson } from "../output.ts";
import { hasKeys, makeDevice, withKeyRemedy, type Home } from "./card.ts";
import { hold, reportFailure } from "./outcome.ts";
import { findGateway } from "./target.ts";
import { findServer } from "./wifi.ts";

const PORTS = { dns: 53, dhcp: 67, port: 8443, bsfPort: 8480 };

export interface SelectFlags {
  attach?: boolean;
  hold?: number;
  k?: string;
  opc?: string;
  dns?: Host;
  dhcp?: Host;
  andsf?: Host;
}

function stepText({ stage, reason, clause }: Step): string {
  return printable(`${stage.padEnd(10)} ${reason} (${clause})`);
}

export async function choose(context: Context, file: string, flags: SelectFlags): Promise<void> {
  const world = loadWorld(file);
  if (!flags.attach) {
    const selection = select(world);
    const { choice } = selection;
    const verdict = choice
      ? printable(`Chosen: ${choice.network}, for the network ${choice.plmn}, as ${choice.identity}`)
      : "No network can be used.";
    context.answer(selection, ({ steps }) => [...steps.map(stepText), "", verdict].join("\n"));
    if (!choice) process.exitCode = 1;
    return;
  }

  const standsAlone = hasKeys(flags) && !context.url && !context.state.owner();
  const client = standsAlone ? undefined : context.client();
  const home: Home | undefined = client && { client, network: await client.get("/network") };
  const { imsi, home: plmn } = world.sim;
  const { device, madeUpKeys } = await makeDevice(imsi, { k: flags.k, opc: flags.opc, plmn }, home);
  const steps: Step[] = [];
  const journey = new Journey(device, world, {
    radius: home && !context.url ? findServer(context, {}) : undefined,
    attach: home ? await findGateway(device, {}, home) : { cas: [] },
    dns: flags.dns && { address: flags.dns.host, port: flags.dns.port ?? PORTS.dns },
    onStep(step) {
      steps.push(step);
      context.tell(stepText(step));
    },
  });
  const done = new AbortController();
  interruption().addEventListener("abort", () => done.abort());
  try {
    let outcome = await journey.connect();
    if (outcome.ok && flags.hold !== undefined) {
      const andsf = await findAndsf(device, plmn, flags, home);
      void hold(flags.hold, done.signal).then(() => done.abort());
      outcome = await journey.hold(done.signal, andsf);
    }
    const { position: choice } = journey;
    if (!outcome.ok)
      return reportFailure(
        context,
        `${imsi} has no access`,
        withKeyRemedy({ cause: outcome.cause, detail: outcome.detail }, madeUpKeys),
        { imsi, choice, steps },
      );
    const tunnel = choice?.tunnel;
    context.tell(
      printable(
        `On ${choice?.network}, for the network ${choice?.plmn}${tunnel ? `, with a tunnel to the ${tunnel.role} gateway as ${tunnel.ipv4 ?? tunnel.ipv6}` : ""}`,
      ),
    );
    if (context.json) printJson({ ok: true, cause: null, imsi, choice, steps });
  } finally {
    done.abort();
    await journey.close();
  }
}

/** Only addresses can be discovered, so the ports are the core's where there is one. */
async function findAndsf(
  device: Device,
  plmn: Plmn,
  { andsf, dhcp, dns }: SelectFlags,
  home: Home | undefined,
): Promise<AndsfLink | undefined> {
  const known = await home?.client.get<AndsfServer>("/andsf");
  if (!known && !andsf && !dhcp && !dns) return undefined;
  const found = await discoverAndsf({
    plmn,
    provisioned: andsf?.host ?? ((dhcp ?? dns) ? undefined : known?.addresses[0]),
    dhcp: dhcp && { address: dhcp.host, port: dhcp.port ?? PORTS.dhcp },
    dns: dns && { address: dns.host, port: dns.port ?? PORTS.dns },
  });
  if (!found.ok) throw refused(found);
  const [address = ""] = found.value.addresses;
  const { port, bsfPort } = known ?? PORTS;
  const client = new S14Client({
    andsf: { address, port: andsf?.port ?? port },
    imsi: device.imsi,
    plmn,
    security: { bsf: { address, port: bsfPort }, card: device.card },
  });
  const loopback = address === "::1" || address.startsWith("127.");
  return {
    client,
    listen: { address: loopback ? address : address.includes(":") ? "::" : "0.0.0.0", port: 0 },
  };
}
