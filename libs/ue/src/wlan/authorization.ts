import { Attr, find, findAll, findVlan, TerminationAction, type Message } from "@wlancore/radius";

/** What the server tells the access point about a session. */
export interface Authorization {
  readonly userName: string | undefined;
  readonly sessionTimeoutSeconds: number | undefined;
  /** At the timeout the device is to be authenticated again, rather than dropped. */
  readonly reauthenticate: boolean;
  readonly interimIntervalSeconds: number | undefined;
  readonly classes: readonly Buffer[];
  readonly chargeableUserIdentity: Buffer | undefined;
  readonly filterIds: readonly string[];
  readonly vlan: number | undefined;
}

/** From an Access-Accept or, given what holds so far, from a CoA-Request, which changes only what it names. */
export function readAuthorization(message: Message, old?: Authorization): Authorization {
  const replaced = <T>(list: T[], before: readonly T[] = []): readonly T[] =>
    list.length > 0 ? list : before;
  const action = find(message, Attr.TerminationAction);
  return {
    userName: old ? old.userName : find(message, Attr.UserName),
    sessionTimeoutSeconds: find(message, Attr.SessionTimeout) ?? old?.sessionTimeoutSeconds,
    reauthenticate:
      action === undefined ? (old?.reauthenticate ?? false) : action === TerminationAction.RadiusRequest,
    interimIntervalSeconds: find(message, Attr.AcctInterimInterval) ?? old?.interimIntervalSeconds,
    classes: replaced(findAll(message, Attr.Class), old?.classes),
    chargeableUserIdentity: find(message, Attr.ChargeableUserIdentity) ?? old?.chargeableUserIdentity,
    filterIds: replaced(findAll(message, Attr.FilterId), old?.filterIds),
    vlan: findVlan(message) ?? old?.vlan,
  };
}
