/** One request on its way: routing (RFC 6733 6.1), failover (5.5.4) and redirects (6.1.8). */
import { fail, ok, type Failure } from "@wlancore/bytes";
import {
  describe,
  encodeMessage,
  MAX_MESSAGE_LENGTH,
  readdress,
  redirectHosts,
  RESULT,
  type Message,
} from "@wlancore/diameter";
import type { Context } from "./context.ts";
import type { PeerDriver } from "./peer-driver.ts";
import type { PeerTable } from "./peer-table.ts";
import type { Redirects } from "./redirects.ts";
import type { Outcome, RequestCause, RequestOptions, Traffic } from "./types.ts";

const MAX_REDIRECTS = 3;
/** Another peer may do better (7.1.3). */
const TRY_ANOTHER: readonly unknown[] = [RESULT.unableToDeliver, RESULT.tooBusy, RESULT.loopDetected];

export interface Network {
  readonly context: Context;
  readonly peers: PeerTable;
  readonly redirects: Redirects;
}

interface Hop {
  readonly peer: PeerDriver;
  /** A redirect named it, so it becomes the Destination-Host. */
  readonly redirected?: boolean;
}

export class Delivery {
  /** Peers that have had the request, from us or on its way here (6.1.7). */
  private readonly tried: Set<string>;
  /** The last peer failed without an answer. */
  private unanswered = false;
  private redirect?: { readonly from: PeerDriver; readonly answer: Message };
  private stopped?: Failure<RequestCause>;
  private interrupt?: () => void;

  constructor(
    private readonly network: Network,
    private readonly request: Message,
    private readonly bytes: Buffer,
    private readonly options: RequestOptions,
  ) {
    this.tried = new Set(request.avps["Route-Record"]?.map((host) => host.toLowerCase()));
  }

  async run(): Promise<Outcome> {
    const { signal, timeoutMs = this.network.context.timers.requestMs } = this.options;
    const name = describe(this.request);
    const stop = (cause: RequestCause, detail: string): void => {
      this.stopped ??= fail(cause, detail);
      this.interrupt?.();
    };
    const cancel = (): void => stop("diameter-cancelled", `the ${name} was cancelled`);
    const timer = setTimeout(
      () => stop("diameter-timeout", `no answer to the ${name} in ${timeoutMs} ms`),
      timeoutMs,
    );
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      return await this.attempts();
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    }
  }

  private async attempts(): Promise<Outcome> {
    let declined: Outcome | undefined;
    for (let redirects = 0; !this.stopped;) {
      const hop = this.redirect ? this.redirected(this.redirect) : this.routed();
      if ("ok" in hop) return declined ?? hop;
      const traffic = await this.attempt(hop);
      this.unanswered = !traffic;
      if (!traffic) continue;
      const outcome = ok({ ...traffic.message, traffic });
      const code = traffic.message.avps["Result-Code"];
      if (code === RESULT.redirectIndication && this.options.followRedirects) {
        if (++redirects > MAX_REDIRECTS) return fail("diameter-redirect-failed", "too many redirects");
        this.redirect = { from: hop.peer, answer: traffic.message };
        declined = undefined;
      } else if (TRY_ANOTHER.includes(code)) declined = outcome;
      else return outcome;
    }
    return this.stopped;
  }

  private routed(): Hop | Failure<RequestCause> {
    const { peers, redirects } = this.network;
    const { application, avps } = this.request;
    const names = peers.namesFor(this.request, this.options.via);
    const candidates = names.flatMap((name) => peers.matching(name));
    const goal = `${avps["Destination-Host"] ?? avps["Destination-Realm"] ?? "nowhere"} for application ${application}`;
    if (names.length === 0 || (candidates.length > 0 && !candidates.some((it) => it.mayServe(application)))) {
      return fail("diameter-no-route", `no route to ${goal}`);
    }
    // What a redirect agent has said holds while the agent is down.
    for (const candidate of this.options.followRedirects ? candidates : []) {
      const cached = redirects.find(this.request, candidate);
      if (cached && this.usable(cached) && !cached.busy) return { peer: cached, redirected: true };
      if (this.usable(candidate)) break;
    }
    return this.choose(candidates, goal);
  }

  private redirected({ from, answer }: { from: PeerDriver; answer: Message }): Hop | Failure<RequestCause> {
    const hosts = redirectHosts(answer);
    const candidates = hosts.flatMap((host) => this.network.peers.get(host) ?? []);
    const goal = hosts.slice(0, 4).join(", ") || "nobody";
    if (candidates.length === 0)
      return fail("diameter-redirect-failed", `${from.host} redirects to ${goal}, which is no peer`);
    if (!this.unanswered && candidates.every(({ host }) => this.tried.has(host))) {
      return fail("diameter-redirect-failed", `${from.host} redirects to ${goal}, which has had the request`);
    }
    const hop = this.choose(candidates, goal);
    if ("ok" in hop) return hop;
    this.network.redirects.learn(this.request, from, answer, hop.peer);
    return { peer: hop.peer, redirected: true };
  }

  private usable(peer: PeerDriver): boolean {
    return peer.open && peer.mayServe(this.request.application) && !this.tried.has(peer.host);
  }

  private choose(candidates: readonly PeerDriver[], goal: string): Hop | Failure<RequestCause> {
    const usable = candidates.filter((peer) => this.usable(peer));
    const peer = usable.find(({ busy }) => !busy);
    if (peer) return { peer };
    if (usable.length > 0) return fail("diameter-busy", `too many requests await ${goal}`);
    for (const candidate of candidates) candidate.wanted();
    return fail("diameter-peer-down", `no open peer leads to ${goal}`);
  }

  /** Gives nothing if the peer fails, or the request is stopped. */
  private attempt({ peer, redirected }: Hop): Promise<Traffic | undefined> {
    const { context } = this.network;
    const { request } = this;
    // 3: the T flag marks a possible duplicate, which a request that was turned down is not. An agent keeps it.
    const retransmitted = request.retransmitted || this.unanswered;
    const hopByHop = context.identifiers.hopByHop();
    const avps = redirected ? { ...request.avps, "Destination-Host": peer.host } : request.avps;
    const message = { ...request, hopByHop, retransmitted, avps };
    const bytes = redirected ? encodeMessage(message) : readdress(this.bytes, message);
    this.tried.add(peer.host);
    if (bytes.length > MAX_MESSAGE_LENGTH) {
      this.stopped = fail("diameter-too-long", `the ${describe(request)} has ${bytes.length} octets`);
      return Promise.resolve(undefined);
    }
    const observed = (traffic?: Traffic): Traffic | undefined => {
      if (traffic) context.tell(this.options.onMessage, traffic);
      return traffic;
    };
    return new Promise<Traffic | undefined>((resolve) => {
      this.interrupt = () => {
        peer.forget(hopByHop);
        resolve(undefined);
      };
      observed(peer.send(message, bytes, resolve));
    }).then(observed);
  }
}
