// The PGW's requests about bearers (TS 29.274 7.2.3, 7.2.4, 7.2.9.2, 7.2.10.2, 7.2.15 and 7.2.16).
import { isDeepStrictEqual } from "node:util";
import { u8 } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";
import type { PdnBearer, PdnConnection, PdnEndCause } from "@wlancore/pdn";
import { causeIe, fTeidIe, INTERFACE, readAmbr, readEbi, readGroup } from "./ies.ts";
import { readOctet, readOctets, readQos } from "./ies.ts";
import { attempt, CAUSE, IE, ie, Rejected, type Ies } from "./message.ts";
import { readPco, readUserEnd } from "./session.ts";
import { applyTft, createTft, uplinkFilters, type Tft } from "./tft.ts";

const ENDINGS: Readonly<Record<number, PdnEndCause>> = {
  [CAUSE.reactivationRequested]: "pdn-reactivation-requested",
  [CAUSE.accessChangedTo3gpp]: "pdn-moved-to-3gpp",
};

export interface BearerResources {
  readonly userPlane: Endpoint;
  /** Where the device is. An acceptance says so, and a refusal must not (6.1.1). */
  readonly deviceIes: readonly Buffer[];
  /** An EBI and a TEID, if both are to be had beside these bearers. */
  allocate(bearers: readonly PdnBearer[]): { ebi: number; localTeid: number } | undefined;
}

/**
 * One request's work on a copy of a connection. Each method gives the IEs of the answer, or throws `Rejected`
 * before it has changed anything.
 */
export class BearerChange {
  ended?: { readonly cause: PdnEndCause; readonly detail: string };

  constructor(
    public connection: PdnConnection,
    public tfts: Readonly<Record<number, Tft>>,
    private readonly resources: BearerResources,
  ) {}

  create(ies: Ies): Buffer[] {
    this.checkLinked(ies);
    const contexts = ies.list(IE.bearerContext, 0, readGroup);
    return this.answerEach(
      contexts.map((context) => {
        const end = attempt(() => readUserEnd(context, 1, this.resources.userPlane));
        if (end instanceof Rejected) return { ebi: 0, rejected: end };
        // The PGW tells by its own F-TEID which bearer an answer is for, so a refusal has it too.
        const echo = ie(IE.fTeid, 9, end.value);
        const bearer = attempt(() => this.createOne(context, end));
        if (bearer instanceof Rejected) return { ebi: 0, rejected: bearer, ies: [echo] };
        const ours = fTeidIe(8, INTERFACE.epdgUser, bearer.localTeid, this.resources.userPlane);
        return { ebi: bearer.ebi ?? 0, ies: [ours, echo] };
      }),
    );
  }

  update(ies: Ies): Buffer[] {
    const contexts = ies.list(IE.bearerContext, 0, readGroup);
    const named = attempt(() =>
      contexts.map((context) => ({ context, ebi: context.need(IE.ebi, 0, readEbi) })),
    );
    if (named instanceof Rejected) return [causeIe(named, true)];
    const outcomes = named.map(({ context, ebi }) => outcomeOf(ebi, () => this.updateOne(ebi, context)));
    const ambr = ies.optional(IE.ambr, 0, readAmbr);
    if (ambr && outcomes.some((it) => !it.rejected)) this.connection = { ...this.connection, ambr };
    return this.answerEach(outcomes);
  }

  delete(ies: Ies): Buffer[] {
    const whole = ies.has(IE.ebi, 0);
    if (!whole && !ies.has(IE.ebi, 1))
      throw new Rejected(CAUSE.conditionalIeMissing, "no bearer is named", { type: IE.ebi, instance: 0 });
    const ebis = whole ? [this.checkLinked(ies)] : ies.list(IE.ebi, 1, readEbi);
    const linked = this.connection.bearers[0]?.ebi ?? 0;
    // No connection outlives its default bearer, whichever way that is named.
    if (ebis.includes(linked)) {
      const code = ies.optional(IE.cause, 0, readOctet);
      const detail = `Delete Bearer Request ${code === undefined ? "without a cause" : `with cause ${code}`}`;
      this.ended = { cause: ENDINGS[code ?? 0] ?? "pdn-deleted", detail };
    }
    if (whole) return [causeIe(CAUSE.accepted), ie(IE.ebi, 0, u8(linked)), ...this.resources.deviceIes];
    const outcomes = ebis.map((ebi) => outcomeOf(ebi, () => this.deleteOne(ebi)));
    return this.answerEach(outcomes, false);
  }

