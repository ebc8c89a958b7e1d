import { randomUUID } from "node:crypto";

import { causeOr, CAUSES, type Cause } from "@wlancore/causes";
import type { ChildSa, Path, ResponderInput, ResponderOutput, ResponderSession } from "@wlancore/ike";
import { espPath, type Traffic } from "@wlancore/datapath";
import { addressOf, formatAddress, formatEndpoint, type Address, type Endpoint } from "@wlancore/ip";
import { Refusal, untraced, type Flow } from "@wlancore/platform";
import type { TunnelUpdate } from "@wlancore/protos";
import { formatSuite } from "@wlancore/transforms";
import type { SwmSession } from "./aaa/swm.ts";
import { Attach } from "./attach.ts";
import type { TunnelRecord } from "./checkpoints.ts";
import type { Context } from "./context.ts";
import { captureKeys, noteMessage } from "./notes.ts";
import type { Login } from "./second-authentication.ts";
import { endOf, releaseTunnel } from "./tunnel-end.ts";
import { flowOf } from "./tunnel-flows.ts";
import { limitedChildSa, outerAddresses, type OuterAddresses } from "./tunnel-path.ts";

/** setTimeout's limit. */
const MAX_TIMER_MS = 2 ** 31 - 1;

const NOTHING_CARRIED = { bytesIn: 0, bytesOut: 0 };

interface InnerAddresses {
  ipv4?: Address;
  ipv6?: Address;
}

