import type { Plmn } from "@wlancore/identity";
import { EmergencyDevice, pemCertificates, SplitDevice, type Terminal } from "@wlancore/ue";
import type { Context } from "../context.ts";
import { Failure, refused, sentence } from "../failure.ts";
import { makeDevice, type Home } from "./card.ts";
import type { AttachFlags } from "./flags.ts";
import { writeIdentities } from "./identities.ts";
import { findHome, readCertificates } from "./target.ts";
import { attach } from "./tunnel.ts";
import { authenticate, findServer, join } from "./wifi.ts";

/** The device of one `wlancore attach`. */
export interface Subject {
  device: Terminal;
  /** Its IMSI, or else its IMEI or MAC address. */
  name: string;
  plmn: Plmn;
  home: Home | undefined;
  /** Stores the temporary identities, which every authentication changes. */
  remember?: () => void;
  madeUpKeys?: boolean;
}

export async function run(context: Context, imsi: string | undefined, flags: AttachFlags): Promise<void> {
  const onlyWifi = flags.wifi ?? (flags.radius !== undefined && (flags.card || !flags.gateway));
  if (flags.route && !flags.tun) throw new Failure("--route needs --tun.", 2);
  if ((flags.csim ?? flags.pin) && !flags.modem) throw new Failure("--csim and --pin need --modem.", 2);
  if (flags.withholdImsi && !flags.identities) throw new Failure("--withhold-imsi needs --identities.", 2);
  if (flags.user !== undefined && flags.password === undefined)
    throw new Failure("--user needs --password, or WLANCORE_PASSWORD.", 2);
  if ((imsi === undefined) === (flags.card && !flags.modem))
    throw new Failure("Give either an IMSI, or --modem, or --no-card.", 2);
  // A wrong call is told as one, whether or not a lab runs.
  if (flags.radius) findServer(context, flags);
  const home = await findHome(context, flags);
  const use = (subject: Subject): Promise<void> =>
    (onlyWifi ? authenticate : attach)(context, subject, flags);

  if (imsi !== undefined) {
    const { device, madeUpKeys } = await makeDevice(imsi, flags, home);
    const remember = (): void => {
      if (flags.identities) writeIdentities(flags.identities, device);
    };
    // A file that can't be written is told before an identity is spent.
    remember();
    return use({ device, name: imsi, plmn: device.plmn, home, remember, madeUpKeys });
  }
  if (flags.modem) {
    const opened = await SplitDevice.open(flags.modem, flags);
    if (!opened.ok) throw refused(opened);
    const device = opened.value;
    return use({ device, name: device.imsi, plmn: device.plmn, home }).finally(() => device.close());
  }

  // TS 33.234 7.1.
  const subject = withoutCard(flags, home);
  if (onlyWifi) return use(subject);
  const session = await join(context, subject, flags);
  if (session) await use(subject).finally(() => session.stopAccounting());
}

function withoutCard({ imei, mac, ca, visited }: AttachFlags, home: Home | undefined): Subject {
  const name = imei ?? mac;
  const plmn = visited ?? home?.network.plmn;
  if (!name) throw new Failure("--no-card needs --imei or --mac.", 2);
  if (!plmn) throw new Failure("With no lab, --no-card needs the network in --visited.", 2);
  const cas = ca ? readCertificates(ca) : pemCertificates(home?.network.gateways[0]?.caCertificate ?? "");
  const device = EmergencyDevice.create({ imei, mac, visited: plmn, cas });
  if (!device.ok) throw new Failure(sentence(device.detail), 2);
  return { device: device.value, name, plmn, home };
}
