/** Devices that ought to be refused. */
import { createHash } from "node:crypto";
import type { Failure } from "@wlancore/bytes";
import { checked } from "@wlancore/platform/config";
import { parseIkeProposals } from "@wlancore/transforms";
import type { AttachOptions, Device } from "@wlancore/ue";
import type { TestSubscriber } from "../api.ts";
import type { Profile } from "../plan/profile.ts";
import type { Flaw } from "../scenario.ts";
import type { Site } from "./site.ts";

const UNKNOWN_APN = "no-such-apn";
/** Group 1, which no gateway should take (RFC 8247 2.4). */
const WEAK_PROPOSALS = checked(parseIkeProposals("3des-sha1-modp768"));
const SILENCE_MS = 1000;

export function flawedCard(card: TestSubscriber, flaw: Flaw | undefined, number: number): TestSubscriber {
  const { imsi, credentials } = card;
  // Of the same network, but one digit shorter than the IMSIs that are handed out.
  if (flaw === "unknown-imsi")
    return { ...card, imsi: `${imsi.slice(0, 6)}9${String(number).padStart(7, "0")}` };
  if (flaw !== "wrong-key") return card;
  const k = createHash("sha256").update(imsi).digest().subarray(0, credentials.k.length);
  return { ...card, credentials: { ...credentials, k } };
}

export async function tryBadDevice(
  site: Site,
  device: Device,
  profile: Profile,
  number: number,
): Promise<void> {
  const refusal = await refusalOf(site, device, profile, number);
  site.meter.count("badDevices");
  if (refusal) site.meter.note("refusals", device.imsi, refusal);
  site.meter.judge(
    "bad-devices-refused",
    device.imsi,
    refusal ? undefined : `got in despite ${profile.flaw ?? ""}`,
  );
}

async function refusalOf(
  site: Site,
  device: Device,
  profile: Profile,
  number: number,
): Promise<Failure | undefined> {
  const { accessPoint, target } = site;
  if (site.access === "wifi" && accessPoint) {
    const result = await device.authenticate({ accessPoint });
    if (!result.ok) return result;
    if (target.radius?.accountingPort !== undefined) await result.value.stopAccounting();
    return undefined;
  }
  const flaws: Partial<Record<Flaw, Partial<AttachOptions>>> = {
    "unknown-apn": { apn: UNKNOWN_APN },
    "no-proposal": { ikeProposals: WEAK_PROPOSALS },
    silent: { engine: site.mute, timeoutMs: SILENCE_MS },
  };
  const options = { ...site.attachOptions(profile, number, false), engine: site.unmetered };
  const result = await device.attach({ ...options, ...(profile.flaw && flaws[profile.flaw]) });
  if (!result.ok) return result;
  await result.value.detach();
  return undefined;
}
