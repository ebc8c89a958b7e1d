import { randomUUID } from "node:crypto";
import { causeOr, CAUSES, type Cause } from "@wlancore/causes";
import type { Path, ResponderInput, ResponderOutput, ResponderSession } from "@wlancore/ike";
import type { Traffic } from "@wlancore/datapath";
import { addressOf, formatAddress, type Endpoint } from "@wlancore/ip";
import { Refusal, untraced, type Flow } from "@wlancore/platform";
import type { TunnelUpdate } from "@wlancore/protos";
import { formatSuite } from "@wlancore/transforms";
import type { SwmSession } from "./aaa/swm.ts";
import { Attach } from "./attach.ts";
import type { TunnelRecord } from "./checkpoints.ts";
import type { Context } from "./context.ts";
import { captureKeys, noteMessage } from "./notes.ts";
import type { Login } from "./second-authentication.ts";
import { TunnelClock } from "./tunnel-clock.ts";
import { releaseTunnel } from "./tunnel-end.ts";
import { flowOf } from "./tunnel-flows.ts";
import {
  changePath,
  openPath,
  outerAddresses,
  type InnerAddresses,
  type OuterAddresses,
} from "./tunnel-path.ts";

const NOTHING_CARRIED = { bytesIn: 0, bytesOut: 0 };

/** Drives one IKE session: feeds it, and hands each output to whoever acts on it. */
export class Tunnel {
  imsi = "";
  apn = "";
  imei = "";
  ikeSuite = "";
  closed = false;
  terms: Omit<TunnelUpdate, "tunnelId" | "imsi"> = {
    version: 0,
    maxChildSas: 0,
    chargingCharacteristics: "",
  };
  /** What it carried in earlier processes. */
  carried = NOTHING_CARRIED;
  swm: SwmSession | undefined;
  login: Login | undefined;
  inner: InnerAddresses = {};
  /** How often its outer addresses have changed. It orders the reports of that. */
  moves = 0;
  /** How many it had when its limit may last have been lowered. Those stay. */
  earlierChildSas = 0;
  private attach: Attach | undefined;
  /** Of the handshake's last request. */
  private heardFrom: Endpoint | undefined;
  /** Its key among the half-open ones. */
  private handshake = "";
  private awaitsResume = false;
  private establishedMs: number | undefined;
  private frozen = false;
  private readonly clock: TunnelClock;

  constructor(
    private readonly context: Context,
    readonly session: ResponderSession,
    public path: Path,
    readonly id: string = randomUUID(),
  ) {
    this.clock = new TunnelClock(context.datapath, this);
    context.tunnels.byId.set(id, this);
  }

  begin(handshake: string, flow: Flow): void {
    this.attach = new Attach(this.context, this, flow);
    this.context.tunnels.halfOpen.set((this.handshake = handshake), this);
    this.feed();
  }

  get record(): TunnelRecord {
    const { imsi, apn, imei, terms, carried, swm, login, inner, establishedMs = Date.now(), moves } = this;
    return {
      imsi,
      apn,
      imei,
      terms,
      carried,
      establishedMs,
      moves,
      swm,
      login,
      emergency: this.context.apns.get(apn)?.config.emergency && true,
      pdn: this.context.s2b?.snapshot(this),
      ipv4: inner.ipv4 && formatAddress(inner.ipv4),
      ipv6: inner.ipv6 && formatAddress(inner.ipv6),
    };
  }

  /** Takes up a predecessor's tunnel. It carries nothing until `resume`, or until the device rekeys. */
  restore({ ipv4, ipv6, pdn, emergency, ...rest }: TunnelRecord, outputs: readonly ResponderOutput[]): void {
    Object.assign(this, rest);
    this.earlierChildSas = this.session.childCount;
    if (rest.swm) this.context.swm?.adopt(this, rest.swm);
    this.context.tunnels.adopt(this);
    openPath(this.context, this, {
      ipv4: ipv4 === undefined ? undefined : addressOf(ipv4),
      ipv6: ipv6 === undefined ? undefined : addressOf(ipv6),
    });
    for (const output of outputs) this.act(output, undefined);
    this.clock.schedule();
  }

  /** Rekeys the child SAs of a restored tunnel. */
  resume(): void {
    if (!this.awaitsResume) return;
    this.awaitsResume = false;
    const flow = untraced(() =>
      this.context.platform.flows.start("restore", { imsi: this.imsi, apn: this.apn, session: this.id }),
    );
    flow.run(() => this.feed({ kind: "resume" }));
    flow.succeed();
  }

  /** For a successor: its state is stored once more if it has carried anything, and changes no more. */
  freeze(counters: Traffic | undefined): void {
    this.frozen = true;
    if (!counters || counters.bytesIn + counters.bytesOut === 0) return;
    this.carried = {
      bytesIn: this.carried.bytesIn + counters.bytesIn,
      bytesOut: this.carried.bytesOut + counters.bytesOut,
    };
    this.context.checkpoints.save(this);
  }

  /** Another process has it now, or has ended it: it must send nothing more, to anyone. */
  fence(): void {
    this.close("gateway-lost", "the tunnel's checkpoint is no longer this process's", false);
    this.vanish();
  }

  get isEstablished(): boolean {
    return this.establishedMs !== undefined;
  }

