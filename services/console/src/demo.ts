import { randomBytes, X509Certificate } from "node:crypto";
import type { DemoAttach, Subscriber } from "@wlancore/api";
import { fromHex } from "@wlancore/bytes";
import { formatPlmn } from "@wlancore/identity";
import { isRefusal, Refusal } from "@wlancore/platform";
import { gatewayAddresses } from "@wlancore/platform/config";
import type { Tunnel } from "@wlancore/ue";
import type { Config } from "./config.ts";
import type { Core } from "./core.ts";
import type { Subscribers } from "./subscribers.ts";

const NAME = "Demo device";
const STAY_MS = 15 * 60_000;

/** One simulated device, so that a newcomer has a tunnel and a trace to look at. */
export class Demo {
  private tunnel: Tunnel | undefined;
  private attaching: Promise<DemoAttach> | undefined;

  constructor(
    private readonly core: Core,
    private readonly subscribers: Subscribers,
    private readonly config: Config,
  ) {}

  /** Calls that overlap share one attach. */
  attach(): Promise<DemoAttach> {
    return (this.attaching ??= this.attachAnew().finally(() => (this.attaching = undefined)));
  }

  async stop(): Promise<void> {
    await this.tunnel?.abandon();
  }

  private async attachAnew(): Promise<DemoAttach> {
    await this.tunnel?.detach();
    const [{ Device }, { imsi, k = "", opc = "" }, [gateway]] = await Promise.all([
      import("@wlancore/ue"),
      this.subscriber(),
      this.core.gateways(),
    ]);
    const [host] = gateway?.addresses ?? [];
    if (!gateway || !host) throw new Refusal("epdg-unavailable", "the core has no gateway that answers");
    const [apn] = this.config.apns;
    const device = new Device({
      imsi,
      plmn: this.config.plmn,
      credentials: { algorithm: "milenage", k: fromHex(k), opc: fromHex(opc) },
    });
    const result = await device.attach({
      gateway: { host, port: gateway.ikePort, nattPort: gateway.nattPort },
      cas: gateway.caCertificate ? [new X509Certificate(gateway.caCertificate)] : [],
      gatewayName: gateway.fqdn,
      apn: apn?.name,
    });
    if (!result.ok) return { ok: false, imsi, ipv4: null, ipv6: null, cause: result.cause, ping: null };

    const tunnel = (this.tunnel = result.value);
    const leaving = setTimeout(() => void tunnel.detach(), STAY_MS).unref();
    void tunnel.closed.then(() => clearTimeout(leaving));
    const [address = ""] = apn ? gatewayAddresses(apn) : [];
    const pinged = await tunnel.ping(address);
    const ping = pinged.ok
      ? { address, ...pinged.value, roundTripsMs: [...pinged.value.roundTripsMs] }
      : null;
    return {
      ok: pinged.ok,
      imsi,
      ipv4: tunnel.ipv4 ?? null,
      ipv6: tunnel.ipv6 ?? null,
      cause: pinged.ok ? null : pinged.cause,
      ping,
    };
  }

  /** The last IMSI of the network that is free, or is the demo's already. No one else's keys are used. */
  private async subscriber(): Promise<Subscriber> {
    for (let digit = 9; digit >= 0; digit--) {
      const imsi = `${formatPlmn(this.config.plmn).padEnd(14, "9")}${digit}`;
      const key = (): string => randomBytes(16).toString("hex");
      await this.subscribers.add({ imsi, name: NAME, k: key(), opc: key() }).catch((error: unknown) => {
        if (!isRefusal(error, "subscriber-exists")) throw error;
      });
      const stored = await this.subscribers.show(imsi, true);
      if (stored.name === NAME) return stored;
    }
    throw new Refusal(
      "subscriber-exists",
      "the network's last ten IMSIs, from which the demo takes one, are all in use",
    );
  }
}
