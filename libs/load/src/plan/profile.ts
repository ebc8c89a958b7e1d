import type { EapMethod } from "@wlancore/eap";
import type { Target } from "../api.ts";
import type { Flaw, Scenario } from "../scenario.ts";
import { draw, pick } from "./draw.ts";

/** What kind of device one is, for the whole run. */
export interface Profile {
  readonly method: EapMethod;
  readonly apn: string | undefined;
  readonly ike: string;
  readonly esp: string;
  readonly flaw: Flaw | undefined;
  readonly fast: boolean;
}

export function profileOf({ seed, mix, bad, device }: Scenario, target: Target, number: number): Profile {
  const chance = (stream: string): number => draw(seed, stream, number);
  return {
    method: pick(mix.methods, chance("method")),
    apn: mix.apns ? pick(mix.apns, chance("apn")) : target.apns?.[0]?.name,
    ike: pick(mix.ike, chance("ike")),
    esp: pick(mix.esp, chance("esp")),
    flaw: chance("bad") < bad.share ? pick(bad.kinds, chance("flaw")) : undefined,
    fast: chance("fast") < device.fastReauthentication,
  };
}