  /** The subscriber's own limit comes first, then the APN's, then the gateway's. */
  get maxChildSas(): number {
    const { apns, config } = this.context;
    return (
      this.terms.maxChildSas ||
      (apns.get(this.apn)?.config.maxChildSasPerIkeSa ?? config.epdg.maxChildSasPerIkeSa)
    );
  }

  /** In a handshake the path is still that of IKE_SA_INIT. */
  get deviceEndpoint(): Endpoint {
    return this.heardFrom ?? this.path.remote;
  }

  get outerAddresses(): OuterAddresses {
    return outerAddresses(this.context, this.path);
  }

  /** Without an input it only acts on what the session has to say. A bug ends this tunnel, never the process. */
  feed(input?: ResponderInput): void {
    if (this.frozen) return;
    try {
      this.context.tunnels.acting = this.id;
      if (input) this.session.handle(input, Date.now());
      this.drain();
    } catch (error) {
      const { stack, message } = Refusal.from(error);
      this.context.platform.log.error({ imsi: this.imsi, stack }, "a tunnel failed");
      this.close("internal-error", message);
      this.vanish();
    }
  }

  abort(cause: Cause): void {
    const detail = CAUSES[cause].summary;
    this.feed(this.attach?.refuse(cause, detail) ?? { kind: "delete", cause, detail });
  }

  /** TS 23.234 7.3.1. Child SAs beyond a lowered limit stay until the device deletes them. */
  update({ version, maxChildSas, chargingCharacteristics }: Tunnel["terms"]): void {
    if (version < this.terms.version) return;
    this.terms = { version, maxChildSas, chargingCharacteristics };
    if (this.establishedMs === undefined) return;
    this.earlierChildSas = this.session.childCount;
    this.feed({ kind: "set-child-limit", maxChildren: this.maxChildSas });
    this.context.checkpoints.save(this);
  }

  private drain(): void {
    const outputs: ResponderOutput[] = [];
    for (let output = this.session.poll(); output; output = this.session.poll()) outputs.push(output);
    const traced =
      this.attach ??
      flowOf(outputs, this.context.platform.flows, { imsi: this.imsi, apn: this.apn, session: this.id });
    const actOnAll = (): void => {
      // Each later flow has them too, since the attach may not have been kept.
      if (traced && (!this.attach || outputs.some(({ kind }) => kind === "spi-added")))
        captureKeys(this.session);
      for (const output of outputs) {
        if (output.kind === "message" && traced)
          noteMessage(output.note, this.attach?.mayCapture(output.note));
        this.act(output, traced?.flow);
      }
    };
    if (traced) traced.flow.run(actOnAll);
    else actOnAll();
    if (traced && "finish" in traced) traced.finish();
    this.clock.schedule();
  }

  private act(output: ResponderOutput, flow: Flow | undefined): void {
    const { tunnels, transport, checkpoints } = this.context;
    switch (output.kind) {
      case "send":
        return checkpoints.after(this, () => transport.send(output.datagram));
      case "checkpoint":
        return checkpoints.save(this);
      case "restored":
        this.ikeSuite = formatSuite(output.suite);
        this.awaitsResume = true;
        return tunnels.sleep(this, output.spisIn);
      case "spi-added":
        return void tunnels.bySpi.set(output.spi, this);
      case "spi-removed":
        return void tunnels.bySpi.delete(output.spi);
      case "eap-start":
      case "eap-response":
      case "tunnel-request":
        this.context.admission.settled(this.handshake);
        return this.attach?.ask(output);
      case "established":
        return this.established(formatSuite(output.suite));
      case "child-installed":
      case "child-switched":
      case "child-removed":
      case "moved":
        return changePath(this.context, this, output, flow);
      case "ike-rekeyed":
        this.ikeSuite = formatSuite(output.suite);
        return;
      case "dropped":
        return this.context.countDrop(output.cause);
      case "closed":
        return this.close(causeOr(output.cause, "internal-error"), output.detail);
      case "finished":
        return this.forget();
      case "message":
        if (this.attach && output.note.direction === "in") this.heardFrom = output.note.datagrams[0]?.remote;
        return;
      case "child-refused":
      case "request-failed":
        return;
    }
  }

  private established(suite: string): void {
    this.establishedMs = Date.now();
    this.ikeSuite = suite;
    this.context.tunnels.establish(this.handshake);
    this.attach?.flow.set({ ike: suite });
    if (this.login) this.context.privateNetworks.started(this.id, this.record);
    this.attach?.flow.succeed();
    this.attach = this.heardFrom = undefined;
  }

  /** TS 23.234 7.10: the packet path first, then the addresses and the report in one transaction. */
  private close(cause: Cause, detail: string, ours = true): void {
    if (this.closed) return;
    this.closed = true;
    this.awaitsResume = false;
    const { tunnels, reports, admission, config } = this.context;
    const { attach, establishedMs } = this;
    admission.settled(this.handshake);
    tunnels.close(this);
    if (tunnels.lingering.size > config.epdg.maxHalfOpen) tunnels.lingering.values().next().value?.vanish();
    attach?.flow.fail(cause, detail);
    this.attach = undefined;
    reports.released(releaseTunnel(this.context, this, { cause, attach, establishedMs, ours }));
  }

  /** Without a last word to the device. */
  private vanish(): void {
    this.frozen = true;
    this.context.tunnels.dropIkeSpis(this);
    this.forget();
  }

  private forget(): void {
    this.context.tunnels.remove(this, this.handshake);
    this.clock.stop();
  }
}