/** Drives one IKE session: its timer, its packet path, and the report of its end. */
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
  /** How many it had when its limit may last have been lowered. Those stay. */
  earlierChildSas = 0;
  private attach: Attach | undefined;
  /** Of the handshake's last request. */
  private heardFrom: Endpoint | undefined;
  /** Its key among the half-open ones. */
  private handshake = "";
  private dormantSpis: readonly number[] | undefined;
  private awaitsResume = false;
  private establishedMs: number | undefined;
  private moves = 0;
  private frozen = false;
  private timer: NodeJS.Timeout | undefined;
  private timerMs: number | undefined;

  constructor(
    private readonly context: Context,
    readonly session: ResponderSession,
    public path: Path,
    readonly id: string = randomUUID(),
  ) {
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
    this.context.tunnels.established++;
    this.context.tunnels.hold(this.imsi, this.id);
    this.openPath({
      ipv4: ipv4 === undefined ? undefined : addressOf(ipv4),
      ipv6: ipv6 === undefined ? undefined : addressOf(ipv6),
    });
    for (const output of outputs) this.act(output, undefined);
    this.schedule();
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
    return outerAddresses(this.path, this.context.publicAddresses);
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

  openPath(inner: InnerAddresses): void {
    if (this.closed) return;
    this.inner = inner;
    this.context.datapath.addTunnel({
      id: this.id,
      breakout: this.apn,
      path: espPath(this.path),
      ...inner,
      bearers: this.context.s2b?.bearers(this),
    });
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
    this.schedule();
  }

  private act(output: ResponderOutput, flow: Flow | undefined): void {
    const { tunnels, datapath, transport, checkpoints } = this.context;
    switch (output.kind) {
      case "send":
        return checkpoints.after(this, () => transport.send(output.datagram));
      case "checkpoint":
        return checkpoints.save(this);
      case "restored":
        this.ikeSuite = formatSuite(output.suite);
        this.dormantSpis = output.spisIn;
        this.awaitsResume = true;
        for (const spi of output.spisIn) tunnels.dormant.set(spi, this);
        return;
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
        flow?.set({ esp: formatSuite(output.child.suite) });
        return this.install(output.child, output.replaces === undefined);
      case "child-switched":
        datapath.setSending(output.to, true);
        return datapath.setSending(output.from, false);
      case "child-removed":
        tunnels.espSpis.delete(output.spiIn);
        return datapath.removeChildSa(output.spiIn);
      case "ike-rekeyed":
        this.ikeSuite = formatSuite(output.suite);
        return;
      case "moved":
        return this.moved(output.path, flow, output.encapsulated);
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
    const { tunnels } = this.context;
    this.establishedMs = Date.now();
    this.ikeSuite = suite;
    tunnels.halfOpen.delete(this.handshake);
    tunnels.established++;
    this.attach?.flow.set({ ike: suite });
    if (this.login) this.context.privateNetworks.started(this.id, this.record);
    this.attach?.flow.succeed();
    this.attach = this.heardFrom = undefined;
  }

  private install(child: ChildSa, sending: boolean): void {
    const { datapath, tunnels, config } = this.context;

    // The device has moved to the NAT-T port since IKE_SA_INIT.
    if (this.establishedMs === undefined) this.moved(child.path);
    this.wake();
    tunnels.espSpis.add(child.spiIn);
    datapath.addChildSa(this.id, limitedChildSa(child, sending, config.epdg.rekey.childBytes));
  }

  private moved(path: Path, flow?: Flow, encapsulated?: boolean): void {
    const before = this.outerAddresses;
    flow?.set({ before: formatEndpoint(this.path.remote), address: formatEndpoint(path.remote) });
    this.path = path;
    this.context.datapath.moveTunnel(this.id, espPath(path), encapsulated);
    this.context.s2b?.moved(this);
    const after = this.outerAddresses;
    if (after.deviceAddress === before.deviceAddress && after.gatewayAddress === before.gatewayAddress)
      return;
    const event = { tunnelId: this.id, imsi: this.imsi, moves: ++this.moves, ...after };
    this.context.reports.moved(event);
  }

  /** TS 23.234 7.10: the packet path first, then the addresses and the report in one transaction. */
  private close(cause: Cause, detail: string, ours = true): void {
    if (this.closed) return;
    this.closed = true;
    this.awaitsResume = false;
    this.wake();
    const { tunnels, reports } = this.context;
    const { attach, establishedMs } = this;
    tunnels.letGo(this.imsi, this.id);
    this.context.admission.settled(this.handshake);
    if (establishedMs !== undefined) tunnels.established--;
    else tunnels.lingering.add(this);
    if (tunnels.lingering.size > this.context.config.epdg.maxHalfOpen)
      tunnels.lingering.values().next().value?.vanish();
    attach?.flow.fail(cause, detail);
    this.attach = undefined;
    reports.released(releaseTunnel(this.context, this, { cause, attach, establishedMs, ours }));
  }

  private wake(): void {
    for (const spi of this.dormantSpis ?? []) this.context.tunnels.dormant.delete(spi);
    this.dormantSpis = undefined;
  }

  /** Without a last word to the device. */
  private vanish(): void {
    const { bySpi } = this.context.tunnels;
    this.frozen = true;
    for (const { spiI, spiR } of this.session.ikeKeys()) {
      for (const spi of [spiI, spiR]) if (bySpi.get(spi) === this) bySpi.delete(spi);
    }
    this.forget();
  }

  private forget(): void {
    const { byId, halfOpen, lingering } = this.context.tunnels;
    lingering.delete(this);
    byId.delete(this.id);
    if (halfOpen.get(this.handshake) === this) halfOpen.delete(this.handshake);
    clearTimeout(this.timer);
  }

  private schedule(): void {
    const endsMs = this.closed ? undefined : endOf(this);
    const { deadlineMs: dueMs } = this.session;
    const deadlineMs = endsMs === undefined ? dueMs : Math.min(endsMs, dueMs ?? endsMs);
    if (deadlineMs === this.timerMs) return;
    clearTimeout(this.timer);
    this.timerMs = deadlineMs;
    if (deadlineMs === undefined) return;
    const waitMs = Math.min(Math.max(deadlineMs - Date.now(), 0), MAX_TIMER_MS);
    this.timer = untraced(() => setTimeout(() => void this.tick(), waitMs).unref());
  }

  /** ESP is proof of life too, but only the packet path sees it. */
  private async tick(): Promise<void> {
    this.timerMs = undefined;
    if (!this.closed && (endOf(this) ?? Infinity) <= Date.now()) return this.abort("session-timeout");
    const due = (this.session.livenessDueMs ?? Infinity) <= Date.now();
    const [counters] = due ? await this.context.datapath.tunnelCounters([this.id]) : [];
    const atMs = counters?.lastAuthenticMs;
    this.feed(atMs === undefined ? { kind: "tick" } : { kind: "traffic-seen", atMs });
  }
}
