import { needsUpdate, type Policy } from "@wlancore/andsf";
import { fail, messageOf, ok, type Failure, type Result } from "@wlancore/bytes";
import type { MobilityMode, Trust } from "@wlancore/eap";
import { samePlmn } from "@wlancore/identity";
import { chooseGateways, decideMobility, decideTrust } from "../select/access.ts";
import { decide, situationOf, type Decision, type Pair } from "../select/decide.ts";
import { activePolicy, hintedSsids } from "../select/policy.ts";
import { scan } from "../select/scan.ts";
import { describeChosen, timeIn, type Choice } from "../select/select.ts";
import type { Step } from "../select/step.ts";
import type { World } from "../select/world.ts";
import type { Terminal } from "../terminal.ts";
import type { Tunnel } from "../tunnel/tunnel.ts";
import type { WlanSession } from "../wlan/session.ts";
import { Tunneller, type Standing } from "./gateways.ts";
import { failedStep, type AndsfLink, type JourneyOptions } from "./options.ts";
import { Wlans } from "./wlans.ts";

/** Where the device is. Plain JSON. */
export interface Position extends Omit<Choice, "gateways"> {
  /** Null on a trusted access. */
  readonly tunnel: {
    readonly gateway: string;
    readonly role: "visited" | "home";
    readonly ipv4: string | null;
    readonly ipv6: string | null;
  } | null;
}

interface Attached extends Pair {
  policy: Policy | undefined;
  readonly session: WlanSession;
  readonly trust: Trust;
  readonly mobilityMode: MobilityMode | null;
}

interface Pull {
  /** The session id of the push that it answers. */
  readonly notification?: number;
}

/** A rule's times are looked at this often. */
const CLOCK_MS = 30_000;
/** Each costs the card an authentication. */
const MAX_REFUSALS = 8;

/** Goes through with a selection against real servers: `connect`, perhaps `hold`, and always `close`. */
export class Journey {
  readonly #wlans: Wlans;
  readonly #tunneller: Tunneller;
  #world: World;
  #attached: Attached | undefined;
  #standing: Standing | undefined;
  #wake: (() => void) | undefined;

  constructor(
    device: Terminal,
    world: World,
    private readonly options: JourneyOptions,
  ) {
    this.#world = world;
    this.#wlans = new Wlans(device, world, options);
    this.#tunneller = new Tunneller(device, world, options);
  }

  get tunnel(): Tunnel | undefined {
    return this.#standing?.tunnel;
  }