  /** @param inContexts whether the request named its bearers in Bearer Contexts */
  private answerEach(outcomes: readonly Outcome[], inContexts = true): Buffer[] {
    const contexts = outcomes.map(({ ebi, rejected, ies = [] }) =>
      ie(IE.bearerContext, 0, ie(IE.ebi, 0, u8(ebi)), causeIe(rejected ?? CAUSE.accepted), ...ies),
    );
    const failure = outcomes.find((it) => it.rejected)?.rejected;
    if (failure && outcomes.every((it) => it.rejected)) return [causeIe(failure, inContexts), ...contexts];
    return [
      causeIe(failure ? CAUSE.acceptedPartially : CAUSE.accepted),
      ...contexts,
      ...this.resources.deviceIes,
    ];
  }

  private createOne(context: Ies, { remoteTeid, path }: Pick<PdnBearer, "remoteTeid" | "path">): PdnBearer {
    const qos = context.need(IE.bearerQos, 0, readQos);
    const tft = createTft(context.need(IE.bearerTft, 0, readOctets));
    const { bearers } = this.connection;
    // A request repeated across our restart finds no stored answer, but its bearer exists.
    const existing = bearers.find(
      (it) => it.remoteTeid === remoteTeid && isDeepStrictEqual(this.tfts[it.ebi ?? 0], tft),
    );
    if (existing) return existing;
    const ours = this.resources.allocate(bearers);
    if (!ours) throw new Rejected(CAUSE.noResources, "no EBI or TEID is left");
    const bearer = { ...ours, qos, remoteTeid, path, filters: uplinkFilters(tft) };
    this.connection = { ...this.connection, bearers: [...bearers, bearer] };
    this.tfts = { ...this.tfts, [ours.ebi]: tft };
    return bearer;
  }

  private updateOne(ebi: number, context: Ies): void {
    const old = this.bearer(ebi);
    const operation = context.optional(IE.bearerTft, 0, readOctets);
    const tft = operation ? applyTft(this.tfts[ebi] ?? [], operation) : (this.tfts[ebi] ?? []);
    if (old.filters && tft.length === 0)
      throw new Rejected(CAUSE.tftSemantics, "a dedicated bearer needs a packet filter");
    const qos = context.optional(IE.bearerQos, 0, readQos) ?? old.qos;
    const bearer = { ...old, qos, ...(old.filters && { filters: uplinkFilters(tft) }) };
    const { dns, pcscf } = readPco(context);
    if (operation) this.tfts = { ...this.tfts, [ebi]: tft };
    this.connection = {
      ...this.connection,
      ...(dns.length > 0 && { dns }),
      ...(pcscf.length > 0 && { pcscf }),
      bearers: this.connection.bearers.map((it) => (it === old ? bearer : it)),
    };
  }

  private deleteOne(ebi: number): void {
    const old = this.bearer(ebi);
    const { [ebi]: _deleted, ...tfts } = this.tfts;
    this.tfts = tfts;
    this.connection = { ...this.connection, bearers: this.connection.bearers.filter((it) => it !== old) };
  }

  private bearer(ebi: number): PdnBearer {
    const bearer = this.connection.bearers.find((it) => it.ebi === ebi);
    if (!bearer) throw new Rejected(CAUSE.contextNotFound, `there is no bearer ${ebi}`);
    return bearer;
  }

  private checkLinked(ies: Ies): number {
    const ebi = ies.need(IE.ebi, 0, readEbi);
    if (ebi === this.connection.bearers[0]?.ebi) return ebi;
    throw new Rejected(CAUSE.contextNotFound, `bearer ${ebi} is not the default bearer`);
  }
}

interface Outcome {
  readonly ebi: number;
  readonly rejected?: Rejected;
  readonly ies?: readonly Buffer[];
}

function outcomeOf(ebi: number, work: () => void): Outcome {
  const rejected = attempt(work);
  return rejected instanceof Rejected ? { ebi, rejected } : { ebi };
}
