import { CAUSES, type Cause } from "@wlancore/causes";
import {
  screenInit,
  type Datagram,
  type IkeSpi,
  type InitOutcome,
  type ResponderConfig,
} from "@wlancore/ike";
import { Refusal, untraced, type Attributes } from "@wlancore/platform";
import type { Context } from "../context.ts";
import { noteMessage } from "../notes.ts";
import { Tunnel } from "../tunnel.ts";
import { sourceOf } from "./source.ts";

/** Key exchanges share the thread of packets, so those who have waited come a few at a time. */
const SERVING = { everyMs: 10, most: 8 };
/** RFC 7296 2 asks for 3,000. A longer request is taken only when it need not wait. */
const MAX_WAITING_OCTETS = 3000;
/** Cookies outlast their reason: if one copy of a request got a cookie and the next an SA, the two AUTHs would differ. */
const COOKIES_MS = 10_000;

/** Answers each new IKE_SA_INIT: with a cookie, a refusal, a tunnel, or silence. */
export class Door {
  private readonly retries;
  private open = true;
  private cookiesUntilMs = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly context: Context,
    private readonly ike: ResponderConfig,
  ) {
    this.retries = context.platform.metrics.counter(
      "ike_retries",
      "IKE_SA_INIT requests told to come again.",
      ["reason"],
    );
  }

  close(): void {
    this.open = false;
    clearTimeout(this.timer);
  }

  /** @param key the initiator's SPI and endpoint */
  knock(datagram: Datagram, spiI: IkeSpi, key: string): void {
    const { tunnels, admission, platform, countDrop, config } = this.context;
    if (!this.open) return countDrop("gateway-stopped");
    if (admission.isWaiting(key)) return;
    const { octets, ...path } = datagram;
    const attributes = { address: path.remote.address, port: path.remote.port, "ike.spi": spiI };
    if (this.refuseIfFull(attributes)) return;

    const [source, nowMs] = [sourceOf(path.remote.address), Date.now()];
    // In silence. The device sends it again, by when there may be room.
    const shed = (cause: Cause): void =>
      platform.flows.refuse("attach", attributes, cause, CAUSES[cause].summary);
    const objection = admission.objection(source);
    if (objection) return shed(objection);
    const free = admission.isFreeFor(source, nowMs);
    if (!free && octets.length > MAX_WAITING_OCTETS) return countDrop("overloaded");
    if (!free || tunnels.handshakes >= config.epdg.cookieThreshold) this.cookiesUntilMs = nowMs + COOKIES_MS;
    const demandCookie = nowMs < this.cookiesUntilMs;
    const screened = screenInit(this.ike, datagram, { nowMs, demandCookie });
    if (screened.kind !== "acceptable") return this.turnAway(screened, attributes);

    const begin = (): (() => void) | undefined => {
      if (this.refuseIfFull(attributes)) return undefined;
      const flow = platform.flows.start("attach", attributes);
      const outcome = screened.accept(Date.now());
      if (outcome.kind !== "accepted") {
        this.turnAway(outcome, attributes);
        return undefined;
      }
      const tunnel = new Tunnel(this.context, outcome.session, path);
      tunnel.begin(key, flow);
      return tunnel.closed ? undefined : () => tunnel.abort("half-open-limit");
    };
    admission.apply({ key, source, sinceMs: nowMs, begin, shed });
    this.serveSoon();
  }

  private serveSoon(): void {
    if (this.timer || this.context.admission.waiting === 0) return;
    this.timer = untraced(() => setTimeout(() => this.serve(), SERVING.everyMs).unref());
  }

  private serve(): void {
    const { admission, platform, countDrop } = this.context;
    this.timer = undefined;
    try {
      admission.serve(Date.now(), SERVING.most);
    } catch (error) {
      countDrop("internal-error");
      platform.log.error({ stack: Refusal.from(error).stack }, "a handshake could not begin");
    }
    this.serveSoon();
  }

  private refuseIfFull(attributes: Attributes): boolean {
    const { tunnels, reports, platform, config } = this.context;
    const { established, handshakes } = tunnels;
    if (handshakes < config.epdg.maxHalfOpen && established + reports.size < config.epdg.maxTunnels)
      return false;
    const detail = `the gateway has ${established} tunnels and ${handshakes} half-open SAs`;
    platform.flows.refuse("attach", attributes, "overloaded", detail);
    return true;
  }

  private turnAway(outcome: Exclude<InitOutcome, { kind: "accepted" }>, attributes: Attributes): void {
    const { transport, platform, countDrop } = this.context;
    if (outcome.kind === "dropped") return countDrop(outcome.cause);
    transport.send(outcome.reply);
    if (outcome.kind === "retry") return this.retries.inc({ reason: outcome.reason });
    platform.flows.refuse("attach", attributes, outcome.cause, outcome.detail, () =>
      outcome.notes.forEach((each) => noteMessage(each)),
    );
  }
}