  get position(): Position | null {
    if (!this.#attached) return null;
    const { session, trust, mobilityMode } = this.#attached;
    const standing = this.#standing;
    const { ipv4 = null, ipv6 = null } = standing?.tunnel ?? {};
    const tunnel = standing ? { gateway: standing.gateway, role: standing.role, ipv4, ipv6 } : null;
    return {
      ...describeChosen(this.#world, this.#attached),
      identity: session.identity,
      trust,
      mobilityMode,
      tunnel,
    };
  }

  /** Selects, and is on the choice if this succeeds. After a refusal it selects again, without that way in. */
  async connect(): Promise<Result<void>> {
    const refused: Pair[] = [];
    const told = new Set<string>();
    let failure: Failure | undefined;
    for (;;) {
      const { chosen, unanswered, last } = await this.#decide(refused, told);
      if (!chosen) return failure ?? unanswered ?? fail("no-network-selected", last);
      const old = this.#attached;
      if (old?.network === chosen.network && samePlmn(old.plmn, chosen.plmn)) {
        old.policy = chosen.policy;
        return ok(undefined);
      }
      const session = await this.#wlans.join(chosen);
      if (session.ok) return this.#settle(chosen, session.value);
      failure = session;
      if (refused.push(chosen) === MAX_REFUSALS) return failure;
    }
  }

  /**
   * Stays until the signal. It pulls the policy at first, after a push and when a rule asks for it, and moves to
   * the network that is preferred then. It fails if the device is left without a network or its tunnel.
   */
  async hold(signal: AbortSignal, andsf?: AndsfLink): Promise<Result<void>> {
    // Pushes that come during a pull or a move are all served by the next pull.
    const due: { pull?: Pull; look?: boolean } = { pull: {} };
    const wake = (): void => this.#wake?.();
    if (andsf) {
      await this.#listen(andsf, (notification) => {
        due.pull = { notification };
        wake();
      });
    }
    const clock = setInterval(() => {
      due.look = true;
      wake();
    }, CLOCK_MS);
    signal.addEventListener("abort", wake);
    try {
      while (!signal.aborted) {
        const attached = this.#attached;
        if (!attached) return fail("no-network-selected", "the device is on no network");
        if (this.tunnel?.isOpen === false) return { ok: false, ...(await this.tunnel.closed) };
        const { pull, look } = due;
        due.pull = due.look = undefined;
        if (!pull && !look) await new Promise<void>((resolve) => (this.#wake = resolve));
        else if (await this.#review(attached, pull, andsf)) {
          const connected = await this.connect();
          if (!connected.ok) return connected;
        }
      }
      return ok(undefined);
    } finally {
      clearInterval(clock);
      signal.removeEventListener("abort", wake);
      andsf?.client.close();
    }
  }

  /** Ends the tunnel and the WLAN session. Let `connect` and `hold` return first. */
  async close(): Promise<void> {
    const [tunnel, session] = [this.tunnel, this.#attached?.session];
    this.#standing = this.#attached = undefined;
    await tunnel?.detach();
    await session?.stopAccounting();
  }

  async #listen({ client, listen }: AndsfLink, onPush: (notification: number) => void): Promise<void> {
    const { onStep } = this.options;
    const clause = "TS 24.302 6.8.2.2.2";
    const take = (push: Result<number>): void => {
      if (!push.ok) return onStep(failedStep("andsf", clause, "a push is ignored", push));
      onStep({ stage: "andsf", clause, reason: "the ANDSF pushes a notification" });
      onPush(push.value);
    };
    await client.listen(listen, take).catch((error: unknown) => {
      onStep(failedStep("andsf", clause, "no push can come", fail("socket-failed", messageOf(error))));
    });
  }

  /** Whether there is cause to select again. A pull that fails leaves the stored policy in force. */
  async #review(
    { plmn, policy }: Attached,
    pull: Pull | undefined,
    andsf: AndsfLink | undefined,
  ): Promise<boolean> {
    const situation = situationOf(this.#world, plmn, timeIn(this.#world));
    if (andsf && (pull || (policy && needsUpdate(policy, situation)))) {
      const clause = "TS 24.302 6.8.2.2.3";
      const pulled = await andsf.client.pull({ ...pull, location: situation.location });
      if (pulled.ok) {
        const { policies, discovery } = pulled.value;
        const names = policies.map(({ name }) => name).join(", ") || "none";
        this.options.onStep({ stage: "andsf", clause, reason: `the device pulls its rules: ${names}` });
        this.#world = { ...this.#world, andsf: { policies, discovery } };
        return true;
      }
      this.options.onStep(failedStep("andsf", clause, "the pull fails", pulled));
    }
    const found = scan(this.#world, hintedSsids(this.#world)).value;
    return (
      this.#world.choice?.network === undefined &&
      activePolicy(this.#world, found, situation).active !== policy
    );
  }

  /** @param told the steps of earlier rounds, which are not reported again */
  async #decide(
    refused: readonly Pair[],
    told: Set<string>,
  ): Promise<Decision & { unanswered?: Failure; last: string }> {
    const deciding = decide(this.#world, timeIn(this.#world), refused);
    let unanswered: Failure | undefined;
    let last: Step | undefined;
    let next = deciding.next();
    while (!next.done) {
      if ("discover" in next.value) {
        const plmns = await this.#wlans.discover(next.value.discover);
        if (!plmns.ok) unanswered = plmns;
        next = deciding.next(plmns.ok ? plmns.value : undefined);
        continue;
      }
      last = next.value;
      if (told.size < told.add(last.reason).size) this.options.onStep(last);
      next = deciding.next();
    }
    return { ...next.value, unanswered, last: last?.reason.replace(/^none: /, "") ?? "" };
  }

  /** The old session ends last, so that the device is never without one. */
  async #settle(chosen: NonNullable<Decision["chosen"]>, session: WlanSession): Promise<Result<void>> {
    const { onStep } = this.options;
    const { network, plmn } = chosen;
    const [old, oldStanding] = [this.#attached, this.#standing];
    const trust = decideTrust(this.#world, network, plmn, session.trust);
    const gateways = chooseGateways(this.#world, plmn, trust.value);
    onStep(trust.step);
    onStep(gateways.step);
    const standing =
      gateways.value.length > 0
        ? await this.#tunneller.reach(network, gateways.value, oldStanding)
        : ok(undefined);
    this.#standing = standing.ok ? standing.value : undefined;
    const mobility = decideMobility(this.#world, this.tunnel?.mobilityMode ?? session.mobilityMode);
    if (standing.ok) onStep(mobility.step);
    this.#attached = { ...chosen, session, trust: trust.value, mobilityMode: mobility.value };
    this.#world = {
      ...this.#world,
      current: { plmn, network: network.name },
      reselect: false,
      handover: undefined,
    };
    void this.tunnel?.closed.then(() => this.#wake?.());

    if (oldStanding !== this.#standing) await oldStanding?.tunnel.detach();
    if (old) {
      if (old.session.association !== session.association) await old.session.stopAccounting();
      const reason = `the device has moved from ${old.network.name} to ${network.name}, and ended its old session`;
      onStep({ stage: "move", clause: "TS 24.302 5.3.2", reason });
    }
    return standing.ok ? ok(undefined) : standing;
  }
}
