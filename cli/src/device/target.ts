import type { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Network } from "@wlancore/api";
import {
  certificatesIn,
  discoverGateway,
  pemCertificates,
  type AttachOptions,
  type Device,
} from "@wlancore/ue";
import type { Context } from "../context.ts";
import { Failure, refused } from "../failure.ts";
import { hasKeys, type Home } from "./card.ts";
import type { AttachFlags } from "./flags.ts";

/** Nothing where the flags name both a peer and the keys, since the command then needs no core. */
export async function findHome(context: Context, flags: AttachFlags): Promise<Home | undefined> {
  const aimed = flags.gateway ?? flags.radius ?? flags.dns;
  if (aimed && (hasKeys(flags) || flags.modem !== undefined || !flags.card)) return undefined;
  if (aimed && !context.url && !context.state.owner()) {
    throw new Failure("With no lab to ask for the card's keys, give --k, and --opc or --op.", 2);
  }
  const client = context.client();
  return { client, network: await client.get<Network>("/network") };
}

/** PEM or DER. */
export function readCertificates(file: string): X509Certificate[] {
  try {
    return certificatesIn(readFileSync(file));
  } catch (error) {
    const reason =
      (error as NodeJS.ErrnoException).code === "ENOENT"
        ? "there is no such file"
        : "it holds no certificate that can be read";
    throw new Failure(`--ca ${file}: ${reason}; give the CA's certificate, in PEM.`, 2);
  }
}

/** The gateway that the flags or DNS name, or else one of the core's, and how to trust it. */
export async function findGateway(
  device: Pick<Device, "plmn">,
  flags: Partial<AttachFlags>,
  home: Home | undefined,
): Promise<Pick<AttachOptions, "gateway" | "cas" | "gatewayName">> {
  const gateways = home?.network.gateways ?? [];
  const own = gateways[Math.floor(Math.random() * gateways.length)];
  const cas = flags.ca
    ? readCertificates(flags.ca)
    : flags.eapOnly
      ? []
      : pemCertificates(own?.caCertificate ?? "");
  const trust = { cas, gatewayName: flags.gatewayName ?? own?.fqdn };
  if (flags.gateway) return { ...trust, gateway: { ...flags.gateway, nattPort: flags.nattPort } };

  if (flags.dns) {
    const dns = { address: flags.dns.host, port: flags.dns.port ?? 53 };
    const found = await discoverGateway({
      dns,
      home: device.plmn,
      visited: flags.visited,
      wApn: flags.apn,
      emergency: flags.emergency,
    });
    if (!found.ok) throw refused(found);
    const [host] = found.value.addresses;
    // DNS gives no ports, and a lab's may not be the standard ones.
    const known = gateways.find(({ addresses }) => addresses.includes(host));
    const gateway = { host, port: known?.ikePort, nattPort: flags.nattPort ?? known?.nattPort };
    return { cas, gatewayName: trust.gatewayName ?? found.value.fqdn, gateway };
  }
  const [host] = own?.addresses ?? [];
  if (!own || !host)
    throw refused({ cause: "epdg-unavailable", detail: "the core has no gateway that answers" });
  return { ...trust, gateway: { host, port: own.ikePort, nattPort: own.nattPort } };
}
