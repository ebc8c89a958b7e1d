import type { Platform } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import { publicFqdn } from "@wlancore/s14";
import { ANDSF_PORTS, type Config } from "./config.ts";
import type { Stores } from "./s14.ts";
import type { Tables } from "./schema.ts";

export function serveAdmin(
  { server }: Platform<Tables>,
  { plmn, andsf }: Config,
  { policies, credentials, devices, zh }: Stores,
): void {
  server.serve(protos.admin.v1.AndsfAdminService, {
    ApplyPolicies: (request) => policies.apply(request),
    async ReadPolicies() {
      const { set, source, appliedAt } = await policies.current();
      return { set: JSON.stringify(set), source, appliedAt: appliedAt?.toISOString() };
    },
    async ListDevices(request) {
      const [{ set }, page] = await Promise.all([policies.current(), devices.page(request)]);
      return { devices: page.map((device) => devices.describe(device, set)) };
    },
    async CreateAccount({ imsi }) {
      await (await zh(imsi)).GetSubscriber({ imsi });
      return credentials.createAccount(imsi);
    },
    DescribeAndsf: () =>
      Promise.resolve({
        fqdn: publicFqdn("andsf", plmn),
        port: andsf.port ?? ANDSF_PORTS.port,
        bsfPort: andsf.bsfPort ?? ANDSF_PORTS.bsfPort,
      }),
  });
}
