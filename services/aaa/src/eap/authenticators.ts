import { note } from "@wlancore/platform";
import type { Diameter } from "@wlancore/platform/diameter";
import type { RadiusClient } from "@wlancore/radius";
import { DiameterHome } from "../diameter/home.ts";
import { RadiusHome } from "../radius/home.ts";
import type { Authenticator, Opening, Step } from "./authenticator.ts";
import type { EapServices } from "./claimant.ts";
import { Conversation } from "./conversation.ts";
import type { Emergencies } from "./emergency.ts";

/** Chooses who authenticates a device, and takes the first step. */
export class Authenticators {
  constructor(
    private readonly eap: EapServices,
    private readonly emergencies: Emergencies,
    private readonly radius: RadiusClient,
    private readonly diameter: Diameter | undefined,
  ) {}

  async open(opening: Opening): Promise<[Authenticator, Step]> {
    const { route } = opening;
    const { config } = this.eap;
    const withoutCard = this.emergencies.withoutCard(opening);
    if (withoutCard) return started(withoutCard);
    if (route.kind === "proxy") return started(new RadiusHome(this.radius, config, opening, route));
    if (route.kind === "diameter" && this.diameter)
      return started(new DiameterHome(this.diameter, config, opening, route));

    const local = await this.openHere(opening);
    const skipping = this.emergencies.skipping(opening, ...local);
    return skipping ? started(skipping) : local;
  }

  /** TS 23.234 7.2, step 3. Without Diameter no other server can be reached. */
  private async openHere(opening: Opening): Promise<[Authenticator, Step]> {
    const { diameter, eap } = this;
    const here = await started(
      new Conversation(eap, opening, diameter !== undefined && opening.ifElsewhere !== "take-over"),
    );
    const host = here[1].kind === "rejected" ? here[1].elsewhere : undefined;
    if (!host || !diameter || opening.ifElsewhere === "tell") return here;

    const home = new DiameterHome(
      diameter,
      eap.config,
      opening,
      { host, userName: opening.identity.toString() },
      here[0].imsi,
    );
    const [, step] = await started(home);
    if (step.kind !== "rejected" || step.cause !== "home-server-unreachable") return [home, step];
    note("take the subscriber over", { from: host, reason: step.detail });
    return started(new Conversation(eap, opening, false));
  }
}

async function started(authenticator: Authenticator): Promise<[Authenticator, Step]> {
  return [authenticator, await authenticator.start()];
}
