import { ok, type Result } from "@wlancore/bytes";
import type { EapMethod, MobilityMode, Trust } from "@wlancore/eap";
import {
  AcctStatusType,
  AcctTerminateCause,
  Attr,
  attribute,
  Code,
  formatStationId,
  optional,
  usageAttributes,
  type Attribute,
  type Packet,
  type Usage,
} from "@wlancore/radius";
import { readAuthorization, type Authorization } from "./authorization.ts";
import type { Admitted } from "./conversation.ts";
import type { LinkCause, RadiusLink } from "./radius-link.ts";

/** A device's association with an access point. It lasts through re-authentications. */
export interface Association {
  /** In lower case, with colons. */
  readonly mac: string;
  /** Acct-Session-Id */
  readonly id: string;
  /** When accounting started, while it runs. */
  accountedSinceMs?: number;
}

export function stationAttributes({ mac, id }: Association): Attribute[] {
  return [attribute(Attr.CallingStationId, formatStationId({ mac })), attribute(Attr.AcctSessionId, id)];
}

const NO_USAGE: Usage = { inputOctets: 0n, outputOctets: 0n };

/** A device that was let in: its MPPE keys matched its MSK. */
export class WlanSession {
  readonly method: EapMethod;
  readonly fast: boolean;
  readonly resynchronized: boolean;
  readonly trust: Trust | undefined;
  readonly mobilityMode: MobilityMode | undefined;
  /** The server confirmed its success in a protected notification. */
  readonly resultIndicated: boolean;
  /** The identity that the access point saw. */
  readonly identity: string;
  readonly accept: Packet;
  /** A CoA-Request changes it. */
  authorization: Authorization;

  constructor(
    private readonly link: RadiusLink,
    readonly association: Association,
    { eap, accept, identity }: Admitted,
    private readonly leave: () => void,
  ) {
    this.method = eap.method;
    this.fast = eap.fast;
    this.resynchronized = eap.resynchronized;
    this.trust = eap.trust;
    this.mobilityMode = eap.mobilityMode;
    this.resultIndicated = eap.notification !== undefined;
    this.identity = identity;
    this.accept = accept;
    this.authorization = readAuthorization(accept);
  }

  startAccounting(): Promise<Result<void, LinkCause>> {
    this.association.accountedSinceMs = Date.now();
    return this.account(AcctStatusType.Start, []);
  }

  updateAccounting(usage = NO_USAGE): Promise<Result<void, LinkCause>> {
    return this.account(AcctStatusType.InterimUpdate, this.totals(usage));
  }

  /** Also takes the device off its access point. */
  stopAccounting(
    usage = NO_USAGE,
    cause: number = AcctTerminateCause.UserRequest,
  ): Promise<Result<void, LinkCause>> {
    const attributes = [...this.totals(usage), attribute(Attr.AcctTerminateCause, cause)];
    this.association.accountedSinceMs = undefined;
    this.leave();
    return this.account(AcctStatusType.Stop, attributes);
  }

  private totals(usage: Usage): Attribute[] {
    const nowMs = Date.now();
    const seconds = Math.round(Math.max(0, nowMs - (this.association.accountedSinceMs ?? nowMs)) / 1000);
    return [attribute(Attr.AcctSessionTime, seconds), ...usageAttributes(usage)];
  }

  private async account(status: number, attributes: Attribute[]): Promise<Result<void, LinkCause>> {
    const { userName, classes, chargeableUserIdentity } = this.authorization;
    const exchange = await this.link.request(Code.AccountingRequest, [
      attribute(Attr.AcctStatusType, status),
      attribute(Attr.UserName, userName ?? this.identity),
      ...stationAttributes(this.association),
      ...classes.map((value) => attribute(Attr.Class, value)),
      ...optional(Attr.ChargeableUserIdentity, chargeableUserIdentity),
      attribute(Attr.EventTimestamp, Math.floor(Date.now() / 1000)),
      ...attributes,
    ]);
    return exchange.ok ? ok(undefined) : exchange;
  }
}
