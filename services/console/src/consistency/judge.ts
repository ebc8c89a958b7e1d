/** What must hold between the services. No I/O: the judgement is a function of what they have said. */
import type { FindingKind } from "@wlancore/causes";
import type {
  AddressLease,
  FilteredSession,
  HeldRegistration,
  HeldSession,
  HeldTunnel,
  Limits,
  SubscriberHolding,
} from "@wlancore/protos";

/** Its parts are read at different moments, so work in flight shows in it as well as damage. */
export interface Inventory {
  /** Those that have a lease. */
  gateways: string[];
  holdings: SubscriberHolding[];
  tunnels: (HeldTunnel & { gateway: string })[];
  leases: AddressLease[];
  registrations: (HeldRegistration & { hss: string })[];
  filters: FilteredSession[];
}

export interface Finding {
  kind: FindingKind;
  imsi?: string;
  detail: string;
}

export interface Suspect extends Finding {
  /** The same at each look for one fault, and another for the next session of that subscriber. */
  key: string;
  /** Whose records it takes to look again. */
  imsis: string[];
}

/** Lazy, so that its caller can give way to other work in between. */
export function* judge(inventory: Inventory): Generator<Suspect[]> {
  for (const check of [addresses, grants, limits, filters, registrations]) yield [...check(inventory)];
}

function suspect(kind: FindingKind, imsi: string, about: string, detail: string): Suspect {
  return { kind, imsi, detail, key: `${kind} ${imsi} ${about}`, imsis: [imsi] };
}

/** Tells, for a tunnel that a record names, whether it is missing. One of a gateway that is away may yet be restored. */
function absences({ gateways, tunnels }: Inventory) {
  const held = new Set(tunnels.map(({ gateway, id }) => `${gateway} ${id}`));
  return (gateway: string, id: string, missing: () => Suspect): Suspect[] => {
    if (held.has(`${gateway} ${id}`)) return [];
    if (gateways.includes(gateway)) return [missing()];
    const detail = `the gateway ${gateway} is away, and its tunnels are neither restored nor released yet`;
    return [{ ...missing(), kind: "not-audited", imsi: undefined, detail }];
  };
}

function* addresses(inventory: Inventory): Generator<Suspect> {
  const { leases, tunnels } = inventory;
  const ifAbsent = absences(inventory);
  for (const { address, imsi, tunnelId, gateway } of leases) {
    const leak = (detail: string): Suspect =>
      suspect("address-without-tunnel", imsi, `${address} ${tunnelId}`, `${address} is ${detail}`);
    if (!tunnelId) yield leak("taken, and leased to no tunnel");
    else
      yield* ifAbsent(gateway, tunnelId, () =>
        leak(`leased to the tunnel ${tunnelId}, which ${gateway} does not have`),
      );
  }

  const leased = new Set(leases.map(({ address, tunnelId }) => `${address} ${tunnelId}`));
  const unleased = tunnels
    .filter(({ established }) => established)
    .flatMap(({ id, imsi, gateway, addresses }) =>
      addresses.map((address) => ({ address, imsi, tunnelId: id, gateway })),
    )
    .filter(({ address, tunnelId }) => !leased.has(`${address} ${tunnelId}`));
  for (const { address, imsi, tunnelId, gateway } of unleased) {
    const detail = `the tunnel ${tunnelId} at ${gateway} uses ${address} without a lease`;
    yield suspect("tunnel-without-address", imsi, `${address} ${tunnelId}`, detail);
  }

  const users = new Map(tunnels.map(({ id, imsi }) => [id, imsi]));
  const claims = [...leases.filter(({ tunnelId }) => tunnelId), ...unleased];
  for (const [address, rivals] of groupBy(claims, (claim) => claim.address)) {
    if (rivals.length < 2) continue;
    const imsis = rivals.flatMap(({ tunnelId, imsi }) => [imsi, users.get(tunnelId) ?? imsi]);
    const names = rivals.map(
      ({ tunnelId, imsi, gateway }) => `${tunnelId} of ${users.get(tunnelId) ?? imsi} at ${gateway}`,
    );
    yield {
      kind: "address-leased-twice",
      imsi: imsis[0],
      detail: `${address} belongs to the tunnels ${names.sort().join(" and ")}`,
      key: [address, ...rivals.map(({ tunnelId }) => tunnelId).sort()].join(" "),
      imsis,
    };
  }
}

