import { eapFailureFor } from "@wlancore/eap";
import type { WlanAuthorization } from "@wlancore/protos";
import {
  Attr,
  attribute,
  Code,
  eapAttributes,
  findEap,
  optional,
  TerminationAction,
  vlanAttributes,
  type Attribute,
  type Message,
} from "@wlancore/radius";

export function challenge(eap: Buffer, state: Buffer, more: Attribute[] = []): Message {
  return {
    code: Code.AccessChallenge,
    attributes: [...eapAttributes(eap), attribute(Attr.State, state), ...more],
  };
}

/** With an EAP-Failure that answers the request's EAP-Response, if it has one. */
export function reject(request: Message): Message {
  const response = findEap(request);
  return {
    code: Code.AccessReject,
    attributes: response?.length ? eapAttributes(eapFailureFor(response)) : [],
  };
}

/** RFC 3579 3: an Access-Accept has a User-Name if its request had one. */
export function userNameOf({ attributes }: Message): Attribute[] {
  return attributes.filter(({ type, value }) => type === Attr.UserName.type && value.length > 0).slice(0, 1);
}

/** For an Access-Accept or a CoA. At the timeout the access point is to re-authenticate (RFC 3580 3.17). */
export function authorizationAttributes({
  sessionTimeoutSeconds,
  filterId,
  vlan,
}: WlanAuthorization): Attribute[] {
  return [
    attribute(Attr.SessionTimeout, sessionTimeoutSeconds),
    attribute(Attr.TerminationAction, TerminationAction.RadiusRequest),
    ...optional(Attr.FilterId, filterId || undefined),
    ...(vlan ? vlanAttributes(vlan) : []),
  ];
}