function* grants(inventory: Inventory): Generator<Suspect> {
  const ifAbsent = absences(inventory);
  const granted = new Set<string>();
  for (const { imsi, sessions } of inventory.holdings) {
    // A reservation expires by itself, and another's gateway can't be asked.
    for (const { id, gateway } of sessions.filter((session) => session.committed && session.gateway)) {
      granted.add(`${imsi} ${gateway} ${id}`);
      const detail = `aaa has granted the tunnel ${id}, which ${gateway} does not have`;
      yield* ifAbsent(gateway, id, () => suspect("grant-without-tunnel", imsi, id, detail));
    }
  }
  for (const { id, imsi, gateway, established, swm } of inventory.tunnels) {
    if (!established || swm || granted.has(`${imsi} ${gateway} ${id}`)) continue;
    yield suspect("tunnel-without-grant", imsi, id, `aaa has no grant for the tunnel ${id} at ${gateway}`);
  }
}

function* limits({ holdings, registrations, tunnels }: Inventory): Generator<Suspect> {
  const exceeded = (imsi: string, [what, count, limit]: Usage): Suspect[] =>
    limit > 0 && count > limit
      ? [suspect("limit-exceeded", imsi, what, `${count} ${what}, and the limit is ${limit}`)]
      : [];
  // The HSS's word comes first, so that a lowered limit which never reached aaa is found.
  const subscribed = new Map(registrations.map(({ imsi, limits }) => [imsi, limits]));
  for (const holding of holdings) {
    const { imsi, guest, limits: copy } = holding;
    const terms = (guest ? undefined : subscribed.get(imsi)) ?? copy;
    if (terms) for (const usage of usages(holding, terms)) yield* exceeded(imsi, usage);
  }
  for (const { id, imsi, gateway, childSas, allowedChildSas } of tunnels)
    yield* exceeded(imsi, [`child SAs in the tunnel ${id} at ${gateway}`, childSas, allowedChildSas]);
}

/** A limit of zero is none. */
type Usage = [what: string, count: number, limit: number];

function usages({ sessions, defaultMaxWlanSessions }: SubscriberHolding, terms: Limits): Usage[] {
  const counted = (tunnel: boolean, emergency: boolean): HeldSession[] =>
    sessions.filter((each) => each.committed && each.tunnel === tunnel && each.emergency === emergency);
  const entry = (apn: string): number | undefined => terms.apns.find(({ name }) => name === apn)?.maxIkeSas;
  const byApn = groupBy(counted(true, false), ({ apn }) => apn);
  return [
    ["WLAN sessions", counted(false, false).length, terms.maxWlanSessions || defaultMaxWlanSessions],
    ["emergency WLAN sessions", counted(false, true).length, 1],
    ["emergency tunnels", counted(true, true).length, 1],
    ["active APNs", byApn.size, terms.maxActiveApns],
    ...[...byApn].map(([apn, { length }]): Usage => [
      `tunnels on ${apn}`,
      length,
      entry(apn) ?? entry("*") ?? 0,
    ]),
  ];
}

function* filters({ holdings, filters: rules }: Inventory): Generator<Suspect> {
  const due = holdings.flatMap(({ imsi, sessions }) =>
    sessions.filter(({ filtered }) => filtered).map(({ id }) => ({ imsi, sessionId: id })),
  );
  const lacking = (some: FilteredSession[], others: FilteredSession[]): FilteredSession[] => {
    const known = new Set(others.map(({ imsi, sessionId }) => `${imsi} ${sessionId}`));
    return some.filter(({ imsi, sessionId }) => !known.has(`${imsi} ${sessionId}`));
  };
  for (const { imsi, sessionId: id } of lacking(rules, due)) {
    const detail = `wag-filter has a rule for the session ${id}, which aaa does not have`;
    yield suspect("filter-without-session", imsi, id, detail);
  }
  for (const { imsi, sessionId: id } of lacking(due, rules))
    yield suspect("session-without-filter", imsi, id, `wag-filter has no rule for the session ${id}`);
}

function* registrations({ holdings, registrations: atHss }: Inventory): Generator<Suspect> {
  // A reservation counts here, since the registration comes before the commit.
  const present = new Set(holdings.filter(({ sessions }) => sessions.length > 0).map(({ imsi }) => imsi));
  const atAaa = holdings.filter(({ epoch }) => epoch > 0);
  for (const [place, { imsi, epoch }] of [
    ...atHss.map((each) => [`the HSS ${each.hss}`, each] as const),
    ...atAaa.map((each) => ["aaa", each] as const),
  ]) {
    if (present.has(imsi)) continue;
    const detail = `the subscriber is registered at ${place}, and has no session`;
    yield suspect("registration-without-session", imsi, `${place} ${epoch}`, detail);
  }

  const registered = new Set(atHss.map(({ imsi }) => imsi));
  for (const { imsi, epoch, guest, sessions } of holdings) {
    if (!sessions.some(({ committed }) => committed) || guest || (epoch > 0 && registered.has(imsi)))
      continue;
    const detail = `the subscriber has a session, and no registration at ${epoch > 0 ? "an HSS" : "aaa"}`;
    yield suspect("session-without-registration", imsi, String(epoch), detail);
  }
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
